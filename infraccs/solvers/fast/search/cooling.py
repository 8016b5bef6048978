"""One round of annealing: the schedule of temperatures, and the parts of the network that it is applied to."""

import time

import numpy as np

from infraccs.model.plan import Plan, is_below
from infraccs.solvers.workers.state import WorkerState

from .annealer import Annealer

# Temperatures, as shares of what a typical pipe of the plan costs. A round starts between the first two.
HOTTEST = 0.3
MILDEST = 0.02
COLDEST = 0.001
MOVES_AT_ONCE = 100
FIRST_MOVES_PER_NODE = 10
PART_NODES = 40  # that CO₂ passes
PART_MOVES_PER_NODE = 300
LONGEST_ROUND_S = 10


def end_of_round(state: WorkerState) -> float:
    return time.monotonic() + min(0.8 * state.seconds_left, LONGEST_ROUND_S)


def anneal(state: WorkerState, annealer: Annealer, plan: Plan, moves_per_node: int) -> None:
    """A large network is cooled part by part: as a whole, its gains in one place would be lost in others."""
    problem = state.job.problem
    end = end_of_round(state)
    annealer.start_from(plan)
    busy = annealer.busy_nodes
    if (nodes := int(busy.sum())) <= 2 * PART_NODES or moves_per_node <= FIRST_MOVES_PER_NODE:
        # Even a plan that seems no better may be so once its flows are split exactly.
        cool(state, annealer, moves_per_node * max(nodes, min(len(busy), PART_NODES)), end)
        return
    for _ in range(nodes // PART_NODES):
        if time.monotonic() > end:
            return
        nearest = np.argsort(problem.km_from([state.rng.choice(np.flatnonzero(busy))]))
        part = np.zeros(len(busy), dtype=bool)
        part[nearest[busy[nearest].cumsum() <= PART_NODES]] = True
        cool(state, annealer, min(moves_per_node, PART_MOVES_PER_NODE) * PART_NODES, end, part, annealer.cost)


def cool(
    state: WorkerState,
    annealer: Annealer,
    moves: int,
    end: float,
    part: np.ndarray | None = None,
    worst: float = np.inf,
    hot: float | None = None,
) -> None:
    """Ends at the cheapest flows that it met, or else at its last if they cost at most `worst`. Hastens to `end`."""
    hot = hot or MILDEST * (HOTTEST / MILDEST) ** state.rng.random()
    started = time.monotonic()
    unit = annealer.typical_pipe_cost(part)
    done = 0
    best = first = annealer.snapshot()
    while (progress := max(done / moves, (time.monotonic() - started) / max(end - started, 1e-9))) < 1:
        state.check()
        annealer.move(MOVES_AT_ONCE, unit * hot * (COLDEST / hot) ** progress, part)
        done += MOVES_AT_ONCE
        if is_below(annealer.cost, best.cost, 1e-9):
            best = annealer.snapshot()
    if best is not first or annealer.cost > worst:
        annealer.restore(best)
