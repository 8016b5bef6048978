"""The mixed-integer model, stated once. docs/method/optimisation.md has the same equations under the same names."""

from collections.abc import Mapping
from dataclasses import dataclass

import cvxpy as cp
import numpy as np

from .network import Network


@dataclass
class Model:
    cost: cp.Expression
    variables: dict[str, cp.Variable]
    constraints: dict[str, cp.Constraint]

    def problem(self) -> cp.Problem:
        return cp.Problem(cp.Minimize(self.cost), list(self.constraints.values()))


def model_of(network: Network, method: str) -> Model:
    return plain_model(network) if method == "plain" else tight_model(network)


def plain_model(network: Network, most: Mapping[str, np.ndarray] | None = None) -> Model:
    """The equations of Morbee, Serpa and Tzimas (2011), by pipe or node (rows) and year (columns)."""
    most = most or {}
    by_pipe, by_node = network.may_build.shape, network.capture_mtpa.shape
    to_date = np.triu(np.ones((len(network.years),) * 2))
    largest_mtpa = max(network.capture_mtpa.sum(axis=0).max(), network.forced_mtpa.max())

    # δ: whether a pipe is laid, which it may not be before its first year.
    built = cp.Variable(by_pipe, "built", integer=True, bounds=[0, network.may_build.astype(float)])
    # Q: the capacity of that pipe.
    added = cp.Variable(by_pipe, "added", bounds=[0, most.get("added")])
    # q = forward − backward: the flow, which may change direction from year to year.
    forward = cp.Variable(by_pipe, "forward", bounds=[0, most.get("flow")])
    backward = cp.Variable(by_pipe, "backward", bounds=[0, most.get("flow")])
    # s: what is stored, up to the year's injectivity.
    stored = cp.Variable(by_node, "stored", bounds=[0, most.get("stored", network.injectivity_mtpa)])

    cost_per_km = network.fixed_cost_per_km * built + network.capacity_cost_per_km * added
    cost, variables = cp.sum(cp.multiply(network.weight, cost_per_km)), [built, added, forward, backward, stored]
    captured: np.ndarray | cp.Expression = network.capture_mtpa
    if network.shortfall_cost is not None:
        # u: what stays unstored, at its price.
        unstored = cp.Variable(by_node, "unstored", bounds=[0, network.capture_mtpa])
        cost, captured = cost + cp.sum(unstored @ network.shortfall_cost), captured - unstored
        variables.append(unstored)
    model = Model(
        cost=cost,
        variables={variable.name(): variable for variable in variables},
        constraints={
            # What a node captures or receives, it stores or sends on.
            "mass_balance": captured + network.incidence @ (forward - backward) == stored,
            # A route carries no more than the pipes laid on it so far.
            "flow_within_capacity": forward + backward <= added @ to_date,
            # Capacity comes only with a pipe, and so with its fixed cost.
            "capacity_needs_a_pipe": added <= largest_mtpa * built,
            # Over the years, a sink takes no more than it holds.
            "storage_within_capacity": stored @ network.span_years <= network.capacity_mt,
        },
    )
    if network.forced_mtpa.any():
        # A route that the study forces has at least that capacity, and so a pipe.
        model.constraints["forced_capacity"] = added @ to_date >= network.forced_mtpa
        model.constraints["forced_pipe"] = built @ to_date >= 1.0 * (network.forced_mtpa > 0)
    return model


def tight_model(network: Network) -> Model:
    """The same problem, with limits that some cheapest plan keeps to, and with the directions that the cuts need."""
    # A cheapest plan needs no flow in a circle, so no pipe carries more than is captured that year.
    may_build, to_date = network.may_build, np.triu(np.ones((len(network.years),) * 2))
    captured = network.capture_mtpa.sum(axis=0)
    most_added = np.maximum(np.maximum.accumulate(captured[::-1])[::-1], network.forced_mtpa[:, -1:])
    model = plain_model(
        network,
        {
            "flow": may_build * captured,
            "added": may_build * most_added,
            "stored": np.minimum(network.most_stored_mtpa, captured),
        },
    )

    # z: whether the route carries CO₂ this way in this year. Only the cuts tie it to the flow.
    used = [
        cp.Variable(may_build.shape, name, bounds=[0, 1.0 * may_build]) for name in ("used_forward", "used_backward")
    ]
    model.variables |= {variable.name(): variable for variable in used}
    # Each direction in use takes a pipe.
    model.constraints["use_needs_a_pipe"] = sum(used) <= model.variables["built"] @ to_date
    return model
