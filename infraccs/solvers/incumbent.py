"""The best plan so far, the best bound, and how they came about."""

import time

import numpy as np

from infraccs.model.plan import Moment, Plan, Solution, gap
from infraccs.model.problem import Problem
from infraccs.settings.schema import Solver

from .stopping import ROUNDING, is_good_enough, transport_cost

MOMENT_SPACING = 0.02  # of the time so far


class Incumbent:
    def __init__(self, problem: Problem, settings: Solver) -> None:
        self.started = time.monotonic()
        self.plan: Plan | None = None
        self.cost = np.inf
        self.transport_cost = 0.0
        self.bound = problem.floor
        self.interrupted = False
        self._problem = problem
        self._settings = settings
        self._moments: list[Moment] = []

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.started

    @property
    def is_cheapest(self) -> bool:
        return self.plan is not None and gap(self.cost, self.bound) <= ROUNDING

    @property
    def is_good_enough(self) -> bool:
        return self.plan is not None and is_good_enough(self._settings, self._problem, self.plan, self.cost, self.bound)

    def take_plan(self, plan: Plan) -> bool:
        """Whether it is the best so far."""
        cost = plan.cost(self._problem)
        if better := cost < self.cost:
            self.plan = plan
            self.cost = cost
            self.transport_cost = transport_cost(self._problem, plan)
            self._note()
        return better

    def take_bound(self, bound: float) -> None:
        # No share of a cost of 0 allows for rounding.
        bound = 0.0 if abs(bound) < ROUNDING**2 * -self._problem.floor else bound
        if bound > self.bound:
            self.bound = bound
            self._note()

    def solution(self) -> Solution:
        assert self.plan is not None
        margin = -1e-3 * self._problem.floor  # for where costs and incomes all but cancel
        # A bound that is further above the cost is left for the audit to refuse.
        is_rounding = self.bound <= self.cost + ROUNDING * max(abs(self.cost), margin)
        bound = min(self.bound, self.cost) if is_rounding else self.bound
        status = "interrupted" if self.interrupted else "optimal" if self.is_good_enough else "time_limit"
        moments = [moment._replace(bound=min(moment.bound, bound)) for moment in self._moments]
        seconds = self.seconds
        return Solution(self.plan, self.cost, bound, status, seconds, (*moments, Moment(seconds, self.cost, bound)))

    def _note(self) -> None:
        moments = self._moments
        if self.plan is not None:
            if len(moments) > 1 and moments[-1].seconds < moments[-2].seconds * (1 + MOMENT_SPACING):
                moments.pop()
            moments.append(Moment(self.seconds, self.cost, self.bound))
