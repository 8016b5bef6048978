"""What each level of login may do, tried through real clients."""

import os
import re
import shutil
import subprocess

import psycopg
import pytest
from psycopg.conninfo import conninfo_to_dict, make_conninfo

import infraccs
from infraccs.database.connection import open_connection
from infraccs.database.logins import grant
from infraccs.database.upgrade import upgrade
from tests.servers import needs_version
from tests.studies import PLAIN, write_network, write_study

CHANGES = [
    "update input.sources set name = 'x'",
    "delete from result.runs",
    "delete from report.stages",
    "create table public.mine ()",
    "create view report.mine as select 1",
    "select result.prune('{1}')",
    "select * from input.sources",
]


def client(url, program, *arguments):
    if not shutil.which(program):
        pytest.skip(f"{program} is not installed")
    names = {"user": "PGUSER", "password": "PGPASSWORD", "host": "PGHOST", "port": "PGPORT", "dbname": "PGDATABASE"}
    login = {names[key]: value for key, value in conninfo_to_dict(url).items()}
    return subprocess.run([program, *arguments], env=os.environ | login, capture_output=True, text=True, check=False)


def test_a_reader_reads_every_view_and_changes_nothing(db, cli, tmp_path):
    infraccs.solve(write_network(tmp_path / "n.json"))
    reader = cli("db", "grant-reader", 'Ann "; drop').stdout.strip()
    upgrade(db, always=True)
    views = [view for (view,) in db.execute("select viewname from pg_views where schemaname = 'report'")]
    sources = [*views, *(f"compare_{part}(1, 1)" for part in ("settings", "inputs", "years", "routes"))]
    answer = client(reader, "psql", "-XAtc", "".join(f"select * from report.{name};" for name in sources))
    assert (answer.returncode, answer.stderr) == (0, "")
    assert client(reader, "psql", "-XAtc", "select investment from report.current_builds").stdout == "84\n"
    for change in CHANGES:
        refused = client(reader, "psql", "-Xc", "set default_transaction_read_only = off", "-c", change)
        assert "permission denied" in refused.stderr
    layer = client(reader, "ogrinfo", "-ro", "PG:", "report.flows").stdout
    for expected in ("Geometry: Line String", "Feature Count: 2", "WGS 84", "LINESTRING (0 0,1 0)"):
        assert expected in layer


def test_a_loader_runs_studies_and_only_an_admin_prunes(db, tmp_path, monkeypatch):
    monkeypatch.setenv("INFRACCS_DATABASE_URL", grant(db, "lee", "loader"))
    infraccs.run(write_study(tmp_path))
    infraccs.query("update input.sources set emissions_mtpa = 1")
    assert infraccs.run(tmp_path / "study.toml")[0].version == 2
    for change in ("select result.prune('{1}')", "set infraccs.evicting = on; delete from result.runs"):
        with pytest.raises(infraccs.InputError, match="permission denied"):
            infraccs.query(change)
    assert conninfo_to_dict(grant(db, "lee", "admin")).get("password") is None
    assert infraccs.query("select result.prune('{1}')") == [{"prune": 1}]
    grant(db, "lee", "reader")
    with pytest.raises(infraccs.InfraCCSError, match="grant-loader"):
        infraccs.run(tmp_path / "study.toml")
    with (
        open_connection(os.environ["INFRACCS_DATABASE_URL"]) as reader,
        pytest.raises(infraccs.InfraCCSError, match="may not make logins"),
    ):
        grant(reader, "friend", "reader")


def test_a_reader_of_one_database_cannot_read_another(db, new_database):
    reader = grant(db, "rae", "reader")
    with new_database() as other:
        elsewhere = f"{reader.rpartition('/')[0]}/{other.rpartition('/')[2]}"
        with open_connection(elsewhere) as stranger, pytest.raises(psycopg.errors.InsufficientPrivilege):
            stranger.execute("select from report.runs")


@pytest.mark.parametrize("name", ["infraccs", "", "x" * 64, "pg_me", "public", "infraccs_readers_a"])
def test_names_that_cannot_be_a_reader_are_refused(db, name):
    with pytest.raises(infraccs.InputError, match="Choose"):
        grant(db, name, "reader")


def may_edit(db, login):
    return db.execute("select has_table_privilege(%s, 'input.sources', 'update')", [login]).fetchone()[0]


def follow(admin, advice):
    """Runs the statements that a message ends with."""
    admin.execute(re.search(r"run[^:]*: ([^:]*;)", str(advice), re.DOTALL)[1])


@pytest.fixture
def hosted(new_database):
    """Connections of a superuser and of the owner, who alone may use the schema of the extensions."""
    with new_database(empty=True) as url, open_connection(url) as admin:
        name = admin.info.dbname
        admin.execute(f"""
            create role {name} login createrole password 'secret'; alter database {name} owner to {name};
            create schema "Our GIS"; grant usage on schema "Our GIS" to {name};
            create extension postgis schema "Our GIS"; create extension pgrouting schema "Our GIS";
        """)
        with open_connection(make_conninfo(url, user=name, password="secret")) as owner:
            upgrade(owner)
            yield admin, owner


@pytest.fixture
def owner(db, url):
    """A connection of a role that owns the database, and is no superuser."""
    name = f"{db.info.dbname}_owner"
    db.execute(f"create role {name} login password 'secret'; alter database {db.info.dbname} owner to {name}")
    db.execute("drop schema infraccs, input, stage, model, result, report, work, queue cascade")
    with open_connection(make_conninfo(url, user=name, password="secret")) as connection:
        upgrade(connection)
        yield connection


def test_logins_use_extensions_in_a_schema_of_their_own(hosted, tmp_path, monkeypatch, caplog):
    admin, owner = hosted
    reader = grant(owner, "gis_reader", "reader")
    assert "WITH GRANT OPTION" in caplog.text
    with pytest.raises(infraccs.InfraCCSError, match="Nothing was changed") as refusal:
        grant(owner, "gis_loader", "loader")
    follow(admin, refusal.value)
    loader = grant(owner, "gis_loader", "loader")
    monkeypatch.setenv("INFRACCS_DATABASE_URL", loader)
    infraccs.run(write_study(tmp_path, PLAIN))
    with psycopg.connect(reader) as plain_client:
        assert plain_client.execute("select min(ST_XMin(geom)) from report.builds").fetchone() == (0.5,)
    assert admin.execute("select has_schema_privilege('public', 'Our GIS', 'usage')").fetchone() == (False,)

    admin.execute(f'alter role gis_reader in database {admin.info.dbname} set search_path = report, "a,b"')
    for _ in range(2):
        grant(owner, "gis_reader", "reader")
    with psycopg.connect(reader) as plain_client:
        assert plain_client.execute("show search_path").fetchone() == ('report, "a,b", "Our GIS"',)

    admin.execute(f'revoke usage on schema "Our GIS" from {owner.info.user} cascade')
    for work in (lambda: infraccs.run(write_study(tmp_path / "b", {"name": "b"})), lambda: upgrade(owner, always=True)):
        with pytest.raises(infraccs.InfraCCSError, match='GRANT USAGE ON SCHEMA "Our GIS"'):
            work()


def test_a_level_is_revoked_whoever_granted_it(db, owner):
    db.execute(f"alter role {owner.info.user} createrole")
    grant(owner, "twice", "loader")
    db.execute(f"grant infraccs_loaders_{db.info.dbname} to twice")
    assert may_edit(db, "twice")
    grant(db, "twice", "reader")
    assert not may_edit(db, "twice")


def test_a_grant_that_the_owner_may_not_revoke_is_named(db, owner):
    needs_version(db, 16)
    db.execute(f"alter role {owner.info.user} createrole")
    grant(owner, "stuck", "loader")
    db.execute(f"grant infraccs_loaders_{db.info.dbname} to stuck")
    with pytest.raises(infraccs.InfraCCSError, match="would still be more than a reader") as refusal:
        grant(owner, "stuck", "reader")
    follow(db, refusal.value)
    grant(owner, "stuck", "reader")
    assert not may_edit(db, "stuck")


@pytest.mark.parametrize(
    ("by_hand", "right"),
    [
        ("create role {0}_team in role infraccs_loaders_{0}; grant {0}_team to {0}", "act as infraccs_loaders"),
        ("grant update (name) on input.sinks to {0}", "change input.sinks"),
        ("grant execute on function result.prune to public", "run result.prune"),
    ],
)
def test_a_login_that_could_still_write_is_not_called_a_reader(db, by_hand, right):
    name = db.info.dbname
    grant(db, name, "loader")
    db.execute(by_hand.format(name))
    with pytest.raises(infraccs.InfraCCSError, match=f"Nothing was changed.* it may {right}"):
        grant(db, name, "reader")
    assert may_edit(db, name)


def test_the_advice_to_an_owner_who_may_not_grant_is_the_cure(db, owner):
    with pytest.raises(infraccs.InfraCCSError, match="CREATEROLE") as refusal:
        grant(owner, "first", "reader")
    follow(db, refusal.value)
    assert grant(owner, "first", "reader").startswith("postgresql://first:")


def test_an_owner_is_told_of_a_missing_admin_option(db, owner):
    needs_version(db, 16)
    db.execute(f"alter role {owner.info.user} createrole")
    grant(db, "Made by another", "reader")
    with pytest.raises(infraccs.InfraCCSError, match="WITH ADMIN OPTION") as refusal:
        grant(owner, "Made by another", "reader", new_password=True)
    assert "CREATEROLE" not in str(refusal.value)
    follow(db, refusal.value)
    grant(owner, "Made by another", "loader", new_password=True)
    assert may_edit(db, "Made by another")
