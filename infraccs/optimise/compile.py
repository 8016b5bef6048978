"""Has cvxpy turn a model into matrices."""

import cvxpy as cp
import numpy as np
from scipy import sparse

from .matrices import Matrices
from .model import Model


def compile_model(model: Model) -> Matrices:
    # SciPy's interface is the one that takes plain A·x = b, G·x ≤ h and bounds.
    data, _, _ = model.problem().get_problem_data(cp.SCIPY)
    first_column = data["param_prob"].var_id_to_col
    integer = np.zeros(len(data["c"]), dtype=bool)
    integer[data["int_vars_idx"]] = True
    # cvxpy puts the equations first, and keeps each kind in order.
    in_order = sorted(model.constraints.items(), key=lambda item: not isinstance(item[1], cp.constraints.Equality))
    first_row = np.cumsum([0, *(constraint.size for _, constraint in in_order)])
    return Matrices(
        cost=data["c"],
        rows=sparse.csr_array(sparse.vstack([data["A"], data["G"]])),
        row_lower=np.r_[data["b"], np.full(len(data["h"]), -np.inf)],
        row_upper=np.r_[data["b"], data["h"]],
        lower=data["lower_bounds"],
        upper=data["upper_bounds"],
        integer=integer,
        columns={
            name: _places(first_column[variable.id], variable.shape) for name, variable in model.variables.items()
        },
        named_rows={name: _places(first_row[k], constraint.shape) for k, (name, constraint) in enumerate(in_order)},
    )


def _places(first: int, shape: tuple[int, ...]) -> np.ndarray:
    return first + np.arange(np.prod(shape, dtype=int)).reshape(shape, order="F")
