"""Has cvxpy turn a model into matrices, and adds the side constraints."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from infraccs.model.formulation import Model, formulate, places
from infraccs.model.problem import Problem
from infraccs.model.side_rows import AUXILIARY, SideRows

from .matrices import Matrices, Rows


def compile_problem(problem: Problem, tight: bool) -> Matrices:
    return compile_model(problem, formulate(problem, tight))


def compile_model(problem: Problem, model: Model) -> Matrices:
    import cvxpy as cp

    # SciPy's interface is the one that takes plain A·x = b, G·x ≤ h and bounds.
    program = cp.Problem(cp.Minimize(model.cost), list(model.constraints.values()))
    data, _, _ = program.get_problem_data(cp.SCIPY)
    first_column = data["param_prob"].var_id_to_col
    columns = {name: np.zeros(shape, dtype=int) for name, shape in problem.shapes.items() if not shape[0]}
    columns |= {name: places(first_column[variable.id], variable.shape) for name, variable in model.variables.items()}
    # cvxpy puts the equations first, and keeps each kind in order.
    in_order = sorted(model.constraints.items(), key=lambda item: not isinstance(item[1], cp.constraints.Equality))
    first_row = np.cumsum([0, *(constraint.size for _, constraint in in_order)])
    matrices = Matrices(
        cost=data["c"],
        rows=sparse.csr_array(sparse.vstack([data["A"], data["G"]])),
        row_lower=np.r_[data["b"], np.full(len(data["h"]), -np.inf)],
        row_upper=np.r_[data["b"], data["h"]],
        lower=data["lower_bounds"],
        upper=data["upper_bounds"],
        integer=np.isin(np.arange(len(data["c"])), data["int_vars_idx"]),
        columns=columns,
        named_rows={name: places(first_row[k], constraint.shape) for k, (name, constraint) in enumerate(in_order)},
    )
    return _with_side_rows(matrices, problem.side_rows) if problem.side_rows else matrices


def _with_side_rows(matrices: Matrices, side: SideRows) -> Matrices:
    count = len(side.auxiliaries.lower)
    height, width = matrices.rows.shape
    wider = replace(
        matrices,
        cost=np.r_[matrices.cost, np.zeros(count)],
        rows=sparse.hstack([matrices.rows, sparse.csr_array((height, count))], "csr"),
        lower=np.r_[matrices.lower, side.auxiliaries.lower],
        upper=np.r_[matrices.upper, side.auxiliaries.upper],
        integer=np.r_[matrices.integer, side.auxiliaries.integer],
        columns=matrices.columns | {AUXILIARY: width + np.arange(count)},
        side_rows=height + np.arange(len(side)),
    )
    blocks = (terms @ wider.picking(name) for name, terms in side.terms.items())
    return wider.with_cuts(Rows(sum(blocks, sparse.csr_array((len(side), width + count))), side.lower))
