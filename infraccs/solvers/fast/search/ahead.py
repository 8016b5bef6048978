"""Estimates of what is still ahead of CO₂ at each node. They steer the repair's search for a path, as in A*."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from infraccs.solvers.fast.arcs import Arcs

from .facts import PER_MTPA, TOLL, Facts
from .flows import Flows


def cost_ahead(facts: Facts, arcs: Arcs, flows: Flows) -> np.ndarray:
    """For a further Mt/y in all years, to any sink in use, with each route at the slope of its present size."""
    links = len(facts.km)
    nodes = len(facts.capture)
    peak = np.abs(flows.rate[arcs.pipe]).max(axis=1)
    piece = arcs.pipe.copy()
    for _ in range(facts.pieces.max(initial=1) - 1):
        piece += (peak > facts.sizes[piece, 1]) & (piece < arcs.pipe + facts.pieces[arcs.pipe] - 1)
    cost = facts.prices[piece, 0, PER_MTPA] + facts.prices[piece, :, TOLL + arcs.way].sum(axis=1)
    graph = sparse.csr_array((np.maximum(cost, 1e-12), arcs.head, arcs.first), (nodes, nodes))
    sinks = np.flatnonzero(flows.rate[links:].any(axis=1))
    if not len(sinks):
        return np.zeros(nodes)
    ahead = dijkstra(graph, indices=sinks, min_only=True)
    return np.where(np.isfinite(ahead) & (facts.capacity == 0), ahead, 0)
