"""What a worker does in each role."""

import logging
import time
from collections.abc import Callable
from typing import Any

from infraccs.model.plan import gap
from infraccs.solvers.branching import WITHOUT_HEURISTICS, WITHOUT_LEAKS, branch
from infraccs.solvers.first_plan import offer_first_plan
from infraccs.solvers.highs import SolverFailure

from .messages import Role, Subject
from .state import WorkerState
from .warming import is_warm, starts_without_kernels, wait_for

log = logging.getLogger(__name__)

LARGE = 10_000  # links × years
SHARE_FOR_WAITING = 0.2  # of the time
MAX_WAITING_S = 60
# Branching helps only where the simplex method gets through the relaxation in a fraction of the time.
BRANCHING_SECONDS_PER_CUT_SQUARED = 4e-6


def prove(state: WorkerState) -> None:
    goal = state.job.settings
    if goal.method == "fast" and state.job.start is None and state.job.problem.may_build.size > LARGE:
        _await_plan(state)
    offer_first_plan(state)
    state.tell(Subject.STARTED, None)
    if goal.method == "fast":
        _raise_bound(state)
    if goal.name != "HIGHS":
        from infraccs.solvers.other_solvers import solve_with_cvxpy

        from .watchdog import ending_with

        if state.plan is None:  # only HiGHS is trusted to say that there is none
            branch(state, goal.gap, give_up=lambda: state.plan is not None)
        with ending_with(state.job.coordinator_pid):
            solve_with_cvxpy(state)
    elif goal.method == "plain":
        if branch(state, goal.gap) and (state.plan is None or gap(state.cost, state.bound) > goal.gap):
            _try_to_branch(state, goal.gap, **WITHOUT_LEAKS)
    elif state.plan is None or _is_worth_branching(state):
        # The search knows side constraints only by their prices, so under those HiGHS may find plans that it does not.
        options = {} if state.job.problem.side_rows else WITHOUT_HEURISTICS
        if _try_to_branch(state, goal.gap, **options):
            _try_to_branch(state, 0, **options, **WITHOUT_LEAKS)
    if goal.method == "fast":
        search(state)
    state.tell(Subject.FINISHED, None)


def _await_plan(state: WorkerState) -> None:
    """The search finds a first plan in seconds, where the linear program takes minutes. But it may find none."""
    patience_s = 0 if state.job.problem.side_rows else min(SHARE_FOR_WAITING * state.seconds_left, MAX_WAITING_S)
    end = time.monotonic() + patience_s
    while state.plan is None and not state.stopped and time.monotonic() < end:
        state.take_turns()
        time.sleep(0.05)


def _try_to_branch(state: WorkerState, gap: float, **options: Any) -> bool:
    """For where HiGHS would only better a plan and a bound that hold without it."""
    try:
        return branch(state, gap, **options)
    except SolverFailure as failure:
        log.warning("HiGHS failed to branch, so the gap may be wider than it could be. %s", failure)
        return False


def _raise_bound(state: WorkerState) -> None:
    if starts_without_kernels(state.job.problem, state.job.settings.name) and not is_warm(Role.PROVE):
        _try_to_branch(state, 0, give_up=lambda: is_warm(Role.PROVE))
    wait_for(state, Role.PROVE)
    from infraccs.solvers.fast.bound.proof import raise_bound

    raise_bound(state)


def _is_worth_branching(state: WorkerState) -> bool:
    return (
        state.cuts is not None and BRANCHING_SECONDS_PER_CUT_SQUARED * len(state.cuts.lower) ** 2 < state.seconds_left
    )


def search(state: WorkerState) -> None:
    wait_for(state, Role.SEARCH)
    if state.job.problem.plants:
        wait_for(state, Role.CHOOSE)
    from infraccs.solvers.fast.search import schedule

    schedule.search(state)


TASKS: dict[Role, Callable[[WorkerState], None]] = {Role.PROVE: prove, Role.SEARCH: search}
