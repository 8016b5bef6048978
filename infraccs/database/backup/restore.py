"""Puts a backup's rows in place of ours. The tables themselves stay, and with them all views and grants."""

import logging
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager

import psycopg
from psycopg import sql

from infraccs.database.connection import Database
from infraccs.database.migrate import known_revisions, migrate
from infraccs.database.statements import statements_beside
from infraccs.database.tables import metadata
from infraccs.database.upgrade import SCHEMAS, create_queue, create_schemas, upgrade
from infraccs.errors import InfraCCSError, InputError
from infraccs.messages.wording import some_of

from .archive import Archive
from .rows import identifier, replace_rows, write_rows

log = logging.getLogger(__name__)
SQL = statements_beside(__file__)

WORKERS = "queue.procrastinate_workers"


def restore(db: Database, archive: Archive, replace: bool = False) -> int:
    """One transaction, from creating the schemas to the last row. Gives the number of runs."""
    revisions = known_revisions()
    if archive.revision not in revisions or archive.stamp.is_ahead():
        raise InputError(
            f"{archive.path} is from a newer InfraCCS ({archive.stamp.version}, format {archive.revision}). "
            "Install that version or a later one to restore it."
        )
    with _explained_errors(db, archive), db.transaction():
        db.execute(SQL["limit_waiting"])
        upgrade(db)
        tables = [name for name in _tables(db) if name in metadata.tables or name.startswith("queue.procrastinate_")]
        _make_way(db, tables, replace)
        log.info("Restoring %s", archive.path)
        if archive.revision == revisions[0]:
            _fill(db, tables, archive)
        else:
            _fill_from_older(db, tables, archive)
        db.execute(SQL["finish"])
        missing = [row.name for row in db.execute(SQL["not_restored"], {"names": archive.relations, "tables": tables})]
        [(runs,)] = db.execute(SQL["count_runs"])
    if missing:
        log.warning(
            "Not part of InfraCCS, so not restored: %s. pg_restore can take them from the file.", some_of(missing)
        )
    return runs


def _tables(db: Database) -> list[str]:
    return [row.name for row in db.execute(SQL["tables"], {"schemas": SCHEMAS})]


def _make_way(db: Database, tables: list[str], replace: bool) -> None:
    def refuse_data() -> None:
        for table in () if replace else tables:
            if table != WORKERS and db.execute(SQL["any_row"].format(table=identifier(table))).rowcount:
                raise InputError(
                    f"The database {db.info.dbname} already holds data, in {table} for one. "
                    "Add --replace to lose it all for the backup's, or restore into another database."
                )

    refuse_data()  # before the lock too, so that a slip holds up no reader
    if db.execute(SQL["in_use"]).rowcount:
        raise InfraCCSError("A worker or a run is using the database. Stop it, and try again.")
    db.execute(SQL["lock"].format(tables=sql.SQL(", ").join(map(identifier, tables))))
    refuse_data()


def _fill(db: Database, tables: list[str], archive: Archive) -> None:
    with closing(archive.rows()) as lines:
        filled = replace_rows(db, tables, lines)
    if lacking := sorted(set(tables) - filled):
        raise archive.damaged(f"it lacks {some_of(lacking)}")


def _fill_from_older(db: Database, tables: list[str], archive: Archive) -> None:
    """The rows go through the migrations in tables of their own time. Rolling that back spares the users' views."""
    log.info("Upgrading its rows from format %s", archive.revision)
    with tempfile.TemporaryFile() as upgraded:
        with db.transaction(force_rollback=True):
            db.execute(SQL["drop_schemas"].format(schemas=sql.SQL(", ").join(map(sql.Identifier, SCHEMAS))))
            create_schemas(db)
            create_queue(db)
            migrate(db, archive.revision)
            _fill(db, _tables(db), archive)
            migrate(db)
            write_rows(db, tables, upgraded)
        upgraded.seek(0)
        replace_rows(db, tables, upgraded)


@contextmanager
def _explained_errors(db: Database, archive: Archive) -> Iterator[None]:
    try:
        yield
    except (psycopg.DataError, psycopg.IntegrityError, psycopg.errors.UndefinedColumn) as error:
        raise archive.damaged(str(error.diag.message_primary)) from None
    except (psycopg.errors.InsufficientPrivilege, psycopg.errors.ReadOnlySqlTransaction) as error:
        raise InfraCCSError(
            f"{db.info.user} may not restore: {error.diag.message_primary}. Run this as the owner of the database."
        ) from None
    except (psycopg.errors.LockNotAvailable, psycopg.errors.DeadlockDetected):
        raise InfraCCSError(
            "Another session is holding on to the tables. Nothing was changed. End its transaction, and try again."
        ) from None
    except psycopg.errors.FeatureNotSupported as error:
        raise InfraCCSError(
            f"Nothing was changed: {error.diag.message_primary}. {error.diag.message_detail} "
            "Drop that foreign key, and add it again afterwards."
        ) from None
