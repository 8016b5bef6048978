"""A fresh start from the relaxation.

A trunk line pays only once many plants use it, and no move of the annealer leads there. The relaxation sees the whole.
"""

import numpy as np

from infraccs.model.part import running_max
from infraccs.model.problem import Problem
from infraccs.solvers.fast.without_transport import without_transport
from infraccs.solvers.matrices import Matrices
from infraccs.solvers.rounding import plan_with, values_of
from infraccs.solvers.workers.state import WorkerState

from .annealer import Annealer
from .cooling import MILDEST, cool, end_of_round
from .facts import Prices

Arrays = dict[str, np.ndarray]

MAX_DISCOUNT = 0.9
GUIDED_MOVES_PER_NODE = 3
NEAR_INCUMBENT = 0.4  # of the restarts
FAR_KM = 1e5  # stands for a plant that no route joins to a sink


def restart(state: WorkerState, annealer: Annealer, moves_per_node: int) -> bool:
    """Builds a plan along the relaxation's routes, and anneals it at the true prices. Gives whether it could."""
    if state.relaxed is None:
        return False
    problem = state.job.problem
    values = state.relaxed.values
    if state.plan is not None and state.rng.random() < NEAR_INCUMBENT:
        values = (values + values_of(state.job.model, state.plan)) / 2
    relaxed = {name: values[places] for name, places in state.job.model.columns.items()}
    guided = Annealer(problem, state.rng, guided_prices(problem, relaxed, state.rng))
    if guided.construct(rounded_capture(problem, relaxed, state.rng)):
        nodes = len(problem.nodes)
        end = end_of_round(state)
        cool(state, guided, GUIDED_MOVES_PER_NODE * nodes, end, hot=MILDEST)
        annealer.take_over(guided)
        cool(state, annealer, moves_per_node * nodes, end, hot=state.rng.uniform(2, 5) * MILDEST)
        state.offer(plan_with(problem, state.job.model, annealer.decisions))
    return True


def first_capture(problem: Problem, model: Matrices, rng: np.random.Generator) -> np.ndarray:
    """For where there is no relaxation yet: each tonne pays for a trunk line's share of the way to the nearest sink."""
    if not problem.plants:
        return problem.plants.max_mtpa
    links = problem.links
    prices = problem.objective
    rates = problem.potential_mtpa.max(axis=1)
    # Between the source that a tonne comes from on average, and all that is captured.
    trunk_mtpa = np.sqrt(rates @ rates / (rates.sum() or 1) * problem.needs.total_mtpa.max()) or 1
    is_typical = links.has("is_new_pipe") & (links.min_mtpa <= trunk_mtpa) & (links.effective_km > 0)
    per_km = (prices["built"] / trunk_mtpa + prices["added"])[is_typical] / links.effective_km[is_typical, None]
    from_then = np.median(per_km, axis=0) if is_typical.any() else np.zeros(problem.steps)
    km = problem.km_from(np.flatnonzero(problem.max_stored_mtpa.any(axis=1)).tolist())[problem.plants.node]
    carriage = np.minimum(km, FAR_KM)[:, None] * -np.diff(from_then, append=0)
    values, _ = without_transport(problem, model.with_costs({"chosen": prices["chosen"] + carriage}))
    return rounded_capture(problem, {"chosen": values[model.columns["chosen"]]}, rng)


def guided_prices(problem: Problem, relaxed: Arrays, rng: np.random.Generator) -> Prices:
    """The more of a pipe the relaxation lays, or of a store it opens, the less of its fixed cost is left."""
    prices = problem.objective
    gain = rng.uniform(1, 2)
    laid = np.minimum(gain * relaxed["built"].cumsum(axis=1), MAX_DISCOUNT)
    opened = np.minimum(relaxed["opened"][:, -1:], MAX_DISCOUNT)
    built = np.minimum(prices["built"], prices["built"] * (1 - laid))
    return {**prices, "built": built, "opened": prices["opened"] * (1 - opened)}


def rounded_capture(problem: Problem, relaxed: Arrays, rng: np.random.Generator) -> np.ndarray:
    """Plants run in full where the relaxation uses them most: as many as the targets take, or as it pays to."""
    plants = problem.plants
    share = relaxed["chosen"] / np.maximum(plants.max_mtpa, 1e-12)
    pays = problem.objective["chosen"] < 0
    chosen = plants.max_mtpa * (running_max(share > rng.uniform(0.3, 0.6)) & pays)
    counts = problem.targets.counts(problem)[:, plants.node]
    for t in range(problem.steps):
        is_equipped = chosen[:, :t].any(axis=1)
        order = np.argsort(-(share[:, t] + is_equipped + 0.1 * rng.random(len(plants))))
        for target in np.argsort(counts.sum(axis=1)):
            lacking = problem.targets.lacking_mtpa(problem, problem.captured_mtpa(chosen))[target, t]
            spare = ((plants.max_mtpa - chosen)[:, t] * counts[target])[order]
            chosen[order, t] += np.clip(lacking - (spare.cumsum() - spare), 0, spare)
    return chosen
