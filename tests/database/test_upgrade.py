"""Setting up and upgrading, on servers arranged as users have them."""

import shutil
from concurrent.futures import ThreadPoolExecutor
from importlib.resources import files
from threading import Barrier

import psycopg
import pytest
from alembic import command
from psycopg.conninfo import make_conninfo

import infraccs
from infraccs.database import stamp
from infraccs.database.connection import open_connection
from infraccs.database.logins import grant
from infraccs.database.migrate import alembic_on
from infraccs.database.tables import metadata
from infraccs.database.upgrade import upgrade
from infraccs.errors import InfraCCSError
from infraccs.runtime import resources
from tests.studies import build, write_network, write_study

OURS = ["infraccs", "input", "stage", "model", "result", "report", "work", "queue"]
QUEUE_MIGRATION = "03.04.00_50_post_add_retry_failed_job_procedure.sql"

TABLES = """
    select concat_ws(' ', attrelid::regclass, attname, format_type(atttypid, atttypmod), attnotnull, attidentity,
        pg_get_expr(adbin, adrelid), obj_description(attrelid, 'pg_class'))
    from pg_attribute join pg_class c on c.oid = attrelid left join pg_attrdef on (adrelid, adnum) = (attrelid, attnum)
    where relkind = 'r' and attnum > 0 and not attisdropped and relnamespace::regnamespace::text = any(%(in)s)
    union all
    select concat_ws(' ', conrelid::regclass, conname, pg_get_constraintdef(oid)) from pg_constraint
    where contype <> 't' and connamespace::regnamespace::text = any(%(in)s)
    union all
    select indexdef from pg_indexes where schemaname = any(%(in)s)
"""
OTHERS = """
    select nspname, kind, name, version::text
    from (
        select relnamespace, 'relation', relname, xmin from pg_class
        union all select pronamespace, 'function', proname, xmin from pg_proc
        union all select oid, 'schema', nspname, xmin from pg_namespace
    ) as things (schema, kind, name, version)
    join pg_namespace n on n.oid = schema
    where nspname <> all(%s) and nspname !~ '^pg_'
"""


@pytest.fixture
def empty(new_database):
    with new_database(empty=True) as url:
        yield url


@pytest.fixture
def admin(empty):
    with open_connection(empty) as db:
        yield db


@pytest.fixture
def plain(empty, admin):
    """The address for a role with no privileges, named like the database."""
    admin.execute(f"create role {admin.info.dbname} login password 'secret'")
    return make_conninfo(empty, user=admin.info.dbname, password="secret")


def schemas(db):
    return {name for (name,) in db.execute("select nspname from pg_namespace where nspname = any(%s)", [OURS])}


def test_migrations_replayed_from_empty_equal_the_metadata(db, admin):
    admin.execute("create extension postgis; create schema input; create schema stage; create schema result")
    admin.execute("create schema work")
    with admin.transaction(), alembic_on(admin) as config:
        metadata.create_all(config.attributes["connection"])
    migrated, declared = (set(x.execute(TABLES, {"in": ["input", "stage", "result", "work"]})) for x in (db, admin))
    assert len(declared) > 200
    assert migrated == declared
    with db.transaction(), alembic_on(db) as config:
        db.execute("set local search_path = public")
        command.check(config)


def test_upgrading_again_keeps_data_and_the_users_own_views(db, tmp_path):
    build(db, write_study(tmp_path))
    db.execute("create view public.mine as select * from model.nodes")
    written = "select xmin::text from pg_class where oid = 'report.runs'::regclass"
    before = db.execute(written).fetchall()
    upgrade(db)
    assert db.execute(written).fetchall() == before
    upgrade(db, always=True)
    assert db.execute("select count(*) from public.mine").fetchone() == (4,)


def test_new_definitions_are_applied_and_a_broken_one_changes_nothing(db, tmp_path, monkeypatch):
    folder = shutil.copytree(resources.DEFINITIONS, tmp_path / "db")
    monkeypatch.setattr(resources, "DEFINITIONS", folder)
    (folder / "98_new.sql").write_text("create or replace view report.new as select 1")
    (folder / "99_broken.sql").write_text("select 1 / 0")
    with pytest.raises(psycopg.errors.DivisionByZero):
        upgrade(db)
    assert db.execute("select to_regclass('report.new')").fetchone() == (None,)
    (folder / "99_broken.sql").unlink()
    upgrade(db)
    assert db.execute("select * from report.new").fetchall() == [(1,)]


def test_two_upgrades_at_once(empty):
    together = Barrier(2)

    def start(_):
        with open_connection(empty) as db:
            together.wait(60)
            upgrade(db)
            return db.execute("select count(*) from report.runs").fetchone()

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(start, range(2))) == [(0,), (0,)]


@pytest.mark.parametrize("schema", ["public", '"Hosted extensions"'])
def test_a_plain_owner_can_work_and_nothing_else_is_touched(admin, plain, schema, tmp_path, monkeypatch):
    name = admin.info.dbname
    admin.execute(f"""
        alter database {name} owner to {name};
        create schema if not exists {schema}; grant usage on schema {schema} to {name};
        create extension postgis schema {schema}; create extension pgrouting schema {schema};
        create table public.alembic_version as select 'theirs' as version_num;
    """)
    before = sorted(admin.execute(OTHERS, [OURS]))
    monkeypatch.setenv("INFRACCS_DATABASE_URL", plain)
    [run] = infraccs.run(write_study(tmp_path))
    assert run.version == 1
    assert schemas(admin) == set(OURS)
    assert sorted(admin.execute(OTHERS, [OURS])) == before
    assert admin.execute("select * from public.alembic_version").fetchall() == [("theirs",)]
    # A BI tool has no extension schema on its search path.
    assert admin.execute("select count(geom) from report.builds").fetchone() == (3,)


def test_empty_schemas_made_by_an_administrator_are_enough(admin, plain):
    admin.execute("create extension pgrouting cascade")
    for schema in OURS:
        admin.execute(f"create schema {schema} authorization {admin.info.dbname}")
    with open_connection(plain) as db:
        upgrade(db)
        assert db.execute("select count(*) from report.runs").fetchone() == (0,)


def test_an_owner_without_the_extensions_is_told_what_to_ask_for(admin, plain):
    admin.execute(f"alter database {admin.info.dbname} owner to {admin.info.dbname}")
    with open_connection(plain) as db, pytest.raises(InfraCCSError, match="Ask an administrator"):
        upgrade(db)
    assert schemas(admin) == set()


def test_a_mere_reader_can_query_but_not_run(db, url, tmp_path, monkeypatch):
    role = f"reader_{db.info.dbname}"
    db.execute(f"create role {role} login password 'secret'; grant usage on schema report to {role}")
    db.execute(f"grant select on all tables in schema report to {role}")
    monkeypatch.setenv("INFRACCS_DATABASE_URL", make_conninfo(url, user=role, password="secret"))
    assert infraccs.query("years") == []
    with pytest.raises(InfraCCSError, match="permission denied"):
        infraccs.run(write_study(tmp_path))


@pytest.mark.parametrize("thing", ["table report.sales (n integer)", "function report.one() returns integer return 1"])
def test_a_foreign_schema_is_refused(admin, thing):
    admin.execute(f"create schema report; create {thing}")
    with pytest.raises(InfraCCSError, match="already has a schema named report"):
        upgrade(admin)
    assert schemas(admin) == {"report"}
    assert not admin.execute("select from pg_extension where extname = 'postgis'").fetchall()


def test_a_newer_format_is_refused(db):
    db.execute("update infraccs.alembic_version set version_num = '9999'; comment on schema infraccs is 'newer'")
    with pytest.raises(InfraCCSError, match=r"newer InfraCCS \(to format 9999\)"):
        upgrade(db)
    assert db.execute("select obj_description('infraccs'::regnamespace)").fetchone() == ("newer",)


def test_a_view_gains_a_column_and_runs_grants_and_users_views_stay(db, tmp_path, monkeypatch):
    infraccs.solve(write_network(tmp_path / "n.json"))
    reader = grant(db, "upgraded_reader", "reader")
    db.execute("""
        create view public.mine as select * from report.current_builds;
        create view report.ours as select sum(investment) from report.builds;
        create materialized view public.kept as select * from report.builds;
        create role by_hand; grant select on report.builds to by_hand; grant select on public.mine to upgraded_reader;
    """)
    [(definition,)] = db.execute("select rtrim(pg_get_viewdef('report.builds'), ';')")
    folder = shutil.copytree(resources.DEFINITIONS, tmp_path / "db")
    [file] = [path for path in folder.iterdir() if "view report.builds as" in path.read_text()]
    wider = f"create or replace view report.builds as select *, 2 * investment as doubled from ({definition}) as b;"
    file.write_text(f"{file.read_text()}\n{wider}")
    monkeypatch.setattr(resources, "DEFINITIONS", folder)
    upgrade(db)
    with open_connection(reader) as reading:
        for query in ("investment from mine", "* from report.ours", "doubled / 2 from report.current_builds"):
            assert reading.execute(f"select {query}").fetchall() == [(pytest.approx(84),)]
    db.execute("refresh materialized view public.kept")
    assert db.execute("select has_table_privilege('by_hand', 'report.builds', 'select')").fetchone() == (True,)


def test_an_older_program_never_downgrades_the_definitions(db, tmp_path, monkeypatch):
    folder = shutil.copytree(resources.DEFINITIONS, tmp_path / "db")
    (folder / "99_new.sql").write_text("comment on view report.runs is 'newer'")
    with monkeypatch.context() as newer:
        newer.setattr(resources, "DEFINITIONS", folder)
        newer.setattr(stamp, "program_version", lambda: "90.10")
        upgrade(db)
        newer.setattr(stamp, "program_version", lambda: "90.9")
        upgrade(db, always=True)  # the same definitions do no harm, and must not lower the record
    monkeypatch.setattr(stamp, "program_version", lambda: "90.9")
    for always in (False, True):
        with pytest.raises(InfraCCSError, match=r"newer InfraCCS \(90\.10\)"):
            upgrade(db, always)
    assert db.execute("select obj_description('report.runs'::regclass)").fetchone() == ("newer",)


def test_procrastinate_has_no_migration_that_our_databases_lack():
    steps = [path.name for path in (files("procrastinate") / "sql" / "migrations").iterdir()]
    assert max(step for step in steps if step.endswith(".sql")) == QUEUE_MIGRATION, (
        "Apply Procrastinate's new steps to `queue` in a migration of ours, unless it has them. Name the last here."
    )
