"""Places where two routes cross, and the ends of stretches where they run together."""

from collections.abc import Iterator

import numpy as np
import shapely

from infraccs.candidates.routes import Route

from .proposal import Proposal

TOGETHER = 0.01  # of the shorter route's length, and at most a cell: routes as close as this run together
MIN_SHARE = 0.15  # of that length: a shorter stretch is not worth two junctions
SAMPLES = 100


def meeting_points(routes: list[Route]) -> Iterator[Proposal]:
    routes = sorted(routes, key=lambda route: route.length_km)
    lines = np.array([shapely.LineString(route.path) for route in routes])
    if not len(lines):
        return
    near = np.minimum(TOGETHER * shapely.length(lines), 1)
    middles = shapely.line_interpolate_point(lines[:, None], np.linspace(0, 1, SAMPLES + 1), normalized=True)
    # Routes from one node always meet there, so their first stretch is left out of the search.
    cores = shapely.linestrings(shapely.get_coordinates(middles[:, 5:-5]).reshape(len(lines), -1, 2))
    for k, j in shapely.STRtree(lines).query(cores, predicate="dwithin", distance=near).T.tolist():
        if k < j and near[k] > 0 and {routes[k].start, routes[k].end} != {routes[j].start, routes[j].end}:
            from_one_node = bool({routes[k].start, routes[k].end} & {routes[j].start, routes[j].end})
            for place, worth in _meetings(lines[k], middles[k], lines[j], near[k], from_one_node):
                yield Proposal(shapely.get_coordinates(place)[0], worth, splits=(routes[k], routes[j]))


def _meetings(
    line: shapely.LineString, samples: np.ndarray, other: shapely.LineString, near: float, from_one_node: bool
) -> Iterator[tuple[shapely.Point, float]]:
    close = shapely.dwithin(samples, other, near)
    runs = np.flatnonzero(np.diff(np.r_[0, close, 0])).reshape(-1, 2) - (0, 1)
    shared = runs[runs[:, 1] - runs[:, 0] >= MIN_SHARE * SAMPLES]
    for first, last in shared:
        share = (last - first) / SAMPLES * line.length / (line.length + other.length)
        yield from ((samples[k], share) for k in (first, last) if 0 < k < SAMPLES)
    if from_one_node:  # where these cross, they only weave about each other
        return
    for crossing in shapely.points(shapely.get_coordinates(shapely.intersection(line, other))):
        at = SAMPLES * line.project(crossing, normalized=True)
        apart = min(crossing.distance(shapely.MultiPoint([x.coords[0], x.coords[-1]])) for x in (line, other))
        if apart > near and not any(first - 1 <= at <= last + 1 for first, last in shared):
            yield crossing, 1.0
