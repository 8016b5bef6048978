"""`candidates.refine`: a first solve, the candidates that its plan suggests, and a second solve on them all."""

import logging
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from threading import Event
from typing import NamedTuple

import numpy as np

from infraccs.candidates.refinement.stage import refine_candidates
from infraccs.database.connection import Database
from infraccs.database.outputs import read_output
from infraccs.errors import InfeasibleError
from infraccs.model.part import NOISE_MTPA
from infraccs.model.plan import Moment, Plan, Solution, is_below
from infraccs.model.problem import Problem
from infraccs.optimise.views import read_problem
from infraccs.results.keeping import Keeper
from infraccs.results.origin import Origin
from infraccs.runtime import progress
from infraccs.settings.schema import Solver
from infraccs.solvers.coordinator import NoPlanInTime, Start
from infraccs.solvers.solve import with_time
from infraccs.solvers.stopping import ROUNDING, is_good_enough
from infraccs.solvers.timing import cheapest_years

log = logging.getLogger(__name__)

FIRST_SHARE = 0.4  # of the time limit
MIN_SECONDS = 0.1

Solve = Callable[..., Solution]  # with the arguments of `solvers.solve.solve`
SolverFor = Callable[[Database, Origin], Solve]


class Solved(NamedTuple):
    """A solution with the problem that it solves, and what stores it."""

    origin: Origin
    keeper: Keeper
    problem: Problem
    solution: Solution


def solve_refined(
    db: Database,
    origin: Origin,
    problem: Problem,
    solver: Solver,
    start: Start | None,
    must_finish: bool,
    solver_for: SolverFor,
) -> Solved:
    """The time limit holds for both solves together. Ctrl-C gives the best plan so far, unless it `must_finish`."""
    keeper = Keeper(db, origin)
    solve = solver_for(db, origin)
    first_s = FIRST_SHARE * solver.time_limit_s
    try:
        solution = solve(problem, with_time(solver, first_s), start, must_finish)
    except NoPlanInTime:
        log.warning(
            "No plan was found in the first %g s, so the candidates are not refined. Raise solver.time_limit_s.",
            first_s,
        )
        solution = solve(problem, _after(solver, first_s), start, must_finish)
        return Solved(origin, keeper, problem, _delayed(solution, first_s))
    first = Solved(origin, keeper, problem, solution)
    if solution.status == "interrupted":
        return first
    try:
        return _solve_on(db, first, solver, must_finish, solver_for)
    except KeyboardInterrupt:
        if must_finish:
            raise
        return first._replace(solution=replace(solution, status="interrupted"))


def _solve_on(db: Database, first: Solved, solver: Solver, must_finish: bool, solver_for: SolverFor) -> Solved:
    before = first.solution
    refined = first.keeper.despite_outages(partial(_refined, db, first), Event())
    if refined is None and before.status == "optimal":
        return first
    second, flow_mtpa = refined or (first, None)
    solve = second.keeper.despite_outages(lambda _: solver_for(db, second.origin), Event())
    problem = second.problem
    known = second.solution.plan
    start = {name: known[name] for name, variable in problem.variables.items() if variable.is_integer}
    if flow_mtpa is not None:
        links = problem.links
        is_redrawn = (np.abs(flow_mtpa - links.by_route(known.flow_mtpa)) > NOISE_MTPA).any(axis=1)[links.lead]
        redrawn = cheapest_years(problem, flow_mtpa, problem.objective)
        start["built"] = np.where(is_redrawn[:, None], redrawn, known["built"])

    progress.status("solving")
    # With hydraulics, a design that fails restricts its routes, which can rule out the first plan or all.
    try:
        after = solve(problem, _after(solver, before.seconds), start, must_finish, known)
    except (InfeasibleError, NoPlanInTime):
        log.warning("No refined plan could be designed, so the first plan is kept, with its own candidates.")
        return first
    if is_below(before.objective, after.objective, ROUNDING):
        log.warning("The refined plan is dearer once it can be built, so the first is kept, with its own candidates.")
        status = "interrupted" if after.status == "interrupted" else before.status
        return first._replace(solution=replace(before, status=status, seconds=before.seconds + after.seconds))
    # The first bound does not hold with more candidates, nor under other restrictions.
    bound = problem.floor if refined or first.origin.hydraulics.enabled else before.bound
    after = _delayed(after, before.seconds)
    moments = [moment._replace(bound=min(moment.bound, bound, after.objective)) for moment in before.progress]
    bound = max(after.bound, min(bound, after.objective))
    moments += [moment._replace(bound=max(moment.bound, moments[-1].bound)) for moment in after.progress]
    is_proven = after.status == "time_limit" and is_good_enough(solver, problem, after.plan, after.objective, bound)
    after = replace(after, bound=bound, status="optimal" if is_proven else after.status, progress=tuple(moments))
    log.info("The first plan cost %s, and the refined one %s.", f"{before.objective:,.1f}", f"{after.objective:,.1f}")
    return second._replace(solution=after)


def _refined(db: Database, first: Solved, _is_retry: bool) -> tuple[Solved, np.ndarray] | None:
    """The first plan as one of the larger problem, and the flows by link with the new routes swapped in."""
    origin = first.origin
    assert origin.basis is not None
    plan = first.solution.plan
    candidates = refine_candidates(origin.basis, read_output(db, origin.problem_id), first.problem, plan)
    if not candidates.details["routes"]:
        return None
    origin = replace(origin, problem_id=origin.basis.problem_on(candidates).id)
    problem = read_problem(db, origin.problem_id)
    links = problem.links
    flow_mtpa = np.zeros(problem.may_build.shape)
    for link in np.flatnonzero(links.piece == 1):
        flow_mtpa[link] = candidates.details["flows"].get(links.pipe_id[link], 0)
    # New nodes and routes come after the old ones.
    longer = {
        name: np.pad(plan[name], ((0, rows - len(plan[name])), (0, 0))) for name, (rows, _) in problem.shapes.items()
    }
    solution = replace(first.solution, plan=Plan({**plan, **longer}))
    return Solved(origin, Keeper(db, origin), problem, solution), flow_mtpa


def _after(solver: Solver, seconds: float) -> Solver:
    return with_time(solver, max(round(solver.time_limit_s - seconds, 1), MIN_SECONDS))


def _delayed(solution: Solution, seconds: float) -> Solution:
    moments = tuple(Moment(seconds + moment.seconds, *moment[1:]) for moment in solution.progress)
    return replace(solution, seconds=seconds + solution.seconds, progress=moments)
