"""Hands the model, with any cuts, to another of cvxpy's mixed-integer solvers."""

import time
import warnings
from contextlib import suppress

import cvxpy as cp
import numpy as np
from cvxpy.reductions.solvers.defines import INSTALLED_MI_SOLVERS

from infraccs.errors import InputError

from .highs import SolverFailure
from .interfaces import INTERFACES
from .model import model_of
from .rounding import plan_from
from .workers.desk import Desk

SHARE_OF_TIME = 0.9  # the rest is for cvxpy to hand the model over and read the answer


def check_installed(name: str) -> None:
    if name not in INSTALLED_MI_SOLVERS:
        raise InputError(
            f"solver.name: cvxpy has no mixed-integer solver {name!r} here. It has "
            f"{', '.join(sorted(INSTALLED_MI_SOLVERS))}. Choose one, or install its package, such as pyscipopt."
        )


def solve_with_cvxpy(desk: Desk) -> None:
    """A solver without an interface of ours runs with its defaults, and proves nothing."""
    job, name = desk.job, desk.job.settings.name
    model = model_of(job.network, job.settings.method)
    if desk.cuts is not None and len(desk.cuts.lower):
        terms = [
            desk.cuts.matrix[:, job.model.columns[key].ravel()] @ cp.vec(x, "C") for key, x in model.variables.items()
        ]
        model.constraints["cuts"] = cp.sum(terms) >= desk.cuts.lower
    problem, seconds, started = model.problem(), SHARE_OF_TIME * desk.seconds_left, time.monotonic()
    data, chain, inverse = problem.get_problem_data(name)
    seconds = max(seconds - 2 * (time.monotonic() - started), 0.01)
    try:
        with warnings.catch_warnings(action="ignore"):
            if name in INTERFACES:
                answer, bound = INTERFACES[name](data, job.settings.gap, seconds)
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
        values = np.zeros(len(job.model.cost))
        for key, variable in model.variables.items():
            values[job.model.columns[key]] = variable.value
        desk.offer(plan_from(job.network, job.model, values))
    desk.prove(bound)
