"""Connections to the user's own server, or else to the private one."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from types import TracebackType
from typing import Any

import psycopg
from psycopg.rows import namedtuple_row

from infraccs.errors import InfraCCSError

from . import private, session
from .address import URL_VARIABLE, parse_address
from .poolers import shares_sessions
from .upgrade import refuse_closed_extensions, upgrade

CONNECT_TIMEOUT_S = 15
DEFAULTS = {
    "connect_timeout": CONNECT_TIMEOUT_S,
    "application_name": "infraccs",
    # So that a firewall keeps the idle connection of a long solve, and a server that is gone is soon missed.
    "keepalives_idle": 30,
    "keepalives_interval": 10,
    "keepalives_count": 3,
}


class OutageError(InfraCCSError):
    """The server cannot be reached, or broke off. It may do better in a while."""


class Database(psycopg.Connection[Any]):
    """Leaving its `with` turns a failure of the server, or of the line to it, into an `OutageError`."""

    url: str | None = None  # None for the database in use, since the private one may come back on another port

    def __exit__(self, kind: type[BaseException] | None, error: BaseException | None, at: TracebackType | None) -> None:
        outage = self.outage_behind(error)
        super().__exit__(kind, error, at)
        if outage:
            raise OutageError(f"The database could not go on: {outage}\nNothing is half-written.") from error

    def outage_behind(self, error: BaseException | None) -> str | None:
        """The driver's words, if the error is an outage. A server that hangs up may give an error of any class."""
        cause = getattr(error, "orig", error)  # SQLAlchemy wraps the errors of migrations
        if isinstance(cause, psycopg.OperationalError) or (isinstance(cause, psycopg.Error) and self.broken):
            return str(cause).strip()
        return None

    def reconnect(self) -> None:
        """Puts a new session behind this object, which its holders go on using. The old one's locks are gone."""
        with open_connection(self.url or database_url()) as new:
            upgrade(new)
            line = new.pgconn
            new.pgconn = self.pgconn
        psycopg.Connection.__init__(self, line, namedtuple_row)
        self.autocommit = True


def own_server_url() -> str | None:
    return os.environ.get(URL_VARIABLE, "").strip() or None


def database_url() -> str:
    """The libpq URL of the database in use. Starts the private server if that is the one."""
    return own_server_url() or private.PrivateCluster(private.default_home()).start()


def open_connection(url: str) -> Database:
    """A connection that commits each statement, unless inside `transaction()`, and gives rows as named tuples."""
    options: dict[str, Any] = {**DEFAULTS, **parse_address(url), "client_encoding": "utf8"}
    try:
        db = Database.connect(autocommit=True, row_factory=namedtuple_row, **options)
    except (psycopg.OperationalError, psycopg.ProgrammingError, UnicodeError) as error:
        advice = f"Check {URL_VARIABLE}, and that the server is up." if own_server_url() else "Try `infraccs db start`."
        kind = OutageError if isinstance(error, psycopg.OperationalError) else InfraCCSError
        raise kind(f"Cannot connect to the database: {str(error).strip()}\n{advice}") from None
    db.url = url
    with ExitStack() as unless_ready:
        unless_ready.enter_context(db)
        if shares_sessions(db, lambda: psycopg.connect(autocommit=True, **options)):
            raise InfraCCSError(
                f"{db.info.host}:{db.info.port} is a pooler in transaction or statement mode, which shares the "
                "server's sessions among its clients. InfraCCS keeps locks and settings in its session, so it has "
                f"done nothing. Point {URL_VARIABLE} at the server itself, or at a pool in session mode."
            )
        session.set_up(db)
        unless_ready.pop_all()
    return db


@contextmanager
def connect(url: str | None = None) -> Iterator[Database]:
    """A connection to the database in use, with its schemas up to date."""
    with open_connection(url or database_url()) as db:
        db.url = url
        try:
            upgrade(db)
            yield db
        except (psycopg.errors.InsufficientPrivilege, psycopg.errors.ReadOnlySqlTransaction) as error:
            refuse_closed_extensions(db)
            raise InfraCCSError(
                f"The login {db.info.user} may not do this: {error.diag.message_primary}. Nothing is half-written. "
                "The owner of the database gives more rights with `infraccs db grant-loader` or `grant-admin`."
            ) from error
        except (psycopg.errors.UndefinedFunction, psycopg.errors.UndefinedObject):
            refuse_closed_extensions(db)  # the search path passes over a schema that the login may not use
            raise
