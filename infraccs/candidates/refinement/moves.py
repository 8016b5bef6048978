"""A local search over a sketch. Each move keeps all that is captured and stored, and makes the pipes cheaper."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
import shapely

from .sketch import Edge, Sketch
from .stars import Arm, redraw_as_star

MAX_PASSES = 8
MIN_PULL = 0.9  # on even ground, two pipes gain by meeting only if they pull harder than their trunk: at 1 and above
MAX_HOPS = 10  # how far along the network a branch looks for another trunk
TRUNKS_TRIED = 2


def skip_passed_nodes(sketch: Sketch) -> None:
    """Makes one edge of the two at each node that neither captures, stores nor branches."""
    for node in sorted(sketch.at):
        _skip(sketch, node)


def improve(sketch: Sketch) -> None:
    """Each pass looks again only at the nodes whose edges have changed."""
    seen = set[Edge]()
    for _ in range(MAX_PASSES):
        changed = sorted({node for edge in sketch.edges if edge not in seen for node in (edge.start, edge.end)})
        seen |= set(sketch.edges)
        for node in changed:
            any(move(sketch, node) for move in (_skip, _shift, _split, _rejoin))
    skip_passed_nodes(sketch)


def _skip(sketch: Sketch, node: int) -> bool:
    old = list(sketch.at[node])
    if len(old) != 2 or not sketch.is_passed(node) or old[0].other(node) == old[1].other(node):
        return False
    first = old[0].leaving(old[0].other(node))
    second = old[1].leaving(node)
    path = np.vstack([first.path, second.path[1:]])
    cost = np.r_[first.cost, first.cost[-1] + second.cost[1:]]
    legs = first.legs + second.legs if first.legs and second.legs else ()
    is_domestic = first.is_domestic and second.is_domestic
    return sketch.redraw(old, [Edge(first.start, second.end, path, cost, first.flow_mtpa, is_domestic, legs)])


def _shift(sketch: Sketch, node: int) -> bool:
    """Moves a branching that nothing ties to its node."""
    old = list(sketch.at[node])
    if len(old) < 3 or not sketch.is_passed(node):
        return False
    return redraw_as_star(sketch, old, [_arm_towards(node, edge) for edge in old])


def _split(sketch: Sketch, node: int) -> bool:
    """Lets two of a node's pipes meet before they reach it. So a trunk may pass a plant, which gets a spur."""
    if len(sketch.at[node]) == 3 and sketch.is_passed(node):
        return False
    pairs = [(_pull(sketch, node, pair), pair) for pair in combinations(sketch.at[node], 2)]
    for pull, pair in sorted(pairs, key=lambda each: -each[0]):
        ways = [edge.leaving(node) for edge in pair]
        arms = [*(_arm_towards(node, edge) for edge in pair), Arm(ways, ways[0].flow_mtpa + ways[1].flow_mtpa)]
        if pull >= MIN_PULL and redraw_as_star(sketch, list(pair), arms):
            return True
    return False


def _pull(sketch: Sketch, node: int, pair: tuple[Edge, Edge]) -> float:
    """How hard two edges pull at their node, over the weight of their trunk: by their ends, or by their middles."""
    ways = [edge.leaving(node) for edge in pair]
    aims = np.array([way.path[[len(way.path) // 2, -1]] - way.path[0] for way in ways])
    directions = aims / np.maximum(np.linalg.norm(aims, axis=-1, keepdims=True), 1e-12)
    force = sum(sketch.weight(way.flow_mtpa) * own for way, own in zip(ways, directions, strict=True))
    return np.linalg.norm(force, axis=-1).max() / max(sketch.weight(ways[0].flow_mtpa + ways[1].flow_mtpa), 1e-12)


def _rejoin(sketch: Sketch, node: int) -> bool:
    """Takes one of a node's pipes to the middle of another trunk, by which its flow goes on to where it went."""
    point = shapely.Point(sketch.places[node])
    for edge in list(sketch.at[node]):
        branch = edge.leaving(node)
        trunks = list(_trunks_around(sketch, branch.end, node))
        distances = shapely.distance(point, np.array([trunk.line for trunk, _, _ in trunks], dtype=object))
        for k in np.argsort(distances, kind="stable")[:TRUNKS_TRIED]:
            if distances[k] >= branch.line.length:
                break
            trunk, near, between = trunks[k]
            far = _arm_towards(near, trunk)
            arms = [Arm([branch], branch.flow_mtpa), far, Arm([trunk.leaving(near)], -far.flow_mtpa - branch.flow_mtpa)]
            onward = [link.leaving(start) for link, start in between]
            fuller = [link.carrying(link.flow_mtpa + branch.flow_mtpa) for link in onward]
            if redraw_as_star(sketch, [edge, trunk, *(link for link, _ in between)], arms, fuller):
                return True
    return False


def _trunks_around(sketch: Sketch, root: int, barred: int) -> Iterator[tuple[Edge, int, list[tuple[Edge, int]]]]:
    """Each edge with its end nearer the root, and the edges back from there, each with its end further from the root.

    The root's own edges are left to `_split`.
    """
    back: dict[int, list[tuple[Edge, int]]] = {root: [], barred: []}
    waiting = [root]
    for near in waiting:
        for edge in sketch.at[near]:
            if (far := edge.other(near)) not in back and len(back[near]) < MAX_HOPS:
                back[far] = [(edge, far), *back[near]]
                waiting.append(far)
                if near != root:
                    yield edge, near, back[near]


def _arm_towards(node: int, edge: Edge) -> Arm:
    way = edge.leaving(edge.other(node))
    return Arm([way], way.flow_mtpa)
