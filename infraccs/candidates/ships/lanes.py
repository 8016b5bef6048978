"""Ships as candidates. Each berth is a node, which terminals join to the land and lanes join to other berths."""

from collections.abc import Iterable, Sequence

import numpy as np
import shapely

from infraccs.candidates.ground import Ground
from infraccs.candidates.optional_nodes import partners_tried
from infraccs.candidates.persistence import Berth, Link
from infraccs.candidates.routes import NUDGE_DEGREES
from infraccs.geo.projection import without_jumps
from infraccs.messages.wording import counted
from infraccs.model.modes import LOADING, OFFSHORE_UNLOADING, SHIP, UNLOADING
from infraccs.settings.routing import Hub

from .ports import Call
from .sea import Sea

# A ship passes a berth for nothing, so a lane is left out if a way by other lanes is hardly longer.
DETOUR = 1.1
LONGEST_SEGMENT_KM = 20


def ship_links(
    ground: Ground, sea: Sea, calls: Sequence[Call], at_hubs: Iterable[int]
) -> tuple[list[Berth], list[Link]]:
    """`at_hubs` are the nodes that the calls' hubs have become. The berths follow the ground's nodes."""
    if not calls:
        return [], []
    numbers = iter(at_hubs)
    nodes = [next(numbers) if isinstance(call.at, Hub) else call.at for call in calls]
    grid = ground.surface.grid
    first = len(ground.country)
    countries = [ground.country[node] for node in nodes]
    berths = [
        Berth(f"{call.name} (berth)", country, grid.to_degrees(call.berth))
        for call, country in zip(calls, countries, strict=True)
    ]
    links = []
    for k, (call, node) in enumerate(zip(calls, nodes, strict=True)):
        quay = without_jumps(np.array([ground.degrees[node], berths[k].degrees + np.array([NUDGE_DEGREES, 0])]))
        km = float(grid.lengths_km(ground.places[node], call.berth))
        home = {countries[k]}
        if not call.is_offshore:
            links.append(Link(LOADING, node, first + k, quay, km, home))
        mode = OFFSHORE_UNLOADING if call.is_offshore else UNLOADING
        links.append(Link(mode, first + k, node, quay[::-1], km, home))

    for (a, b), path in _paths(sea, calls, countries).items():
        line = shapely.segmentize(shapely.LineString(path), LONGEST_SEGMENT_KM / grid.cell_km)
        places = shapely.get_coordinates(line) if line.length else path[[0, -1]]
        degrees = without_jumps(grid.to_degrees(places))
        degrees[-1, 0] += NUDGE_DEGREES * (not line.length)
        links.append(Link(SHIP, first + a, first + b, degrees, sea.length_km(places), {countries[a], countries[b]}))
    return berths, links


def summary_of(berths: Sequence[Berth], links: Sequence[Link]) -> str:
    lanes = sum(link.mode == SHIP for link in links)
    return f"; {counted(lanes, 'lane')} between {counted(len(berths), 'berth')}" if berths else ""


def _paths(sea: Sea, calls: Sequence[Call], countries: list[str]) -> dict[tuple[int, int], np.ndarray]:
    vertices = [call.vertex for call in calls]
    pairs = sparse_pairs(sea.distances(vertices), countries, sum(call.is_listed for call in calls))
    found = sea.paths({(vertices[a], vertices[b]) for a, b in pairs})
    return {
        (a, b): sea.straightened(np.vstack([calls[a].berth, found[vertices[a], vertices[b]], calls[b].berth]))
        for a, b in pairs
    }


def sparse_pairs(distances: np.ndarray, countries: Sequence[str], listed: int = 0) -> list[tuple[int, int]]:
    """Lanes that join every two berths within DETOUR. Home waters need no foreign berth.

    The first `listed` berths are the study's own ports, and one more of those takes no lane away: each is joined to
    the other berths as if it were the only one, and directly to the listed ones nearest to it.
    """
    ways = np.where(np.eye(len(countries), dtype=bool), 0, np.full((2, 1, 1), np.inf))
    joined = np.argwhere(np.triu(distances < np.inf, 1))
    joined = joined[distances[*joined.T].argsort(kind="stable")]
    pairs = _needed(joined[joined[:, 0] >= listed], distances, countries, ways)
    of_ports = set()
    for port in range(listed):
        to_others = joined[(joined[:, 0] == port) & (joined[:, 1] >= listed)]
        of_ports.update(_needed(to_others, distances, countries, ways.copy()))
        to_listed = joined[(joined == port).any(axis=1) & (joined[:, 1] < listed)]
        of_ports.update(map(tuple, to_listed[: partners_tried(listed)].tolist()))
    for a, b in of_ports:
        _add_lane(a, b, distances, countries, ways)
    return sorted([*pairs, *of_ports, *_needed(joined[joined[:, 1] < listed], distances, countries, ways)])


def _needed(
    offered: np.ndarray, distances: np.ndarray, countries: Sequence[str], ways: np.ndarray
) -> list[tuple[int, int]]:
    """In order, each pair unless the lanes so far lead there within DETOUR."""
    pairs = []
    for a, b in offered.tolist():
        if ways[int(countries[a] == countries[b]), a, b] > DETOUR * distances[a, b]:
            pairs.append((a, b))
            _add_lane(a, b, distances, countries, ways)
    return pairs


def _add_lane(a: int, b: int, distances: np.ndarray, countries: Sequence[str], ways: np.ndarray) -> None:
    """Shortens `ways`, the shortest so far: by any lanes, and by those within one country."""
    for way in ways[: 1 + (countries[a] == countries[b])]:
        through = way[:, a, None] + distances[a, b] + way[b]
        np.minimum(way, np.minimum(through, through.T), out=way)
