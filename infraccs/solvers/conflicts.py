"""Names the side constraints that leave a problem without a plan, by a deletion filter.

Each is dropped in turn, and stays out if there is still provably no plan. So those named are impossible together.
"""

from collections.abc import Callable, Collection
from itertools import product

import numpy as np

from infraccs.errors import InfeasibleError
from infraccs.messages.wording import some_of
from infraccs.model.limits import SIDES
from infraccs.model.problem import Problem
from infraccs.model.side_rows import AUXILIARY
from infraccs.runtime import progress
from infraccs.settings.limits import label
from infraccs.settings.schema import Solver

from .compile import compile_problem
from .coordinator import NoPlanInTime, search
from .highs import solve_linear
from .scaling import fitted_scale

MIN_TRIAL_S = 3
MAX_TRIALS = 40

# Whether there is provably no plan under the marked side rows alone.
Test = Callable[[np.ndarray], bool]


def conflict_in_relaxation(problem: Problem) -> str | None:
    """Without a solve: the reason, if not even fractions of pipes and plants could keep to the side constraints."""
    return _explained(problem, _test_by_relaxation(problem))


def explain_conflict(problem: Problem, settings: Solver, proof_s: float) -> str | None:
    """For a problem that took this long to be proven to have no plan. None if its side constraints are not at fault."""
    progress.status("finding the limits that leave no plan")
    by_relaxation = _test_by_relaxation(problem)
    if by_relaxation(np.ones(len(problem.side_rows), dtype=bool)):
        return _explained(problem, by_relaxation)
    trial = settings.model_copy(update={"gap": 0.99, "time_limit_s": max(2 * proof_s, MIN_TRIAL_S), "name": "HIGHS"})

    def by_solving(kept: np.ndarray) -> bool:
        if kept.all() or not kept.any():
            return bool(kept.all())
        try:
            search(problem.with_rows(problem.side_rows.select(kept)), trial, must_finish=True)
        except InfeasibleError:
            return True
        except NoPlanInTime:
            pass
        return False

    return _explained(problem, by_solving)


def _test_by_relaxation(problem: Problem) -> Test:
    model = compile_problem(problem.scaled(fitted_scale(problem)), tight=False)
    model = model.with_costs(dict.fromkeys(model.columns, np.zeros(())))
    return lambda kept: solve_linear(model.without(model.side_rows[~kept])) is None


def _explained(problem: Problem, has_no_plan: Test) -> str | None:
    names = problem.side_rows.names
    kept = np.ones(len(names), dtype=bool)
    if not has_no_plan(kept) or has_no_plan(~kept):
        return None
    # First each limit as a whole, and then year by year.
    trials = 0
    for labels in (np.array([name.partition("(")[0] for name in names], dtype=object), names):
        for each in dict.fromkeys(labels[kept & (names != AUXILIARY)]):
            fewer = kept & (labels != each)
            if (trials := trials + 1) <= MAX_TRIALS and fewer.any() and has_no_plan(fewer):
                kept = fewer
    culprits = set(names[kept])
    return f"No plan can keep to all of this.{describe(problem, culprits)}\nLoosen or remove one of these."


def describe(problem: Problem, names: Collection[str]) -> str:
    """A line for each limit among these side constraints, and one for the others."""
    limits = problem.limits
    others = {*names} - {AUXILIARY}
    lines = []
    for k in range(len(limits)):
        sides = []
        for side, (t, year) in product(SIDES, enumerate(problem.years)):
            if (name := limits.constraint_name(k, side, year)) in others:
                others.remove(name)
                sides.append(f"{side.replace('_', ' ')} {getattr(limits, side)[k, t]:,.6g} in {year}")
        if sides:
            where = [
                ", ".join(sorted(each[k])) for each in (limits.sectors, limits.groups, limits.countries) if each[k]
            ]
            subject = " of ".join([limits.quantity[k], *where])
            lines.append(f"{label(limits.position[k], limits.name[k])}: {subject} {' and '.join(sides)}")
    if others:
        lines.append(some_of(sorted(others)))
    return "".join(f"\n- {line}" for line in lines)
