"""One attempt at a job: what it leaves in the log and in `report.jobs`, how it is stopped, and if another follows."""

import logging
import os
import socket
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import psycopg
from procrastinate import BaseRetryStrategy, JobContext, RetryDecision
from procrastinate.exceptions import ConnectorException, JobAborted
from procrastinate.job_context import AbortReason
from procrastinate.jobs import Job

from infraccs.database.connection import Database, connect
from infraccs.database.statements import statements_beside
from infraccs.errors import InfeasibleError, InfraCCSError, InputError
from infraccs.runtime import progress
from infraccs.runtime.interruption import Flag

from .queue_connection import Presence

log = logging.getLogger(__name__)
SQL = statements_beside(__file__)

MAX_ATTEMPTS = 3
GLANCE_S = 0.5


class _HandedBack(Exception):
    """The worker is stopping, through no fault of the job."""


class UnlessHopeless(BaseRetryStrategy):
    def get_retry_decision(self, *, exception: BaseException, job: Job) -> RetryDecision | None:
        if isinstance(exception, _HandedBack):
            return RetryDecision(retry_in={"seconds": 0})
        if isinstance(exception, InputError | InfeasibleError) or job.attempts + 1 >= MAX_ATTEMPTS:
            return None
        return RetryDecision(retry_in={"seconds": 2 * 5**job.attempts})


class Attempt(progress.Display):
    def __init__(self, context: JobContext, presence: Presence, stopping: Flag) -> None:
        self._context = context
        self._presence = presence
        self._stopping = stopping
        self._job_id = context.job.id
        self._status = "starting"

    def show(self, text: str) -> None:
        """Each report of progress is also a chance to stop."""
        if self._should_stop():
            raise JobAborted
        self._status = text

    def make(self, url: str, title: str, work: Callable[[Database], str]) -> None:
        """`work` gets a connection of its own, whose locks end with it, and says how it went."""
        log.info("Job %s started: %s", self._job_id, title)
        self._note(self._status)
        try:
            with connect(url) as db, self._watching(db), progress.shown_on(self):
                outcome = work(db)
        except BaseException as error:
            if self._should_stop():  # whatever the error: a statement that was cancelled raises its own
                raise self._stop() from None
            self._fail(error)
            raise
        self._note(outcome)
        log.info("Job %s succeeded: %s", self._job_id, outcome)

    def _should_stop(self) -> bool:
        return self._stopping.is_set or self._context.should_abort()

    @contextmanager
    def _watching(self, db: Database) -> Iterator[None]:
        """From a thread, since the job may be deep in a long statement, or waiting for a lock."""

        def watch() -> None:
            noted = None
            while not over.wait(GLANCE_S):
                if self._should_stop():
                    with suppress(psycopg.Error):
                        db.cancel_safe(timeout=5)
                elif noted != self._status:
                    self._note(noted := self._status)

        over = threading.Event()
        watcher = threading.Thread(target=watch)
        watcher.start()
        try:
            yield
        finally:
            over.set()
            watcher.join()

    def _stop(self) -> Exception:
        if self._context.abort_reason() is AbortReason.USER_REQUEST:
            log.info("Job %s cancelled", self._job_id)
            self._note("cancelled")
            return JobAborted()
        log.info("Job %s stopped, and goes back to the queue", self._job_id)
        self._note("handed back by its worker")
        with suppress(ConnectorException):
            self._presence.ask(SQL["do_not_count"], job_id=self._job_id)
        return _HandedBack()

    def _fail(self, error: BaseException) -> None:
        is_ours = isinstance(error, InfraCCSError)
        message = str(error) if is_ours else f"{type(error).__name__}: {error}"
        is_final = UnlessHopeless().get_retry_decision(exception=error, job=self._context.job) is None
        outcome = "failed" if is_final else "failed, and will be tried again"
        level = logging.ERROR if is_final else logging.WARNING
        log.log(level, "Job %s %s: %s", self._job_id, outcome, message, exc_info=not is_ours)
        self._note(outcome, message)

    def _note(self, text: str, error: str | None = None) -> None:
        worker = f"{socket.gethostname()}:{os.getpid()}"
        with suppress(ConnectorException):  # the worker finds that out for itself, and stops the job
            self._presence.ask(SQL["note"], job_id=self._job_id, progress=text, error=error, worker=worker)
