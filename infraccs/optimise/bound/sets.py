"""Two ways to turn a set of nodes into one whose cut the point breaks. Any set gives a true cut."""

import numpy as np

from infraccs.kernels import inner, kernel
from infraccs.optimise.arcs import Arcs

from .cuts import EXCESS, LEAST_EXCESS_MTPA, NEEDS_ROWS, RELIEF, Cuts, fill_needs, least_term, sum_nodes

PATIENCE = 8
MOST_FLIPS = 100
MOST_PATHS = 300


@kernel
def widen_to_bottleneck(
    arcs: Arcs, nodes: np.ndarray, point: np.ndarray, cuts: Cuts, needs: np.ndarray, ints: np.ndarray, sent: np.ndarray
) -> None:
    """Sends each set's excess to storage by maximum flow. If some is left, the set takes in all that it can reach."""
    queue, arc_to = ints[0], ints[1]
    for k in range(len(cuts.step)):
        step = cuts.step[k]
        sum_nodes(nodes, cuts.inside[k], needs)
        left, members = needs[EXCESS, step] - fill_needs(needs, step, cuts.earlier[k]), 0
        small = 1e-3 * left
        for row in range(len(sent)):  # by node, then by pipe
            sent[row] = 0
        for node in range(len(nodes)):
            arc_to[node] = -2
            if cuts.inside[k, node]:
                queue[members], arc_to[node] = node, -1
                members += 1
        for _ in range(MOST_PATHS if left > LEAST_EXCESS_MTPA else 0):
            done, size, node, room = 0, members, 0, 0.0
            while done < size and room <= small:
                node = queue[done]
                room = -nodes[node, step, EXCESS] - sent[node] if done >= members else 0.0
                done += 1
                for arc in range(arcs.first[node], arcs.first[node + 1]):
                    if arc_to[arcs.head[arc]] == -2 and _spare(arcs, point, needs, sent, arc, step) > small:
                        queue[size], arc_to[arcs.head[arc]] = arcs.head[arc], arc
                        size += 1
            if room <= small:
                for j in range(size):
                    cuts.inside[k, queue[j]] = True
                break
            part, here = min(left, room), node
            while arc_to[here] >= 0:
                part, here = min(part, _spare(arcs, point, needs, sent, arc_to[here], step)), arcs.tail[arc_to[here]]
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
def _spare(arcs: Arcs, point: np.ndarray, needs: np.ndarray, sent: np.ndarray, arc: int, step: int) -> float:
    pipe, way = arcs.pipe[arc], arcs.way[arc]
    return least_term(point, pipe, way, step, needs) - sent[len(arcs.first) - 1 + pipe] * (1 - 2 * way)


@kernel
def improve_by_flips(
    arcs: Arcs, nodes: np.ndarray, point: np.ndarray, cuts: Cuts, needs: np.ndarray, ints: np.ndarray, seed: int
) -> None:
    """Tabu search: moves one node across the set's edge at a time, and ends at the set whose cut is met least."""
    np.random.seed(seed)
    members, leaving, frontier, flips, tabu_until, listed = ints[0], ints[1], ints[2], ints[3], ints[4], ints[5]
    for k in range(len(cuts.step)):
        inside, step, known = cuts.inside[k], cuts.step[k], 0
        sum_nodes(nodes, cuts.inside[k], needs)
        for node in range(len(nodes)):
            tabu_until[node] = listed[node] = -1
            if inside[node]:
                members[known] = node  # all that were ever inside, each once
                known += 1
        ever_inside = ints[6]
        for node in range(len(nodes)):
            ever_inside[node] = inside[node]
        least, best_flips, done = np.inf, 0, 0
        while done < min(MOST_FLIPS, best_flips + PATIENCE):
            arc_count, node_count = 0, 1
            frontier[0] = -1  # stands for the set as it is
            for j in range(known):
                for arc in range(arcs.first[members[j]], arcs.first[members[j] + 1] * inside[members[j]]):
                    if not inside[arcs.head[arc]]:
                        leaving[arc_count] = arc
                        arc_count += 1
                        for node in (members[j], arcs.head[arc]):
                            if tabu_until[node] < done and listed[node] != done:
                                frontier[node_count], listed[node] = node, done
                                node_count += 1
            chosen, chosen_met = -1, np.inf
            for j in range(node_count):
                met = _met_after_flip(arcs, nodes, point, cuts, k, needs, leaving[:arc_count], frontier[j])
                if j == 0 and met < least - 1e-6:
                    least, best_flips = met, done
                met += 0.02 * np.random.random()
                if j > 0 and met < chosen_met:
                    chosen, chosen_met = frontier[j], met
            if chosen < 0:
                break
            for t in range(step + 1):
                needs[EXCESS, t] += nodes[chosen, t, EXCESS] * (1 - 2 * inside[chosen])
                needs[RELIEF, t] += nodes[chosen, t, RELIEF] * (1 - 2 * inside[chosen])
            if not ever_inside[chosen]:
                members[known], ever_inside[chosen] = chosen, 1
                known += 1
            inside[chosen], flips[done] = not inside[chosen], chosen
            tabu_until[chosen] = done + 3 + int(8 * np.random.random())
            done += 1
        for j in range(best_flips, done):
            inside[flips[j]] = not inside[flips[j]]


@inner
def _met_after_flip(
    arcs: Arcs,
    nodes: np.ndarray,
    point: np.ndarray,
    cuts: Cuts,
    k: int,
    needs: np.ndarray,
    leaving: np.ndarray,
    node: int,
) -> float:
    step, after = cuts.step[k], needs[NEEDS_ROWS:]
    sign = 0 if node < 0 else 1 - 2 * cuts.inside[k, node]
    for t in range(step + 1):
        after[EXCESS, t] = needs[EXCESS, t] + sign * nodes[node, t, EXCESS]
        after[RELIEF, t] = needs[RELIEF, t] + sign * nodes[node, t, RELIEF]
    if after[EXCESS, step] <= LEAST_EXCESS_MTPA:
        return np.inf
    total = fill_needs(after, step, cuts.earlier[k])
    for j in range(len(leaving)):
        if node != arcs.tail[leaving[j]] and node != arcs.head[leaving[j]]:
            total += least_term(point, arcs.pipe[leaving[j]], arcs.way[leaving[j]], step, after)
    if node >= 0:
        for arc in range(arcs.first[node], arcs.first[node + 1]):
            if cuts.inside[k, arcs.head[arc]] == cuts.inside[k, node]:
                total += least_term(point, arcs.pipe[arc], arcs.way[arc] ^ (sign < 0), step, after)
    return total / after[EXCESS, step]
