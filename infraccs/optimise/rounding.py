"""Between plans and the model's values.

A solver takes 1e-7 for a whole number, and under a big M that lets flow through a pipe that is not paid for. So every
plan is made the same way: its pipes are settled first, and the flows and sizes are solved for with them fixed.
"""

from dataclasses import replace

import numpy as np

from .highs import solve_linear
from .matrices import Matrices
from .network import NOISE_MTPA, Network, Plan


def plan_with(model: Matrices, laid: np.ndarray) -> Plan | None:
    """The cheapest plan that lays pipes at most where and when `laid` says, if they are enough."""
    lower, upper, columns = model.lower.copy(), model.upper.copy(), model.columns
    laid = laid & (upper[columns["built"]] > 0)
    lower[columns["built"]] = upper[columns["built"]] = laid
    upper[columns["added"][~laid]] = 0
    if (values := solve_linear(replace(model, lower=lower, upper=upper), must_decide=False)) is None:
        return None
    part = {name: values[places] for name, places in columns.items()}
    part.setdefault("unstored", 0 * part["stored"])
    added, stored, unstored = (np.where(part[k] > NOISE_MTPA, part[k], 0) for k in ("added", "stored", "unstored"))
    flow = part["forward"] - part["backward"]
    return Plan(added, np.where((np.abs(flow) > NOISE_MTPA) & (added.cumsum(axis=1) > 0), flow, 0), stored, unstored)


def plan_from(model: Matrices, values: np.ndarray) -> Plan | None:
    """The plan nearest to a solver's values."""
    built, added = (values[model.columns[name]] for name in ("built", "added"))
    return plan_with(model, built > 0.5) or plan_with(model, (built > 0.5) | (added > 0))


def plan_for(network: Network, model: Matrices, flow_mtpa: np.ndarray) -> Plan | None:
    return plan_with(model, cheapest_years(network, flow_mtpa))


def cheapest_years(network: Network, flow_mtpa: np.ndarray) -> np.ndarray:
    """When to lay pipes on each route to carry these flows, by dynamic programming over the years."""
    pipes, steps = flow_mtpa.shape
    peak = np.maximum.accumulate(np.c_[np.zeros(pipes), np.maximum(np.abs(flow_mtpa), network.forced_mtpa)], axis=1)
    least, last_laid = np.zeros((pipes, steps + 1)), np.zeros((pipes, steps + 1), dtype=int)
    for end in range(1, steps + 1):
        size = peak[:, end, None] - peak[:, :end]
        per_km = network.fixed_cost_per_km + network.capacity_cost_per_km * size
        extra = np.where(network.may_build[:, :end], per_km * network.discount_factor[:end], np.inf)
        choices = least[:, :end] + np.where(size > NOISE_MTPA, extra, 0)
        least[:, end], last_laid[:, end] = choices.min(axis=1), end - 1 - choices[:, ::-1].argmin(axis=1)
    laid, routes, end_of = np.zeros((pipes, steps), dtype=bool), np.arange(pipes), np.full(pipes, steps)
    for _ in range(steps):
        step = last_laid[routes, end_of]
        laid[routes, step] |= peak[routes, end_of] - peak[routes, step] > NOISE_MTPA
        end_of = step
    return laid


def values_of(model: Matrices, plan: Plan) -> np.ndarray:
    flow, values = plan.flow_mtpa, np.zeros(len(model.cost))
    parts = {
        "built": plan.added_mtpa > 0,
        "added": plan.added_mtpa,
        "forward": np.maximum(flow, 0),
        "backward": np.maximum(-flow, 0),
        "used_forward": flow > 0,
        "used_backward": flow < 0,
        "stored": plan.stored_mtpa,
        "unstored": plan.unstored_mtpa,
    }
    for name, columns in model.columns.items():
        values[columns] = parts[name]
    return values
