"""Logins that may read, load or administer. db/90_roles.sql says what each may do."""

import logging
import secrets
from urllib.parse import quote, urlencode

import psycopg
from psycopg import sql

from infraccs.errors import InfraCCSError, InputError
from infraccs.messages.faults import shown

from .access_levels import LEVELS, Membership
from .connection import Database
from .statements import statements_beside
from .upgrade import EXTENSIONS, closed_extension_schemas

log = logging.getLogger(__name__)
SQL = statements_beside(__file__)

LONGEST_NAME = 63  # bytes; PostgreSQL would cut a longer one short
RESERVED = ("pg_", *(f"infraccs_{level}s_" for level in LEVELS))


def grant(db: Database, name: str, level: str, new_password: bool = False) -> str:
    """Gives a login this level and no other, creating it if need be. Its URL has the password only if that is new."""
    if not 0 < len(name.encode()) <= LONGEST_NAME or not name.isprintable() or name.startswith(RESERVED):
        raise InputError(f"A login cannot be named {shown(name)}. Choose a plain name of up to {LONGEST_NAME} bytes.")
    names = {"login": sql.Identifier(name), "database": sql.Identifier(db.info.dbname)}
    try:
        with db.transaction():
            known = db.execute(SQL["login"], {"name": name}).fetchone()
            if known and (known.is_powerful or not known.can_log_in):
                what = "has rights of its own over this database" if known.is_powerful else "is a role without a login"
                raise InputError(f"{shown(name)} {what}, so it cannot be made a {level}. Choose another name.")
            if not known:
                db.execute(SQL["create_login"].format(**names))
            Membership(db, name, level).settle()
            _reach_extensions(db, name, level)
            db.execute(SQL["read_only" if level == "reader" else "read_write"].format(**names))
            password = secrets.token_urlsafe(24) if new_password or not known else None
            if password:  # hashed here, so that no log of the server's statements holds it
                hashed = db.pgconn.encrypt_password(password.encode(), name.encode(), b"scram-sha-256").decode()
                db.execute(SQL["set_password"].format(**names, hashed=sql.Literal(hashed)))
            else:
                log.info("%s keeps its password; --new-password makes another.", name)
    except psycopg.errors.ReservedName:
        raise InputError(f"PostgreSQL reserves the name {shown(name)}. Choose another.") from None
    except (psycopg.errors.InsufficientPrivilege, psycopg.errors.ReadOnlySqlTransaction) as error:
        raise InfraCCSError(
            f"{db.info.user} may not make logins: {error.diag.message_primary}. {_what_it_takes(db, name, level)}"
        ) from None
    return _url(db, name, password)


def _reach_extensions(db: Database, name: str, level: str) -> None:
    """QGIS and other clients call PostGIS's functions without naming their schema."""
    if schemas := closed_extension_schemas(db, name):
        message = (
            f"{name} may not use the schema {schemas}, which holds PostGIS or pgRouting, and {db.info.user} may not "
            f"pass that right on. Grant again after an administrator has run: GRANT USAGE ON SCHEMA {schemas} "
            f"TO {sql.Identifier(db.info.user).as_string()} WITH GRANT OPTION;"
        )
        if level != "reader":
            raise InfraCCSError(f"Nothing was changed. {message}")
        log.warning("%s Until then it can read the views, but not draw their maps.", message)
    values = {"name": name, "extensions": EXTENSIONS}
    if db.execute(SQL["take_its_path"], values).rowcount:
        db.execute(SQL["add_extensions"], values)
        db.execute(SQL["keep_path"].format(login=sql.Identifier(name), database=sql.Identifier(db.info.dbname)))


def _what_it_takes(db: Database, name: str, level: str) -> str:
    [me] = db.execute(SQL["grantor"])
    if not me.is_owner:
        return "Run this as the owner of the database."
    if me.is_read_only:
        return "This session can only read. Connect to the primary server, without default_transaction_read_only."
    cures = [] if me.creates_roles else [f"ALTER ROLE {me.name} CREATEROLE;"]
    if db.info.server_version >= 160_000:  # before, CREATEROLE gave power over every role
        roles = db.execute(SQL["not_administered"], {"name": name, "level": level})
        cures += [f"GRANT {role.name} TO {me.name} WITH ADMIN OPTION, INHERIT FALSE, SET FALSE;" for role in roles]
    return f"Ask an administrator to run: {' '.join(cures)}" if cures else "Run this as a superuser."


def _url(db: Database, name: str, password: str | None) -> str:
    login = quote(name, safe="") + (f":{password}" if password else "")
    host = db.info.host
    options = {key: value for key, value in db.info.get_parameters().items() if key == "sslmode"}
    place = f"[{host}]" if ":" in host else quote(host, safe="")
    url = f"postgresql://{login}@{place}:{db.info.port}/{quote(db.info.dbname, safe='')}"
    return f"{url}?{urlencode(options)}" if options else url
