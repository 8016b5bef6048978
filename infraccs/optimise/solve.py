"""Finds the cheapest plan that the time allows, and audits it."""

import time

import numpy as np

from infraccs import progress
from infraccs.errors import InfeasibleError, InfraCCSError
from infraccs.settings.schema import Solver

from .audit import audit
from .compile import compile_model
from .highs import solve_integer, solve_linear
from .model import plain_model
from .network import Network, Plan, Solution, gap
from .rounding import plan_from

ROUNDING = 1e-6

NO_PLAN = (
    "No plan can store all that is captured. Some source cannot reach storage with enough injectivity and capacity "
    "by the routes open in that year. Check storage.exclude, pipelines.cross_border_from and the sinks."
)


def solve_network(network: Network, settings: Solver) -> Solution:
    started = time.monotonic()
    plan, bound = _search(network, settings, started) if network.pipe_ids else _without_pipes(network)
    cost = plan.cost(network)
    if bound <= cost * (1 + ROUNDING):
        bound = min(bound, cost)
    status = "optimal" if gap(cost, bound) <= settings.gap + ROUNDING else "time_limit"
    solution = Solution(plan, cost, bound, status, time.monotonic() - started)
    audit(network, solution)
    return solution


def _search(network: Network, settings: Solver, started: float) -> tuple[Plan, float]:
    def show(cost: float, bound: float) -> None:
        figures = f"cost {cost:,.1f}, gap {gap(cost, max(bound, 0)):.1%}" if np.isfinite(cost) else "no plan yet"
        progress.status(f"solving: {figures}, {time.monotonic() - started:.0f} of {settings.time_limit_s:g} s")

    matrices = compile_model(plain_model(network))
    # Any flows can be given pipes, so the relaxation decides whether there is a plan, and is one to fall back on.
    if (relaxed := solve_linear(matrices)) is None:
        raise InfeasibleError(NO_PLAN)
    best, bound = solve_integer(matrices, settings.gap, started + settings.time_limit_s - time.monotonic(), show)
    plans = [plan for values in (best, relaxed) if values is not None and (plan := plan_from(matrices, values))]
    if not plans:
        raise InfraCCSError("The solver's values gave no plan. Check the inputs for extremely large or small numbers.")
    return min(plans, key=lambda plan: plan.cost(network)), max(bound, float(matrices.cost @ relaxed))


def _without_pipes(network: Network) -> tuple[Plan, float]:
    stored = network.capture_mtpa
    if (stored > network.injectivity_mtpa).any() or (stored @ network.span_years > network.capacity_mt).any():
        raise InfeasibleError(NO_PLAN)
    nothing = np.zeros(network.may_build.shape)
    return Plan(nothing, nothing, stored), 0.0
