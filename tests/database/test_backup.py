"""A backup brings every run back, and a restore that cannot be whole changes nothing."""

import shutil
import subprocess

import psycopg
import pytest
from psycopg.conninfo import make_conninfo

import infraccs
from infraccs.database import stamp
from infraccs.database.backup import clients
from infraccs.database.backup.archive import Archive
from infraccs.database.backup.dump import back_up
from infraccs.database.backup.restore import restore
from infraccs.database.connection import open_connection
from infraccs.database.logins import grant
from infraccs.database.private import PrivateCluster, find_binaries
from infraccs.errors import InfraCCSError, InputError
from infraccs.jobs import schedules, sweeps
from infraccs.jobs.freshness import Failures
from infraccs.jobs.points import parse_variations, points_of
from infraccs.runtime import resources
from tests.servers import views
from tests.studies import write_network, write_study

LATER_MIGRATION = """
from alembic import op
revision, down_revision = "later", "{head}"
def upgrade():
    op.execute("alter table work.schedules add note text; update work.schedules set note = 'at ' || cron")
    op.execute("alter table work.schedules alter note set not null")
"""


def with_a_run(tmp_path):
    infraccs.solve(write_network(tmp_path / "n.json"))


@pytest.fixture(scope="module")
def saved(new_database, tmp_path_factory):
    """A backup of a study, a sweep, an edit, a schedule and a queued job; and what the views then held."""
    folder = tmp_path_factory.mktemp("saved")
    with new_database() as url, open_connection(url) as db, pytest.MonkeyPatch.context() as patch:
        patch.setenv("INFRACCS_DATABASE_URL", url)
        [run] = infraccs.run(write_study(folder))
        points = points_of(parse_variations(["solver.gap=0.01,0.02"]), None, 0)
        sweep = sweeps.read_sweep(folder / "study.toml", None, {}, points)
        assert len(list(sweeps.run_sweep(db, sweep, sweeps.load_sweep(db, sweep), Failures()))) == 2
        db.execute("update input.sources set name = %s where site_id = 'steel'", ["Łódź\t\n\\.\nCOPY x FROM stdin;"])
        schedules.add(db, "0 6 * * *", "UTC", None)
        db.execute("select report.request_run('tiny', %s)", [run.scenario])
        back_up(url, folder / "saved.dump")
        return folder / "saved.dump", views(db)


def test_every_view_reads_the_same_on_a_fresh_server(saved, cli, tmp_path, monkeypatch):
    file, before = saved
    assert [len(before[name]) for name in ("runs", "builds", "jobs", "schedules")] == [3, 9, 1, 1]
    monkeypatch.setenv("INFRACCS_HOME", str(tmp_path))
    cluster = PrivateCluster(tmp_path)
    try:
        done = cli("db", "restore", file)
        assert (done.returncode, done.stdout) == (0, f"Restored 3 runs from {file}.\n")
        assert "Warning" not in done.stderr
        with open_connection(cluster.start()) as db:
            assert views(db) == before
            assert db.execute("select report.request_run(study, scenario) from report.jobs").fetchall() == [(2,)]
            with pytest.raises(psycopg.errors.RestrictViolation):
                db.execute("delete from result.builds")
            with pytest.raises(psycopg.errors.ForeignKeyViolation):
                db.execute("insert into work.sweep_points values (99, 1, 'x', '{}')")
        [run] = infraccs.run(file.with_name("study.toml"))
        assert (run.run_id, run.version) == (4, 2)
    finally:
        cluster.stop()
        shutil.rmtree(cluster.data_folder, ignore_errors=True)


def test_a_plain_owner_restores_on_a_hosted_server_and_roles_get_their_rights(saved, new_database):
    with new_database(empty=True) as url, open_connection(url) as admin:
        name = admin.info.dbname
        admin.execute(f"""
            create role {name} login password 'secret'; alter database {name} owner to {name};
            create role infraccs_readers_{name};
            create schema hosted; grant usage on schema hosted to {name} with grant option;
            create extension postgis schema hosted; create extension pgrouting schema hosted;
        """)
        with open_connection(make_conninfo(url, user=name, password="secret")) as db:
            restore(db, Archive(saved[0]))
        admin.execute(f"set role infraccs_readers_{name}")
        assert views(admin) == saved[1]


def test_data_are_replaced_only_when_asked_and_views_and_logins_stay(saved, db, tmp_path):
    with_a_run(tmp_path)
    db.execute("create view public.mine as select count(*) from report.runs")
    reader = grant(db, "restored_reader", "reader")
    with pytest.raises(InputError, match="--replace"):
        restore(db, Archive(saved[0]))
    assert db.execute("table public.mine").fetchall() == [(1,)]
    assert restore(db, Archive(saved[0]), replace=True) == 3
    assert db.execute("table public.mine").fetchall() == [(3,)]
    with open_connection(reader) as reading:
        assert views(reading) == saved[1]
        with pytest.raises(InfraCCSError, match="may not restore"):
            restore(reading, Archive(saved[0]), replace=True)


def test_a_bad_file_changes_nothing_not_even_the_next_id(saved, db, tmp_path):
    with_a_run(tmp_path)
    before, whole, file = views(db), saved[0].read_bytes(), tmp_path / "bad.dump"
    with pytest.raises(InputError, match="There is no file"):
        Archive(file)
    cases = [(b"", "not a backup"), (b"select 1;\n", "not a backup")]
    cases += [(whole[:size], "cut short or damaged") for size in (20, len(whole) // 2, len(whole) - 3000, -1)]
    cases += [(whole[:6] + b"\x63" + whole[7:], "newer pg_restore")]
    for content, message in cases:
        file.write_bytes(content)
        with pytest.raises(InputError, match=message):
            restore(db, Archive(file), replace=True)
    assert views(db) == before
    assert infraccs.solve(tmp_path / "n.json").run_id == 2


@pytest.mark.parametrize(
    ("option", "message"), [("--schema=input", "not a backup"), ("--exclude-table-data=result.flows", "result.flows")]
)
def test_a_dump_of_something_else_is_refused(db, url, tmp_path, option, message):
    with clients.hidden_login(url) as (address, environment):
        command = [find_binaries().folder / "pg_dump", "-Fc", "-f", tmp_path / "other", option, address]
        subprocess.run(command, env=environment, check=True)
    with pytest.raises(InputError, match=message):
        restore(db, Archive(tmp_path / "other"))


def test_an_older_backup_is_upgraded_and_a_newer_one_refused(saved, db, url, tmp_path, monkeypatch):
    old = Archive(saved[0])
    db.execute("create view public.mine as select count(*) from report.runs")
    with monkeypatch.context() as later:
        folder = shutil.copytree(resources.MIGRATIONS, tmp_path / "migrations")
        (folder / "versions" / "later.py").write_text(LATER_MIGRATION.format(head=old.revision))
        later.setattr(resources, "MIGRATIONS", folder)
        restore(db, old)
        assert views(db) == saved[1]
        assert db.execute("select note from work.schedules").fetchall() == [("at 0 6 * * *",)]
        assert db.execute("table public.mine").fetchall() == [(3,)]
        assert db.execute("select nextval(pg_get_serial_sequence('result.runs', 'run_id'))").fetchall() == [(4,)]
        back_up(url, tmp_path / "later.dump")
    with pytest.raises(InputError, match=r"newer InfraCCS .* format later"):
        restore(db, Archive(tmp_path / "later.dump"), replace=True)


def test_a_backup_does_not_upgrade_and_keeps_the_programs_version(db, url, tmp_path, monkeypatch):
    db.execute("comment on schema infraccs is 'InfraCCS 0.0.2, definitions other'")
    back_up(url, tmp_path / "b")
    assert db.execute("select obj_description('infraccs'::regnamespace)").fetchall()[0][0].endswith("other")
    monkeypatch.setattr(stamp, "program_version", lambda: "0.0.1")
    with pytest.raises(InputError, match=r"newer InfraCCS \(0\.0\.2"):
        restore(db, Archive(tmp_path / "b"))


def test_a_live_worker_stops_a_restore(saved, db, url):
    db.execute("insert into queue.procrastinate_workers default values")
    with open_connection(url), pytest.raises(InfraCCSError, match="Stop it"):
        restore(db, Archive(saved[0]), replace=True)


def test_a_backup_is_private_and_a_failed_one_keeps_the_last(db, url, tmp_path):
    file = tmp_path / "nightly"
    file.write_text("yesterday")
    file.chmod(0o644)
    with pytest.raises(InfraCCSError, match=r"No backup was written.*permission denied"):
        back_up(grant(db, "no_backups", "reader"), file)
    assert (list(tmp_path.iterdir()), file.read_text()) == ([file], "yesterday")
    for path in (file, tmp_path / "new"):
        back_up(url, path)
        assert (path.stat().st_mode & 0o777, path.read_bytes()[:5]) == (0o600, b"PGDMP")


def test_what_is_left_behind_is_named(db, url, tmp_path, caplog):
    db.execute("""
        create view public.mine as select * from report.runs; create view report."My view" as select 1;
        create table input."My notes" as select 'COPY result.runs (run_id) FROM stdin;' as note;
    """)
    back_up(url, tmp_path / "b")
    db.execute("""drop view report."My view"; update input."My notes" set note = 'kept'""")
    restore(db, Archive(tmp_path / "b"))
    assert "not in the backup: public.mine." in caplog.text
    assert 'not restored: input."My notes", report."My view".' in caplog.text
    assert db.execute('table input."My notes"').fetchall() == [("kept",)]


def test_an_empty_database_never_overwrites_a_backup(new_database, tmp_path):
    with new_database(empty=True) as url, pytest.raises(InputError, match="nothing to back up"):
        back_up(url, tmp_path / "b")


def test_pg_dump_must_be_as_new_as_the_server(tmp_path, monkeypatch):
    for major in (14, 16):
        (tmp_path / str(major)).mkdir()
        (tmp_path / f"{major}/pg_dump").write_text(f"#!/bin/sh\necho 'pg_dump (PostgreSQL) {major}.2'")
        (tmp_path / f"{major}/pg_dump").chmod(0o755)
    monkeypatch.setattr(clients, "search_folders", lambda: [tmp_path / "14", tmp_path / "16"])
    assert clients.find_client("pg_dump", 15) == {16: tmp_path / "16/pg_dump"}
    with pytest.raises(InfraCCSError, match="postgresql-client-17"):
        clients.find_client("pg_dump", 17)
