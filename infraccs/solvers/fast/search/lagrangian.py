"""Annealing under side constraints, which it sees as prices: their multipliers times their terms.

A multiplier rises while the annealer's plans break its row, and falls while they have room. A plan counts only once
the whole model has been solved with its decisions, or has repaired them.
"""

import numpy as np

from infraccs.model.plan import Plan
from infraccs.model.side_rows import AUXILIARY, SideRows
from infraccs.solvers.first_plan import first_plan
from infraccs.solvers.rounding import plan_with
from infraccs.solvers.workers.state import WorkerState

from .annealer import Annealer
from .cooling import anneal

FIRST_STEP = 0.1  # of the transport cost, for the whole size of a row
MIN_STEP = 0.005
GROWTH = 1.4  # while a multiplier keeps its direction
DAMPING = 0.5  # when it turns
MIN_PRICE = 0.05  # of a link's own: the annealer's shortest paths allow for no gains along the way
MAX_MOVES_PER_NODE = 200  # so that the multipliers have many rounds to settle


class LagrangianAnnealing:
    """`trial` is the last plan that it found, which may break side constraints."""

    def __init__(self, state: WorkerState) -> None:
        self._state = state
        problem = state.job.problem
        rows = problem.side_rows
        self._is_priced = np.ones(len(rows), dtype=bool)
        if AUXILIARY in rows.terms:
            self._is_priced = np.diff(rows.terms[AUXILIARY].indptr) == 0
        self._free_problem = problem.with_rows(SideRows())
        self._free_model = state.job.model.without(state.job.model.side_rows)
        self.trial = first_plan(self._free_problem, self._free_model)
        self._multipliers = np.zeros(len(rows))
        self._steps = np.full(len(rows), FIRST_STEP)
        self._directions = np.zeros(len(rows))
        self._has_relaxation = False

    def improve(self, moves_per_node: int) -> None:
        state = self._state
        problem = state.job.problem
        start = state.plan if state.plan is not None and state.rng.random() < 0.5 else self.trial
        assert start is not None
        if state.relaxed is not None and (not self._has_relaxation or state.rng.random() < 0.1):
            self._multipliers = np.maximum(state.relaxed.multipliers, 0) * self._is_priced
            self._has_relaxation = True
        prices = self._prices()
        annealer = Annealer(problem, state.rng, prices)
        anneal(state, annealer, start, min(moves_per_node, MAX_MOVES_PER_NODE))
        decisions = annealer.decisions
        state.offer(plan_with(problem, state.job.model, decisions))
        if trial := plan_with(self._free_problem, self._free_model.with_costs(prices), decisions):
            self.trial = trial
            self._update(trial)

    def _prices(self) -> dict[str, np.ndarray]:
        problem = self._state.job.problem
        prices = dict(problem.objective)
        for name in prices.keys() & problem.side_rows.terms:
            own = prices[name]
            prices[name] = own - (self._multipliers @ problem.side_rows.terms[name]).reshape(own.shape)
            if name in ("built", "added", "forward", "backward"):
                prices[name] = np.where(own < 0, prices[name], np.maximum(prices[name], MIN_PRICE * own))
        return prices

    def _update(self, trial: Plan) -> None:
        """By the sign of each row's slack alone, since whole pipes make its size erratic."""
        problem = self._state.job.problem
        rows = problem.side_rows
        directions = np.where(rows.broken(trial), 1.0, -1.0 * (self._multipliers > 0)) * self._is_priced
        turns = directions * self._directions
        self._steps = np.clip(self._steps * np.select([turns > 0, turns < 0], [GROWTH, DAMPING], 1), MIN_STEP, 1e3)
        self._directions = directions
        transport = sum((problem.objective[name] * trial[name]).sum() for name in ("built", "added")) or 1.0
        unit = abs(transport) / np.maximum(rows.size(trial), rows.typical_factor())
        self._multipliers = np.maximum(self._multipliers + directions * self._steps * unit, 0)
