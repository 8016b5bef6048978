"""The private cluster, with real servers and real crashes."""

import logging
import os
import pwd
import shutil
import signal
import socket
import stat
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

import psutil
import psycopg
import pytest

from infraccs.database.private import PrivateCluster, default_home, find_binaries, programs
from infraccs.database.private import cluster as cluster_module
from infraccs.database.private.processes import wait_until
from infraccs.errors import InfraCCSError

pytestmark = pytest.mark.database

IS_ROOT = os.geteuid() == 0
only_root = pytest.mark.skipif(not IS_ROOT, reason="needs root")
START = "import sys; from infraccs.database.private import PrivateCluster; print(PrivateCluster(sys.argv[1]).start())"


@pytest.fixture
def cluster_at():
    clusters = []

    def make(home):
        clusters.append(PrivateCluster(home))
        return clusters[-1]

    yield make
    for cluster in clusters:
        cluster.stop()
        shutil.rmtree(cluster.data_folder, ignore_errors=True)


@pytest.fixture
def fresh(cluster_at, tmp_path):
    return cluster_at(tmp_path / "home")


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """One cluster with a row in it, for the tests that must leave the row there."""
    cluster = PrivateCluster(tmp_path_factory.mktemp("home"))
    try:
        with psycopg.connect(cluster.start()) as connection:
            connection.execute("CREATE TABLE kept AS SELECT 42 AS answer")
        yield cluster
    finally:
        cluster.stop()
        shutil.rmtree(cluster.data_folder, ignore_errors=True)


@pytest.fixture
def open_folder():
    """A folder that, unlike tmp_path, other users can reach."""
    with tempfile.TemporaryDirectory() as name:
        Path(name).chmod(0o755)
        yield Path(name)


def ask(url, query="SELECT answer FROM kept"):
    with psycopg.connect(url) as connection:
        return connection.execute(query).fetchone()[0]


def postmaster(cluster):
    return psutil.Process(int((cluster.data_folder / "postmaster.pid").read_text().split()[0]))


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def mode(path):
    return stat.S_IMODE(path.stat().st_mode)


def command(home, script=START, **options):
    return subprocess.Popen([sys.executable, "-c", script, home], stdout=subprocess.PIPE, text=True, **options)


def test_default_home_follows_the_environment(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("INFRACCS_HOME", "here")
    assert default_home() == tmp_path / "here"
    monkeypatch.setenv("INFRACCS_HOME", "")
    assert default_home().name == "infraccs"


def test_status_and_stop_create_nothing(fresh):
    status = fresh.status()
    assert (status.exists, status.running, status.port) == (False, False, None)
    assert not fresh.stop()
    assert not fresh.home.exists()


def test_a_second_start_finds_the_same_server_with_no_heavy_import(cluster):
    url, server = cluster.start(), postmaster(cluster)
    script = START + "; print(sorted({'psycopg', 'numpy', 'sqlalchemy'} & set(sys.modules)))"
    assert command(cluster.home, script).communicate()[0].split() == [url, "[]"]
    assert postmaster(cluster) == server


def test_stop_and_start_keep_the_data_and_the_url(cluster):
    url = cluster.start()
    assert cluster.status().port == urlsplit(url).port
    assert cluster.stop()
    assert (cluster.status().exists, cluster.status().running) == (True, False)
    assert not cluster.stop()
    assert cluster.start() == url
    assert ask(url) == 42


@pytest.mark.parametrize(
    ("setting", "value"),
    [
        ("listen_addresses", "127.0.0.1"),
        ("unix_socket_directories", ""),
        ("is_superuser", "on"),
        ("fsync", "on"),
        ("jit", "off"),
        ("wal_level", "minimal"),
    ],
)
def test_settings(cluster, setting, value):
    assert ask(cluster.start(), f"SHOW {setting}") == value


def test_only_the_password_lets_one_in(cluster):
    url = cluster.start()
    assert ask(url, "SELECT array_agg(auth_method) FROM pg_hba_file_rules") == ["scram-sha-256"]
    with pytest.raises(psycopg.OperationalError, match="password authentication failed"):
        psycopg.connect(url, password="wrong")


def test_the_password_is_in_one_private_file_and_nowhere_else(fresh, caplog):
    with caplog.at_level(logging.INFO):
        password = urlsplit(fresh.start()).password
    files = [path for path in fresh.home.rglob("*") if path.is_file()]
    assert [path for path in files if password.encode() in path.read_bytes()] == [fresh.password_file]
    assert mode(fresh.password_file) == 0o600
    assert "Creating" in caplog.text
    assert password not in caplog.text + " ".join(postmaster(fresh).cmdline())


def test_a_lost_password_is_replaced(cluster):
    old = cluster.start()
    cluster.password_file.unlink()
    assert cluster.start() != old
    assert ask(cluster.start()) == 42


@pytest.mark.parametrize("seen_in_time", [True, False])
def test_a_taken_port_is_given_up(cluster, monkeypatch, seen_in_time):
    old = urlsplit(cluster.start()).port
    cluster.stop()
    if not seen_in_time:
        free_port, stale = cluster_module.free_port, [old]
        monkeypatch.setattr(cluster_module, "free_port", lambda port: stale.pop() if stale else free_port(port))
    with socket.create_server(("127.0.0.1", old)):
        url = cluster.start()
    assert urlsplit(url).port != old
    assert ask(url) == 42


def test_commands_that_start_at_once_share_one_server(fresh):
    commands = [command(fresh.home) for _ in range(3)]
    assert {each.communicate()[0].strip() for each in commands} == {fresh.start()}
    assert fresh.log_file.read_text().count("ready to accept connections") == 1


def test_the_server_is_detached_from_its_caller(cluster):
    cluster.stop()
    script = START + "; import os, signal; sys.stdout.flush(); os.killpg(0, signal.SIGINT)"
    caller = command(cluster.home, script, stderr=subprocess.PIPE, start_new_session=True)
    url = caller.communicate()[0].strip()  # returns only if the server holds neither pipe
    assert caller.returncode == -signal.SIGINT
    assert os.getsid(postmaster(cluster).pid) != caller.pid
    assert ask(url) == 42


def test_it_comes_back_after_kill_9_with_a_backend_left_over(cluster):
    with psycopg.connect(cluster.start(), autocommit=True) as connection:
        connection.execute("CREATE TABLE just_before AS SELECT 7")
        backend, server = psutil.Process(connection.info.backend_pid), postmaster(cluster)
        backend.suspend()  # like one deep in a query, it does not notice that the postmaster is gone
        server.kill()
        wait_until(lambda: has_ended(server), "the kill")
        assert not cluster.status().running
        assert ask(cluster.start(), "TABLE just_before") == 7
        assert has_ended(backend)


def test_start_waits_for_the_recovery_from_a_killed_backend(cluster):
    with psycopg.connect(cluster.start(), autocommit=True) as connection:
        backend = psutil.Process(connection.info.backend_pid)
        backend.kill()
        wait_until(lambda: not backend.is_running(), "the postmaster to notice")
    assert ask(cluster.start()) == 42


def test_a_stranger_with_the_old_pid_is_left_alone(cluster):
    cluster.start()
    pid_file, owner = cluster.data_folder / "postmaster.pid", cluster.data_folder.stat().st_uid
    _, *rest = pid_file.read_text().splitlines()
    cluster.stop()
    with subprocess.Popen(["cat"], stdin=subprocess.PIPE, user=owner) as stranger:
        pid_file.write_text("\n".join([str(stranger.pid), *rest]))
        assert not cluster.status().running
        assert ask(cluster.start()) == 42
        assert stranger.poll() is None


def test_an_empty_pid_file_is_no_obstacle(cluster):
    cluster.stop()
    (cluster.data_folder / "postmaster.pid").touch()
    assert ask(cluster.start()) == 42


def test_a_command_killed_during_initdb_leaves_no_obstacle(fresh):
    with command(fresh.home) as caller:
        wait_until(lambda: any(fresh.home.glob("postgres/unfinished-*/PG_VERSION")), "initdb")
        for process in [caller, *psutil.Process(caller.pid).children(recursive=True)]:
            with suppress(psutil.NoSuchProcess):
                process.kill()
    assert ask(fresh.start(), "SELECT current_database()") == "infraccs"


def test_deleting_the_home_gives_a_fresh_database_even_while_it_runs(fresh):
    with psycopg.connect(fresh.start()) as connection:
        connection.execute("CREATE TABLE old ()")
    old_server = postmaster(fresh)
    try:
        shutil.rmtree(fresh.home)
        assert ask(fresh.start(), "SELECT to_regclass('old')") is None
    finally:
        with suppress(psutil.NoSuchProcess):
            old_server.send_signal(signal.SIGQUIT)
        wait_until(lambda: has_ended(old_server), "the old server to end")
    assert fresh.status().running


def test_a_copied_home_gets_a_server_of_its_own(cluster, fresh):
    url = cluster.start()
    pid_file = (cluster.data_folder / "postmaster.pid").read_text()
    cluster.stop()
    shutil.copytree(cluster.home, fresh.home)
    (fresh.data_folder / "postmaster.pid").write_text(pid_file)
    assert cluster.start() == url
    assert fresh.start() != url
    assert ask(fresh.start()) == ask(url) == 42


def test_an_awkward_home_and_environment(cluster_at, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, value in {"LC_ALL": "xx_XX.ISO-8859-1", "PGDATA": "elsewhere", "TZ": "Nowhere"}.items():
        monkeypatch.setenv(name, value)
    cluster = cluster_at(Path('Ø\'s "home" $HOME', *["long " * 40] * 3))
    url = cluster.start()
    assert cluster.data_folder.is_relative_to(tmp_path)
    assert ask(url, "SHOW server_encoding") == "UTF8"
    assert ask(url, "SELECT lower('ØRSTED')") == "ørsted"


@only_root
def test_root_runs_it_as_another_user_below_a_closed_folder(fresh, tmp_path):
    tmp_path.chmod(0o700)
    before = [mode(folder) for folder in fresh.home.parents]
    assert ask(fresh.start(), "SELECT 1") == 1
    assert 0 not in [*postmaster(fresh).uids(), *postmaster(fresh).gids()]
    assert [mode(folder) for folder in fresh.home.parents] == before
    assert (fresh.home / "postgres/data/base").is_dir()


@only_root
def test_an_ordinary_user_can_start_and_stop_it(open_folder, cluster_at):
    nobody = pwd.getpwnam("nobody")
    os.chown(open_folder, nobody.pw_uid, nobody.pw_gid)
    cluster = cluster_at(open_folder / "home")
    # The interpreter may be out of that user's reach, so the imports come first.
    become = (
        "import os, sys, psutil; from infraccs.database.private import PrivateCluster;"
        f"os.setgroups([]); os.setgid({nobody.pw_gid}); os.setuid({nobody.pw_uid});"
    )
    url = command(cluster.home, become + START).communicate()[0].strip()
    assert ask(url, "SELECT 1") == 1
    assert postmaster(cluster).uids().real == nobody.pw_uid
    assert command(cluster.home, become + "print(PrivateCluster(sys.argv[1]).stop())").communicate()[0] == "True\n"


def test_it_works_on_a_system_without_proc(open_folder, cluster_at, monkeypatch):
    monkeypatch.setattr(programs, "DESCRIPTORS", open_folder / "absent")
    cluster = cluster_at(open_folder / "my home")
    assert ask(cluster.start(), "SHOW data_directory") == str(cluster.data_folder)


@only_root
def test_without_proc_root_is_told_of_a_closed_folder(fresh, tmp_path, monkeypatch):
    tmp_path.chmod(0o700)
    monkeypatch.setattr(programs, "DESCRIPTORS", tmp_path / "absent")
    with pytest.raises(InfraCCSError, match="no other user can reach"):
        fresh.start()


def test_a_failed_start_quotes_the_log(cluster):
    cluster.stop()
    settings = cluster.data_folder / "postgresql.auto.conf"
    settings.write_text("work_mem = 'plenty'\n")
    try:
        with pytest.raises(InfraCCSError, match=r'invalid value for parameter "work_mem"'):
            cluster.start()
    finally:
        settings.write_text("")


def test_a_cluster_needs_its_own_major_version(cluster):
    cluster.stop()
    version = cluster.data_folder / "PG_VERSION"
    version.write_text("99\n")
    try:
        with pytest.raises(InfraCCSError, match="postgresql-99-postgis-3"):
            cluster.start()
    finally:
        version.write_text(f"{find_binaries().major}\n")


def test_a_home_that_is_a_file_is_explained(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InfraCCSError, match="Set INFRACCS_HOME"):
        PrivateCluster(tmp_path / "file").start()


def test_someone_elses_data_folder_is_refused(tmp_path):
    cluster = PrivateCluster(tmp_path)
    cluster.data_folder.mkdir(parents=True)
    (cluster.data_folder / "PG_VERSION").write_text("15\n")
    for action in (cluster.start, cluster.stop):
        with pytest.raises(InfraCCSError, match="not made by InfraCCS"):
            action()
