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
    return Matrices(
        cost=data["c"],
        rows=sparse.csr_array(sparse.vstack([data["A"], data["G"]])),
        row_lower=np.r_[data["b"], np.full(len(data["h"]), -np.inf)],
        row_upper=np.r_[data["b"], data["h"]],
        lower=data["lower_bounds"],
        upper=data["upper_bounds"],
        integer=integer,
        columns={
            name: first_column[variable.id] + np.arange(variable.size).reshape(variable.shape, order="F")
            for name, variable in model.variables.items()
        },
    )
