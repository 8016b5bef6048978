"""What the coordinator and its workers tell each other: pickled pairs of a subject and a body, through pipes."""

import os
import pickle
import threading
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import IO, Any, NamedTuple

import numpy as np

from infraccs.model.problem import Problem
from infraccs.solvers.matrices import Matrices
from infraccs.solvers.stopping import MoneyGap


class Subject(Enum):
    # To a worker.
    WARM_UP = auto()  # the roles to get ready for
    JOB = auto()
    DEADLINE = auto()  # a new one for the job
    STOP = auto()
    LEAVE = auto()  # finish compiling, then end, whether or not the coordinator is still there
    # Either way.
    PLAN = auto()
    CUTS = auto()  # their rows, and the relaxation's solution
    # From a worker.
    BOUND = auto()
    STARTED = auto()  # the first plans have been tried
    FINISHED = auto()  # nothing can improve the result any further
    INFEASIBLE = auto()
    FAILED = auto()  # a traceback
    SOLVER_FAILED = auto()  # the reason that the mixed-integer solver gave
    WARNING = auto()  # a text for the user
    WARM = auto()  # the answer to WARM_UP
    IDLE = auto()  # the answer to STOP


class Role(Enum):
    PROVE = auto()
    SEARCH = auto()
    CHOOSE = auto()  # not a task: the search's kernels for chosen capture, which most studies need not wait for


class Relaxed(NamedTuple):
    """The relaxation's values, and its multipliers of the side constraints."""

    values: np.ndarray
    multipliers: np.ndarray


class Goal(NamedTuple):
    """The solver's settings that a worker needs."""

    method: str
    name: str
    gap: float
    money_gap: MoneyGap = MoneyGap()


@dataclass(frozen=True)
class Job:
    """`start` has whole numbers to try first. `deadline` is on `time.monotonic`, which processes share."""

    problem: Problem
    model: Matrices
    settings: Goal
    start: Mapping[str, np.ndarray] | None
    deadline: float
    roles: tuple[Role, ...] = ()
    seed: int = 0
    coordinator_pid: int = field(default_factory=os.getpid)


class Channel:
    def __init__(self, incoming: IO[bytes], outgoing: IO[bytes]) -> None:
        self._incoming = incoming
        self._outgoing = outgoing
        self._sending = threading.Lock()

    def send(self, subject: Subject, body: Any = None) -> None:
        """To a process that is gone, nothing is sent; that shows when its messages end."""
        data = pickle.dumps((subject, body))
        with self._sending, suppress(OSError):
            self._outgoing.write(data)
            self._outgoing.flush()

    def __iter__(self) -> Iterator[tuple[Subject, Any]]:
        """The messages, until the other process is gone."""
        try:
            while True:
                yield pickle.load(self._incoming)
        except Exception:  # the end of the stream, or anything else in it
            return
