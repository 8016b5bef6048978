"""One move of the annealer, by destroy and repair: the flows of a few neighbouring nodes are routed again."""

import math

import numpy as np

from infraccs.runtime.kernels import inner, kernel, whole
from infraccs.solvers.fast.arcs import Arcs

from .destroy import remove_flow
from .facts import Facts
from .flows import Flows, Scratch, change, outflow, peak, settle
from .repair import route_waiting

MAX_NODES = 12


@kernel
def make_moves(
    facts: Facts, arcs: Arcs, flows: Flows, scratch: Scratch, centres: np.ndarray, temperature: float, seed: int
) -> float:
    """A move around each centre. Gives the rise in cost. At an infinite temperature it routes what is waiting."""
    np.random.seed(seed)
    rise = 0.0
    for k in range(len(centres)):
        scratch.region[0] = centres[k]
        count = whole(1)
        avoided = whole(-1)
        if temperature < np.inf:
            count = spread(arcs, flows, scratch)
            avoided = _destroy(facts, arcs, flows, scratch, count)
        placed = True
        largest_first = np.random.random() < 0.5
        for left in range(count, 0, -1):
            node = _draw(facts, flows, scratch, left, largest_first)
            placed = placed and route_waiting(facts, arcs, flows, scratch, node, avoided)
            for t in range(len(facts.span)):
                flows.waiting[node, t] = 0
        if not placed and temperature == np.inf:
            return np.inf
        kept = settle(facts, flows, -temperature * math.log(np.random.random()) if placed else -np.inf)
        rise += kept if kept < np.inf else 0.0
    return rise


@inner
def spread(arcs: Arcs, flows: Flows, scratch: Scratch) -> int:
    """Grows the region from its first node, mostly along pipes that are there."""
    region = scratch.region
    count = 1
    wanted = 1 + int(MAX_NODES * np.random.random() ** 2)
    across_country = np.random.random()
    scratch.seen[-1] += 1
    scratch.seen[region[0]] = scratch.seen[-1]
    for _ in range(10 * (wanted - 1)):
        node = region[int(np.random.random() * count)]
        if count < wanted and arcs.first[node + 1] > arcs.first[node]:
            arc = arcs.first[node] + int(np.random.random() * (arcs.first[node + 1] - arcs.first[node]))
            head = arcs.head[arc]
            if scratch.seen[head] != scratch.seen[-1] and (
                flows.cost[arcs.pipe[arc]] > 0 or np.random.random() < across_country
            ):
                scratch.seen[head] = scratch.seen[-1]
                region[count] = head
                count += 1
    return count


@inner
def _destroy(facts: Facts, arcs: Arcs, flows: Flows, scratch: Scratch, count: int) -> int:
    """Removes the region's own capture in some years, or all that passes through it, or only the growth in that.

    Gives a pipe to avoid, or -1.
    """
    first = 0
    last = len(facts.span)
    turn = int(np.random.random() * 5040)
    years = np.random.random()
    if years < 0.25:
        first = int(np.random.random() * last)
    elif years < 0.35:
        last = 1 + int(np.random.random() * last)
    kind = np.random.random()
    avoided = -1
    offered = 0
    own_only = kind < 0.3
    growth_only = kind > 0.7
    if growth_only:
        first = int(len(facts.span) * np.random.random() ** 0.5)
        last = len(facts.span)
    for k in range(count):
        node = scratch.region[k]
        for t in range(first, last):
            if own_only:
                remove_flow(arcs, flows, scratch, node, t, facts.capture[node, t], whole(-1), turn)
                continue
            for arc in range(arcs.first[node], arcs.first[node + 1]):
                flow = outflow(arcs, flows, arc, t) - (peak(flows, arcs.pipe[arc], first) if growth_only else 0.0)
                if flow > 0:
                    remove_flow(arcs, flows, scratch, node, t, flow, arc, turn)
                    offered += 1
                    if np.random.random() * offered < 1:
                        avoided = arcs.pipe[arc]
    if not own_only and not growth_only:
        for k in range(count):
            node = scratch.region[k]
            for t in range(first, last):
                stored = flows.rate[len(facts.km) + node, t]
                if stored > 0:
                    flows.waiting[node, t] += stored
                    change(flows, len(facts.km) + node, t, -stored)
    return avoided if np.random.random() < 0.3 else -1


@inner
def _draw(facts: Facts, flows: Flows, scratch: Scratch, left: int, largest_first: bool) -> int:
    """Removes one of the first `left` nodes of the region: any, or one of those with the most waiting."""
    region = scratch.region
    chosen = 0
    most = -1.0
    for k in range(left):
        weight = 0.0 if largest_first else 1.0
        for t in range(len(facts.span) if largest_first else 0):
            weight += facts.lasting[t] * flows.waiting[region[k], t]
        weight = weight * np.random.random()
        if weight > most:
            chosen = k
            most = weight
    node = region[chosen]
    region[chosen] = region[left - 1]
    return node
