"""Two ways to turn a set of nodes into one whose cut the point breaks. Any set gives a true cut."""

import numpy as np

from infraccs.runtime.kernels import inner, kernel
from infraccs.solvers.fast.arcs import Arcs

from .cuts import EXCESS, MIN_EXCESS_MTPA, NEEDS_ROWS, RELIEF, Cuts, fill_needs, min_term, sum_nodes

PATIENCE = 8
MAX_FLIPS = 100
MAX_PATHS = 300
GROWTH = 0.05


@kernel
def widen_to_bottleneck(
    arcs: Arcs,
    nodes: np.ndarray,
    point: np.ndarray,
    cuts: Cuts,
    needs: np.ndarray,
    ints: np.ndarray,
    floats: np.ndarray,
) -> None:
    """Sends each set's excess to storage by maximum flow. If some is left, the set takes in all that it can reach."""
    queue = ints[0]
    arc_to = ints[1]
    sent = floats[0]
    holds = floats[1]  # by arc, and below 0 until it is worked out
    for k in range(len(cuts.step)):
        step = cuts.step[k]
        sum_nodes(nodes, cuts.inside[k], needs)
        left = needs[EXCESS, step] - fill_needs(needs, step, cuts.earlier[k])
        members = 0
        small = 1e-3 * left
        for arc in range(len(arcs.pipe)):
            sent[len(nodes) + arcs.pipe[arc]] = 0  # by node, then by pipe
            holds[arc] = -1
        for node in range(len(nodes)):
            arc_to[node] = -2
            sent[node] = 0
            if cuts.inside[k, node]:
                queue[members] = node
                arc_to[node] = -1
                members += 1
        for _ in range(MAX_PATHS if left > MIN_EXCESS_MTPA else 0):
            done = 0
            size = members
            node = 0
            room = 0.0
            while done < size and room <= small:
                node = queue[done]
                room = -nodes[node, step, EXCESS] - sent[node] if done >= members else 0.0
                done += 1
                for arc in range(arcs.first[node], arcs.first[node + 1]):
                    if arc_to[arcs.head[arc]] == -2 and _spare(arcs, point, needs, sent, holds, arc, step) > small:
                        queue[size] = arcs.head[arc]
                        arc_to[arcs.head[arc]] = arc
                        size += 1
            if room <= small:
                for j in range(size):
                    cuts.inside[k, queue[j]] = True
                break
            part = min(left, room)
            here = node
            while arc_to[here] >= 0:
                part = min(part, _spare(arcs, point, needs, sent, holds, arc_to[here], step))
                here = arcs.tail[arc_to[here]]
            sent[node] += part
            while arc_to[node] >= 0:
                sent[len(nodes) + arcs.pipe[arc_to[node]]] += part * (1 - 2 * arcs.way[arc_to[node]])
                node = arcs.tail[arc_to[node]]
            left -= part
            if left <= 10 * small:
                break
            for j in range(members, size):
                arc_to[queue[j]] = -2


@inner
def _spare(
    arcs: Arcs, point: np.ndarray, needs: np.ndarray, sent: np.ndarray, holds: np.ndarray, arc: int, step: int
) -> float:
    pipe = arcs.pipe[arc]
    way = arcs.way[arc]
    if holds[arc] < 0:
        holds[arc] = min_term(point, pipe, way, step, needs)
    return holds[arc] - sent[len(arcs.first) - 1 + pipe] * (1 - 2 * way)


@kernel
def improve_by_flips(
    arcs: Arcs,
    nodes: np.ndarray,
    point: np.ndarray,
    cuts: Cuts,
    needs: np.ndarray,
    ints: np.ndarray,
    floats: np.ndarray,
    seed: int,
) -> None:
    """Tabu search: moves one node across the set's edge at a time, and ends at the set whose cut is met least."""
    np.random.seed(seed)
    members = ints[0]
    leaving = ints[1]
    frontier = ints[2]
    flips = ints[3]
    tabu_until = ints[4]
    listed = ints[5]
    for k in range(len(cuts.step)):
        inside = cuts.inside[k]
        step = cuts.step[k]
        known = 0
        sum_nodes(nodes, cuts.inside[k], needs)
        for node in range(len(nodes)):
            tabu_until[node] = listed[node] = -1
            if inside[node]:
                members[known] = node  # all that were ever inside, each once
                known += 1
        ever_inside = ints[6]
        for node in range(len(nodes)):
            ever_inside[node] = inside[node]
        least = np.inf
        best_flips = 0
        done = 0
        while done < min(MAX_FLIPS, best_flips + PATIENCE):
            arc_count = 0
            node_count = 0
            for j in range(known):
                for arc in range(arcs.first[members[j]], arcs.first[members[j] + 1] * inside[members[j]]):
                    if not inside[arcs.head[arc]]:
                        leaving[arc_count] = arc
                        arc_count += 1
                        for node in (members[j], arcs.head[arc]):
                            if tabu_until[node] < done and listed[node] != done:
                                frontier[node_count] = node
                                listed[node] = done
                                node_count += 1
            if needs[EXCESS, step] <= MIN_EXCESS_MTPA and done > 0:
                break
            fixed, growing = _weigh_edge(arcs, point, cuts, k, needs, leaving[:arc_count], floats)
            met = (fixed + growing + fill_needs(needs, step, cuts.earlier[k])) / max(
                needs[EXCESS, step], MIN_EXCESS_MTPA
            )
            if met < least - 1e-6 and needs[EXCESS, step] > MIN_EXCESS_MTPA:
                least = met
                best_flips = done
            chosen = -1
            chosen_met = np.inf
            for j in range(node_count):
                met = _met_after_flip(arcs, nodes, point, cuts, k, needs, frontier[j], fixed, growing, floats)
                met += 0.02 * np.random.random()
                if met < chosen_met:
                    chosen = frontier[j]
                    chosen_met = met
            if chosen < 0:
                break
            for t in range(step + 1):
                needs[EXCESS, t] += nodes[chosen, t, EXCESS] * (1 - 2 * inside[chosen])
                needs[RELIEF, t] += nodes[chosen, t, RELIEF] * (1 - 2 * inside[chosen])
            if not ever_inside[chosen]:
                members[known] = chosen
                ever_inside[chosen] = 1
                known += 1
            inside[chosen] = not inside[chosen]
            flips[done] = chosen
            tabu_until[chosen] = done + 3 + int(8 * np.random.random())
            done += 1
        for j in range(best_flips, done):
            inside[flips[j]] = not inside[flips[j]]


@inner
def _weigh_edge(
    arcs: Arcs, point: np.ndarray, cuts: Cuts, k: int, needs: np.ndarray, leaving: np.ndarray, parts: np.ndarray
) -> tuple[float, float]:
    """Splits the terms of the arcs that leave the set into a part that is fixed and one that grows with the excess.

    `parts` gets them by the far end's node and by the near end's, as a flip of either takes those arcs out of the cut.
    """
    step = cuts.step[k]
    more = needs[NEEDS_ROWS:]
    for t in range(step + 1):
        more[EXCESS, t] = needs[EXCESS, t] * (1 + GROWTH)
    fill_needs(needs, step, cuts.earlier[k])
    fill_needs(more, step, cuts.earlier[k])
    for arc in leaving:
        for node in (arcs.tail[arc], arcs.head[arc]):
            parts[0, node] = parts[1, node] = 0
    fixed = growing = 0.0
    for arc in leaving:
        term = min_term(point, arcs.pipe[arc], arcs.way[arc], step, needs)
        grows = (min_term(point, arcs.pipe[arc], arcs.way[arc], step, more) - term) / GROWTH
        fixed += term - grows
        growing += grows
        for node in (arcs.tail[arc], arcs.head[arc]):
            parts[0, node] += term - grows
            parts[1, node] += grows
    return fixed, growing


@inner
def _met_after_flip(
    arcs: Arcs,
    nodes: np.ndarray,
    point: np.ndarray,
    cuts: Cuts,
    k: int,
    needs: np.ndarray,
    node: int,
    fixed: float,
    growing: float,
    parts: np.ndarray,
) -> float:
    """An estimate: the terms of the arcs that stay in the cut are taken to be linear in the excess."""
    step = cuts.step[k]
    after = needs[NEEDS_ROWS:]
    sign = 1 - 2 * cuts.inside[k, node]
    for t in range(step + 1):
        after[EXCESS, t] = needs[EXCESS, t] + sign * nodes[node, t, EXCESS]
        after[RELIEF, t] = needs[RELIEF, t] + sign * nodes[node, t, RELIEF]
    if after[EXCESS, step] <= MIN_EXCESS_MTPA:
        return np.inf
    total = fill_needs(after, step, cuts.earlier[k]) + fixed - parts[0, node]
    total += (growing - parts[1, node]) * after[EXCESS, step] / max(needs[EXCESS, step], MIN_EXCESS_MTPA)
    for arc in range(arcs.first[node], arcs.first[node + 1]):
        if cuts.inside[k, arcs.head[arc]] == cuts.inside[k, node]:
            total += min_term(point, arcs.pipe[arc], arcs.way[arc] ^ (sign < 0), step, after)
    return total / after[EXCESS, step]
