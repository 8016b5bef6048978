"""The relaxation as if transport were free: a small program, which starts both the bound and the search.

Capture and storage cost far more than a pipe does, so their multipliers would take many passes to grow from 0.
"""

import numpy as np
from scipy import sparse

from infraccs.model.problem import Problem
from infraccs.solvers import highs
from infraccs.solvers.matrices import OF_LINKS, Matrices


def without_transport(problem: Problem, model: Matrices) -> tuple[np.ndarray, np.ndarray]:
    """Values and multipliers for the whole model. Each step's balances are added up, so that the flows drop out."""
    height, width = model.rows.shape
    values = np.zeros(width)
    if not (problem.plants or problem.stores):
        return values, np.zeros(height)
    is_kept = np.ones(width, dtype=bool)
    is_kept[np.concatenate([model.columns[name].ravel() for name in OF_LINKS])] = False
    each = sparse.eye_array(height, format="csr")
    balances = [sparse.csr_array(each[rows].sum(axis=0)[None]) for rows in model.named_rows["mass_balance"].T]
    is_own = abs(model.rows) @ ~is_kept == 0
    is_own[model.named_rows["mass_balance"]] = False
    sums = sparse.csr_array(sparse.vstack([each[np.flatnonzero(is_own)], *balances]))
    rows = sparse.csr_array((sums @ model.rows)[:, is_kept])
    columns = model.lower[is_kept], model.upper[is_kept], model.integer[is_kept]
    program = Matrices(model.cost[is_kept], rows, sums @ model.row_lower, sums @ model.row_upper, *columns, {}, {})
    solver = highs.load(program, integer=False)
    solver.run()
    if solver.getModelStatus() != highs.Status.kOptimal:
        return values, np.zeros(height)
    values[is_kept] = solver.getSolution().col_value
    return values, sums.T @ np.array(solver.getSolution().row_dual)
