"""A plan as flows alone, which the annealer changes and changes back. The pipes follow from the flows."""

from typing import NamedTuple

import numpy as np

from infraccs.model.part import ALMOST_ONE, NOISE_MTPA
from infraccs.runtime.kernels import inner, kernel
from infraccs.solvers.fast.arcs import Arcs

from .facts import CONCAVE, FIXED, PER_MTPA, STEPPED, TOLL, TOLLED, Facts


class Flows(NamedTuple):
    """`rate` has a row for each pipe's flow, then one for each node's storage. `waiting` is CO₂ not yet routed.

    The rows changed by a move are listed in `changed`, after their count, and their old values are in `before`.
    """

    rate: np.ndarray
    cost: np.ndarray
    waiting: np.ndarray
    before: np.ndarray
    changed: np.ndarray
    is_changed: np.ndarray
    steps: np.ndarray

    @classmethod
    def empty(cls, facts: Facts) -> "Flows":
        rows = len(facts.km) + len(facts.capture)
        steps = len(facts.span)
        return cls(
            np.zeros((rows, steps)),
            np.zeros(rows),
            np.zeros_like(facts.capture),
            np.zeros((rows, steps)),
            np.zeros(rows + 1, dtype=np.int64),
            np.zeros(rows, dtype=np.bool_),
            np.zeros((3, steps + 1)),
        )


@inner
def cost_of(facts: Facts, flows: Flows, pipe: int, sign: float, extra: np.ndarray, share: float) -> float:
    """The cheapest pipes for a route's flows plus `sign` · `extra`, by dynamic programming over the record flows.

    Only this `share` of a fixed cost is counted.
    """
    steps = flows.steps
    records = 0
    peak = 0.0
    best = 0.0
    traits = facts.traits[pipe]
    for t in range(len(extra)):
        flow = max(abs(flows.rate[pipe, t] + sign * extra[t]), facts.forced[pipe, t])
        if flow > peak + NOISE_MTPA:
            # A pipe laid now comes on top of the cheapest way to carry the last record.
            if traits & STEPPED:
                steps[0, records] = best
                steps[1, records] = peak
                steps[2, records] = t
            else:
                steps[1, records] = facts.prices[pipe, t, PER_MTPA]
                steps[0, records] = best + share * facts.prices[pipe, t, FIXED] - steps[1, records] * peak
            records += 1
            peak = flow
            best = np.inf
            for k in range(records):
                if traits & STEPPED:
                    best = min(best, steps[0, k] + _stepped(facts, pipe, int(steps[2, k]), peak - steps[1, k], share))
                else:
                    best = min(best, steps[0, k] + steps[1, k] * peak)
    for t in range(len(extra) if traits & TOLLED else 0):
        flow = flows.rate[pipe, t] + sign * extra[t]
        best += facts.prices[pipe, t, TOLL + (flow < 0)] * abs(flow)
    return best


@inner
def _stepped(facts: Facts, pipe: int, t: int, size: float, share: float) -> float:
    """The cheapest of the route's pieces for this size, with as many pipes as in `Links.count_for`."""
    least = np.inf
    last = pipe + facts.pieces[pipe] - 1
    if facts.traits[pipe] & CONCAVE and size <= facts.sizes[last, 1]:
        for link in range(pipe, last + 1):
            least = min(least, share * facts.prices[link, t, FIXED] + size * facts.prices[link, t, PER_MTPA])
        return least
    for link in range(pipe, last + 1):
        fixed = facts.prices[link, t, FIXED]
        smallest = facts.sizes[link, 0]
        count = max(np.ceil(size / facts.sizes[link, 1] * ALMOST_ONE), 1.0)
        if fixed < 0:
            count = max(count, np.floor(size / smallest / ALMOST_ONE))
        cost = count * min(fixed, share * fixed) + facts.prices[link, t, PER_MTPA] * max(size, count * smallest)
        least = min(least, cost)
    return least


@inner
def change(flows: Flows, row: int, t: int, by: float) -> None:
    if not flows.is_changed[row]:
        flows.is_changed[row] = True
        flows.changed[0] += 1
        flows.changed[flows.changed[0]] = row
        for step in range(flows.rate.shape[1]):
            flows.before[row, step] = flows.rate[row, step]
    rate = flows.rate[row, t] + by
    flows.rate[row, t] = rate if abs(rate) > NOISE_MTPA else 0.0


@inner
def rise_of(facts: Facts, flows: Flows) -> float:
    rise = 0.0
    for k in range(1, flows.changed[0] + 1):
        row = flows.changed[k]
        if row < len(facts.km):
            rise += cost_of(facts, flows, row, 0.0, facts.span, 1.0) - flows.cost[row]
    return rise


@kernel
def settle(facts: Facts, flows: Flows, allowed_rise: float) -> float:
    """Keeps the changes if the cost rises by no more than this, and gives the rise. Else it undoes them: infinity."""
    rise = rise_of(facts, flows)
    for k in range(1, flows.changed[0] + 1):
        row = flows.changed[k]
        flows.is_changed[row] = False
        if rise > allowed_rise:
            for t in range(flows.rate.shape[1]):
                flows.rate[row, t] = flows.before[row, t]
        elif row < len(facts.km):
            flows.cost[row] = cost_of(facts, flows, row, 0.0, facts.span, 1.0)
    flows.changed[0] = 0
    return rise if rise <= allowed_rise else np.inf


@inner
def outflow(arcs: Arcs, flows: Flows, arc: int, t: int) -> float:
    return flows.rate[arcs.pipe[arc], t] * (1 - 2 * arcs.way[arc])


@inner
def peak(flows: Flows, pipe: int, before: int) -> float:
    most = 0.0
    for t in range(before):
        most = max(most, abs(flows.rate[pipe, t]))
    return most


class Scratch(NamedTuple):
    """Working space. A node's `seen` holds the number of the last walk that met it, which is kept in the last entry."""

    seen: np.ndarray
    path: np.ndarray
    arc_to: np.ndarray
    distance: np.ndarray
    heap_key: np.ndarray
    heap_node: np.ndarray
    load: np.ndarray
    taken: np.ndarray
    region: np.ndarray
    ahead: np.ndarray

    @classmethod
    def of(cls, facts: Facts) -> "Scratch":
        nodes = len(facts.capture) + 1
        arcs = 2 * len(facts.km) + 2
        steps = len(facts.span)
        seen, path, arc_to, region, heap_node = (np.zeros(n, dtype=np.int64) for n in (*[nodes] * 4, arcs))
        distance, heap_key, load, taken = (np.zeros(n) for n in (nodes, arcs, steps, steps))
        return cls(seen, path, arc_to, distance, heap_key, heap_node, load, taken, region, np.zeros(nodes - 1))
