"""PostgreSQL's own tools move a database of ours. They work with an empty search path."""

import os
import shutil
import tempfile
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest

import infraccs
from infraccs.database.connection import connect, open_connection
from infraccs.database.logins import grant
from infraccs.database.private import find_binaries
from infraccs.database.private.programs import hand_over
from infraccs.database.upgrade import upgrade
from infraccs.errors import InfraCCSError
from tests.servers import call, dump_and_restore, views
from tests.studies import PLAIN, WHOLE_CHAIN, write_study

STALE = [{"reason": "Changed: source steel."}]


def fill(url, folder, monkeypatch):
    """A run, a site moved since, a job, and a user's stored copy of each view. Gives what the views hold."""
    monkeypatch.setenv("INFRACCS_DATABASE_URL", url)
    infraccs.run(write_study(folder, PLAIN | WHOLE_CHAIN))
    with connect(url) as db:
        db.execute("update input.sources set geom = ST_Point(0.6, 1.1, 4326), country = null where site_id = 'steel'")
        db.execute("select report.request_run('tiny', 'base'); create schema mine")
        held = views(db)
        for name in held:
            db.execute(f"create materialized view mine.{name} as table report.{name}")
    assert infraccs.query("select reason from report.scenarios") == STALE
    return held


def check_it_works(url, before, folder, monkeypatch):
    monkeypatch.setenv("INFRACCS_DATABASE_URL", url)
    with open_connection(url) as db:
        assert views(db) == before
    assert infraccs.query("select reason from mine.scenarios") == STALE
    with pytest.raises(infraccs.InputError, match="cannot be changed"):
        infraccs.query("delete from result.builds")
    [run] = infraccs.run(folder / "study.toml", overrides={"terrain.cell_km": 50})
    assert (run.run_id, run.version) == (2, 2)


class Cluster:
    """A server as an administrator makes it. Its one socket is in its own folder, which others cannot enter."""

    def __init__(self, folder, programs):
        self.programs = programs
        self.data = folder
        self.url = f"postgresql://admin@/postgres?host={folder}"
        folder.mkdir(mode=0o700)
        hand_over(folder)
        checksums = "--data-checksums"  # pg_upgrade needs both sides alike, and the default changes with version 18
        self.run("initdb", "--username=admin", "--auth=trust", "--encoding=UTF8", "--locale=C", "--no-sync", checksums)
        with (folder / "postgresql.conf").open("a") as settings:
            settings.write(f"fsync = off\nlisten_addresses = ''\nunix_socket_directories = '{folder}'\n")

    def run(self, program, *arguments):
        owner = self.data.stat()
        account = {"user": owner.st_uid, "group": owner.st_gid, "extra_groups": []} if os.geteuid() == 0 else {}
        environment = {"PATH": os.environ["PATH"], "PGDATA": str(self.data), "LC_ALL": "C"}
        call(self.programs / program, *arguments, cwd=self.data, env=environment, **account)

    @contextmanager
    def running(self):
        self.run("pg_ctl", "start", "--log=server.log")
        try:
            yield self.url
        finally:
            self.run("pg_ctl", "stop")

    def take_over(self, old):
        places = [f"--old-bindir={old.programs}", f"--old-datadir={old.data}", f"--new-datadir={self.data}"]
        self.run("pg_upgrade", *places, "--username=admin", "--no-sync")


@pytest.fixture
def place():
    """Not pytest's folder: the server's account must reach it, and a socket's path must be short."""
    folder = Path(tempfile.mkdtemp(prefix="pg"))
    folder.chmod(0o711)
    yield folder
    shutil.rmtree(folder)


def older_programs():
    for major in range(15, find_binaries().major):
        try:
            return find_binaries(major).folder
        except InfraCCSError:
            continue
    pytest.skip("needs an older PostgreSQL beside the one in use; `make test-newest-postgresql` adds a newer")


def test_pg_dump_and_pg_restore_with_the_extensions_in_their_own_schema(new_database, tmp_path, monkeypatch):
    with ExitStack() as stack:
        source, target = (stack.enter_context(new_database(empty=True)) for _ in range(2))
        with open_connection(source) as db:
            db.execute("create schema gis; create extension postgis schema gis; create extension pgrouting schema gis")
        before = fill(source, tmp_path, monkeypatch)
        dump_and_restore(source, target, find_binaries().folder)
        check_it_works(target, before, tmp_path, monkeypatch)


@pytest.mark.database
def test_pg_upgrade(place, tmp_path, monkeypatch):
    old, new = (Cluster(place / name, find_binaries().folder) for name in ("old", "new"))
    with old.running() as url:
        before = fill(url, tmp_path, monkeypatch)
        with connect(url) as db:
            grant(db, "analyst", "reader")
    new.take_over(old)
    with new.running() as url:
        with open_connection(url.replace("admin@", "analyst@")) as reader:
            assert views(reader) == before
        check_it_works(url, before, tmp_path, monkeypatch)


@pytest.mark.database
def test_an_older_servers_own_pg_dump_suits_a_newer_major_version(place, new_database, tmp_path, monkeypatch):
    """Even if only the older server knows the column option pg_attver, as 15.20 does and 18.6 does not."""
    old = Cluster(place / "old", older_programs())
    with old.running() as url, new_database(empty=True) as target:
        before = fill(url, tmp_path, monkeypatch)
        dump_and_restore(url, target, old.programs)
        check_it_works(target, before, tmp_path, monkeypatch)


@pytest.mark.database
def test_both_tools_move_a_database_to_a_newer_major_version(place, new_database, tmp_path, monkeypatch):
    named = os.environ.get("INFRACCS_OLDER_POSTGRESQL")
    old = Cluster(place / "old", Path(named, "bin") if named else older_programs())
    new = Cluster(place / "new", find_binaries().folder)
    with old.running() as url, new_database(empty=True) as target:
        before = fill(url, tmp_path, monkeypatch)
        dump_and_restore(url, target, new.programs)
        check_it_works(target, before, tmp_path, monkeypatch)
        with open_connection(url) as db:
            db.execute("drop extension pgrouting")  # its library's name has its version, which the new server lacks
    new.take_over(old)
    with new.running() as url:
        with open_connection(url) as db:
            db.execute("select postgis_extensions_upgrade()")
            upgrade(db, always=True)
        check_it_works(url, before, tmp_path, monkeypatch)
