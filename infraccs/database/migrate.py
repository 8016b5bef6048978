"""Runs the Alembic migrations inside the caller's transaction."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import sqlalchemy
from alembic import command
from alembic.config import Config
from alembic.script import ScriptDirectory
from psycopg.rows import tuple_row

from infraccs.runtime import resources

from .session import Connection

VERSION_TABLE = {"version_table_schema": "infraccs"}


def migrate(db: Connection, revision: str = "head") -> None:
    with alembic_on(db) as config:
        command.upgrade(config, revision)


def known_revisions() -> list[str]:
    """The latest first."""
    return [script.revision for script in ScriptDirectory(str(resources.MIGRATIONS)).walk_revisions()]


@contextmanager
def alembic_on(db: Connection) -> Iterator[Config]:
    """Alembic's configuration for working on this connection, which stays open and in its transaction."""
    engine = sqlalchemy.create_engine(
        "postgresql+psycopg://", creator=lambda: db, poolclass=sqlalchemy.StaticPool, use_native_hstore=False
    )

    def leave_to_caller(_: Any) -> None:
        return None

    for ending in ("do_commit", "do_rollback", "do_close", "do_terminate"):
        setattr(engine.dialect, ending, leave_to_caller)
    row_factory = db.row_factory
    db.row_factory = tuple_row
    try:
        with engine.connect() as connection:
            config = Config(attributes={"connection": connection})
            config.set_main_option("script_location", str(resources.MIGRATIONS).replace("%", "%%"))
            yield config
    finally:
        db.row_factory = row_factory
