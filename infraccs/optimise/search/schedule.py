"""Shares the search's time between annealing and neighbourhoods, by what each has gained lately."""

import time

import numpy as np

from infraccs.optimise.network import Plan
from infraccs.optimise.rounding import plan_for
from infraccs.optimise.workers.desk import Desk

from .annealer import Annealer
from .neighbourhoods import Neighbourhoods

# Temperatures, as shares of what a typical pipe of the plan costs.
HOTTEST, LEAST_HOT, COLDEST = 0.3, 0.02, 0.001
MOVES_AT_ONCE = 100
FIRST_MOVES_PER_NODE = 10
MOST_MOVES_PER_NODE = 2000


def search(desk: Desk) -> None:
    network = desk.job.network
    annealer, neighbourhoods = Annealer(network, desk.rng), Neighbourhoods(desk)
    if annealer.construct():
        desk.offer(plan_for(network, desk.job.model, annealer.flow_mtpa))
    moves_per_node = FIRST_MOVES_PER_NODE
    seconds, gains = np.zeros(2), np.zeros(2)
    while True:
        desk.check()
        if (plan := desk.plan) is None:
            time.sleep(0.01)
            continue
        started, cost = time.monotonic(), desk.cost
        # Each has at least a quarter of the time.
        shares = 0.25 + 0.5 * (gains + 1e-12) / (gains + 1e-12).sum()
        way = 0 if desk.cuts is None or desk.relaxed is None else int(np.argmin(seconds / shares))
        if desk.cuts is not None and desk.relaxed is not None and way == 1:
            neighbourhoods.improve(plan, desk.relaxed, desk.cuts)
        else:
            _anneal(desk, annealer, plan, moves_per_node * len(network.node_ids))
            moves_per_node = min(2 * moves_per_node, MOST_MOVES_PER_NODE)
        seconds[way] += time.monotonic() - started
        gains[way] = gains[way] / 2 + (cost - desk.cost) / (time.monotonic() - started + 1e-9)


def _anneal(desk: Desk, annealer: Annealer, plan: Plan, moves: int) -> None:
    """One cooling, hastened if the time would run out before its end."""
    annealer.start_from(plan)
    hot = LEAST_HOT * (HOTTEST / LEAST_HOT) ** desk.rng.random()
    started, seconds, unit = time.monotonic(), 0.8 * desk.seconds_left + 1e-9, annealer.typical_pipe_cost
    done, least, best = 0, annealer.cost * (1 - 1e-9), None
    while (progress := max(done / moves, (time.monotonic() - started) / seconds)) < 1:
        desk.check()
        annealer.move(MOVES_AT_ONCE, unit * hot * (COLDEST / hot) ** progress)
        done += MOVES_AT_ONCE
        if annealer.cost < least:
            least, best = annealer.cost, annealer.flow_mtpa
    # Even a plan that seems no better may be so once its flows are split exactly.
    desk.offer(plan_for(desk.job.network, desk.job.model, annealer.flow_mtpa if best is None else best))
