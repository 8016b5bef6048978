"""Dijkstra's search for the cheapest way to a store. Unlike SciPy's, it prices arcs as it goes and stops early."""

from typing import NamedTuple

import numpy as np

from infraccs.runtime.kernels import inner, kernel

from .curve import NO_FLOW_MTPA

NO_STORE = -1


class Arcs(NamedTuple):
    """Sorted by tail, so that those of vertex v run from `first[v]` to `first[v + 1]`. The rest is the cost curve."""

    first: np.ndarray
    head: np.ndarray
    effective_km: np.ndarray
    curve_mtpa: np.ndarray
    curve_cost: np.ndarray


class Labels(NamedTuple):
    """By vertex. `queue` is a tournament tree, whose second half holds the costs of the vertices that wait."""

    cost: np.ndarray
    last_arc: np.ndarray
    queue: np.ndarray

    @classmethod
    def of(cls, vertices: int) -> "Labels":
        return cls(np.empty(vertices), np.empty(vertices, dtype=np.int64), np.empty(2 * vertices))


@kernel
def cheapest_store(arcs: Arcs, flow: np.ndarray, room: np.ndarray, source: int, mtpa: float, labels: Labels) -> int:
    """The store that costs least to reach for each tonne that it has room for. `labels.last_arc` leads back from it."""
    for vertex in range(len(room)):
        labels.cost[vertex] = np.inf
        labels.queue[2 * vertex] = np.inf
        labels.queue[2 * vertex + 1] = np.inf
    labels.cost[source] = 0.0
    _set(labels.queue, source, 0.0)
    of_new_pipe = _cost(arcs, mtpa)
    best = NO_STORE
    best_per_mtpa = np.inf
    while labels.queue[1] / mtpa < best_per_mtpa:
        vertex = _cheapest(labels.queue)
        _set(labels.queue, vertex, np.inf)
        cost = labels.cost[vertex]
        if room[vertex] > NO_FLOW_MTPA and cost / min(room[vertex], mtpa) < best_per_mtpa:
            best = vertex
            best_per_mtpa = cost / min(room[vertex], mtpa)
        for arc in range(arcs.first[vertex], arcs.first[vertex + 1]):
            head = arcs.head[arc]
            if labels.cost[head] <= cost:
                continue
            per_km = _cost(arcs, flow[arc] + mtpa) - _cost(arcs, flow[arc]) if flow[arc] else of_new_pipe
            # Against a flow, sending saves. Dijkstra's search takes no negative costs, so that counts as free.
            reached = cost + max(per_km, 0.0) * arcs.effective_km[arc]
            if reached < labels.cost[head]:
                labels.cost[head] = reached
                labels.last_arc[head] = arc
                _set(labels.queue, head, reached)
    return best


@inner
def _cost(arcs: Arcs, flow: float) -> float:
    """As `CostCurve.cost`, whose flows rise by a constant factor."""
    size = abs(flow)
    if size <= NO_FLOW_MTPA:
        return 0.0
    flows = arcs.curve_mtpa
    costs = arcs.curve_cost
    size = max(size, flows[0])
    k = min(int(np.log(size / flows[0]) / np.log(flows[1] / flows[0])), len(flows) - 2)
    return costs[k] + (costs[k + 1] - costs[k]) * (size - flows[k]) / (flows[k + 1] - flows[k])


@inner
def _set(queue: np.ndarray, vertex: int, cost: float) -> None:
    k = len(queue) // 2 + vertex
    queue[k] = cost
    while k > 1:
        k //= 2
        queue[k] = min(queue[2 * k], queue[2 * k + 1])


@inner
def _cheapest(queue: np.ndarray) -> int:
    k = 1
    while k < len(queue) // 2:
        k = 2 * k if queue[2 * k] == queue[k] else 2 * k + 1
    return k - len(queue) // 2
