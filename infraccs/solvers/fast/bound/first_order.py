"""Solves a linear program roughly, by the primal-dual hybrid gradient method with Halpern's anchoring and restarts.

Unlike the simplex method it costs the same for each pass however many cuts have come in, and it goes on from the last
solution. It proves nothing itself: `duality.py` turns its multipliers into a bound.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from infraccs.runtime.kernels import kernel
from infraccs.solvers.matrices import Matrices

PASSES_PER_RESTART = 150
PRICING_PASSES = 40
MAX_STEP_GAIN = 2
NO_LIMIT = 1e20


class Iterate(NamedTuple):
    """Values and multipliers, and the weight to go on with."""

    x: np.ndarray
    y: np.ndarray
    weight: float


class Side(NamedTuple):
    """The columns or the rows: the matrix by lines, their limits, their step sizes, and four values for each."""

    ends: np.ndarray
    indices: np.ndarray
    entries: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    step: np.ndarray
    values: np.ndarray

    @classmethod
    def of(cls, lines: sparse.csr_array, lower: np.ndarray, upper: np.ndarray) -> "Side":
        pattern = lines.indptr.astype(np.uint32), lines.indices.astype(np.uint32), lines.data.copy()
        limits = np.maximum(lower, -NO_LIMIT), np.minimum(upper, NO_LIMIT)
        return cls(*pattern, *limits, np.zeros(len(lower)), np.zeros((4, len(lower))))


ANCHOR, CURRENT, REFLECTED, RESULT = range(4)


class FirstOrder:
    """`sizes` are the magnitudes to expect of the columns. `weight` balances the columns' steps against the rows'."""

    def __init__(self, program: Matrices, sizes: np.ndarray) -> None:
        self._program = program
        self._sizes = sizes
        self._rows = Side.of(program.rows, program.row_lower, program.row_upper)
        self._columns = Side.of(program.rows.T.tocsr(), program.lower, program.upper)
        self._column_step = np.zeros(len(sizes))
        self._row_step = np.zeros(len(program.row_lower))
        _diagonal_steps(self._rows, sizes, self._column_step, self._row_step)

    def improve(self, x: np.ndarray, y: np.ndarray, weight: float, passes: int = PASSES_PER_RESTART) -> Iterate:
        columns = self._columns
        rows = self._rows
        columns.step[:] = self._column_step / weight
        rows.step[:] = self._row_step * weight
        columns.values[:] = x
        rows.values[:] = y
        _passes(self._program.cost, columns, rows, passes)
        new_x = columns.values[RESULT].copy()
        new_y = rows.values[RESULT].copy()
        moved_x = ((new_x - x) ** 2 / self._column_step).sum()
        moved_y = ((new_y - y) ** 2 / self._row_step).sum()
        if moved_x > 1e-14 and moved_y > 1e-14 * weight**2:
            weight *= np.clip(np.sqrt(moved_y / moved_x) / weight, 0.1, 10) ** 0.15
        return Iterate(new_x, new_y, weight)

    def improve_working_set(self, x: np.ndarray, y: np.ndarray, weight: float) -> Iterate:
        """Rougher and quicker. A few passes show which columns leave their lower limit, and only those go on.

        Most pipes are never laid, so this program is far smaller, and its shorter rows allow longer steps.
        """
        whole = self._program
        new_x, new_y, _ = self.improve(x, y, weight, PRICING_PASSES)
        is_working = (x != whole.lower) | (new_x != whole.lower)
        by_working = whole.rows[:, is_working]
        rows = np.flatnonzero(np.diff(by_working.indptr))
        given = (whole.rows @ np.where(is_working, 0, new_x))[rows]
        sides = whole.row_lower[rows] - given, whole.row_upper[rows] - given
        limits = whole.lower[is_working], whole.upper[is_working], whole.integer[is_working]
        part = Matrices(whole.cost[is_working], by_working[rows], *sides, *limits, {}, {})
        solver = FirstOrder(part, self._sizes[is_working])
        # The working columns may be unable to meet a row, whose multiplier then rises by a step in every pass.
        solver._row_step = np.minimum(solver._row_step, MAX_STEP_GAIN * self._row_step[rows])
        new_x[is_working], new_y[rows], weight = solver.improve(new_x[is_working], new_y[rows], weight)
        return Iterate(new_x, new_y, weight)


@kernel
def _diagonal_steps(rows: Side, sizes: np.ndarray, column_step: np.ndarray, row_step: np.ndarray) -> None:
    """Pock and Chambolle's, for rows scaled to a largest entry of 1."""
    for i in range(len(row_step)):
        largest = total = 1e-9
        for entry in range(rows.ends[i], rows.ends[i + 1]):
            size = abs(rows.entries[entry]) * sizes[rows.indices[entry]]
            largest = max(largest, size)
            total += size
        row_step[i] = 1 / (largest * total)
        for entry in range(rows.ends[i], rows.ends[i + 1]):
            column_step[rows.indices[entry]] += abs(rows.entries[entry]) * sizes[rows.indices[entry]] / largest
    for j in range(len(sizes)):
        column_step[j] = sizes[j] ** 2 / max(column_step[j], 1e-3)


@kernel
def _passes(cost: np.ndarray, columns: Side, rows: Side, count: int) -> None:
    x = columns.values
    y = rows.values
    for k in range(count):
        pull = 1 / (k + 2)
        for j in range(len(cost)):
            reduced = cost[j]
            for entry in range(columns.ends[j], columns.ends[j + 1]):
                reduced -= columns.entries[np.uint64(entry)] * y[CURRENT, columns.indices[np.uint64(entry)]]
            x[RESULT, j] = min(max(x[CURRENT, j] - columns.step[j] * reduced, columns.lower[j]), columns.upper[j])
            x[REFLECTED, j] = 2 * x[RESULT, j] - x[CURRENT, j]
            x[CURRENT, j] = x[REFLECTED, j] + pull * (x[ANCHOR, j] - x[REFLECTED, j])
        for i in range(len(rows.step)):
            level = 0.0
            for entry in range(rows.ends[i], rows.ends[i + 1]):
                level += rows.entries[np.uint64(entry)] * x[REFLECTED, rows.indices[np.uint64(entry)]]
            step = rows.step[i]
            moved = y[CURRENT, i] - step * level
            y[RESULT, i] = max(moved + step * rows.lower[i], 0.0) + min(moved + step * rows.upper[i], 0.0)
            reflected = 2 * y[RESULT, i] - y[CURRENT, i]
            y[CURRENT, i] = reflected + pull * (y[ANCHOR, i] - reflected)
