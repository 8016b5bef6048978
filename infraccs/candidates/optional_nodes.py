"""The routes of optional nodes: hubs, landfalls, ports, and the stops of existing pipelines.

They follow the `given` nodes. Each is joined to those as if no other option were there, and every two as if no third
were, so that one more option takes no candidate away.
"""

from collections import defaultdict

import numpy as np
from scipy.spatial import KDTree

from infraccs.messages.wording import counted
from infraccs.runtime import progress

from .choice import FindRoutes, Forbidden, allowed, mended
from .ground import Ground
from .routes import Route
from .triangulation import delaunay_pairs

MAX_IN_ALL_PAIRS = 20
NEAREST_OPTIONS = 8


def partners_tried(options: int) -> int:
    """All the others or, of many, only the nearest: in one gap between the nodes, every two would be neighbours."""
    return min(max(MAX_IN_ALL_PAIRS**2 // options, NEAREST_OPTIONS), options - 1)


def option_edges(ground: Ground, given: int, tie_ins: list[tuple[int, int]], known: list[Route]) -> np.ndarray:
    """Pairs × 2 of nodes, i < j, sorted. A tie-in to a stop at a given node may be among the `known` routes."""
    options = range(given, len(ground.country))
    around = {option: _neighbours(ground, [*range(given), option]) for option in options}
    edges = [(node, option) for option in options for node in around[option]]
    for one, other in _near_pairs(ground, given) if options else ():
        # Only their own neighbours can stand between two nodes.
        if one in _neighbours(ground, [*sorted({*around[one], *around[other]}), one, other]):
            edges.append((one, other))
    routed = {tuple(sorted([route.start, route.end])) for route in known}
    return np.array(sorted({*edges, *tie_ins} - routed), dtype=int).reshape(-1, 2)


def option_routes(
    ground: Ground, given: int, edges: np.ndarray, known: list[Route], find: FindRoutes, forbidden: Forbidden
) -> list[Route]:
    """What the options add to the `known` routes. None is pruned: which to add back would depend on the others."""
    progress.status(f"candidates: routing {counted(len(edges), 'more pair')}")
    routes = find(allowed(edges, forbidden))
    for country, pairs in _ways_home(ground, given, routes, forbidden).items():
        routes += [route for route in find(np.array(pairs), country) if route.countries == {country}]
    routes = mended(ground, [*known, *routes], find, forbidden)[len(known) :]
    return sorted(routes, key=lambda route: (route.start, route.end, route.effective_km))


def _neighbours(ground: Ground, nodes: list[int]) -> list[int]:
    """Those of the last of these nodes, when no others are triangulated."""
    pairs = delaunay_pairs(*ground.degrees[nodes].T)
    return [nodes[k] for k in pairs[pairs[:, 1] == len(nodes) - 1, 0]]


def _near_pairs(ground: Ground, given: int) -> list[list[int]]:
    places = ground.places[given:]
    _, nearest = KDTree(places).query(places, [*range(1, partners_tried(len(places)) + 2)])
    pairs = np.column_stack([np.arange(len(places)).repeat(nearest.shape[1]), nearest.ravel()]) + given
    pairs = np.unique(np.sort(np.vstack([pairs, delaunay_pairs(*ground.degrees.T)]), axis=1), axis=0)
    return pairs[(given <= pairs[:, 0]) & (pairs[:, 0] < pairs[:, 1])].tolist()


def _ways_home(ground: Ground, given: int, routes: list[Route], forbidden: Forbidden) -> dict[str, list[list[int]]]:
    """By country: each option without a domestic route to a given node, after the nearest such node."""
    joined = {route.end for route in routes if route.start < given and len(route.countries) == 1}
    countries = np.array(ground.country[:given])
    pairs = defaultdict[str, list[list[int]]](list)
    for option in sorted(set(range(given, len(ground.country))) - joined):
        home = np.flatnonzero(countries == ground.country[option])
        home = home[np.hypot(*(ground.places[home] - ground.places[option]).T).argsort(kind="stable")]
        if nearest := allowed(np.column_stack([home, np.full_like(home, option)]), forbidden)[:1].tolist():
            pairs[ground.country[option]] += nearest
    return pairs
