"""A first plan by linear programming, which also decides whether there is any."""

from dataclasses import replace

import numpy as np

from infraccs.optimise import highs
from infraccs.optimise.rounding import plan_for, plan_with
from infraccs.optimise.workers.desk import Desk


def start(desk: Desk) -> bool:
    """Whether the problem has a plan. Any flows can be given pipes, so it has one if the relaxation has a solution."""
    network, model, previous = desk.job.network, desk.job.model, desk.job.previous
    if previous is not None:
        desk.offer(plan_with(model, previous))
    if desk.plan is not None:
        return True
    # Each Mt/y bears a share of the fixed cost, but not on a route that the previous plan used.
    columns, cost = model.columns, model.cost.copy()
    unused = np.ones((len(network.pipe_ids), 1)) if previous is None else ~previous.any(axis=1, keepdims=True)
    cost[columns["added"]] += unused * cost[columns["built"]] / network.typical_mtpa
    lower = model.lower.copy()
    lower[columns["built"]] = model.upper[columns["built"]]
    if (values := highs.solve_linear(replace(model, cost=cost, lower=lower))) is None:
        return False
    desk.offer(plan_for(network, model, values[columns["forward"]] - values[columns["backward"]]))
    if desk.plan is None:
        desk.offer(plan_with(model, network.may_build))
    return desk.plan is not None
