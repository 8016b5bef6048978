"""The cost of a straight line over pixels."""

import math
from typing import NamedTuple

import numpy as np

from infraccs.geo.grid import Grid
from infraccs.runtime.kernels import inner, kernel


class View(NamedTuple):
    """Factors by pixel, negative where barred; the pixels across a cell; and the grid's centre and stretching."""

    factor: np.ndarray
    detail: float
    centre_x: float
    centre_y: float
    stretching: float

    @classmethod
    def of(cls, factor: np.ndarray, grid: Grid, detail: int) -> "View":
        x, y = grid.centre.tolist()
        return cls(factor, float(detail), x, y, grid.stretching)


def line_costs(view: View, start: np.ndarray, end: np.ndarray) -> np.ndarray:
    """The places broadcast."""
    ends = np.concatenate(np.broadcast_arrays(start, end), axis=-1, dtype=float)
    costs = np.empty(ends.shape[:-1])
    _line_costs(view, np.ascontiguousarray(ends.reshape(-1, 4)), costs.reshape(-1))
    return costs


@kernel
def _line_costs(view: View, ends: np.ndarray, costs: np.ndarray) -> None:
    for k in range(len(costs)):
        costs[k] = line_cost(view, ends[k, 0], ends[k, 1], ends[k, 2], ends[k, 3])


@inner
def line_cost(view: View, x0: float, y0: float, x1: float, y1: float) -> float:
    """Steps from pixel to pixel across their sides only, so it cannot slip between two that meet at a corner."""
    rows, columns = view.factor.shape
    x = x0 * view.detail
    y = y0 * view.detail
    dx = (x1 - x0) * view.detail
    dy = (y1 - y0) * view.detail
    if not (0 <= x < columns and 0 <= y < rows and 0 <= x + dx < columns and 0 <= y + dy < rows):
        return np.inf
    column = int(x)
    row = int(y)
    across = abs(int(x + dx) - column)
    down = abs(int(y + dy) - row)
    next_x = ((column + 1 - x) / dx if dx > 0 else (column - x) / dx) if across else np.inf
    next_y = ((row + 1 - y) / dy if dy > 0 else (row - y) / dy) if down else np.inf
    done = 0.0
    total = 0.0
    while True:
        factor = view.factor[row, column]
        if factor < 0:
            return np.inf
        until = min(next_x, next_y, 1.0)
        middle = (done + until) / 2
        from_centre = (x0 + middle * (x1 - x0) - view.centre_x) ** 2 + (y0 + middle * (y1 - y0) - view.centre_y) ** 2
        total += factor * (until - done) / (1 + view.stretching * from_centre)
        done = until
        if across and next_x <= next_y:
            column = column + (1 if dx > 0 else -1)
            across = across - 1
            next_x = next_x + 1 / abs(dx) if across else np.inf
        elif down:
            row = row + (1 if dy > 0 else -1)
            down = down - 1
            next_y = next_y + 1 / abs(dy) if down else np.inf
        else:
            return total * math.hypot(x1 - x0, y1 - y0)
