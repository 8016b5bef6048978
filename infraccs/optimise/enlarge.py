"""What to add to which sinks, so that a shortage can be stored."""

from typing import NamedTuple

import numpy as np

from infraccs.model.problem import Problem
from infraccs.solvers.shortage import TOLERANCE, Shortage, sinks_of


class Enlargement(NamedTuple):
    """By sink: the injectivity to add in the shortage's year, and the capacity."""

    mtpa: np.ndarray
    mt: np.ndarray


class Enlarger:
    """Capacity that one shortage has taken is not offered to the next, so the changes are enough together."""

    def __init__(self, problem: Problem, stored_mtpa: np.ndarray) -> None:
        sinks = sinks_of(problem)
        self._spans = problem.horizon.span_years
        self._idle_mtpa = np.maximum(sinks.injectivity_mtpa - stored_mtpa, 0)
        self._empty_mt = np.maximum(sinks.capacity_mt - stored_mtpa @ self._spans, 0)

    def enlarge(self, shortage: Shortage, sinks: list[int]) -> Enlargement:
        """Fills idle wells first, then empty volume. The first of `sinks` takes the rest, and needs more of both."""
        span = self._spans[shortage.step]
        idle = self._idle_mtpa[:, shortage.step]
        taken = np.zeros(len(idle))
        noise = TOLERANCE * shortage.mtpa
        for room in (idle, self._empty_mt / span if span else np.full(len(idle), np.inf)):
            for k in sorted(sinks, key=(taken - room).__getitem__):
                taken[k] += max(min(room[k] - taken[k], shortage.mtpa - taken.sum()), 0)
        taken[sinks[0]] += shortage.mtpa - taken.sum()
        mtpa = taken - idle
        mt = taken * span - self._empty_mt
        self._empty_mt = np.maximum(-mt, 0)
        return Enlargement(np.where(mtpa > noise, mtpa, 0), np.where(mt > noise * max(span, 1), mt, 0))
