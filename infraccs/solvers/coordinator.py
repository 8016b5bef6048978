"""One search for the cheapest plan: sets the workers going, and keeps their best until the gap or time limit."""

import logging
import os
import time
from collections.abc import Mapping
from dataclasses import replace
from threading import Event

import numpy as np

from infraccs.errors import InfeasibleError, InfraCCSError
from infraccs.messages.gaps import gap_in_words
from infraccs.model.plan import Plan, Solution
from infraccs.model.problem import Problem
from infraccs.model.table import Scale
from infraccs.runtime import progress
from infraccs.runtime.interruption import interruptions_noted
from infraccs.settings.schema import Solver

from .compile import compile_problem
from .incumbent import Incumbent
from .scaling import fitted_scale
from .stopping import MoneyGap
from .workers.messages import Goal, Job, Role, Subject
from .workers.team import Team, team_of
from .workers.warming import starts_without_kernels

log = logging.getLogger(__name__)

USUAL_THREADS = 2
REPORTING_S = 0.2  # for the workers to report what they found just before the limit
# The gap is often reached while plans still improve quickly, so the search goes on a little longer to polish them.
POLISH_SHARE = 0.25
MIN_POLISH_S = 0.3
MIN_LEAD_S = 2  # by which the workers' deadline is kept ahead while the clock waits for their kernels

NO_PLAN = (
    "No plan can store all that is captured. In some year, a source cannot reach enough injectivity and capacity by "
    "the routes that are open. Check the sinks, and any ban on borders or on kinds of storage."
)

# The whole numbers of a plan to try first: `built`, and any of the others.
Start = Mapping[str, np.ndarray]


class NoPlanInTime(InfraCCSError):
    """The time was up before a plan was found, or was proven not to exist."""


def get_ready(settings: Solver, chooses_capture: bool = False) -> None:
    """Starts the workers, so that they compile or load their kernels while the database and the problem are made."""
    with team_of(_roles(settings), settings.method == "fast", chooses_capture):
        pass


def wait_until_ready(problem: Problem, settings: Solver) -> float:
    """For before a clock starts, so that the first solve is as good as any. Gives the seconds that it waited."""
    if settings.method != "fast" or not problem.links or starts_without_kernels(problem, settings.name):
        return 0.0
    with team_of(_roles(settings), True, bool(problem.plants)) as team:
        from .other_solvers import check_installed  # cvxpy loads beside the kernels

        check_installed(settings.name)
        started = time.monotonic()
        while team.is_warming:
            _show_warming(time.monotonic() - started)
            time.sleep(0.02)
    return time.monotonic() - started


def _show_warming(seconds: float) -> None:
    if seconds > 1:  # otherwise they are only being loaded
        progress.status(f"preparing the solver, which is compiled on first use: {seconds:.0f} s")


def search(
    problem: Problem, settings: Solver, start: Start | None = None, must_finish: bool = False, known: Plan | None = None
) -> Solution:
    """Ctrl-C or the failure of a worker gives the best plan so far. With none, or with `must_finish`, it is raised.

    A failure that the mixed-integer solver itself reports is raised, unless the gap was reached without it.
    """
    if not problem.links:
        settings = settings.model_copy(update={"method": "plain"})
    with interruptions_noted() as interrupted:
        with team_of(_roles(settings), settings.method == "fast", bool(problem.plants)) as team:
            incumbent = Incumbent(problem, settings)
            if known is not None:
                incumbent.take_plan(known)
            scale = fitted_scale(problem)
            deadline = incumbent.started + settings.time_limit_s - REPORTING_S
            job = _job(problem, scale, settings, start, deadline)
            is_waiting = (
                settings.method == "fast" and starts_without_kernels(problem, settings.name) and team.is_warming
            )
            if is_waiting:
                job = replace(job, deadline=_deadline_while_waiting(settings))
            team.begin(job)
            _follow(team, problem, incumbent, scale, settings, interrupted, must_finish, is_waiting)
            team.is_interrupted = interrupted.is_set()
        incumbent.interrupted |= interrupted.is_set()
        if incumbent.interrupted and (incumbent.plan is None or must_finish):
            raise KeyboardInterrupt
    if incumbent.plan is None:
        raise NoPlanInTime("No plan was found in the time.")
    return incumbent.solution()


def _roles(settings: Solver) -> list[tuple[Role, ...]]:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    threads = settings.threads or min(cores, USUAL_THREADS)
    if settings.method == "plain":
        return [(Role.PROVE,)]
    return [(Role.PROVE, Role.SEARCH)] if threads == 1 else [(Role.PROVE,), *[(Role.SEARCH,)] * (threads - 1)]


def _deadline_while_waiting(settings: Solver) -> float:
    return time.monotonic() + max(settings.time_limit_s, MIN_LEAD_S)


def _job(problem: Problem, scale: Scale, settings: Solver, start: Start | None, deadline: float) -> Job:
    # cvxpy takes a second to import, in which the workers start.
    from .other_solvers import check_installed

    check_installed(settings.name)
    goal = Goal(settings.method, settings.name, settings.gap, MoneyGap.of(settings, scale.money))
    problem = problem.scaled(scale)
    return Job(problem, compile_problem(problem, tight=settings.method == "fast"), goal, start, deadline)


def _follow(
    team: Team,
    problem: Problem,
    incumbent: Incumbent,
    scale: Scale,
    settings: Solver,
    interrupted: Event,
    must_finish: bool,
    is_waiting: bool,
) -> None:
    """Until the gap is reached or the time is up, but in any case until the prover has tried its first plans.

    If the solve `is_waiting` for the kernels, its time counts only from when they are there.
    """
    scale_back = Scale(1 / scale.mass, 1 / scale.money)
    waited_s = 0.0
    end_s = np.inf if is_waiting else settings.time_limit_s
    has_started = False
    known = incumbent.plan
    while not interrupted.is_set() and (not has_started or (incumbent.seconds < end_s and not incumbent.is_cheapest)):
        for sender, subject, body in team.news():
            match subject:
                case Subject.PLAN if incumbent.take_plan(body.scaled(problem, scale_back)):
                    team.pass_on(sender, subject, body)
                case Subject.CUTS:
                    team.pass_on(sender, subject, body)
                case Subject.BOUND:
                    incumbent.take_bound(body * scale_back.money)
                case Subject.STARTED:
                    has_started = True
                    if known is not None and incumbent.plan is known:  # the start has not bettered it
                        team.pass_on(None, Subject.PLAN, known.scaled(problem, scale))
                case Subject.FINISHED:
                    end_s = 0
                case Subject.INFEASIBLE if incumbent.plan is None:
                    raise InfeasibleError(NO_PLAN)
                case Subject.INFEASIBLE:  # by a hair, within the solver's tolerances
                    has_started = True
                case Subject.SOLVER_FAILED if incumbent.is_good_enough:
                    log.warning("The solver %s failed, but the gap was reached without it. %s", settings.name, body)
                    return
                case Subject.SOLVER_FAILED:
                    raise InfraCCSError(
                        f"The solver {settings.name} failed, and nothing was stored. {body}\n"
                        "Put that right, or choose another solver in solver.name."
                    )
                case Subject.FAILED if incumbent.plan is None or must_finish:
                    raise InfraCCSError(f"The solver failed, and nothing was stored. {body}")
                case Subject.FAILED:
                    log.warning("The solver failed, so the best plan so far is kept as interrupted. %s", body)
                    incumbent.interrupted = True
                    return
        if incumbent.is_good_enough:
            end_s = min(end_s, max(incumbent.seconds * (1 + POLISH_SHARE), incumbent.seconds + MIN_POLISH_S))
        if is_waiting and team.is_warming:
            team.pass_on(None, Subject.DEADLINE, _deadline_while_waiting(settings))
            _show_warming(incumbent.seconds)
            continue
        if is_waiting:
            is_waiting = False
            waited_s = incumbent.seconds
            end_s = min(end_s, waited_s + settings.time_limit_s)
            team.pass_on(None, Subject.DEADLINE, time.monotonic() + settings.time_limit_s - REPORTING_S)
        figures = "no plan yet"
        if incumbent.plan is not None:
            bound = min(incumbent.bound, incumbent.cost)
            figures = f"cost {incumbent.cost:,.1f}, {gap_in_words(incumbent.cost, bound, incumbent.transport_cost)}"
        progress.status(f"solving: {figures}; {incumbent.seconds - waited_s:.0f} of {settings.time_limit_s:g} s")
