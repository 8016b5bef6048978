"""Finds the cheapest plan that the time allows: sets the workers going, keeps their best, and audits it."""

import logging
import os
from dataclasses import replace
from threading import Event
from typing import Any

import numpy as np

from infraccs import progress
from infraccs.errors import InfeasibleError, InfraCCSError
from infraccs.interruption import interruptions_noted
from infraccs.settings.schema import Solver

from .audit import audit
from .links import Links
from .network import NOISE_MTPA, Network, Plan, Solution, gap
from .standing import Standing
from .units import Units
from .workers.messages import Goal, Job, Role, Subject
from .workers.team import Team, team_of

log = logging.getLogger(__name__)

USUAL_THREADS = 2
LAST_WORDS_S = 0.2  # for what the workers found just before the limit
# The gap is often reached while plans still improve quickly, so the search goes on a little longer.
ENCORE_SHARE, LEAST_ENCORE_S = 0.25, 0.3

NO_PLAN = (
    "No plan can store all that is captured. In some year, a source cannot reach enough injectivity and capacity by "
    "the routes that are open. Check the sinks, and any ban on borders or on kinds of storage."
)


def get_ready(settings: Solver) -> None:
    """Starts the workers, so that they load their kernels while the problem is built."""
    with team_of(_roles(settings), settings.method == "fast"):
        pass


def solve_network(
    network: Network, settings: Solver, previous: np.ndarray | None = None, must_finish: bool = False
) -> Solution:
    """`previous` marks, by pipe and year, what an earlier plan laid.

    Ctrl-C or the failure of a worker gives the best plan so far. With none, or with `must_finish`, it is raised.
    A failure that the mixed-integer solver itself reports is raised, unless the gap was reached without it.
    """
    if not network.pipe_ids and (network.plants or network.stores or network.targets):
        solution = solve_network(_with_a_closed_loop(network), settings, None, must_finish)
        nothing = np.zeros(network.may_build.shape)
        return replace(solution, plan=replace(solution.plan, added_mtpa=nothing, flow_mtpa=nothing))
    standing, units = Standing(network, settings.gap), Units.fitted(network)
    with interruptions_noted() as interrupted:
        if not network.pipe_ids:
            standing.take_plan(_without_pipes(network))
            standing.take_bound(standing.cost)
        else:
            with team_of(_roles(settings), settings.method == "fast") as team:
                deadline = standing.started + settings.time_limit_s - LAST_WORDS_S
                team.begin(_job(units.apply(network), settings, previous, deadline))
                _follow(team, standing, units, settings, interrupted, must_finish)
                team.is_interrupted = interrupted.is_set()
        standing.interrupted |= interrupted.is_set()
        if standing.plan is None or (must_finish and standing.interrupted):
            raise KeyboardInterrupt
        solution = standing.solution()
        audit(network, solution)
    return solution


def _roles(settings: Solver) -> list[tuple[Role, ...]]:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    threads = settings.threads or min(cores, USUAL_THREADS)
    if settings.method == "plain":
        return [(Role.PROVE,)]
    return [(Role.PROVE, Role.SEARCH)] if threads == 1 else [(Role.PROVE,), *[(Role.SEARCH,)] * (threads - 1)]


def _job(network: Network, settings: Solver, previous: np.ndarray | None, deadline: float) -> Job:
    # cvxpy takes a second to import, in which the workers start.
    from .compile import compile_model
    from .model import model_of
    from .other_solvers import check_installed

    check_installed(settings.name)
    goal = Goal(settings.method, settings.name, settings.gap)
    return Job(network, compile_model(model_of(network, settings.method)), goal, previous, deadline)


def _follow(
    team: Team, standing: Standing, units: Units, settings: Solver, interrupted: Event, must_finish: bool
) -> None:
    """Until the gap is reached or the time is up, but in any case until the prover has tried its first plans."""
    end_s, has_started = settings.time_limit_s, False
    while not interrupted.is_set() and (not has_started or (standing.seconds < end_s and not standing.is_within(0))):
        for sender, subject, body in team.news():
            match subject:
                case Subject.PLAN if standing.take_plan(units.plan(body)):
                    team.pass_on(sender, subject, body)
                case Subject.CUTS:
                    team.pass_on(sender, subject, body)
                case Subject.BOUND:
                    standing.take_bound(body / units.money)
                case Subject.STARTED:
                    has_started = True
                case Subject.FINISHED:
                    end_s = 0
                case Subject.INFEASIBLE:
                    raise InfeasibleError(NO_PLAN)
                case Subject.SOLVER_FAILED if standing.is_within(standing.wanted_gap):
                    log.warning("The solver %s failed, but the gap was reached without it. %s", settings.name, body)
                    return
                case Subject.SOLVER_FAILED:
                    raise InfraCCSError(
                        f"The solver {settings.name} failed, and nothing was stored. {body}\n"
                        "Put that right, or choose another solver in solver.name."
                    )
                case Subject.FAILED if standing.plan is None or must_finish:
                    raise InfraCCSError(f"The solver failed, and nothing was stored. {body}")
                case Subject.FAILED:
                    log.warning("The solver failed, so the best plan so far is kept as interrupted. %s", body)
                    standing.interrupted = True
                    return
        if standing.is_within(standing.wanted_gap):
            end_s = min(end_s, max(standing.seconds * (1 + ENCORE_SHARE), standing.seconds + LEAST_ENCORE_S))
        figures = "no plan yet"
        if standing.plan is not None:
            figures = f"cost {standing.cost:,.1f}, gap {gap(standing.cost, standing.bound):.1%}"
        progress.status(f"solving: {figures}, {standing.seconds:.0f} of {settings.time_limit_s:g} s")


def _with_a_closed_loop(network: Network) -> Network:
    """The model needs a link."""
    zero, node = np.zeros(1), np.zeros(1, dtype=int)
    route: dict[str, Any] = {"pipe_ids": [""], "from_node": node, "to_node": node, "effective_km": zero}
    closed: dict[str, Any] = {"first_year": network.years[-1:] + 1, "forced_mtpa": np.zeros((1, len(network.years)))}
    return replace(network, links=Links.of_pipes(zero, zero), **route, **closed)


def _without_pipes(network: Network) -> Plan:
    """Each node stores what it can, as early as it can: a tonne left unstored costs less the later that is."""
    stored, room_mt = np.minimum(network.capture_mtpa, network.injectivity_mtpa), network.capacity_mt.copy()
    for t in np.flatnonzero(network.span_years):
        stored[:, t] = np.clip(room_mt / network.span_years[t], 0, stored[:, t])
        room_mt -= stored[:, t] * network.span_years[t]
    unstored = np.where(network.capture_mtpa - stored > NOISE_MTPA, network.capture_mtpa - stored, 0)
    if unstored.any() and network.shortfall_cost is None:
        raise InfeasibleError(NO_PLAN)
    nothing = np.zeros(network.may_build.shape)
    return Plan(nothing, nothing, stored, unstored)
