"""A local search for a cheaper flow: each branch in turn is taken out, and laid again along its cheapest path."""

from typing import NamedTuple

import numpy as np

from .curve import NO_FLOW_MTPA, CostCurve
from .paths import NO_STORE, Arcs, Labels, cheapest_store

MAX_ROUNDS = 6
MIN_GAIN = 1e-3  # of the cost, for a round to be followed by another


class Flow(NamedTuple):
    """`pairs` of vertices are distinct edges, and `flow_mtpa` runs from the first to the second.

    `spare_mtpa` and `stored_mtpa` go by vertex.
    """

    pairs: np.ndarray
    effective_km: np.ndarray
    flow_mtpa: np.ndarray
    stored_mtpa: np.ndarray
    spare_mtpa: np.ndarray


def reroute(start: Flow, curve: CostCurve) -> np.ndarray:
    """The flow by edge. It takes the same from each source, keeps within each store's room, and costs no more."""
    search = _Search(start, curve)
    for _ in range(MAX_ROUNDS):
        before = search.cost
        for arc in search.branches():
            search.lay_again(arc)
        if search.cost >= before * (1 - MIN_GAIN):
            break
    return search.flow[search.forward]


class _Search:
    """Each edge is two arcs with opposite flows. The arcs are sorted by their tails."""

    def __init__(self, start: Flow, curve: CostCurve) -> None:
        count = len(start.stored_mtpa)
        arcs = np.vstack([start.pairs, start.pairs[:, ::-1]])
        order = np.lexsort(arcs.T[::-1])
        self.forward, backward = np.argsort(order).reshape(2, -1)
        self.twin = np.concatenate([backward, self.forward])[order]
        self.tail, self.head = arcs[order].T.copy()
        self.km = np.tile(start.effective_km, 2)[order]
        self.first_arc = np.searchsorted(self.tail, np.arange(count + 1))
        self.arcs = Arcs(self.first_arc, self.head, self.km, curve.flow_mtpa, curve.cost_per_km)
        self.labels = Labels.of(count)
        self.curve = curve
        self.flow = np.concatenate([start.flow_mtpa, -start.flow_mtpa])[order]
        self.stored = start.stored_mtpa.copy()
        self.max_stored = start.stored_mtpa + start.spare_mtpa
        self.cost = self._cost()

    def branches(self) -> list[int]:
        """The arcs at which a flow starts, grows or shrinks, the smallest flow first."""
        used = np.flatnonzero(self.flow > NO_FLOW_MTPA)
        max_inflow = np.zeros(len(self.stored))
        np.maximum.at(max_inflow, self.head[used], self.flow[used])
        starts = used[np.abs(self.flow[used] - max_inflow[self.tail[used]]) > NO_FLOW_MTPA]
        return starts[np.argsort(self.flow[starts], kind="stable")].tolist()

    def lay_again(self, arc: int) -> None:
        """Takes the arc's flow out all the way to storage, and sends it anew. That is kept only if it is cheaper."""
        mtpa = self.flow[arc]
        if mtpa <= NO_FLOW_MTPA:
            return
        before = self.flow.copy(), self.stored.copy()
        if self._withdraw(arc) and self._send(self.tail[arc], mtpa) and (cost := self._cost()) < self.cost:
            self.cost = cost
        else:
            self.flow, self.stored = before

    def _withdraw(self, arc: int) -> bool:
        """Whether it succeeds, which it does not where the flow runs in a circle."""
        while self.flow[arc] > NO_FLOW_MTPA:
            path = [arc]
            vertex = self.head[arc]
            while self.stored[vertex] <= NO_FLOW_MTPA:
                first = self.first_arc[vertex]
                path.append(first + self.flow[first : self.first_arc[vertex + 1]].argmax())
                if self.flow[path[-1]] <= NO_FLOW_MTPA or len(path) > len(self.stored):
                    return False
                vertex = self.head[path[-1]]
            self._push(path, vertex, -min(self.flow[path].min(), self.stored[vertex]))
        return True

    def _send(self, source: int, mtpa: float) -> bool:
        """Whether it succeeds. What the first store has no room for goes to the next."""
        while mtpa > NO_FLOW_MTPA:
            room = self.max_stored - self.stored
            store = cheapest_store(self.arcs, self.flow, room, source, mtpa, self.labels)
            if store == NO_STORE:
                return False
            path = []
            vertex = store
            while vertex != source:
                path.append(self.labels.last_arc[vertex])
                vertex = self.tail[path[-1]]
            sent = min(room[store], mtpa)
            self._push(path, store, sent)
            mtpa -= sent
        return True

    def _push(self, path: list[int], store: int, mtpa: float) -> None:
        self.flow[path] += mtpa
        self.flow[self.twin[path]] -= mtpa
        self.stored[store] += mtpa

    def _cost(self) -> float:
        used = np.flatnonzero(self.flow > NO_FLOW_MTPA)
        return float(self.curve.cost(self.flow[used]) @ self.km[used])
