"""The repair step: sends waiting CO₂ to storage by the path of least marginal cost, all years at once."""

import numpy as np

from infraccs.model.part import NOISE_MTPA
from infraccs.runtime.kernels import inner, whole
from infraccs.solvers.fast.arcs import Arcs

from .facts import LIMITED, Facts
from .flows import Flows, Scratch, change, cost_of, outflow, peak

MAX_PATHS = 200


@inner
def route_waiting(facts: Facts, arcs: Arcs, flows: Flows, scratch: Scratch, node: int, avoided: int) -> bool:
    """Whether room was found for all that waits at the node, without the pipe `avoided`."""
    load = scratch.load
    steps = len(scratch.load)
    # Now and then the early years go first, on their own: they may be better off on another path.
    last = steps if np.random.random() < 0.85 else int(np.random.random() * steps) + 1
    for _ in range(MAX_PATHS):
        first = steps
        for t in range(steps - 1, -1, -1):
            first = t if flows.waiting[node, t] > NOISE_MTPA else first
        if first == steps:
            return True
        if last <= first:
            last = steps
        for t in range(steps):
            load[t] = flows.waiting[node, t] if first <= t < last else 0.0
        if np.random.random() < 0.15:
            _keep_to_spare(arcs, flows, load, node)
        sink = _best_sink(facts, arcs, flows, scratch, node, first, avoided)
        if sink < 0:
            return False
        _send(facts, arcs, flows, scratch, node, sink)
    return False


@inner
def _keep_to_spare(arcs: Arcs, flows: Flows, load: np.ndarray, node: int) -> None:
    """Cuts the load to what one of the node's pipes can take without growing, if that is anything."""
    arc = arcs.first[node] + int(np.random.random() * (arcs.first[node + 1] - arcs.first[node]))
    if arc < arcs.first[node + 1]:
        size = peak(flows, arcs.pipe[arc], len(load))
        any_spare = False
        for t in range(len(load)):
            any_spare |= min(load[t], size - outflow(arcs, flows, arc, t)) > NOISE_MTPA
        for t in range(len(load) if any_spare else 0):
            load[t] = min(load[t], size - outflow(arcs, flows, arc, t))


@inner
def _best_sink(facts: Facts, arcs: Arcs, flows: Flows, scratch: Scratch, start: int, first: int, avoided: int) -> int:
    """Dijkstra's algorithm, up to the sink with the least cost for the share that it takes."""
    load = scratch.load
    seen = scratch.seen
    distance = scratch.distance
    # A new pipe may come to be shared, so its fixed cost is sometimes counted only in part.
    fixed = min(1.0, 0.2 + 2.5 * np.random.random())
    power = 0.3 + 1.7 * np.random.random()
    noise = 0.5 * np.random.random() ** 3
    weight = 0.0
    soonest = first
    for t in range(len(load) - 1, -1, -1):
        weight += facts.lasting[t] * load[t]
        soonest = t if load[t] > NOISE_MTPA else soonest
    # An estimate that is a little too high finds a good path sooner. Now and then, the search looks all round.
    haste = weight * min(1.2, 5 * np.random.random())
    new_per_km = -1.0
    best = -1
    best_score = np.inf
    seen[-1] += 2
    reached = seen[-1] - 1
    done = seen[-1]
    seen[start] = reached
    distance[start] = 1e-12
    size = _push(scratch, whole(0), distance[start], start)
    while size > 0 and scratch.heap_key[0] < best_score:
        node = scratch.heap_node[0]
        size = _pop(scratch, size)
        if seen[node] == done:
            continue
        seen[node] = done
        if facts.capacity[node] > 0:
            share = _fit(facts, flows, scratch, node) / weight
            if share > 0 and distance[node] / share**power < best_score:
                best = node
                best_score = distance[node] / share**power
        for arc in range(arcs.first[node], arcs.first[node + 1]):
            pipe = arcs.pipe[arc]
            head = arcs.head[arc]
            if seen[head] == done or facts.first_step[pipe] > first or pipe == avoided:
                continue
            if facts.traits[pipe] & LIMITED and _spare(facts, arcs, flows, arc, soonest) <= NOISE_MTPA:
                continue
            if seen[head] == reached and distance[head] <= distance[node]:
                continue
            if flows.is_changed[pipe] or flows.cost[pipe] > 0 or facts.km[pipe] == 0:
                rise = cost_of(facts, flows, pipe, 1.0 - 2 * arcs.way[arc], load, fixed)
                if flows.is_changed[pipe] or (fixed < 1 and flows.cost[pipe] > 0):
                    rise -= cost_of(facts, flows, pipe, 0.0, load, fixed)
                else:
                    rise -= flows.cost[pipe]
                rise = max(rise, 1e-9 * facts.km[pipe])
            else:
                if new_per_km < 0:
                    new_per_km = cost_of(facts, flows, pipe, 1.0, load, fixed) / facts.km[pipe]
                rise = new_per_km * facts.km[pipe]
            further = distance[node] + rise * (1 + noise * np.random.random())
            if seen[head] != reached or further < distance[head]:
                seen[head] = reached
                distance[head] = further
                scratch.arc_to[head] = arc
                size = _push(scratch, size, further + haste * scratch.ahead[head], head)
    return best


@inner
def _spare(facts: Facts, arcs: Arcs, flows: Flows, arc: int, t: int) -> float:
    return facts.limit[arcs.pipe[arc], arcs.way[arc]] - outflow(arcs, flows, arc, t)


@inner
def _fit(facts: Facts, flows: Flows, scratch: Scratch, node: int) -> float:
    """Puts in `taken` as much of the load as the node has room for, and gives its weight."""
    row = len(facts.km) + node
    room_mt = facts.capacity[node]
    weight = 0.0
    for t in range(len(facts.span)):
        room_mt -= facts.span[t] * flows.rate[row, t]
    for t in range(len(facts.span)):
        taken = min(scratch.load[t], facts.injectivity[node, t] - flows.rate[row, t])
        if facts.span[t] > 0:
            taken = min(taken, room_mt / facts.span[t])
        taken = taken if taken > NOISE_MTPA else 0.0
        scratch.taken[t] = taken
        room_mt -= facts.span[t] * taken
        weight += facts.lasting[t] * taken
    return weight


@inner
def _send(facts: Facts, arcs: Arcs, flows: Flows, scratch: Scratch, start: int, sink: int) -> None:
    """Sends the load along the path to the sink, filling the sinks that it passes."""
    length = 0
    node = sink
    while node != start:
        scratch.path[length] = scratch.arc_to[node]
        for t in range(len(facts.span) if facts.traits[arcs.pipe[scratch.path[length]]] & LIMITED else 0):
            scratch.load[t] = min(scratch.load[t], _spare(facts, arcs, flows, scratch.path[length], t))
        node = arcs.tail[scratch.arc_to[node]]
        length = length + 1
    for k in range(length, -1, -1):
        node = start if k == length else arcs.head[scratch.path[k]]
        if facts.capacity[node] > 0 and _fit(facts, flows, scratch, node) > 0:
            for t in range(len(facts.span)):
                taken = scratch.taken[t]
                if taken > 0:
                    scratch.load[t] -= taken
                    flows.waiting[start, t] -= taken
                    change(flows, len(facts.km) + node, t, taken)
                    for j in range(k, length):
                        change(flows, arcs.pipe[scratch.path[j]], t, taken * (1 - 2 * arcs.way[scratch.path[j]]))


# Numba's heapq needs lists, which a kernel cannot allocate.


@inner
def _push(scratch: Scratch, size: int, key: float, node: int) -> int:
    keys = scratch.heap_key
    nodes = scratch.heap_node
    k = size
    while k > 0 and keys[(k - 1) >> 1] > key:
        keys[k] = keys[(k - 1) >> 1]
        nodes[k] = nodes[(k - 1) >> 1]
        k = (k - 1) >> 1
    keys[k] = key
    nodes[k] = node
    return size + 1


@inner
def _pop(scratch: Scratch, size: int) -> int:
    keys = scratch.heap_key
    nodes = scratch.heap_node
    last = size - 1
    k = 0
    while 2 * k + 1 < last:
        child = 2 * k + 1
        if child + 1 < last and keys[child + 1] < keys[child]:
            child += 1
        if keys[child] >= keys[last]:
            break
        keys[k] = keys[child]
        nodes[k] = nodes[child]
        k = child
    keys[k] = keys[last]
    nodes[k] = nodes[last]
    return last
