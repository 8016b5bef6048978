"""The boundary to HiGHS."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

import highspy
import numpy as np

from infraccs.errors import InfraCCSError

from .matrices import Matrices

Status = highspy.HighsModelStatus


def load(matrices: Matrices, integer: bool, **options: Any) -> highspy.Highs:
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        highs.setOptionValue(name, value)
    m, rows = matrices, matrices.rows
    sizes = rows.shape[1], rows.shape[0], rows.nnz, int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize)
    sides = m.lower, m.upper, m.row_lower, m.row_upper
    kinds = (m.integer & integer).astype(np.int32)
    highs.passModel(*sizes, 0.0, m.cost, *sides, rows.indptr, rows.indices, rows.data, kinds)
    return highs


def solve_linear(matrices: Matrices) -> np.ndarray | None:
    """The optimum with no variable held to whole numbers; None if there is no solution."""
    highs = load(matrices, integer=False, primal_feasibility_tolerance=1e-9)
    highs.run()
    if highs.getModelStatus() in (Status.kInfeasible, Status.kUnboundedOrInfeasible):
        return None
    if highs.getModelStatus() != Status.kOptimal:
        raise InfraCCSError(f"HiGHS failed on a linear program: {highs.modelStatusToString(highs.getModelStatus())}.")
    return np.array(highs.getSolution().col_value)


def solve_integer(
    matrices: Matrices, gap: float, seconds: float, show: Callable[[float, float], None]
) -> tuple[np.ndarray | None, float]:
    """The best solution found, if any, and the bound. `show` gets the cost and the bound now and then."""
    highs = load(matrices, integer=True, mip_rel_gap=gap, mip_abs_gap=0.0, time_limit=max(seconds, 0.0))
    state: dict[str, Any] = {"stop": False, "figures": (np.inf, -np.inf)}

    def look_in(event: Any) -> None:
        state["figures"] = event.data_out.mip_primal_bound, event.data_out.mip_dual_bound
        event.data_in.user_interrupt = state["stop"]

    highs.cbMipInterrupt += look_in
    # In a thread of its own, so that this one can hear Ctrl-C.
    with ThreadPoolExecutor(1) as pool:
        try:
            running = pool.submit(highs.run)
            while not wait([running], 0.2).done:
                show(*state["figures"])
        finally:
            state["stop"] = True
    info = highs.getInfo()
    found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    return np.array(highs.getSolution().col_value) if found else None, info.mip_dual_bound
