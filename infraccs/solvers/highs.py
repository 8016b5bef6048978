"""The boundary to HiGHS."""

from typing import Any

import highspy
import numpy as np

from infraccs.errors import InfraCCSError

from .matrices import Matrices

Status = highspy.HighsModelStatus
WITH_A_BOUND = (Status.kOptimal, Status.kTimeLimit, Status.kInterrupt)
INFEASIBLE = (Status.kInfeasible, Status.kUnboundedOrInfeasible)  # no model of ours is unbounded


class SolverFailure(InfraCCSError):
    """A mixed-integer solver stopped for another reason than the gap or the time. The message is its own."""


def load(matrices: Matrices, integer: bool, **options: Any) -> highspy.Highs:
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        highs.setOptionValue(name, value)
    m = matrices
    rows = matrices.rows
    sizes = rows.shape[1], rows.shape[0], rows.nnz, int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize)
    sides = m.lower, m.upper, m.row_lower, m.row_upper
    kinds = (m.integer & integer).astype(np.int32)
    highs.passModel(*sizes, 0.0, m.cost, *sides, rows.indptr, rows.indices, rows.data, kinds)
    return highs


def solve_linear(matrices: Matrices, must_decide: bool = True, **options: Any) -> np.ndarray | None:
    """The optimum with no variable held to whole numbers; None if there is no solution."""
    program, is_free = matrices.without_fixed()
    highs = load(program, integer=False, **options)
    highs.run()
    if highs.getModelStatus() in INFEASIBLE:
        return None
    if highs.getModelStatus() != Status.kOptimal:
        if not must_decide:
            return None
        raise InfraCCSError(f"HiGHS failed on a linear program: {highs.modelStatusToString(highs.getModelStatus())}.")
    values = matrices.lower.copy()
    values[is_free] = highs.getSolution().col_value
    return values


def solution(highs: highspy.Highs) -> np.ndarray | None:
    found = highs.getInfo().primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    return np.array(highs.getSolution().col_value) if found else None
