"""A first plan by linear programming."""

import numpy as np

from infraccs.model.plan import Plan
from infraccs.model.problem import Problem

from . import highs
from .branching import NoPlanExists
from .matrices import Matrices
from .rounding import plan_for, plan_with
from .workers.state import WorkerState


def offer_first_plan(state: WorkerState) -> None:
    """Under side constraints, there may be none yet although one exists."""
    job = state.job
    if job.start is not None:
        state.offer(plan_with(job.problem, job.model, job.start))
    if state.plan is None:
        state.offer(first_plan(job.problem, job.model, None if job.start is None else job.start["built"]))


def first_plan(problem: Problem, model: Matrices, previous: np.ndarray | None = None) -> Plan | None:
    """Without side constraints any flows can be given pipes, so there is a plan if the relaxation has a solution."""
    columns = model.columns
    links = problem.links
    # Each Mt/y bears a share of the fixed cost, but not on a route that the previous plan used.
    is_new = True if previous is None else ~previous.any(axis=1, keepdims=True)
    fixed_share = is_new * np.maximum(model.cost[columns["built"]], 0) / problem.typical_mtpa
    relaxation = model.with_costs({"added": model.cost[columns["added"]] + fixed_share})
    if not problem.side_rows:
        # Laying all pipes that may have any size changes no flows, and spares the simplex method their big M.
        any_size = columns["built"][(links.min_mtpa == 0) & ~links.once]
        lower = model.lower.copy()
        lower[any_size] = model.upper[any_size]
        # Enough pipes of a concave curve's first piece carry any flow, so the program can do without the others.
        upper = model.upper.copy()
        upper[columns["built"][links.is_concave & (links.piece > 1)]] = 0
        relaxation = relaxation.with_bounds(lower, upper)
    if (values := highs.solve_linear(relaxation)) is None:
        raise NoPlanExists
    if plan := plan_for(problem, model, values[columns["forward"]] - values[columns["backward"]]):
        return plan
    again = links.once[:, None] & (problem.may_build.cumsum(axis=1) > 1)
    plan = plan_with(problem, model, {"built": model.upper[columns["built"]] * ~again})
    if plan is None and not problem.side_rows:
        raise NoPlanExists
    return plan
