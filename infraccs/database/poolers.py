"""Tells whether a connection keeps one session of the server to itself, as our locks and settings need.

No pooler announces its mode, so we watch what it does, with queries that leave nothing behind.
"""

import selectors
from collections.abc import Callable
from contextlib import closing, suppress

import psycopg

from .session import Connection
from .statements import statements_beside

SQL = statements_beside(__file__)

ROUNDS = 8
WITNESS_WAIT_S = 0.03


def shares_sessions(db: Connection, open_another: Callable[[], Connection]) -> bool:
    """Whether the connection is moved between backends, or a second one is given its backend.

    A pool that hands out its backends in turn does the first, and one that prefers the last used does the second.
    """
    backend = _backend(db)
    if backend == db.info.backend_pid:  # a pooler greets its clients with a number of its own
        return False
    try:
        witness = open_another()
    except psycopg.OperationalError:  # the pooler takes no more clients
        return any(_backend(db) != backend for _ in range(ROUNDS))
    with closing(witness):
        for _ in range(ROUNDS):
            if _backend(db) != backend or _backend_if_served(witness) == backend or _backend(db) != backend:
                return True
    return False


def _backend(db: Connection) -> int:
    [(pid,)] = db.execute(SQL["backend"], prepare=False)
    return pid


def _backend_if_served(witness: Connection) -> int | None:
    """A full pool of sessions would keep the witness waiting for ours, so its question may stay open."""
    line = witness.pgconn
    pid = None
    with suppress(psycopg.OperationalError), selectors.DefaultSelector() as selector:
        selector.register(line.socket, selectors.EVENT_READ)
        if line.transaction_status == psycopg.pq.TransactionStatus.IDLE:
            line.send_query(SQL["backend"].as_bytes())
        while selector.select(WITNESS_WAIT_S):
            line.consume_input()
            while not line.is_busy():
                if (result := line.get_result()) is None:
                    return pid
                if result.ntuples:
                    pid = int(result.get_value(0, 0) or 0)
    return pid
