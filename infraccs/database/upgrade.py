"""Creates our schemas, or brings them up to date: extensions, then migrations, then the modes and `db/`."""

import logging
from importlib.resources import files

import psycopg
from psycopg import sql

from infraccs.errors import InfraCCSError

from .session import Connection
from .stamp import Stamp, definitions, definitions_digest, later_version, program_version, read_stamp
from .statements import statements_beside

log = logging.getLogger(__name__)
SQL = statements_beside(__file__)

SCHEMAS = ["infraccs", "input", "stage", "model", "result", "report", "work", "queue"]
EXTENSIONS = ["postgis", "pgrouting"]
OLDEST_SERVER = 15


def upgrade(db: Connection, always: bool = False) -> None:
    """One transaction, so a failure leaves the database as it was. Three queries when there is nothing to do."""
    db.execute(SQL["avoid_our_schemas"], {"schemas": SCHEMAS})
    db.execute(SQL["reach_extensions"], {"extensions": EXTENSIONS})
    digest = definitions_digest()
    if not always and _installed(db).digest == digest:
        return
    try:
        with db.transaction():
            db.execute(SQL["lock"])
            if always or _installed(db).digest != digest:  # another command may have been first
                _install(db, digest)
    except psycopg.errors.InsufficientPrivilege as error:
        raise InfraCCSError(
            f"The database needs setting up or upgrading, which {db.info.user} may not do: "
            f"{error.diag.message_primary}. Run `infraccs db upgrade` as the owner of the database."
        ) from None
    db.execute(SQL["reach_extensions"], {"extensions": EXTENSIONS})


def _install(db: Connection, digest: str) -> None:
    from .migrate import migrate  # Alembic and SQLAlchemy take half a second to import

    _check_server(db)
    if is_new := not is_ours(db):
        _check_schemas_are_free(db)
    else:
        refuse_newer(db)
    log.info("Setting up the database's tables and views")
    for name in EXTENSIONS:
        _create_extension(db, name)
    refuse_closed_extensions(db)
    db.execute(SQL["reach_extensions"], {"extensions": EXTENSIONS})
    if is_new:
        create_schemas(db)
    create_queue(db)
    migrate(db)
    for text in definitions():
        db.execute(text.encode())
    db.execute(SQL["record_stamp"], {"stamp": str(Stamp(later_version(_installed(db).version), digest))})


def create_queue(db: Connection) -> None:
    """Procrastinate's tables, from its own file. When that changes, a migration of ours must apply its steps."""
    if db.execute(SQL["has_queue"]).fetchone() is None:
        [(path,)] = db.execute(SQL["search_path"])
        db.execute(SQL["set_search_path"], {"path": "queue"})
        db.execute((files("procrastinate") / "sql" / "schema.sql").read_bytes())
        db.execute(SQL["set_search_path"], {"path": path})


def is_ours(db: Connection) -> bool:
    return db.execute(SQL["is_ours"]).fetchone() is not None


def _installed(db: Connection) -> Stamp:
    row = db.execute(SQL["stamp"]).fetchone()
    return read_stamp(row.stamp if row else None)


def refuse_newer(db: Connection) -> None:
    """For a database that has our tables."""
    from .migrate import known_revisions

    if (installed := _installed(db)).is_ahead():
        raise InfraCCSError(
            f"The database was upgraded by a newer InfraCCS ({installed.version}), and this one "
            f"({program_version()}) could damage it. Install the newer version."
        )
    for (revision,) in db.execute(SQL["revision"]):
        if revision not in known_revisions():
            raise InfraCCSError(
                f"The database was upgraded by a newer InfraCCS (to format {revision}), and this one could damage it. "
                "Install the newer version."
            )


def _check_server(db: Connection) -> None:
    if (major := db.info.server_version // 10_000) < OLDEST_SERVER:
        raise InfraCCSError(f"The server runs PostgreSQL {major}. InfraCCS needs version {OLDEST_SERVER} or later.")


def _create_extension(db: Connection, name: str) -> None:
    from .private import install_advice

    row = db.execute(SQL["extension"], {"name": name}).fetchone()
    if row is None:
        advice = install_advice(db.info.server_version // 10_000)
        raise InfraCCSError(f"The database server lacks the extension {name}.\n{advice}")
    if row.installed_version is None:
        try:
            db.execute(sql.SQL("create extension {}").format(sql.Identifier(name)))
        except psycopg.errors.InsufficientPrivilege:
            raise InfraCCSError(
                f"The database {db.info.dbname} lacks the extension {name}, and {db.info.user} may not create it. "
                "Ask an administrator to run there: create extension if not exists pgrouting cascade;"
            ) from None


def closed_extension_schemas(db: Connection, role: str | None = None) -> str:
    """The schemas of our extensions that the role, or else this one, may not use, as a list for SQL."""
    rows = db.execute(SQL["closed_extension_schemas"], {"extensions": EXTENSIONS, "role": role})
    return ", ".join(row.name for row in rows)


def refuse_closed_extensions(db: Connection) -> None:
    if schemas := closed_extension_schemas(db):
        login = sql.Identifier(db.info.user).as_string()
        raise InfraCCSError(
            f"{db.info.user} may not use the schema {schemas}, which holds PostGIS or pgRouting. Ask an administrator "
            f"to run in {db.info.dbname}: GRANT USAGE ON SCHEMA {schemas} TO {login};"
        )


def _check_schemas_are_free(db: Connection) -> None:
    if taken := [row.name for row in db.execute(SQL["schemas_in_use"], {"schemas": SCHEMAS})]:
        raise InfraCCSError(
            f"The database {db.info.dbname} already has a schema named {' and one named '.join(taken)}, which InfraCCS "
            "did not make and will not touch. Point INFRACCS_DATABASE_URL at another database."
        )


def create_schemas(db: Connection) -> None:
    # IF NOT EXISTS would need the right to create schemas, even where an administrator has made them all.
    for row in db.execute(SQL["missing_schemas"], {"schemas": SCHEMAS}).fetchall():
        db.execute(sql.SQL("create schema {}").format(sql.Identifier(row.name)))
