"""What users stored with a release, and wrote against it, still works. scripts/keep_release.py records a release."""

import gzip
import hashlib
import shutil
import subprocess
from contextlib import contextmanager
from pathlib import Path

import psycopg
import pytest
from psycopg import sql
from psycopg.conninfo import make_conninfo

import infraccs
from infraccs.database.connection import open_connection
from infraccs.database.private import find_binaries
from infraccs.runtime import resources
from scripts.keep_release import DATABASE
from tests.release.surface import surface
from tests.servers import dump_and_restore

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/surface.txt"))
RELEASED_MIGRATIONS = {"0001_create_the_tables.py": "8d565f7eb4a9139eabe9d3ca47e78323f72a6cb64060498020bbaa38280fd041"}
READERS = f"infraccs_readers_{DATABASE}"

# Each is called for every pair of runs.
FUNCTIONS = ("compare_inputs", "compare_routes", "compare_settings", "compare_years")


@pytest.fixture(scope="module", params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.fixture(scope="module")
def as_released(release, server, new_database):
    """Gives a context manager for a copy of the release's database, with its own views, which the API then uses."""
    with open_connection(server) as admin:
        admin.execute(f"create role {READERS}")
        admin.execute(f"create role released_analyst login password 'secret' in role {READERS}")
        with new_database(empty=True, name="release_template") as template:
            load_dump(release / "database.sql.gz", template)

            @contextmanager
            def copy():
                admin.execute(f"create database {DATABASE} template release_template")
                try:
                    with pytest.MonkeyPatch.context() as patch:
                        patch.setenv("INFRACCS_DATABASE_URL", url := make_conninfo(server, dbname=DATABASE))
                        yield url
                finally:
                    admin.execute(f"drop database {DATABASE} with (force)")

            yield copy
        admin.execute(f"drop role released_analyst, {READERS}")


def load_dump(path, url):
    # The functions of 0.1.0 can only be created where PostGIS's operators are found.
    script = gzip.decompress(path.read_bytes()).replace(b"'search_path', '', false", b"'search_path', 'public', false")
    command = [find_binaries().folder / "psql", "--no-psqlrc", "--set=ON_ERROR_STOP=1", "--dbname", url]
    subprocess.run(command, input=script, stdout=subprocess.DEVNULL, check=True)


@pytest.fixture(scope="module")
def before(as_released):
    """The columns and rows of each view and function of `report`, by the release's own definitions."""
    with as_released() as url, psycopg.connect(url) as db:
        views = db.execute("select viewname from pg_views where schemaname = 'report'")
        sources = [f"report.{name} as it" for (name,) in views]
        sources += [f"report.runs a, report.runs b, report.{name}(a.run_id, b.run_id) as it" for name in FUNCTIONS]
        columns = {each: [c.name for c in db.execute(f"select it.* from {each}").description] for each in sources}
        return {source: (names, rows_of(db, source, names)) for source, names in columns.items()}


def rows_of(db, source, columns):
    """Sorted. A sum of floats depends on the order in which the database adds, so numbers are cut to nine digits."""
    listed = sql.SQL(", ").join(sql.Identifier("it", name) for name in columns)
    rows = db.execute(sql.SQL("select {} from {}").format(listed, sql.SQL(source)))
    return sorted(tuple(f"{round(x, 9) + 0:.9g}" if isinstance(x, float) else str(x) for x in row) for row in rows)


def assert_reads_as_before(url, before):
    with psycopg.connect(url) as db:
        for source, (columns, rows) in before.items():
            assert rows_of(db, source, columns) == rows, source
        shares = db.execute("select transport_cost / objective, absolute_gap - gap * abs(objective) from report.runs")
        shares, errors = zip(*shares, strict=True)
    assert min(abs(share - 1) for share in shares) < 1e-9, "a run of pipes alone is all transport"
    assert max(map(abs, errors)) < 1e-9
    assert_nothing_is_stale()


def assert_nothing_is_stale():
    scenarios = "select reason from report.scenarios union all select is_stale::text from report.sweep_runs"
    assert {row["reason"] for row in infraccs.query(scenarios)} == {None, "false"}


def test_the_record_holds_all_that_users_store(before):
    def column(view, name):
        columns, rows = before[f"report.{view} as it"]
        return {row[columns.index(name)] for row in rows}

    assert [source for source, (_, rows) in before.items() if not rows] == []
    assert column("flows", "mode") >= {"pipe", "ship"}
    assert column("jobs", "state") == {"succeeded", "queued"}


def test_the_database_upgrades_with_every_row_the_same(as_released, before, cli):
    with as_released() as url:
        bills = "select study, scenario, year, investment, geom::text from public.pipe_bills order by 1, 2, 3, 4, 5"
        with psycopg.connect(url) as db:
            billed = db.execute(bills).fetchall()
        assert cli("db", "upgrade").returncode == 0
        assert_reads_as_before(url, before)
        with psycopg.connect(url) as db:
            assert db.execute(bills).fetchall() == billed != []


def test_once_upgraded_it_goes_through_pg_dump_and_pg_restore(as_released, before, new_database, monkeypatch):
    with new_database(empty=True) as target:
        with as_released() as url:
            assert_nothing_is_stale()  # which upgrades it
            dump_and_restore(url, target, find_binaries().folder)
        monkeypatch.setenv("INFRACCS_DATABASE_URL", target)
        assert_reads_as_before(target, before)


def test_a_reader_reads_all_views_after_the_upgrade_and_changes_nothing(as_released, before):
    with as_released() as url:
        views = infraccs.query("select viewname from pg_views where schemaname = 'report'")
        as_reader = make_conninfo(url, user="released_analyst", password="secret")
        assert_reads_as_before(as_reader, before)
        with psycopg.connect(as_reader) as db:
            for view in views:
                db.execute(f"select * from report.{view['viewname']}")
            with pytest.raises(psycopg.errors.InsufficientPrivilege):
                db.execute("delete from input.sinks")


def test_the_backup_restores_with_every_row_the_same(release, before, new_database, cli, monkeypatch):
    with new_database(empty=True) as url:
        monkeypatch.setenv("INFRACCS_DATABASE_URL", url)
        restored = cli("db", "restore", release / "backup.dump")
        assert restored.returncode == 0, restored.stderr
        assert_reads_as_before(url, before)


def test_the_studies_load_as_they_were_and_keep_their_results(release, as_released, cli, tmp_path):
    studies = shutil.copytree(release / "studies", tmp_path / "studies")
    with as_released():
        latest = "select study, scenario, objective from report.current_runs where study <> 'network'"
        released = {(row["study"], row["scenario"]): row["objective"] for row in infraccs.query(latest)}
        for study in studies.glob("*.toml"):
            assert cli("load", study).returncode == 0
        assert_nothing_is_stale()
        edited = "select capacity_mt from input.sinks where study = 'given' and site_id = 'near'"
        assert infraccs.query(edited) == [{"capacity_mt": 60}]

        assert cli("worker", "--until-empty").returncode == 0
        assert infraccs.query("select distinct state from report.jobs") == [{"state": "succeeded"}]
        runs = [run for study in studies.glob("*.toml") for run in infraccs.run(study)]
        assert {(run.study, run.scenario): run.objective for run in runs} == pytest.approx(released, rel=1e-6)


def test_nothing_leaves_the_public_surface(release, as_released, cli, tmp_path):
    promised = (release / "surface.txt").read_text(encoding="utf-8").splitlines()
    with as_released() as url:
        assert cli("db", "upgrade").returncode == 0
        with open_connection(url) as db:
            today = surface(db, lambda *arguments: cli(*arguments).stdout, release / "studies", tmp_path)
    assert sorted(set(promised) - today) == []


@pytest.mark.parametrize("name", RELEASED_MIGRATIONS)
def test_a_released_migration_is_never_edited(name):
    text = (resources.MIGRATIONS / "versions" / name).read_text(encoding="utf-8")
    assert hashlib.sha256(text.encode()).hexdigest() == RELEASED_MIGRATIONS[name], "Undo the edit, and add a migration."
