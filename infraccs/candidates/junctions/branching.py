"""Branching points: where a star joins three nodes more cheaply than two routes do (Steiner points, on the terrain)."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from infraccs.candidates.ground import Ground
from infraccs.candidates.routes import Route
from infraccs.terrain.picture import Picture

from .proposal import Proposal

MIN_SAVING = 0.02
TURNINGS = 5  # places along a route at which an arm may leave it, besides its start
WIDEST_ANGLE = np.radians(130)  # on even ground, a star saves nothing beyond 120°
AROUND = np.array([(np.cos(angle), np.sin(angle)) for angle in np.arange(6) * np.pi / 3])


class Way(NamedTuple):
    """A route as seen from one end: its points, the cost up to each, and those at which an arm may leave it."""

    other: int
    points: np.ndarray
    cost: np.ndarray
    turnings: np.ndarray


def branching_points(ground: Ground, routes: list[Route]) -> Iterator[Proposal]:
    """For each two routes that leave a node side by side."""
    ways = defaultdict[int, dict[int, Way]](dict)
    for route in sorted(routes, key=lambda route: -route.effective_km):
        if (route.path != route.path[0]).any():
            ways[route.start][route.end] = _way(ground.picture, route.end, route.path)
            ways[route.end][route.start] = _way(ground.picture, route.start, route.path[::-1])
    seen = set()
    for node, own in ways.items():
        bearing = {other: np.arctan2(*(way.points[way.turnings[1]] - way.points[0])) for other, way in own.items()}
        around = sorted(own, key=bearing.__getitem__)
        for one, other in zip(around, [*around[1:], around[0]], strict=True):
            trio = frozenset([node, one, other])
            if len(trio) == 3 and trio not in seen and (bearing[other] - bearing[one]) % (2 * np.pi) < WIDEST_ANGLE:
                seen.add(trio)
                near = {a: [way for b, way in ways[a].items() if b in trio] for a in sorted(trio)}
                if proposal := _star(ground.picture, near):
                    yield proposal


def _way(picture: Picture, other: int, path: np.ndarray) -> Way:
    line = shapely.LineString(path)
    points = shapely.get_coordinates(shapely.segmentize(line, line.length / (3 * TURNINGS)))
    along = np.r_[0, np.hypot(*np.diff(points, axis=0).T).cumsum()]
    turnings = np.searchsorted(along, np.arange(TURNINGS + 1) / (TURNINGS + 1) * along[-1])
    return Way(other, points, np.r_[0, picture.costs(points[:-1], points[1:]).cumsum()], turnings)


def _star(picture: Picture, near: dict[int, list[Way]]) -> Proposal | None:
    """An arm follows one of its node's routes for a while, and then runs straight to the centre."""
    sides = sorted(way.cost[-1] for node, ways in near.items() for way in ways if node < way.other)
    turnings = [[(way, k) for way in ways for k in way.turnings] for ways in near.values()]
    exits = [np.array([way.points[k] for way, k in own]) for own in turnings]
    so_far = [np.array([way.cost[k] for way, k in own]) for own in turnings]

    def arm_costs(centres: np.ndarray) -> list[np.ndarray]:
        return [cost + picture.costs(places, centres[:, None]) for places, cost in zip(exits, so_far, strict=True)]

    def best_of(centres: np.ndarray) -> tuple[np.ndarray, float]:
        totals = np.sum([costs.min(axis=1) for costs in arm_costs(centres)], axis=0)
        return centres[totals.argmin()], totals.min()

    cost_of_two_routes = sum(sides[:2])
    corners = np.array([ways[0].points[0] for ways in near.values()])
    starts = np.vstack([_fermat_point(corners), *(places[1::2] for places in exits)])
    centre, cost = best_of(starts)
    if not cost < cost_of_two_routes * (1 + MIN_SAVING) < np.inf:
        return None

    # A pattern search, whose hexagon is halved and turned in each round.
    step = np.hypot(*(corners - centre).T).min() / 2 + np.ptp(corners, axis=0).max() / 30
    for k in range(4):
        hexagon = AROUND if k % 2 else AROUND[:, ::-1]
        centre, cost = best_of(np.vstack([centre, centre + step / 2**k * hexagon]))
    saving = 1 - cost / cost_of_two_routes
    if saving < MIN_SAVING:
        return None

    arms = []
    for node, own, costs in zip(near, turnings, arm_costs(centre[None]), strict=True):
        way, turning = own[costs.argmin()]
        arms.append((node, np.vstack([way.points[: turning + 1], centre])))
    return Proposal(centre, saving, arms=tuple(arms))


def _fermat_point(corners: np.ndarray) -> np.ndarray:
    """By Weiszfeld's iteration."""
    point = corners.mean(axis=0)
    for _ in range(10):
        weights = 1 / (np.hypot(*(corners - point).T) + 1e-9)
        point = weights @ corners / weights.sum()
    return point
