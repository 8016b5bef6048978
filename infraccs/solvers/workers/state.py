"""What a worker's tasks share: the job, the incumbent, the bound, and the time."""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from infraccs.model.plan import Plan, is_below
from infraccs.solvers.matrices import Rows

from .messages import Job, Relaxed, Subject

TURN_S = 0.2


class Over(Exception):
    """The job has ended."""


class WorkerState:
    def __init__(self, job: Job, tell: Callable[[Subject, Any], None]) -> None:
        self.job = job
        self.tell = tell
        self.rng = np.random.default_rng(job.seed)
        self.plan: Plan | None = None
        self.cost = np.inf
        self.bound = job.problem.floor
        self.cuts: Rows | None = None
        self.relaxed: Relaxed | None = None
        self.stopped = False
        self._changes = threading.Condition()
        self._queue = deque[int]()
        self._turn_began = 0.0

    @property
    def seconds_left(self) -> float:
        return max(self.job.deadline - time.monotonic(), 0.0)

    @property
    def is_over(self) -> bool:
        return self.stopped or not self.seconds_left

    @property
    def allowed_money(self) -> float:
        """The gap in money that is good enough for the incumbent."""
        return self.job.settings.money_gap.allowed(self.job.problem, self.plan)

    @property
    def wanted_gap(self) -> float:
        """The widest of the asked gaps, as a fraction of the incumbent's cost."""
        return max(self.job.settings.gap, self.allowed_money / abs(self.cost) if self.cost else 0.0)

    def check(self) -> None:
        self.take_turns()
        if self.is_over:
            raise Over

    def receive(self, plan: Plan) -> bool:
        """Whether the plan is the best so far."""
        cost = plan.cost(self.job.problem)
        with self._changes:
            if better := is_below(cost, self.cost, 1e-12):
                self.plan = plan
                self.cost = cost
        return better

    def offer(self, plan: Plan | None) -> None:
        if plan is not None and self.receive(plan):
            self.tell(Subject.PLAN, plan)

    def prove(self, bound: float) -> None:
        """For a bound on the whole problem, and no other."""
        if np.inf > bound > self.bound:
            self.bound = bound
            self.tell(Subject.BOUND, bound)

    def share_cuts(self, cuts: Rows, relaxed: Relaxed) -> None:
        self.relaxed = relaxed
        self.cuts = cuts
        self.tell(Subject.CUTS, (cuts, relaxed))

    @contextmanager
    def turn(self) -> Iterator[None]:
        """Each task is a thread, and they take turns, so that a worker keeps to one core."""
        self._queue_up()
        try:
            yield
        finally:
            self._step_back()

    def take_turns(self) -> None:
        if len(self._queue) > 1 and time.monotonic() - self._turn_began > TURN_S:
            self._step_back()
            self._queue_up()

    def _queue_up(self) -> None:
        with self._changes:
            self._queue.append(threading.get_ident())
            self._changes.wait_for(lambda: self._queue[0] == threading.get_ident())
            self._turn_began = time.monotonic()

    def _step_back(self) -> None:
        with self._changes:
            self._queue.popleft()
            self._changes.notify_all()
