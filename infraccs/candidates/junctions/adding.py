"""Chooses among the proposed junctions, and makes their candidates out of the routes' own paths."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
import shapely
from shapely.ops import substring

from infraccs.candidates.ground import Ground
from infraccs.candidates.routes import Route, make_routes
from infraccs.candidates.routing import Paths
from infraccs.candidates.triangulation import delaunay_pairs

from .branching import branching_points
from .meeting import meeting_points
from .proposal import Proposal

# Every junction slows the solver, so only those that promise most are added.
MAX_PER_NODE = 0.5
MAX_IN_ANY_CASE = 30
MAX_PER_HUB = 3
SAME_PLACE = 0.03  # of the shortest route at a proposal: a node as near as this serves instead


@dataclass
class Additions:
    """`gates` has a row for each node and junction. `stops` are the junctions on each route, and `served` the
    nodes at each junction.
    """

    gates: np.ndarray
    countries: list[str]
    paths: Paths = field(default_factory=dict)
    served: dict[int, set[int]] = field(default_factory=lambda: defaultdict(set))
    stops: dict[Route, set[int]] = field(default_factory=lambda: defaultdict(set))


def add_junctions(
    ground: Ground, given: int, hubs: range, routes: list[Route], restricted: list[frozenset[int]], straighten: bool
) -> tuple[Ground, list[Route]]:
    """The ground with the junctions as further nodes, and their routes. None gets round a `restricted` pair's rule.

    Those of the first `given` nodes are the same whatever options follow, and a hub's whatever other options there are.
    """
    ground, more = _add_among(ground, range(given), routes, restricted, straighten)
    for hub in hubs:
        beside = {min(r.start, r.end) for r in routes if max(r.start, r.end) == hub}
        nodes = [*sorted(node for node in beside if node < given), hub]
        edges = {frozenset([nodes[a], nodes[b]]) for a, b in delaunay_pairs(*ground.degrees[nodes].T)}
        around = [route for route in routes if frozenset([route.start, route.end]) in edges]
        ground, of_hub = _add_among(ground, nodes, around, restricted, straighten, hub)
        more += of_hub
    return ground, more


def _add_among(
    whole: Ground,
    nodes: Sequence[int],
    routes: list[Route],
    restricted: list[frozenset[int]],
    straighten: bool,
    hub: int | None = None,
) -> tuple[Ground, list[Route]]:
    """Works on these nodes alone, numbered from 0. With a `hub`, takes only the junctions that serve it."""
    count = len(nodes)
    own = {node: k for k, node in enumerate(nodes)}
    ground = replace(whole, degrees=whole.degrees[list(nodes)], country=[whole.country[node] for node in nodes])
    routes = [replace(r, start=own[r.start], end=own[r.end]) for r in routes if r.start in own and r.end in own]
    restricted = [frozenset(own[node] for node in pair) for pair in restricted if pair <= own.keys()]

    additions = _choose(ground, routes, restricted, None if hub is None else own[hub])
    paths = _new_paths(ground, additions.paths, routes, restricted)
    paths, kept = _without_idle_junctions(paths, count, len(additions.gates))

    junctions = kept[count:]
    degrees = np.vstack([whole.degrees, ground.surface.grid.to_degrees(additions.gates[junctions])])
    countries = [*whole.country, *(additions.countries[k] for k in junctions)]
    enlarged = replace(whole, degrees=degrees, country=countries)
    number = [*nodes, *range(len(whole.country), len(countries))]
    paths = {(number[a], number[b]): path for (a, b), path in paths.items()}
    return enlarged, make_routes(enlarged, paths, straighten)


def _choose(ground: Ground, routes: list[Route], restricted: list[frozenset[int]], hub: int | None) -> Additions:
    """Takes the proposals that promise most first, and cuts the routes at the junctions on them."""
    gates = ground.places.copy()
    for route in routes:
        gates[[route.start, route.end]] = route.path[[0, -1]]
    additions = Additions(gates, list(ground.country))
    count = len(ground.country)
    max_junctions = max(MAX_PER_NODE * count, MAX_IN_ANY_CASE) if hub is None else MAX_PER_HUB

    usable = [route for route in routes if {route.start, route.end} not in restricted and route.first_year is None]
    proposals = [*meeting_points(usable), *branching_points(ground, usable)]
    for proposal in sorted(proposals, key=lambda proposal: -proposal.worth):
        ends = proposal.ends
        if hub is None or hub in ends:
            has_room = len(additions.gates) < count + max_junctions
            _take(ground, additions, proposal, ends, restricted, has_room)
    for route, stops in additions.stops.items():
        additions.paths |= _pieces(route, stops, additions.gates)
    return additions


def _new_paths(ground: Ground, offered: Paths, routes: list[Route], restricted: list[frozenset[int]]) -> Paths:
    """One path for each pair that has neither a route nor a rule yet, unless it crosses barred ground."""
    known = {frozenset([route.start, route.end]) for route in routes} | set(restricted)
    paths = {}
    for pair, path in offered.items():
        if frozenset(pair) not in known and ground.picture.costs(path[:-1], path[1:]).sum() < np.inf:
            known.add(frozenset(pair))
            paths[pair] = path
    return paths


def _take(
    ground: Ground,
    additions: Additions,
    proposal: Proposal,
    ends: set[int],
    restricted: list[frozenset[int]],
    has_room: bool,
) -> None:
    if any(pair <= ends for pair in restricted):
        return
    gates = additions.gates
    place = proposal.place
    lengths = [shapely.LineString(route.path).length for route in proposal.splits]
    size = min(lengths or [np.ptp(gates[sorted(ends)], axis=0).max()])
    node = int(np.hypot(*(gates - place).T).argmin())
    if np.hypot(*(gates[node] - place)) > SAME_PLACE * size or ground.picture.costs(gates[node], place) == np.inf:
        if not has_room:
            return
        [on_map] = ground.land.countries_met(shapely.points([place]))
        [(usual, _)] = Counter(ground.country[end] for end in sorted(ends)).most_common(1)
        node = len(gates)
        additions.gates = np.vstack([gates, place])
        additions.countries.append(min(on_map, default=usual))
    elif node < len(ground.country) or any(pair <= ends | additions.served[node] for pair in restricted):
        return
    additions.served[node] |= ends
    for end, path in proposal.arms:
        additions.paths[end, node] = np.vstack([path, additions.gates[node]])
    for route in proposal.splits:
        additions.stops[route].add(node)


def _pieces(route: Route, stops: set[int], gates: np.ndarray) -> Paths:
    line = shapely.LineString(route.path)
    along = sorted((line.project(shapely.Point(gates[node])), node) for node in stops)
    return {
        (a, b): np.vstack([gates[a], shapely.get_coordinates(substring(line, start, end)), gates[b]])
        for (start, a), (end, b) in pairwise([(0, route.start), *along, (line.length, route.end)])
    }


def _without_idle_junctions(paths: Paths, count: int, total: int) -> tuple[Paths, list[int]]:
    """Drops junctions that have been left with no way through, and renumbers the others."""
    while True:
        degree = Counter(node for pair in paths for node in pair)
        kept = [node for node in range(total) if node < count or degree[node] > 1]
        number = {node: k for k, node in enumerate(kept)}
        left = {pair: path for pair, path in paths.items() if pair[0] in number and pair[1] in number}
        if len(left) == len(paths):
            return {(number[a], number[b]): path for (a, b), path in paths.items()}, kept
        paths = left
