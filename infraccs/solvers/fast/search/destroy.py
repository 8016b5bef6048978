"""The destroy step: takes flows out of a plan, leaving their CO₂ waiting."""

import numpy as np

from infraccs.model.part import NOISE_MTPA
from infraccs.runtime.kernels import inner
from infraccs.solvers.fast.arcs import Arcs

from .flows import Flows, Scratch, change, outflow


@inner
def remove_flow(
    arcs: Arcs, flows: Flows, scratch: Scratch, node: int, t: int, amount: float, arc: int, turn: int
) -> None:
    """Removes up to `amount` on its way from a node to storage, by `arc` unless that is -1.

    `turn` decides between branches, so that a move can take the same ones in every year.
    """
    first_node_row = len(flows.rate) - len(flows.waiting)
    while amount > NOISE_MTPA:
        scratch.seen[-1] += 1
        here = node
        start = 0
        length = 0
        while scratch.seen[here] != scratch.seen[-1]:
            scratch.seen[here] = scratch.seen[-1]
            scratch.arc_to[here] = length
            onward = arc if length == 0 and arc >= 0 else _onward(arcs, flows, here, t, turn)
            if onward < 0:
                break
            scratch.path[length] = onward
            here = arcs.head[onward]
            length = length + 1
        circle = onward >= 0
        if circle:
            start = scratch.arc_to[here]
            part = np.inf
        else:
            part = min(amount, flows.rate[first_node_row + here, t])
        for k in range(start, length):
            part = min(part, outflow(arcs, flows, scratch.path[k], t))
        if part <= 0:
            return
        for k in range(start, length):
            change(flows, arcs.pipe[scratch.path[k]], t, part * (2 * arcs.way[scratch.path[k]] - 1))
        if not circle:
            change(flows, first_node_row + here, t, -part)
            flows.waiting[node, t] += part
            amount -= part


@inner
def _onward(arcs: Arcs, flows: Flows, node: int, t: int, turn: int) -> int:
    """An arc with flow out of the node, or -1. What goes farthest costs most, so storage here comes last."""
    first = arcs.first[node]
    count = arcs.first[node + 1] - arcs.first[node]
    for k in range(count):
        arc = first + (k + turn) % count
        if outflow(arcs, flows, arc, t) > 0:
            return arc
    return -1
