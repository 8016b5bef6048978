"""One search for the cheapest plan: sets the workers going, and keeps their best until the gap or time limit."""

import logging
import os
from collections.abc import Mapping
from threading import Event

import numpy as np

from infraccs.errors import InfeasibleError, InfraCCSError
from infraccs.model.plan import Plan, Solution, gap
from infraccs.model.problem import Problem
from infraccs.model.table import Scale
from infraccs.runtime import progress
from infraccs.runtime.interruption import interruptions_noted
from infraccs.settings.schema import Solver

from .compile import compile_problem
from .incumbent import Incumbent
from .scaling import fitted_scale
from .workers.messages import Goal, Job, Role, Subject
from .workers.team import Team, team_of

log = logging.getLogger(__name__)

USUAL_THREADS = 2
REPORTING_S = 0.2  # for the workers to report what they found just before the limit
# The gap is often reached while plans still improve quickly, so the search goes on a little longer to polish them.
POLISH_SHARE = 0.25
MIN_POLISH_S = 0.3

NO_PLAN = (
    "No plan can store all that is captured. In some year, a source cannot reach enough injectivity and capacity by "
    "the routes that are open. Check the sinks, and any ban on borders or on kinds of storage."
)

# The whole numbers of a plan to try first: `built`, and any of the others.
Start = Mapping[str, np.ndarray]


class NoPlanInTime(InfraCCSError):
    """The time was up before a plan was found, or was proven not to exist."""


def get_ready(settings: Solver) -> None:
    """Starts the workers, so that they load their kernels while the problem is built."""
    with team_of(_roles(settings), settings.method == "fast"):
        pass


def search(
    problem: Problem, settings: Solver, start: Start | None = None, must_finish: bool = False, known: Plan | None = None
) -> Solution:
    """Ctrl-C or the failure of a worker gives the best plan so far. With none, or with `must_finish`, it is raised.

    A failure that the mixed-integer solver itself reports is raised, unless the gap was reached without it.
    """
    if not problem.links:
        settings = settings.model_copy(update={"method": "plain"})
    with interruptions_noted() as interrupted:
        with team_of(_roles(settings), settings.method == "fast") as team:
            incumbent = Incumbent(problem, settings.gap)
            if known is not None:
                incumbent.take_plan(known)
            scale = fitted_scale(problem)
            deadline = incumbent.started + settings.time_limit_s - REPORTING_S
            team.begin(_job(problem.scaled(scale), settings, start, deadline))
            _follow(team, problem, incumbent, scale, settings, interrupted, must_finish)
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


def _job(problem: Problem, settings: Solver, start: Start | None, deadline: float) -> Job:
    # cvxpy takes a second to import, in which the workers start.
    from .other_solvers import check_installed

    check_installed(settings.name)
    goal = Goal(settings.method, settings.name, settings.gap)
    return Job(problem, compile_problem(problem, tight=settings.method == "fast"), goal, start, deadline)


def _follow(
    team: Team,
    problem: Problem,
    incumbent: Incumbent,
    scale: Scale,
    settings: Solver,
    interrupted: Event,
    must_finish: bool,
) -> None:
    """Until the gap is reached or the time is up, but in any case until the prover has tried its first plans."""
    scale_back = Scale(1 / scale.mass, 1 / scale.money)
    end_s = settings.time_limit_s
    has_started = False
    known = incumbent.plan
    while not interrupted.is_set() and (not has_started or (incumbent.seconds < end_s and not incumbent.is_within(0))):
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
                case Subject.SOLVER_FAILED if incumbent.is_within(incumbent.wanted_gap):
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
        if incumbent.is_within(incumbent.wanted_gap):
            end_s = min(end_s, max(incumbent.seconds * (1 + POLISH_SHARE), incumbent.seconds + MIN_POLISH_S))
        figures = "no plan yet"
        if incumbent.plan is not None:
            figures = f"cost {incumbent.cost:,.1f}, gap {gap(incumbent.cost, incumbent.bound):.1%}"
        progress.status(f"solving: {figures}, {incumbent.seconds:.0f} of {settings.time_limit_s:g} s")
