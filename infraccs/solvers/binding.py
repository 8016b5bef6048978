"""Which limits hold a plan back. Pipes and plants come whole, so a limit can do that without being reached."""

from dataclasses import replace

import numpy as np

from infraccs.model.plan import Moment, Solution, is_below
from infraccs.model.problem import Problem
from infraccs.settings.schema import Solver

from .coordinator import NoPlanInTime, search
from .stopping import ROUNDING, is_good_enough


def with_binding_limits(problem: Problem, solution: Solution, settings: Solver, must_finish: bool) -> Solution:
    """Those that are reached, and those that a cheaper plan breaks when the others are all that it must keep to."""
    rows = problem.side_rows
    is_reached = _reached(problem, solution)
    solution = replace(solution, binding=frozenset(rows.names[is_reached]))
    is_limit = np.array([name.startswith("limit_") for name in rows.names], dtype=bool)
    if solution.status == "interrupted" or not (is_limit & ~is_reached).any():
        return solution
    start = {name: solution.plan[name] for name, variable in problem.variables.items() if variable.is_integer}
    try:
        freer = search(problem.with_rows(rows.select(is_reached | ~is_limit)), settings, start, must_finish=True)
    except NoPlanInTime:
        return solution
    except KeyboardInterrupt:
        if must_finish:
            raise
        return replace(solution, status="interrupted")
    if not is_below(freer.objective, solution.objective, ROUNDING):
        return solution
    if (is_broken := rows.broken(freer.plan)).any():
        return replace(solution, binding=solution.binding | {*rows.names[is_broken]})
    # The cheaper plan keeps to all the limits too.
    bound = min(solution.bound, freer.objective)
    is_proven = is_good_enough(settings, problem, freer.plan, freer.objective, bound)
    better = replace(
        solution,
        plan=freer.plan,
        objective=freer.objective,
        bound=bound,
        status="optimal" if is_proven else solution.status,
        progress=(*solution.progress, Moment(solution.seconds + freer.seconds, freer.objective, bound)),
    )
    return replace(better, binding=frozenset(rows.names[_reached(problem, better)]))


def _reached(problem: Problem, solution: Solution) -> np.ndarray:
    """A row that no plan could break, such as a floor of 0, is never reached."""
    rows = problem.side_rows
    can_break = rows.lower > 0
    for terms in rows.terms.values():
        can_break |= (terms < 0).sum(axis=1) > 0
    return can_break & (rows.activity(solution.plan) <= rows.lower + ROUNDING * rows.size(solution.plan))
