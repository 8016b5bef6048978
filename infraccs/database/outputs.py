"""The cache of stage outputs: each is built once for its fingerprint, in one transaction, and sealed."""

import hashlib
import json
import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from psycopg import sql
from psycopg.pq import TransactionStatus
from psycopg.types.json import Jsonb

from infraccs.runtime import progress

from .connection import Database
from .statements import statements_beside

log = logging.getLogger(__name__)
SQL = statements_beside(__file__)

Details = dict[str, Any]


class Output(NamedTuple):
    """A stage's finished work. In `details`, `summary` and `warnings` are shown whenever it is used."""

    id: int
    fingerprint: str
    details: Details


class Visit(NamedTuple):
    stage: str
    reused: bool
    seconds: float


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def lock(db: Database, *name: str) -> None:
    """Waits for whoever holds the name, then holds it until the transaction ends."""
    db.execute(SQL["lock"], {"name": json.dumps(["infraccs", *name])})


@contextmanager
def holding(db: Database, *name: str, shared: bool = False) -> Iterator[None]:
    """Like `lock`, but over several transactions. Those who hold it shared do not wait for each other."""
    key = {"name": json.dumps(["infraccs", *name])}
    mode = sql.SQL("_shared" if shared else "")
    if not db.execute(SQL["try_to_hold"].format(mode=mode), key).fetchall()[0].held:
        log.info("Waiting for another command that is working on the %s", " ".join(name))
        db.execute(SQL["hold"].format(mode=mode), key)
    try:
        yield
    finally:
        if db.info.transaction_status == TransactionStatus.IDLE:  # else the connection is lost, and the lock with it
            db.execute(SQL["let_go"].format(mode=mode), key)


def keep_from_pruning(db: Database) -> None:
    """No output is removed until the connection closes."""
    db.execute(SQL["keep_from_pruning"])


@dataclass
class Stages:
    """One run's way through the stages.

    `inputs` must hold all that an output depends on. That includes a `method` number, which is raised whenever
    the stage's code comes to give another result, so that older outputs are no longer reused.
    """

    db: Database
    visits: list[Visit] = field(default_factory=list)

    def __post_init__(self) -> None:
        keep_from_pruning(self.db)

    def find(self, stage: str, inputs: dict[str, Any]) -> Output | None:
        started = time.monotonic()
        row = self.db.execute(SQL["find"], {"fingerprint": digest([stage, inputs])}).fetchone()
        return self._visit(stage, Output(*row), True, started) if row else None

    def reuse_or_build(self, stage: str, inputs: dict[str, Any], build: Callable[[int], Details]) -> Output:
        """`build` writes rows under the output id that it is given."""
        started = time.monotonic()
        fingerprint = digest([stage, inputs])
        with self.db.transaction():
            lock(self.db, "output", fingerprint)
            if found := self.find(stage, inputs):
                return found
            progress.status(f"{stage}: building")
            values = {"stage": stage, "fingerprint": fingerprint, "inputs": Jsonb(inputs)}
            [(output_id,)] = self.db.execute(SQL["open"], values)
            details = build(output_id)
            self.db.execute(SQL["seal"], {"output_id": output_id, "details": Jsonb(details)})
        return self._visit(stage, Output(output_id, fingerprint, details), False, started)

    def _visit(self, stage: str, output: Output, reused: bool, started: float) -> Output:
        visit = Visit(stage, reused, time.monotonic() - started)
        self.visits.append(visit)
        if summary := output.details.get("summary"):
            log.info("%s: %s (%s)", stage, summary, "reused" if reused else f"{visit.seconds:.1f} s")
        for warning in output.details.get("warnings", ()):
            log.warning("%s", warning)
        return output


def read_output(db: Database, output_id: int) -> Output:
    [row] = db.execute(SQL["read"], {"output_id": output_id})
    return Output(*row)
