"""Branch and bound on the whole model, by HiGHS."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

import numpy as np

from infraccs.model.plan import is_below
from infraccs.solvers import highs
from infraccs.solvers.rounding import plan_from, values_of
from infraccs.solvers.workers.state import WorkerState

# The search finds better plans than HiGHS's own heuristics do.
WITHOUT_HEURISTICS: dict[str, Any] = {
    "mip_heuristic_effort": 0.0,
    **{f"mip_heuristic_run_{name}": False for name in ("rins", "rens", "root_reduced_cost", "feasibility_jump")},
}
# For when a tiny flow has slipped through a binary that was taken for 0.
WITHOUT_LEAKS: dict[str, Any] = {"mip_feasibility_tolerance": 1e-9}


class NoPlanExists(Exception):
    """The problem has been proven to have no plan."""


def branch(state: WorkerState, gap: float, give_up: Callable[[], bool] = lambda: False, **options: Any) -> bool:
    """Whether HiGHS reached the gap, by its own tolerances."""
    state.check()
    job = state.job
    found: list[Future[None]] = []
    given = None
    program = job.model if state.cuts is None else job.model.with_cuts(state.cuts)
    options |= {"mip_rel_gap": gap, "mip_abs_gap": 0.0, "time_limit": state.seconds_left}
    solver = highs.load(program, integer=True, **options)

    def look_in(event: Any) -> None:
        state.prove(event.data_out.mip_dual_bound)
        state.take_turns()
        event.data_in.user_interrupt = state.is_over or give_up()

    def hand_over(event: Any) -> None:
        nonlocal given
        if (plan := state.plan) is not None and plan is not given and job.settings.method == "fast":
            given = plan
            event.data_in.setSolution(values_of(program, plan))

    def take(values: np.ndarray) -> None:
        if is_below(program.cost @ values, state.cost, 1e-9):
            state.offer(plan_from(job.problem, job.model, values))

    solver.cbMipInterrupt += look_in
    solver.cbMipUserSolution += hand_over
    solver.cbMipImprovingSolution += lambda event: found.append(
        helper.submit(take, np.array(event.data_out.mip_solution))
    )
    # HiGHS is not to be entered from its own callback, so plans are made exact in another thread.
    with ThreadPoolExecutor(1) as helper:
        solver.run()
    for outcome in found:
        outcome.result()
    if (values := highs.solution(solver)) is not None:
        take(values)
    status = solver.getModelStatus()
    if status in highs.INFEASIBLE and job.problem.side_rows and state.plan is None:
        raise NoPlanExists
    if status not in highs.WITH_A_BOUND:
        raise highs.SolverFailure(f"Its status is {solver.modelStatusToString(status)}.")
    if program.integer.any():
        state.prove(solver.getInfo().mip_dual_bound)
    elif status == highs.Status.kOptimal:
        state.prove(solver.getInfo().objective_function_value)
    return status == highs.Status.kOptimal
