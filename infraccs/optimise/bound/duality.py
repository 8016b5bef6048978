"""Bounds by weak duality. They hold for any multipliers, so no solver's tolerance enters the proof."""

import numpy as np

from infraccs.optimise import highs
from infraccs.optimise.matrices import Matrices


def bound_from(program: Matrices, multipliers: np.ndarray) -> float:
    """The least of the Lagrangian within the columns' limits, which must all be finite."""
    side = np.where(multipliers > 0, program.row_lower, program.row_upper)
    y = np.where(np.isfinite(side), multipliers, 0)
    reduced = program.cost - program.rows.T @ y
    return float(y @ np.where(y != 0, side, 0) + reduced @ np.where(reduced > 0, program.lower, program.upper))


class Sharpener:
    """Keeps rough multipliers for the cuts, and has the simplex method find the best ones for the model's own rows."""

    def __init__(self, model: Matrices) -> None:
        self._highs, self._own_rows = highs.load(model, integer=False), model.rows.shape[0]

    def bound(self, program: Matrices, multipliers: np.ndarray, seconds: float) -> float:
        y = np.r_[np.zeros(self._own_rows), np.maximum(multipliers[self._own_rows :], 0)]
        cost = program.cost - program.rows.T @ y
        self._highs.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost)
        self._highs.setOptionValue("time_limit", self._highs.getRunTime() + max(seconds, 0))
        self._highs.run()
        solution = self._highs.getSolution()
        if solution.dual_valid:
            y[: self._own_rows] = solution.row_dual
        return max(bound_from(program, y), bound_from(program, multipliers))
