"""Solves a problem: an audited plan with its bound and the limits that bind it, or the reason why there is none."""

import time
from dataclasses import replace

from infraccs.errors import InfeasibleError
from infraccs.model.audit import audit
from infraccs.model.plan import Plan, Solution
from infraccs.model.problem import Problem
from infraccs.runtime.interruption import interruptions_noted
from infraccs.settings.schema import Solver

from .binding import with_binding_limits
from .conflicts import describe, explain_conflict
from .coordinator import NoPlanInTime, Start, search, wait_until_ready

SHARE_FOR_BINDING = 0.1  # of the time limit


def solve(
    problem: Problem, settings: Solver, start: Start | None = None, must_finish: bool = False, known: Plan | None = None
) -> Solution:
    """With `must_finish`, Ctrl-C or the failure of a worker is raised even if there is a plan.

    The answer is never dearer than a plan that is `known`.
    """
    wait_until_ready(problem, settings)
    started = time.monotonic()
    binding_s = SHARE_FOR_BINDING * settings.time_limit_s if problem.limits else 0
    try:
        solution = search(problem, with_time(settings, settings.time_limit_s - binding_s), start, must_finish, known)
    except InfeasibleError:
        if problem.side_rows and (reason := explain_conflict(problem, settings, time.monotonic() - started)):
            raise InfeasibleError(reason) from None
        raise
    except NoPlanInTime:
        raise NoPlanInTime(
            f"In {settings.time_limit_s:g} s, no plan was found that keeps to the following, though one may exist."
            f"{describe(problem, set(problem.side_rows.names))}\nRaise solver.time_limit_s, or loosen them."
        ) from None
    if problem.limits:
        solution = with_binding_limits(problem, solution, with_time(settings, binding_s), must_finish)
        solution = replace(solution, seconds=time.monotonic() - started)
    with interruptions_noted() as interrupted:
        audit(problem, solution)
    if interrupted.is_set() and must_finish:
        raise KeyboardInterrupt
    return replace(solution, status="interrupted") if interrupted.is_set() else solution


def with_time(settings: Solver, seconds: float) -> Solver:
    return settings.model_copy(update={"time_limit_s": seconds})
