"""The settings of our sessions, whatever the server's are."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import psycopg
from psycopg import sql
from psycopg.pq import TransactionStatus

from .statements import statements_beside

SQL = statements_beside(__file__)

Connection = psycopg.Connection[Any]  # for the modules that `connection.Database` itself is built on

# One statement may route for minutes, a transaction waits while Python clusters, a session is idle all through a
# solve, and a command waits for a stage that another is building.
TIMEOUTS = {  # each with the oldest major version in which to look for it
    "statement_timeout": 0,
    "lock_timeout": 0,
    "idle_in_transaction_session_timeout": 0,
    "idle_session_timeout": 14,
    "transaction_timeout": 17,
}


def set_up(db: Connection) -> None:
    _for_each_timeout(db, SQL["lift"])
    db.execute(SQL["same_everywhere"])
    db.execute(SQL["notice_a_lost_client"])
    with suppress(psycopg.errors.InvalidParameterValue):  # a server on Windows cannot check
        db.execute(SQL["check_the_client"])


@contextmanager
def servers_timeouts(db: Connection) -> Iterator[None]:
    """For a user's own statements, which are what an administrator sets timeouts against."""
    _for_each_timeout(db, SQL["put_back"], but="idle_session_timeout")
    try:
        yield
    finally:
        if db.info.transaction_status == TransactionStatus.IDLE:
            _for_each_timeout(db, SQL["lift"])


def _for_each_timeout(db: Connection, statement: sql.SQL, but: str = "") -> None:
    major = db.info.server_version // 10_000
    names = [name for name, since in TIMEOUTS.items() if since <= major and name != but]
    db.execute(sql.Composed([statement.format(name=sql.Identifier(name)) for name in names]))
