"""What the tests of servers share."""

import subprocess

import pytest

from infraccs.database.backup.clients import hidden_login


def views(db):
    """All rows of all `report` views, as text."""
    names = [name for (name,) in db.execute("select viewname from pg_views where schemaname = 'report'")]
    return {name: sorted(db.execute(f"select v::text from report.{name} v")) for name in names}


def call(program, *arguments, **options):
    done = subprocess.run([program, *arguments], capture_output=True, check=False, **options)
    assert done.returncode == 0, (done.stdout[-2000:], done.stderr)
    return done.stdout


def dump_and_restore(source, target, programs):
    with hidden_login(source) as (address, environment):
        archive = call(programs / "pg_dump", "--format=custom", address, env=environment)
    with hidden_login(target) as (address, environment):
        call(programs / "pg_restore", "--exit-on-error", "--no-owner", "-d", address, env=environment, input=archive)


def needs_version(db, major):
    if db.info.server_version < major * 10_000:
        pytest.skip(f"needs PostgreSQL {major} or newer; `make test-newest-postgresql` runs it")
