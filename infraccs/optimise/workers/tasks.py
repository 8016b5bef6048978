"""What a worker does in each role."""

import logging
from collections.abc import Callable
from typing import Any

from infraccs.optimise.bound.branching import WITHOUT_HEURISTICS, WITHOUT_LEAKS, branch
from infraccs.optimise.highs import SolverFailure
from infraccs.optimise.network import gap
from infraccs.optimise.search.first_plan import start

from .desk import Desk
from .messages import Role, Subject
from .warming import is_warm, wait_for

log = logging.getLogger(__name__)

SMALL = 200  # pipes × years: HiGHS may be done with such a model before the kernels have loaded
# Branching helps only where the simplex method gets through the relaxation in a fraction of the time.
BRANCHING_SECONDS_PER_CUT_SQUARED = 4e-6


def prove(desk: Desk) -> None:
    goal = desk.job.settings
    if not start(desk):
        desk.tell(Subject.INFEASIBLE, None)
        return
    desk.tell(Subject.STARTED, None)
    if goal.method == "fast":
        _raise_bound(desk)
    if goal.name != "HIGHS":
        from infraccs.optimise.other_solvers import solve_with_cvxpy

        from .watchdog import ending_with

        with ending_with(desk.job.coordinator_pid):
            solve_with_cvxpy(desk)
    elif goal.method == "plain":
        if branch(desk, goal.gap) and gap(desk.cost, desk.bound) > goal.gap:
            _try_to_branch(desk, goal.gap, **WITHOUT_LEAKS)
    elif _is_worth_branching(desk) and _try_to_branch(desk, goal.gap, **WITHOUT_HEURISTICS):
        _try_to_branch(desk, 0, **WITHOUT_HEURISTICS, **WITHOUT_LEAKS)
    if goal.method == "fast":
        search(desk)
    desk.tell(Subject.FINISHED, None)


def _try_to_branch(desk: Desk, gap: float, **options: Any) -> bool:
    """For where HiGHS would only better a plan and a bound that hold without it."""
    try:
        return branch(desk, gap, **options)
    except SolverFailure as failure:
        log.warning("HiGHS failed to branch, so the gap may be wider than it could be. %s", failure)
        return False


def _raise_bound(desk: Desk) -> None:
    if desk.job.network.may_build.size <= SMALL and desk.job.settings.name == "HIGHS" and not is_warm(Role.PROVE):
        _try_to_branch(desk, 0, give_up=lambda: is_warm(Role.PROVE))
    wait_for(desk, Role.PROVE)
    from infraccs.optimise.bound.proof import raise_bound

    raise_bound(desk)


def _is_worth_branching(desk: Desk) -> bool:
    return desk.cuts is not None and BRANCHING_SECONDS_PER_CUT_SQUARED * len(desk.cuts.lower) ** 2 < desk.seconds_left


def search(desk: Desk) -> None:
    wait_for(desk, Role.SEARCH)
    if desk.job.network.plants:
        wait_for(desk, Role.CHOOSE)
    from infraccs.optimise.search import schedule

    schedule.search(desk)


TASKS: dict[Role, Callable[[Desk], None]] = {Role.PROVE: prove, Role.SEARCH: search}
