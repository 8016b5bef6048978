"""A quick bound: each tonne goes to the nearest sink, at the least that any pipe costs for a tonne when it is full."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from infraccs.model.problem import Problem
from infraccs.solvers.fast.without_transport import without_transport
from infraccs.solvers.matrices import OF_LINKS, Matrices

from .duality import bound_from


def bound_by_carriage(problem: Problem, model: Matrices) -> float:
    """It takes seconds where the relaxation would take hours. All of the model's limits must be finite."""
    if (carriage := min_carriage(problem, model)) is None:
        return -np.inf
    costs = {name: np.zeros(model.columns[name].shape) for name in OF_LINKS}
    costs["chosen"] = model.cost[model.columns["chosen"]] + carriage[problem.plants.node]
    costs["unstored"] = model.cost[model.columns["unstored"]] - carriage[problem.shortfalls.node]
    priced = model.with_costs(costs)
    _, multipliers = without_transport(problem, priced)
    return bound_from(priced, multipliers) + float((carriage * problem.nodes.capture_mtpa).sum())


def min_carriage(problem: Problem, model: Matrices) -> np.ndarray | None:
    """By node and step, for a Mt/y. There is none if some link might pay for being used.

    Capacity that is laid in a step serves all later ones. So its price is split among them, each bearing the fall in
    price until the next.
    """
    links = problem.links
    names = "built", "added", "forward", "backward"
    fixed, per_mtpa, forward, backward = (model.cost[model.columns[name]] for name in names)
    largest = np.minimum(links.max_mtpa[:, None], model.upper[model.columns["added"]])
    size = np.where(fixed < 0, links.min_mtpa[:, None], largest)
    price = np.minimum.accumulate(per_mtpa + fixed / np.maximum(size, 1e-12), axis=1)
    tolls = np.minimum(forward, backward)
    if (price < 0).any() or (tolls < 0).any():
        return None
    by_link = np.where(largest.cumsum(axis=1) > 0, tolls - np.diff(price, append=0), np.inf)
    # Of several links between two nodes, only the cheapest counts.
    pairs, pair_of = np.unique(np.sort(np.c_[links.from_node, links.to_node]), axis=0, return_inverse=True)
    by_pair = np.full((len(pairs), problem.steps), np.inf)
    np.minimum.at(by_pair, pair_of.ravel(), by_link)
    carriage = np.zeros((len(problem.nodes), problem.steps))
    for t in np.flatnonzero(problem.max_stored_mtpa.any(axis=0)):
        graph = sparse.csr_array((by_pair[:, t], pairs.T), shape=(len(carriage),) * 2)
        sinks = np.flatnonzero(problem.max_stored_mtpa[:, t])
        carriage[:, t] = dijkstra(graph, directed=False, indices=sinks, min_only=True)
    return np.where(np.isfinite(carriage), carriage, 0)
