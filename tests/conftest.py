"""A real PostgreSQL for the tests: one private cluster for each test process, and a new database for each test."""

import os
import shutil
import signal
from contextlib import contextmanager
from itertools import count
from pathlib import Path

import hypothesis
import pytest
from psycopg.conninfo import conninfo_to_dict
from pytest_postgresql.janitor import DatabaseJanitor

from infraccs.database.connection import open_connection
from infraccs.database.private import PrivateCluster
from infraccs.database.upgrade import upgrade
from tests.commands import run_command

_numbers = count()

# The same examples on every run, and no limit of time that a busy machine could miss.
hypothesis.settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=[hypothesis.HealthCheck.too_slow]
)
hypothesis.settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "server" in item.fixturenames:
            item.add_marker(pytest.mark.database)


@pytest.fixture(autouse=True, scope="session")
def _away_from_the_users_data(tmp_path_factory):
    """No test reaches the developer's own database, even by mistake."""
    home = tmp_path_factory.mktemp("unused")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("INFRACCS_HOME", str(home))
        patch.delenv("INFRACCS_DATABASE_URL", raising=False)
        yield
    PrivateCluster(home).stop()


@pytest.fixture(autouse=True, scope="session")
def _ctrl_c_works():
    """A shell's background job ignores Ctrl-C, and so would every process that the tests start."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """The superuser's URL. pytest-postgresql cannot start a server as root, so it manages only the databases."""
    cluster = PrivateCluster(tmp_path_factory.mktemp("server"))
    try:
        url = cluster.start()
        with open_connection(url) as db:
            db.execute("alter system set fsync = off")
            db.execute("select pg_reload_conf()")
        yield url
    finally:
        cluster.stop()
        shutil.rmtree(cluster.data_folder, ignore_errors=True)


@pytest.fixture(scope="session")
def new_database(server):
    """Gives a context manager for the URL of a database that is dropped afterwards: empty, or with our schemas."""
    login = {key: conninfo_to_dict(server)[key] for key in ("user", "password", "host", "port")}

    @contextmanager
    def make(empty=False, name=None):
        name = name or f"test_{next(_numbers)}"
        with DatabaseJanitor(**login, dbname=name, template_dbname=None if empty else "test_template"):
            yield f"{server.rpartition('/')[0]}/{name}"

    with make(empty=True, name="test_template") as template_url:
        with open_connection(template_url) as db:
            upgrade(db)
        yield make


@pytest.fixture
def url(new_database, monkeypatch):
    """A new database with our schemas, which the API and the command line then use."""
    with new_database() as url:
        monkeypatch.setenv("INFRACCS_DATABASE_URL", url)
        yield url


@pytest.fixture
def db(url):
    with open_connection(url) as connection:
        yield connection


@pytest.fixture(scope="session")
def shared():
    if not os.environ.get("INFRACCS_SHARED"):
        pytest.skip("INFRACCS_SHARED does not name the folder of real data")
    return Path(os.environ["INFRACCS_SHARED"])


@pytest.fixture(scope="session")
def cli():
    """Runs the command line in a process of its own."""
    return run_command
