"""Which routes become candidates: the Delaunay edges, pruned, and mended where that would cut nodes apart."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from itertools import combinations
from typing import Protocol

import numpy as np
import shapely
from scipy.cluster.hierarchy import DisjointSet
from scipy.spatial import KDTree

from infraccs.messages.wording import counted
from infraccs.runtime import progress

from .ground import Ground
from .routes import Route

Forbidden = Collection[frozenset[int]]


class FindRoutes(Protocol):
    def __call__(self, pairs: np.ndarray, within: str | None = None) -> list[Route]: ...


def choose_routes(ground: Ground, edges: np.ndarray, find: FindRoutes, forbidden: Forbidden) -> list[Route]:
    """Nodes that any route could join are joined, and so are a country's nodes without crossing a border.

    The second holds whether or not a scenario bans early crossings, so that all scenarios share their candidates.
    """
    progress.status(f"candidates: routing {counted(len(edges), 'pair')}")
    routes = find(allowed(edges, forbidden))
    pruned = _pruned(ground, edges)
    chosen = [route for route in routes if (route.start, route.end) not in pruned]
    spare = [route for route in routes if (route.start, route.end) in pruned]

    chosen += _bridges(range(len(ground.country)), chosen, spare)
    return sorted(mended(ground, chosen, find, forbidden), key=lambda r: (r.start, r.end, r.effective_km))


def allowed(edges: np.ndarray, forbidden: Forbidden) -> np.ndarray:
    return edges[np.array([frozenset(edge) not in forbidden for edge in edges.tolist()], dtype=bool)]


def mended(ground: Ground, routes: list[Route], find: FindRoutes, forbidden: Forbidden) -> list[Route]:
    """The routes, followed by those that join their parts: of the whole network, and of each country."""
    everyone = range(len(ground.country))
    routes = routes + _bridges(everyone, routes, find(_nearest_pairs(ground, everyone, routes, forbidden)))
    for country in sorted(set(ground.country)):
        progress.status(f"candidates: routes within {country}")
        routes += _domestic_bridges(ground, country, routes, find, forbidden)
    return routes


def _pruned(ground: Ground, edges: np.ndarray) -> set[tuple[int, int]]:
    if not len(edges):
        return set()
    crossed = ground.countries_crossed(shapely.linestrings(ground.places[edges]), edges)
    return {(a, b) for (a, b), countries in zip(edges.tolist(), crossed, strict=True) if ground.is_barred(countries)}


def _domestic_bridges(
    ground: Ground, country: str, chosen: list[Route], find: FindRoutes, forbidden: Forbidden
) -> list[Route]:
    nodes = [node for node, own in enumerate(ground.country) if own == country]
    domestic = [route for route in chosen if route.countries == {country}]
    found = find(_nearest_pairs(ground, nodes, domestic, forbidden), country)
    return _bridges(nodes, domestic, [route for route in found if route.countries == {country}])


def parts_of(nodes: Iterable[int], routes: Iterable[Route]) -> DisjointSet:
    parts = DisjointSet(nodes)
    for route in routes:
        parts.merge(route.start, route.end)
    return parts


def _bridges(nodes: Sequence[int], routes: list[Route], offered: list[Route]) -> list[Route]:
    """The cheapest of the offered routes that join what `routes` leave apart (Kruskal's algorithm)."""
    parts = parts_of(nodes, routes)
    by_cost = sorted(offered, key=lambda route: route.effective_km)
    return [route for route in by_cost if parts.merge(route.start, route.end)]


def _nearest_pairs(ground: Ground, nodes: Sequence[int], routes: list[Route], forbidden: Forbidden) -> np.ndarray:
    """The nearest two nodes of every two parts. If those have no route, no others of the two parts have one."""
    parts = parts_of(nodes, routes)
    members = defaultdict(list)
    for node in nodes:
        members[parts[node]].append(node)
    trees = {part: KDTree(ground.places[inside]) for part, inside in members.items()}
    pairs = []
    for one, other in combinations(members, 2):
        ranks = [*range(1, min(len(forbidden) + 1, len(members[one])) + 1)]
        distances, nearest = trees[one].query(ground.places[members[other]], ranks)
        for k, rank in zip(
            *np.unravel_index(distances.argsort(axis=None, kind="stable"), distances.shape), strict=True
        ):
            if frozenset(pair := sorted([members[one][nearest[k, rank]], members[other][k]])) not in forbidden:
                pairs.append(pair)
                break
    return np.array(pairs, dtype=int).reshape(-1, 2)
