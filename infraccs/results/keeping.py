"""Stores a plan even if the connection was lost while it was being found."""

import logging
import time
from collections.abc import Callable
from threading import Event
from typing import TypeVar

import psycopg

from infraccs.database.connection import Database, OutageError
from infraccs.database.outputs import keep_from_pruning
from infraccs.database.statements import statements_beside
from infraccs.errors import InfraCCSError
from infraccs.model.plan import Solution
from infraccs.model.problem import Problem
from infraccs.runtime import progress

from .origin import Origin
from .runs import Run, read_run
from .store import store_run

log = logging.getLogger(__name__)
SQL = statements_beside(__file__)

PATIENCE_S = 120
PAUSE_S = 1

Answer = TypeVar("Answer")


class Keeper:
    """Made before the solve, while the session's lock still keeps the origin's outputs in place."""

    def __init__(self, db: Database, origin: Origin) -> None:
        self._db = db
        self._origin = origin
        self._fingerprints = self._read_fingerprints()

    def store(self, problem: Problem, solution: Solution, interrupted: Event) -> Run:
        def store(is_retry: bool) -> Run:
            return read_run(self._db, store_run(self._db, self._origin, problem, solution, is_retry=is_retry))

        return self.despite_outages(store, interrupted)

    def despite_outages(self, work: Callable[[bool], Answer], interrupted: Event) -> Answer:
        """`work` is told whether it has been tried before, on a connection that was lost."""
        deadline = None
        while True:
            try:
                if deadline is not None:
                    self._return()
                return work(deadline is not None)
            except (psycopg.Error, OutageError) as error:
                if not self._db.broken:
                    raise
                if deadline is None:
                    deadline = time.monotonic() + PATIENCE_S
                    log.warning("The connection was lost. Trying for up to %s s to store the plan.", PATIENCE_S)
                elif time.monotonic() > deadline or interrupted.wait(PAUSE_S):
                    # The driver's error, unlike ours, also ends a command that has more scenarios to go.
                    raise psycopg.OperationalError(f"it did not come back to take the plan. {error}") from None

    def _return(self) -> None:
        progress.status("connecting again, to store the plan")
        self._db.reconnect()
        keep_from_pruning(self._db)
        if self._read_fingerprints() != self._fingerprints:
            raise self._gone()

    def _read_fingerprints(self) -> list[str]:
        rows = self._db.execute(SQL["fingerprints"], vars(self._origin))
        fingerprints = [row.fingerprint for row in rows]
        if None in fingerprints:
            raise self._gone()
        return fingerprints

    def _gone(self) -> InfraCCSError:
        return InfraCCSError(
            f"While the connection was lost, a prune or a restore removed the stages of {self._origin.study} / "
            f"{self._origin.scenario}, so no plan of it was stored. Run it again."
        )
