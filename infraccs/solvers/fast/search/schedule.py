"""Shares the search's time between annealing and large-neighbourhood search, by what each has gained lately."""

import time
from collections.abc import Callable

import numpy as np

from infraccs.solvers.rounding import plan_with
from infraccs.solvers.workers.state import WorkerState

from .annealer import Annealer
from .cooling import FIRST_MOVES_PER_NODE, anneal
from .guided import first_capture, restart
from .lagrangian import LagrangianAnnealing
from .neighbourhoods import Neighbourhoods

MAX_MOVES_PER_NODE = 2000
EVEN_SHARE = 0.5  # of the time is shared evenly, whatever the gains

# Does one round, and says whether it could.
Heuristic = Callable[[], bool]


def search(state: WorkerState) -> None:
    heuristics = _heuristics(state)
    seconds = np.zeros(len(heuristics))
    gains = np.full(len(heuristics), 1e-12)
    while True:
        state.check()
        shares = EVEN_SHARE / len(heuristics) + (1 - EVEN_SHARE) * gains / gains.sum()
        for k in np.argsort(seconds / shares, kind="stable"):
            started = time.monotonic()
            cost = state.cost
            if heuristics[k]():
                taken = time.monotonic() - started + 1e-9
                seconds[k] += taken
                gains[k] = gains[k] / 2 + (cost - state.cost if cost < np.inf else 0) / taken + 1e-12
                break
        else:
            time.sleep(0.01)


def _heuristics(state: WorkerState) -> list[Heuristic]:
    problem = state.job.problem
    model = state.job.model
    neighbourhoods = Neighbourhoods(state)
    moves_per_node = FIRST_MOVES_PER_NODE // 2

    def longer() -> int:
        nonlocal moves_per_node
        moves_per_node = min(2 * moves_per_node, MAX_MOVES_PER_NODE)
        return moves_per_node

    if problem.side_rows:
        lagrangian = LagrangianAnnealing(state)

        def anneal_at_prices() -> bool:
            lagrangian.improve(longer())
            return True

        return [anneal_at_prices, neighbourhoods.improve, lambda: neighbourhoods.repair(lagrangian.trial)]

    annealer = Annealer(problem, state.rng)
    if annealer.construct(first_capture(problem, model, state.rng)):
        state.offer(plan_with(problem, model, annealer.decisions))

    def anneal_incumbent() -> bool:
        if (plan := state.plan) is not None:
            anneal(state, annealer, plan, longer())
            state.offer(plan_with(problem, model, annealer.decisions))
        return plan is not None

    restarts = 0

    def restart_from_relaxation() -> bool:
        nonlocal restarts
        is_done = restart(state, annealer, min(FIRST_MOVES_PER_NODE * 2**restarts, MAX_MOVES_PER_NODE))
        restarts += is_done
        return is_done

    return [restart_from_relaxation, anneal_incumbent, neighbourhoods.improve]
