"""Hands the model, with any cuts, to another of cvxpy's mixed-integer solvers."""

import time
import warnings
from contextlib import suppress

import cvxpy as cp
import numpy as np
from cvxpy.reductions.solvers.defines import INSTALLED_MI_SOLVERS
from scipy import sparse

from infraccs.errors import InputError
from infraccs.model.plan import gap

from .highs import SolverFailure
from .interfaces import INTERFACES
from .matrices import Matrices
from .rounding import plan_from
from .workers.state import WorkerState

SHARE_OF_TIME = 0.9  # the rest is for cvxpy to hand the model over and read the answer


def check_installed(name: str) -> None:
    if name not in INSTALLED_MI_SOLVERS:
        raise InputError(
            f"solver.name: cvxpy has no mixed-integer solver {name!r} here. It has "
            f"{', '.join(sorted(INSTALLED_MI_SOLVERS))}. Choose one, or install its package, such as pyscipopt."
        )


def solve_with_cvxpy(state: WorkerState) -> None:
    """The solver is given an amount of money. If its plan has less transport, and so allows less, it runs again."""
    money = np.inf
    while state.allowed_money < money:
        money = state.allowed_money
        _solve_once(state, money)
        if state.is_over or gap(state.cost, state.bound) <= state.wanted_gap:
            return


def _solve_once(state: WorkerState, money: float) -> None:
    """A solver without an interface of ours runs with its defaults, and proves nothing."""
    job = state.job
    name = job.settings.name
    seconds = SHARE_OF_TIME * state.seconds_left
    started = time.monotonic()
    problem, x = _in_cvxpy(job.model if state.cuts is None else job.model.with_cuts(state.cuts))
    data, chain, inverse = problem.get_problem_data(name)
    seconds = max(seconds - 2 * (time.monotonic() - started), 0.01)
    try:
        with warnings.catch_warnings(action="ignore"):
            if name in INTERFACES:
                answer, bound = INTERFACES[name](data, job.settings.gap, seconds, money)
                with suppress(cp.SolverError):  # it ran out of time before its first plan
                    problem.unpack_results(answer, chain, inverse)
            else:
                bound = -np.inf
                problem.unpack_results(chain.solve_via_data(problem, data), chain, inverse)
                if problem.status not in cp.settings.SOLUTION_PRESENT:
                    raise SolverFailure(f"Its status is {problem.status}.")
    except Exception as error:  # each solver has its own kinds
        raise SolverFailure(str(error).strip() or repr(error)) from error
    if problem.status in cp.settings.SOLUTION_PRESENT:
        state.offer(plan_from(job.problem, job.model, np.asarray(x.value)))
    state.prove(bound)


def _in_cvxpy(model: Matrices) -> tuple[cp.Problem, cp.Expression]:
    """The model, and its x. It is stated from the matrices, since those have the side constraints and the cuts."""
    each = sparse.eye_array(len(model.cost), format="csc")
    x: cp.Expression = cp.Constant(np.zeros(len(model.cost)))
    for is_integer in (False, True):
        if (own := np.flatnonzero(model.integer == is_integer)).size:
            x += each[:, own] @ cp.Variable(len(own), integer=is_integer, bounds=[model.lower[own], model.upper[own]])
    is_equation = model.row_lower == model.row_upper
    constraints = [model.rows[is_equation] @ x == model.row_upper[is_equation]]
    for sign, side in ((1, model.row_upper), (-1, model.row_lower)):
        if (rows := np.isfinite(side) & ~is_equation).any():
            constraints.append(sign * model.rows[rows] @ x <= sign * side[rows])
    return cp.Problem(cp.Minimize(model.cost @ x), constraints), x
