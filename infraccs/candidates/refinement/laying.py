"""Routes a sketch's edges on the terrain, and keeps those that the stored candidates cannot match."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from infraccs.candidates.finder import Finder
from infraccs.candidates.ground import Ground
from infraccs.candidates.routes import Route, make_routes

from .sketch import Edge, Leg, Sketch

MIN_SAVING = 0.001  # of the effective km of the stored candidates that a new route stands for


class Stored(NamedTuple):
    """A stored candidate for new pipes, on which the study has set no terms."""

    start: int
    end: int
    path: np.ndarray
    effective_km: float
    is_domestic: bool


class Laid(NamedTuple):
    """`routes` run between the nodes of `ground`, which are the sketch's `nodes`.

    `ways` has the new route, or else the stored ones, for each edge that has any; with 1 or -1 for its direction.
    """

    ground: Ground
    nodes: list[int]
    routes: list[Route]
    ways: dict[Edge, Sequence[tuple[Route | str, int]]]


def lay(
    sketch: Sketch, edges: list[Edge], stored: dict[str, Stored], finder: Callable[..., Finder], straighten: bool
) -> Laid:
    ways: dict[Edge, Sequence[tuple[Route | str, int]]] = {edge: edge.legs for edge in edges if len(edge.legs) == 1}
    edges = [edge for edge in edges if edge not in ways]
    nodes = sorted({node for edge in edges for node in (edge.start, edge.end)})
    if not edges:
        return Laid(sketch.ground, [], [], ways)
    ground = _ground_of(sketch, nodes)
    index = {node: k for k, node in enumerate(nodes)}
    pairs = {edge: (index[min(edge.start, edge.end)], index[max(edge.start, edge.end)]) for edge in edges}
    found = _find(sketch, ground, pairs, finder, straighten)

    between = defaultdict[tuple[int, int], list[tuple[Leg, ...]]](list)
    for pipe_id, pipe in stored.items():
        between[pipe.start, pipe.end].append(((pipe_id, 1),))
        between[pipe.end, pipe.start].append(((pipe_id, -1),))

    def km_of(legs: tuple[Leg, ...]) -> float:
        return sum(stored[pipe_id].effective_km for pipe_id, _ in legs) if legs else np.inf

    routes = dict[Route, None]()
    for edge, pair in pairs.items():
        may_cross = sketch.rules.may_cross(edge.flow_mtpa)
        direct = [legs for legs in between[edge.start, edge.end] if may_cross or stored[legs[0][0]].is_domestic]
        legs = min([edge.legs, *direct], key=km_of)
        allowed = [route for route in found[pair] if may_cross or len(route.countries) == 1]
        route = min(allowed, key=lambda route: route.effective_km, default=None)
        if route and route.effective_km < (1 - MIN_SAVING) * km_of(legs):
            routes[route] = None
            ways[edge] = [(route, 1 if edge.start < edge.end else -1)]
        elif legs:
            ways[edge] = legs
    return Laid(ground, nodes, list(routes), ways)


def _ground_of(sketch: Sketch, nodes: list[int]) -> Ground:
    whole = sketch.ground
    grid = whole.surface.grid
    degrees = [grid.to_degrees(sketch.places[node]) if sketch.is_new(node) else whole.degrees[node] for node in nodes]
    return replace(whole, degrees=np.array(degrees), country=[sketch.country[node] for node in nodes])


def _find(
    sketch: Sketch, ground: Ground, pairs: dict[Edge, tuple[int, int]], finder: Callable[..., Finder], straighten: bool
) -> dict[tuple[int, int], list[Route]]:
    """For each pair: the cheapest route, the sketch's own if nothing bars it, and a domestic one if that is needed."""
    wanted = np.array(sorted(set(pairs.values())))
    find = finder(ground, wanted, [], through_nodes=False)
    paths = {pair: edge.leaving(min(edge.start, edge.end)).path for edge, pair in pairs.items()}
    clear = {pair: path for pair, path in paths.items() if ground.picture.costs(path[:-1], path[1:]).sum() < np.inf}
    found = defaultdict[tuple[int, int], list[Route]](list)
    for route in [*find(wanted), *make_routes(ground, clear, straighten)]:
        found[route.start, route.end].append(route)

    abroad = defaultdict[str, set[tuple[int, int]]](set)
    for edge, pair in pairs.items():
        if not sketch.rules.may_cross(edge.flow_mtpa) and all(len(route.countries) > 1 for route in found[pair]):
            abroad[sketch.country[edge.start]].add(pair)
    for country, own in sorted(abroad.items()):
        for route in find(np.array(sorted(own)), country):
            found[route.start, route.end].append(route)
    return found
