"""What a km of route adds to the objective, for any flows: the weight with which a pipe pulls at a branching point."""

import numpy as np

from infraccs.model.part import NOISE_MTPA
from infraccs.model.problem import Problem


class Weights:
    """Per effective km, at the prices of the route whose first link is `lead`."""

    def __init__(self, problem: Problem, lead: int) -> None:
        pieces = np.flatnonzero(problem.links.lead == lead)
        self._links = problem.links.select(pieces)
        km = problem.links.effective_km[lead]
        self._prices = {name: problem.objective[name][pieces] / km for name in ("built", "added", "forward")}
        self._first, self._end = np.triu_indices(problem.steps + 1, 1)
        self._known = dict[bytes, float]()

    def __call__(self, flow_mtpa: np.ndarray) -> float:
        carried = np.where(np.abs(flow_mtpa) > NOISE_MTPA, np.abs(flow_mtpa), 0)
        if (key := carried.tobytes()) not in self._known:
            self._known[key] = self._of_pipes(carried) + float(self._prices["forward"][0] @ carried)
        return self._known[key]

    def _of_pipes(self, carried: np.ndarray) -> float:
        """Lot sizing: a pipe that is laid in one step covers the growth of the flow until before a later one.

        Pipes that are laid together are of one piece of the cost curve. The solver may mix them, and pay a little less.
        """
        peak = np.maximum.accumulate(np.r_[0, carried])
        sizes = (peak[self._end] - peak[self._first])[None]
        fixed = self._prices["built"][:, self._first] * self._links.count_for(sizes)
        by_size = self._prices["added"][:, self._first] * self._links.size_for(sizes)
        min_cost = [0.0] + [np.inf] * len(carried)
        for first, end, cost in zip(self._first, self._end, (fixed + by_size).min(axis=0).tolist(), strict=True):
            min_cost[end] = min(min_cost[end], min_cost[first] + cost)
        return min_cost[-1]
