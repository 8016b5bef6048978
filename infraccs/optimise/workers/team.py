"""The worker processes of one solve. Those that stop when asked are kept for the next, which saves starting them."""

import atexit
import os
import subprocess
import sys
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from queue import SimpleQueue
from typing import Any

from .messages import Channel, Job, Role, Subject

SECONDS_TO_STOP = 0.2
ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")

Inbox = SimpleQueue[tuple["Worker", Subject, Any]]


class Worker:
    def __init__(self) -> None:
        # Not multiprocessing: it would import the user's script again, or fork their threads.
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", __package__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | ONE_THREAD | {"PYTHONPATH": os.pathsep.join(filter(None, _import_path()))},
            start_new_session=True,  # Ctrl-C is for the coordinator to act on
        )
        assert self.process.stdin and self.process.stdout
        self._channel = Channel(self.process.stdout, self.process.stdin)
        self.inbox, self.idle, self.owner = Inbox(), threading.Event(), os.getpid()
        threading.Thread(target=self._listen, daemon=True).start()

    def send(self, subject: Subject, body: Any = None) -> None:
        with suppress(OSError):  # a worker that has died is reported by `_listen`
            self._channel.send(subject, body)

    def end(self) -> None:
        self.process.kill()
        self.process.wait()
        with suppress(OSError):
            self.process.stdin.close()  # type: ignore[union-attr]

    def _listen(self) -> None:
        with self.process.stdout:  # type: ignore[union-attr]
            for subject, body in self._channel:
                if subject is Subject.IDLE:
                    self.idle.set()
                else:
                    self.inbox.put((self, subject, body))
        code = self.process.wait()
        self.inbox.put((self, Subject.FAILED, f"Its process ended with code {code}, perhaps for lack of memory."))


def _import_path() -> list[str]:
    """This program's own folder comes last, for when it was imported from the working folder."""
    return [*sys.path, str(Path(__file__).parents[3])]


_resting: list[Worker] = []


@atexit.register
def _end_resting() -> None:
    while _resting:
        if (worker := _resting.pop()).owner == os.getpid():
            worker.end()


def _hire() -> Worker:
    with suppress(IndexError):
        while True:
            if (worker := _resting.pop(0)).owner == os.getpid():
                if worker.process.poll() is None:
                    return worker
                worker.end()
    return Worker()


class Team:
    def __init__(self, roles: Sequence[tuple[Role, ...]]) -> None:
        self.inbox, self._roles = Inbox(), {_hire(): own for own in roles}
        self.workers = list(self._roles)
        for worker in self.workers:
            worker.inbox = self.inbox
            worker.idle.clear()

    def warm_up(self) -> None:
        for worker, roles in self._roles.items():
            worker.send(Subject.WARM_UP, roles)

    def begin(self, job: Job) -> None:
        for seed, (worker, roles) in enumerate(self._roles.items()):
            worker.send(Subject.JOB, replace(job, roles=roles, seed=seed))

    def pass_on(self, sender: Worker, subject: Subject, body: Any) -> None:
        for worker in self.workers:
            if worker is not sender:
                worker.send(subject, body)


@contextmanager
def team_of(roles: Sequence[tuple[Role, ...]]) -> Iterator[Team]:
    """A worker for each entry, in those roles."""
    team, rested = Team(roles), []
    try:
        yield team
        for worker in team.workers:
            worker.send(Subject.STOP)
        limit = time.monotonic() + SECONDS_TO_STOP
        rested = [worker for worker in team.workers if worker.idle.wait(max(limit - time.monotonic(), 0))]
    finally:
        for worker in team.workers:
            if worker not in rested:
                worker.end()
        _resting.extend(rested)
