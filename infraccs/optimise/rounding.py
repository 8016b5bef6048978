"""From a solver's values to a plan.

A solver takes 1e-7 for a whole number, and under a big M that lets flow through a pipe that is not paid for. So the
pipes are settled first, and the flows and sizes are solved again with them fixed.
"""

from dataclasses import replace

import numpy as np

from .highs import solve_linear
from .matrices import Matrices
from .network import Plan

NOISE_MTPA = 1e-9


def plan_from(matrices: Matrices, values: np.ndarray) -> Plan | None:
    built, added = (values[matrices.columns[name]] for name in ("built", "added"))
    for laid in (built > 0.5, (built > 0.5) | (added > 0)):
        if (exact := solve_linear(_with_pipes(matrices, laid))) is not None:
            exact[np.abs(exact) < NOISE_MTPA] = 0
            part = {name: exact[columns] for name, columns in matrices.columns.items()}
            return Plan(part["added"], part["forward"] - part["backward"], part["stored"])
    return None


def _with_pipes(matrices: Matrices, laid: np.ndarray) -> Matrices:
    lower, upper, columns = matrices.lower.copy(), matrices.upper.copy(), matrices.columns
    lower[columns["built"]] = upper[columns["built"]] = np.minimum(laid, upper[columns["built"]])
    upper[columns["added"][~laid]] = 0
    return replace(matrices, lower=lower, upper=upper)
