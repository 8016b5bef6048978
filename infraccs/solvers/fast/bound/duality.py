"""Bounds by weak duality. They hold for any multipliers, so no solver's tolerance enters the proof."""

from dataclasses import replace

import numpy as np

from infraccs.solvers.matrices import Matrices

MAX_DISCOUNT = 0.3  # of a price, so that no flow in a circle comes to pay


def bound_from(program: Matrices, multipliers: np.ndarray) -> float:
    """The least of the Lagrangian within the columns' limits, which must all be finite."""
    side = np.where(multipliers > 0, program.row_lower, program.row_upper)
    y = np.where(np.isfinite(side), multipliers, 0)
    reduced = program.cost - program.rows.T @ y
    return float(y @ np.where(y != 0, side, 0) + reduced @ np.where(reduced > 0, program.lower, program.upper))


def with_margin(program: Matrices, margin: float) -> Matrices:
    """The program with capacity and flow a little cheaper, which gives up about this share of its optimum.

    A multiplier that is slightly off can make an amount seem to pay, and the bound then loses that error times the
    largest possible flow. Rough multipliers for the cheaper program leave room for such errors in the true one.
    """
    columns = program.columns
    cost = program.cost.copy()
    per_mtpa = cost[columns["added"]]
    cut = np.minimum(margin * (per_mtpa + np.median(per_mtpa, axis=0)), MAX_DISCOUNT * per_mtpa)
    cost[columns["added"]] -= cut
    for way in ("forward", "backward"):
        cost[columns[way]] += np.diff(cut, append=0) - margin * cost[columns[way]]
    return replace(program, cost=cost)
