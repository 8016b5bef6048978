"""A plan as flows alone, which the annealer changes and changes back. The pipes follow from the flows."""

from typing import NamedTuple

import numpy as np

from infraccs.kernels import inner, kernel
from infraccs.optimise.arcs import Arcs
from infraccs.optimise.network import NOISE_MTPA, Network


class Facts(NamedTuple):
    """`lasting` is the share of a cost that falls on each step: its discount factor less the next one's."""

    km: np.ndarray
    first_step: np.ndarray
    forced: np.ndarray
    discount: np.ndarray
    lasting: np.ndarray
    span: np.ndarray
    fixed: float
    per_mtpa: float
    capture: np.ndarray
    injectivity: np.ndarray
    capacity: np.ndarray

    @classmethod
    def of(cls, network: Network) -> "Facts":
        discount = network.discount_factor
        return cls(
            network.effective_km.copy(),
            (~network.may_build).sum(axis=1),
            network.forced_mtpa.copy(),
            discount.copy(),
            discount - np.r_[discount[1:], 0] + 0.02 * discount,
            network.span_years.copy(),
            float(network.fixed_cost_per_km),
            float(network.capacity_cost_per_km),
            network.capture_mtpa.copy(),
            network.injectivity_mtpa.copy(),
            network.capacity_mt.copy(),
        )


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
    def empty(cls, network: Network) -> "Flows":
        rows, steps = len(network.pipe_ids) + len(network.node_ids), len(network.years)
        return cls(
            np.zeros((rows, steps)),
            np.zeros(rows),
            np.zeros_like(network.capture_mtpa, order="C"),
            np.zeros((rows, steps)),
            np.zeros(rows + 1, dtype=np.int64),
            np.zeros(rows, dtype=np.bool_),
            np.zeros((3, steps + 1)),
        )


@inner
def cost_per_km(facts: Facts, flows: Flows, pipe: int, sign: float, extra: np.ndarray, fixed: float) -> float:
    """The cheapest pipes for a route's flows plus `sign` · `extra`, by dynamic programming over the record flows."""
    steps, records, peak, best = flows.steps, 0, 0.0, 0.0
    for t in range(len(extra)):
        flow = max(abs(flows.rate[pipe, t] + sign * extra[t]), facts.forced[pipe, t])
        if flow > peak + NOISE_MTPA:
            # A pipe laid now comes on top of the cheapest way to carry the last record.
            steps[0, records] = best + facts.discount[t] * (fixed - facts.per_mtpa * peak)
            steps[1, records] = facts.discount[t] * facts.per_mtpa
            records += 1
            peak, best = flow, np.inf
            for k in range(records):
                best = min(best, steps[0, k] + steps[1, k] * peak)
    return best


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


@kernel
def settle(facts: Facts, flows: Flows, allowed_rise: float) -> float:
    """Keeps the changes if the cost rises by no more than this, and else undoes them. Gives the rise that is kept."""
    rise = 0.0
    for k in range(1, flows.changed[0] + 1):
        row = flows.changed[k]
        if row < len(facts.km):
            rise += facts.km[row] * cost_per_km(facts, flows, row, 0.0, facts.span, facts.fixed) - flows.cost[row]
    for k in range(1, flows.changed[0] + 1):
        row = flows.changed[k]
        flows.is_changed[row] = False
        if rise > allowed_rise:
            for t in range(flows.rate.shape[1]):
                flows.rate[row, t] = flows.before[row, t]
        elif row < len(facts.km):
            flows.cost[row] = facts.km[row] * cost_per_km(facts, flows, row, 0.0, facts.span, facts.fixed)
    flows.changed[0] = 0
    return rise if rise <= allowed_rise else 0.0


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

    @classmethod
    def of(cls, network: Network) -> "Scratch":
        nodes, arcs, steps = len(network.node_ids) + 1, 2 * len(network.pipe_ids) + 2, len(network.years)
        seen, path, arc_to, region, heap_node = (np.zeros(n, dtype=np.int64) for n in (*[nodes] * 4, arcs))
        distance, heap_key, load, taken = (np.zeros(n) for n in (nodes, arcs, steps, steps))
        return cls(seen, path, arc_to, distance, heap_key, heap_node, load, taken, region)
