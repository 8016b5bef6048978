"""Behind a real PgBouncer."""

import os
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

import psycopg
import pytest
from psycopg.conninfo import conninfo_to_dict, make_conninfo

import infraccs
from infraccs.database.connection import open_connection
from infraccs.database.private.loopback import free_port
from tests.commands import until
from tests.studies import PLAIN, write_study
from tests.workers import job, request

PGBOUNCER = shutil.which("pgbouncer") or shutil.which("pgbouncer", path="/usr/sbin")
pytestmark = pytest.mark.skipif(not PGBOUNCER, reason="PgBouncer is missing; scripts/setup.sh clients installs it")


@pytest.fixture
def pooler(url, tmp_path):
    """Gives a context manager for the URL of a pool in front of the test's database."""
    login = conninfo_to_dict(url)

    @contextmanager
    def start(**settings):
        port, log = free_port(), tmp_path / "pgbouncer.log"
        (tmp_path / "users").write_text(f'"{login["user"]}" "{login["password"]}"\n')
        settings |= {"listen_addr": "127.0.0.1", "listen_port": port, "unix_socket_dir": ""}
        settings |= {"auth_type": "scram-sha-256", "auth_file": tmp_path / "users"}
        if os.geteuid() == 0:
            settings["user"] = "nobody"  # it refuses to run as root, but reads its files first
        lines = ["[databases]", f"* = host={login['host']} port={login['port']}", "[pgbouncer]"]
        (tmp_path / "pgbouncer.ini").write_text("\n".join([*lines, *(f"{k} = {v}" for k, v in settings.items()), ""]))
        with log.open("w") as file, subprocess.Popen([PGBOUNCER, tmp_path / "pgbouncer.ini"], stderr=file) as process:
            try:
                until(lambda: "process up" in log.read_text() or process.poll() is not None)
                assert process.poll() is None, log.read_text()
                yield make_conninfo(url, port=port)
            finally:
                process.kill()

    return start


@contextmanager
def each_backend(url, count):
    """As many clients, each in a transaction, and so on a backend of its own."""
    with ExitStack() as stack:
        clients = [stack.enter_context(psycopg.connect(url)) for _ in range(count)]
        for client in clients:
            client.execute("select")
        yield clients


@pytest.mark.parametrize(("backends", "in_turn"), [(1, 0), (3, 0), (2, 1), (3, 1)])
def test_transaction_pooling_is_refused_with_nothing_left_behind(pooler, db, tmp_path, monkeypatch, backends, in_turn):
    with pooler(pool_mode="transaction", default_pool_size=backends, server_round_robin=in_turn) as url:
        with each_backend(url, backends):
            pass
        monkeypatch.setenv("INFRACCS_DATABASE_URL", url)
        for _ in range(2):
            with pytest.raises(infraccs.InfraCCSError, match="pool in session mode"):
                infraccs.run(write_study(tmp_path, PLAIN))
        left = """
            select name from pg_settings
            where source = 'session' and name not in ('application_name', 'client_encoding')
            union all select name from pg_prepared_statements
        """
        with each_backend(url, backends) as clients:
            assert [client.execute(left).fetchall() for client in clients] == [[]] * backends
        locks = "select from pg_locks where locktype = 'advisory' union all select from input.scenarios"
        assert db.execute(locks).rowcount == 0


@pytest.mark.parametrize("mode", ["transaction", "statement"])
def test_a_busy_pool_is_refused_every_time(pooler, mode):
    def attempt(_):
        with pytest.raises(infraccs.InfraCCSError, match="pool in session mode"):
            open_connection(url).close()

    with pooler(pool_mode=mode, default_pool_size=3) as url, ThreadPoolExecutor(6) as threads:
        list(threads.map(attempt, range(30)))


def test_a_worker_does_not_wait_for_a_transaction_pool_to_mend(pooler, cli):
    with pooler(pool_mode="transaction") as url:
        done = cli("worker", url=url)
    assert (done.returncode, done.stderr.count("\n"), "pool in session mode" in done.stderr) == (1, 1, True)


def test_session_pooling_runs_studies_workers_and_backups(pooler, db, cli, tmp_path, monkeypatch):
    with pooler(pool_mode="session") as url:
        monkeypatch.setenv("INFRACCS_DATABASE_URL", url)
        assert [infraccs.run(write_study(tmp_path, PLAIN))[0].version for _ in range(2)] == [1, 2]
        job_id = request(db)
        assert cli("worker", "--until-empty").returncode == 0
        assert job(db, job_id).state == "succeeded"
        assert cli("db", "backup", tmp_path / "b").returncode == 0
        until(lambda: db.execute("select from pg_locks where locktype = 'advisory'").rowcount == 0)


@pytest.mark.parametrize("limit", ["default_pool_size", "max_client_conn"])
def test_the_last_session_of_a_pool_is_enough(pooler, limit):
    with pooler(pool_mode="session", **{limit: 1}) as url, open_connection(url) as db:
        assert db.execute("select count(*) from report.runs").fetchone() == (0,)
