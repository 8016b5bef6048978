"""Runs the Alembic migrations inside the caller's transaction."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import sqlalchemy
from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from psycopg.rows import tuple_row

from infraccs import resources
from infraccs.errors import InfraCCSError

if TYPE_CHECKING:
    from .connection import Database

VERSION_TABLE = {"version_table_schema": "infraccs"}


def migrate(db: "Database") -> None:
    with alembic_on(db) as config:
        current = MigrationContext.configure(config.attributes["connection"], opts=VERSION_TABLE).get_current_revision()
        known = {script.revision for script in ScriptDirectory.from_config(config).walk_revisions()}
        if current is not None and current not in known:
            raise InfraCCSError(
                f"The database was upgraded by a newer InfraCCS (to format {current}), and this one could damage it. "
                "Install the newer version."
            )
        command.upgrade(config, "head")


@contextmanager
def alembic_on(db: "Database") -> Iterator[Config]:
    """Alembic's configuration for working on this connection, which stays open and in its transaction."""
    engine = sqlalchemy.create_engine(
        "postgresql+psycopg://", creator=lambda: db, poolclass=sqlalchemy.StaticPool, use_native_hstore=False
    )

    def leave_to_caller(_: Any) -> None:
        return None

    for ending in ("do_commit", "do_rollback", "do_close", "do_terminate"):
        setattr(engine.dialect, ending, leave_to_caller)
    row_factory, db.row_factory = db.row_factory, tuple_row
    try:
        with engine.connect() as connection:
            config = Config(attributes={"connection": connection})
            config.set_main_option("script_location", str(resources.MIGRATIONS).replace("%", "%%"))
            yield config
    finally:
        db.row_factory = row_factory
