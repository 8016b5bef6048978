"""The worker processes of one solve. Those that stop when asked are kept for the next, which saves starting them."""

import logging
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cache
from multiprocessing.util import Finalize
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

from infraccs.errors import InfeasibleError

from .messages import Channel, Job, Role, Subject

log = logging.getLogger(__name__)

SECONDS_TO_STOP = 0.2
SECONDS_TO_LEAVE = 1
ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")

# Ctrl-C is for the coordinator to act on. Windows has process groups where other systems have sessions.
APART: dict[str, Any] = {"start_new_session": True}
if sys.platform == "win32":
    APART = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}

Inbox = SimpleQueue[tuple["Worker", Subject, Any]]


class Worker:
    """Its process ends as soon as its input does, so it does not outlive a coordinator that is killed."""

    def __init__(self) -> None:
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115 (closed by _listen)
        # Not multiprocessing: it would import the user's script again, or fork their threads.
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", __package__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._errors,
            env=os.environ
            | ONE_THREAD
            | {"PYTHONUNBUFFERED": ""}
            | {"PYTHONPATH": os.pathsep.join(filter(None, _import_path()))},
            **APART,
        )
        assert self.process.stdin and self.process.stdout
        self._in = self.process.stdin
        self._out = self.process.stdout
        self._channel = Channel(self._out, self._in)
        self._warm_ups_asked = self._warm_ups_done = 0
        self.inbox = Inbox()
        self.idle = threading.Event()
        self.owner = os.getpid()
        self._outbox = SimpleQueue[tuple[Subject, Any] | None]()
        self.may_finish_compiling = False
        self._is_dismissed = False
        # Unlike atexit, this also runs when a process of multiprocessing ends, and never in a fork of this one.
        self._at_exit = Finalize(None, self._leave, exitpriority=0)
        self._writer = threading.Thread(target=self._write, daemon=True)
        self._writer.start()
        threading.Thread(target=self._listen, daemon=True).start()

    def send(self, subject: Subject, body: Any = None) -> None:
        self._warm_ups_asked += subject is Subject.WARM_UP
        self._outbox.put((subject, body))

    @property
    def is_warming(self) -> bool:
        return self._warm_ups_done < self._warm_ups_asked and self.process.poll() is None

    def end(self) -> None:
        """At once, unless it is compiling kernels and may finish that."""
        self._is_dismissed = True
        if not self.may_finish_compiling or not self.is_warming:
            self.process.kill()
            self.process.wait()

    def _leave(self) -> None:
        """The program is ending of its own accord, and need not wait for the compiler."""
        self.end()
        self.send(Subject.LEAVE)
        self._outbox.put(None)
        self._writer.join(SECONDS_TO_LEAVE)

    def _write(self) -> None:
        """In a thread, since a solver that holds the worker's interpreter keeps it from reading."""
        with suppress(OSError), self._in:
            while message := self._outbox.get():
                self._channel.send(*message)

    def _listen(self) -> None:
        with self._out, self._errors:
            for subject, body in self._channel:
                if subject is Subject.IDLE:
                    self.idle.set()
                elif subject is Subject.WARM:
                    self._warm_ups_done += 1
                    if self._is_dismissed:
                        self.end()
                elif subject is Subject.WARNING:
                    _warn_once(body)
                else:
                    self.inbox.put((self, subject, body))
            with suppress(subprocess.TimeoutExpired):
                self.process.wait(1)
            self.process.kill()
            code = self.process.wait()
            self._outbox.put(None)
            self._at_exit.cancel()
            self._errors.seek(0)
            cause = self._errors.read()[-2000:].decode(errors="replace") or "Memory may have run out."
        self.inbox.put((self, Subject.FAILED, f"Its process ended with code {code}. {cause}"))


@cache
def _warn_once(text: str) -> None:
    """Each worker is apt to say the same."""
    log.warning("%s", text)


def _import_path() -> list[str]:
    """This program's own folder comes last, for when it was imported from the working folder."""
    return [*sys.path, str(Path(__file__).parents[3])]


_resting: list[Worker] = []


def _hire() -> Worker:
    with suppress(IndexError):
        while True:
            if (worker := _resting.pop(0)).owner == os.getpid() and worker.process.poll() is None:
                return worker
    return Worker()


class Team:
    def __init__(self, roles: Sequence[tuple[Role, ...]]) -> None:
        self.inbox = Inbox()
        self.roles = {_hire(): own for own in roles}
        self.has_begun = False
        self.is_interrupted = False
        for worker in self.roles:
            worker.inbox = self.inbox
            worker.may_finish_compiling = False

    @property
    def is_warming(self) -> bool:
        """Whether a worker is still compiling or loading kernels."""
        return any(worker.is_warming for worker in self.roles)

    def begin(self, job: Job) -> None:
        self.has_begun = True
        for seed, (worker, roles) in enumerate(self.roles.items()):
            worker.idle.clear()
            worker.send(Subject.JOB, replace(job, roles=roles, seed=seed))

    def news(self) -> Iterator[tuple[Worker, Subject, Any]]:
        """The messages that are waiting, or the first within a moment."""
        with suppress(Empty):
            yield self.inbox.get(timeout=0.05)
            for _ in range(self.inbox.qsize()):
                yield self.inbox.get_nowait()

    def pass_on(self, sender: Worker | None, subject: Subject, body: Any = None) -> None:
        for worker in self.roles:
            if worker is not sender:
                worker.send(subject, body)

    def stop(self) -> list[Worker]:
        """The workers that have stopped in time."""
        if not self.has_begun:
            return list(self.roles)
        for worker in self.roles:
            worker.may_finish_compiling = not self.is_interrupted
        self.pass_on(None, Subject.STOP)
        limit = time.monotonic() + SECONDS_TO_STOP
        return [worker for worker in self.roles if worker.idle.wait(max(limit - time.monotonic(), 0))]


@contextmanager
def team_of(roles: Sequence[tuple[Role, ...]], with_kernels: bool, chooses_capture: bool) -> Iterator[Team]:
    """A worker for each entry, in those roles."""
    team = Team(roles)
    stopped = []
    try:
        for worker, own in team.roles.items():
            kernels = (*own, Role.CHOOSE) if chooses_capture and Role.SEARCH in own else own
            worker.send(Subject.WARM_UP, kernels if with_kernels else ())
        yield team
        stopped = team.stop()
    except InfeasibleError:
        stopped = team.stop()
        raise
    finally:
        for worker in team.roles:
            if worker not in stopped:
                worker.end()
        _resting[:0] = stopped  # in order, so that each gets the same roles again
