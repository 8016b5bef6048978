"""The cut-set inequalities. docs/method/solver.md states them and shows why they hold.

A set of nodes that captures E Mt/y more than it can store in a year must send E out. Each route that leaves it
counts either with an amount (a capacity or a flow) or with the matching switch (laid or used) times all that could be
needed. What was needed in an earlier year is there already, so a switch after that year counts only for the rise.

A cut is named by its set, its `step`, `earlier` (a bit for each earlier step that it takes into account) and its
`form`. That gives `nodes`, their excess and relief by step, and the `point`: the relaxation's values
by pipe, step and the six kinds below.
"""

from typing import NamedTuple

import numpy as np

from infraccs.runtime.kernels import inner, kernel
from infraccs.solvers.fast.arcs import Arcs

KINDS = ("forward", "backward", "added", "used_forward", "used_backward", "built")
ADDED = 2
SWITCH = 3  # from an amount's kind to its switch's

MIN_EXCESS_MTPA = 1e-5  # below this, rounding could make up an excess
TIE = 1e-3  # of the excess. Near a tie, switches and fewer terms make the stronger cut


class Cuts(NamedTuple):
    inside: np.ndarray
    step: np.ndarray
    earlier: np.ndarray
    form: np.ndarray

    def only(self, chosen: np.ndarray) -> "Cuts":
        return Cuts(*(part[chosen] for part in self))

    @classmethod
    def joined(cls, *parts: "Cuts") -> "Cuts":
        return cls(*map(np.concatenate, zip(*parts, strict=True)))


# The rows of `needs`, each by step. The first two are sums of the like parts of `nodes`.
NEEDS_ROWS = 4
EXCESS, RELIEF, NEED, COUNTS = range(NEEDS_ROWS)


@inner
def sum_nodes(nodes: np.ndarray, inside: np.ndarray, needs: np.ndarray) -> None:
    for t in range(nodes.shape[1]):
        needs[EXCESS, t] = needs[RELIEF, t] = 0
    for node in range(len(nodes)):
        if inside[node]:
            for t in range(nodes.shape[1]):
                needs[EXCESS, t] += nodes[node, t, EXCESS]
                needs[RELIEF, t] += nodes[node, t, RELIEF]


@inner
def fill_needs(needs: np.ndarray, step: int, earlier: int) -> float:
    """Works out which steps the cut takes into account and what a switch stands for at each. Gives their relief."""
    there = 0.0
    whole = needs[EXCESS, step]
    relief = 0.0
    for t in range(step + 1):
        needs[NEED, t] = whole - there
        needs[COUNTS, t] = 0.0
        if t == step or (t < 62 and (earlier >> t) & 1 and there < needs[EXCESS, t] < whole):
            there = needs[EXCESS, t]
            needs[COUNTS, t] = 1.0
            relief += needs[RELIEF, t]
    return relief


@inner
def min_term(point: np.ndarray, pipe: int, way: int, step: int, needs: np.ndarray) -> float:
    """What a route adds to the cut at least: by its pipes up to some step, and by its outward flows after it."""
    by_pipes = least = 0.0
    for t in range(step + 1):
        need = needs[NEED, t]
        by_pipes += min(point[pipe, t, ADDED], need * point[pipe, t, ADDED + SWITCH])
        least = min(by_pipes, least + needs[COUNTS, t] * min(point[pipe, t, way], need * point[pipe, t, way + SWITCH]))
    return least


@kernel
def measure(
    arcs: Arcs,
    nodes: np.ndarray,
    point: np.ndarray,
    relieved: np.ndarray,
    cuts: Cuts,
    needs: np.ndarray,
    met: np.ndarray,
    terms: np.ndarray,
) -> None:
    """For each cut: the share of its excess that the point meets, and the most terms that its row can have."""
    for k in range(len(cuts.step)):
        step = cuts.step[k]
        terms[k] = 0
        sum_nodes(nodes, cuts.inside[k], needs)
        total = fill_needs(needs, step, cuts.earlier[k])
        for node in range(len(nodes)):
            if cuts.inside[k, node]:
                for t in range(step + 1):
                    terms[k] += relieved[node, t]
                for arc in range(arcs.first[node], arcs.first[node + 1]):
                    if not cuts.inside[k, arcs.head[arc]]:
                        total += min_term(point, arcs.pipe[arc], arcs.way[arc], step, needs)
                        terms[k] += step + 1
        met[k] = total / needs[EXCESS, step] if needs[EXCESS, step] > MIN_EXCESS_MTPA else np.inf


@kernel
def write_rows(
    arcs: Arcs,
    nodes: np.ndarray,
    point: np.ndarray,
    relieved: np.ndarray,
    cuts: Cuts,
    needs: np.ndarray,
    max_mtpa: np.ndarray,
    ends: np.ndarray,
    entries: np.ndarray,
    values: np.ndarray,
) -> None:
    """Each cut as a sparse row ≥ 1 over the point and the reliefs, with the terms that are least at the point."""
    size = 0
    for k in range(len(cuts.step)):
        step = cuts.step[k]
        sum_nodes(nodes, cuts.inside[k], needs)
        fill_needs(needs, step, cuts.earlier[k])
        whole = needs[EXCESS, step]
        for arc in range(len(arcs.pipe)):
            if cuts.inside[k, arcs.tail[arc]] and not cuts.inside[k, arcs.head[arc]]:
                pipe = arcs.pipe[arc]
                way = arcs.way[arc]
                by_pipes = 0.0
                least = 0.0
                last_by_pipes = -1
                for t in range(step + 1):
                    need = needs[NEED, t]
                    by_pipes += min(point[pipe, t, ADDED], need * point[pipe, t, ADDED + SWITCH])
                    least += needs[COUNTS, t] * min(point[pipe, t, way], need * point[pipe, t, way + SWITCH])
                    if by_pipes < least - TIE * whole:
                        least = by_pipes
                        last_by_pipes = t
                for t in range(step + 1):
                    if t <= last_by_pipes or needs[COUNTS, t]:
                        kind = ADDED if t <= last_by_pipes else way
                        value = 1.0
                        # A pipe too small for the need is better counted by its amount.
                        tie = TIE * whole * (1 if needs[NEED, t] < max_mtpa[pipe] else -1)
                        if point[pipe, t, kind] >= needs[NEED, t] * point[pipe, t, kind + SWITCH] - tie:
                            kind = kind + SWITCH
                            value = needs[NEED, t]
                        entries[size] = (pipe * point.shape[1] + t) * point.shape[2] + kind
                        values[size] = value / whole
                        size += 1
        for t in range(step + 1):
            for node in range(len(nodes) if needs[COUNTS, t] else 0):
                if cuts.inside[k, node] and relieved[node, t]:
                    entries[size] = point.size + node * point.shape[1] + t
                    values[size] = 1 / whole
                    size += 1
        ends[k + 1] = size
