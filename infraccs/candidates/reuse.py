"""Existing pipelines as candidates. Each is cut into stretches at its stops: its ends, and where others tie in."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from shapely.ops import substring

from infraccs.load.lines import EXISTING_KEY
from infraccs.messages.wording import counted, some_of
from infraccs.model.modes import REUSED

from .coincidence import SAME_SPOT_KM, nearest_on_spot
from .drawn import as_route, in_bounds, with_ends, with_nodes
from .ground import Ground
from .persistence import Line, Link

# A tie-in gives way to a stop that is this near, as a share of the node's distance: its pipe is at most 3% longer.
SAME_STOP = 0.25
LONGEST_SEGMENT_DEGREES = 0.05
FAR_KM = 1000


class Reuse(NamedTuple):
    """`ground` has the new stops as further nodes, called `names`. `tie_ins` are pairs of nodes to route between."""

    ground: Ground
    names: list[str]
    stretches: list[Link]
    tie_ins: list[tuple[int, int]]
    warnings: list[str]

    @property
    def summary(self) -> str:
        lines = len({stretch.line_id for stretch in self.stretches})
        return f"; {counted(lines, 'existing pipeline')}, in {counted(len(self.stretches), 'part')}" if lines else ""


class Course(NamedTuple):
    """A line on the grid. `stops` has, by node, how many cells along it that is; the nodes at its ends are apart."""

    line: Line
    path: shapely.LineString
    ends: list[int]
    stops: dict[int, float]

    def all_stops(self) -> list[tuple[float, int]]:
        between = sorted((along, node) for node, along in self.stops.items() if node not in self.ends)
        return [(0, self.ends[0]), *between, (self.path.length, self.ends[1])]


def lay_existing(
    ground: Ground, lines: Sequence[Line], first_option: int, farthest_tie_in_km: float = math.inf
) -> Reuse:
    """The nodes from `first_option` on are hubs and ports. Neither they nor other pipelines move anyone's tie-in."""
    given = len(ground.country)
    plain = range(first_option)
    lines, warnings = _in_region(ground, lines)
    if not lines:
        return Reuse(ground, [], [], [], warnings)
    tips = np.vstack([line.degrees[[0, -1]] for line in lines])
    ground, ends = with_ends(ground, tips, nearest_on_spot(ground.degrees, tips), plain)
    courses = [Course(line, _path(ground, line), pair, {}) for line, pair in zip(lines, ends.tolist(), strict=True)]
    names = {
        node: f"{course.line.name}, {word}"
        for course in reversed(courses)
        for node, word in zip(course.ends, ("start", "end"), strict=True)
    }
    tie_ins = []
    for course in courses:
        before = len(ground.country)
        near = _in_reach(ground, given, course, farthest_tie_in_km)
        ground, pairs = _tie_in(ground, course, [row for row in near if row[0] in plain], plain, share_stops=True)
        # At sea, an option's stop takes the pipeline's own country, lest it make the pipeline cross a border.
        of_options = [row for row in near if row[0] not in plain]
        ground, more = _tie_in(ground, course, of_options, course.ends, share_stops=False)
        tie_ins += pairs + more
        names |= dict.fromkeys(range(before, len(ground.country)), f"{course.line.name}, tie-in")
    _join_branches(ground, courses, np.unique(ends))
    stretches = [stretch for course in courses for stretch in _stretches(ground, course)]
    warnings += _doubts(ground, given, courses, stretches)
    return Reuse(ground, [names[node] for node in range(given, len(ground.country))], stretches, tie_ins, warnings)


def _tie_in(
    ground: Ground, course: Course, near: list[tuple[int, float, float, float]], among: Sequence[int], share_stops: bool
) -> tuple[Ground, list[tuple[int, int]]]:
    """Adds stops for the nodes in reach, and gives the pairs to route. With `share_stops`, one may use another's."""
    grid = ground.surface.grid
    pairs = []
    places = list[np.ndarray]()
    stops = course.all_stops()
    for node, along, km, cells in near:
        stops = course.all_stops() if share_stops else stops
        gap, stop = min((abs(along - other), stop) for other, stop in stops)
        if km <= SAME_SPOT_KM:
            course.stops[node] = along
            continue
        if gap > max(SAME_STOP * cells, SAME_SPOT_KM / grid.cell_km):
            stop = len(ground.country) + len(places)
            course.stops[stop] = along
            places.append(shapely.get_coordinates(course.path.interpolate(along))[0])
        if stop != node:
            pairs.append((min(node, stop), max(node, stop)))
    return with_nodes(ground, grid.to_degrees(np.array(places)), among) if places else ground, pairs


def _in_region(ground: Ground, lines: Sequence[Line]) -> tuple[list[Line], list[str]]:
    """A pipeline may pass through a country outside the region, but no new pipe could meet it there."""
    kept = []
    left_out = dict[str, list[str]]()
    for line in lines:
        tips = shapely.points(ground.surface.grid.from_degrees(line.degrees[[0, -1]]))
        if not in_bounds(ground, line.degrees).all():
            left_out.setdefault("not within region.bounds", []).append(line.name)
        elif any(map(ground.is_barred, ground.land.countries_met(tips))):
            left_out.setdefault("with an end outside region.countries", []).append(line.name)
        else:
            kept.append(line)
    return kept, [
        f"{EXISTING_KEY}: left out {counted(len(names), 'pipeline')} {reason}: {some_of(names)}."
        for reason, names in left_out.items()
    ]


def _path(ground: Ground, line: Line) -> shapely.LineString:
    """Straight in degrees between its points, as a GIS draws it."""
    dense = shapely.segmentize(shapely.LineString(line.degrees), LONGEST_SEGMENT_DEGREES)
    return shapely.LineString(ground.surface.grid.from_degrees(shapely.get_coordinates(dense)))


def _join_branches(ground: Ground, courses: Sequence[Course], ends: np.ndarray) -> None:
    """A pipeline that ends on another joins it."""
    points = shapely.points(ground.places[ends])
    cells = SAME_SPOT_KM / ground.surface.grid.cell_km
    for end, k in shapely.STRtree([c.path for c in courses]).query(points, "dwithin", cells).T.tolist():
        courses[k].stops[int(ends[end])] = courses[k].path.project(points[end])


def _in_reach(ground: Ground, given: int, course: Course, farthest_km: float) -> list[tuple[int, float, float, float]]:
    """Nearest first, the nodes that may tie in: how far along, and how far away in km and in cells."""
    if course.line.tie_in_km is None:
        return []
    places = ground.places[:given]
    along = shapely.line_locate_point(course.path, shapely.points(places))
    nearest = shapely.get_coordinates(shapely.line_interpolate_point(course.path, along))
    km = ground.surface.grid.lengths_km(places, nearest)
    cells = np.hypot(*(places - nearest).T)
    near = np.flatnonzero(km <= max(min(course.line.tie_in_km, farthest_km), SAME_SPOT_KM))
    return [(k, along[k], km[k], cells[k]) for k in near[km[near].argsort(kind="stable")].tolist()]


def _stretches(ground: Ground, course: Course) -> list[Link]:
    routes = []
    for (start, a), (end, b) in pairwise(course.all_stops()):
        if a != b:
            places = shapely.get_coordinates(substring(course.path, start, end))
            routes.append(as_route(ground, (a, b), ground.surface.grid.to_degrees(places[[*range(len(places)), -1]])))
    whole_km = sum(route.length_km for route in routes) or 1
    line_id = course.line.line_id
    return [
        Link(REUSED, r.start, r.end, r.degrees, r.length_km, r.countries, line_id, r.length_km / whole_km, r)
        for r in routes
    ]


def _doubts(ground: Ground, given: int, courses: Sequence[Course], stretches: Sequence[Link]) -> Iterator[str]:
    used = {stretch.line_id for stretch in stretches}
    nodes = shapely.multipoints(ground.places[:given])
    if loops := [course.line.name for course in courses if course.line.line_id not in used]:
        yield f"{EXISTING_KEY}: left out {counted(len(loops), 'pipeline')} with both ends together: {some_of(loops)}."
    if far := [c.line.name for c in courses if c.path.distance(nodes) * ground.surface.grid.cell_km > FAR_KM]:
        yield (
            f"{EXISTING_KEY}: no node is within {FAR_KM:,} km of {some_of(far)}. "
            "Check the order of longitude and latitude."
        )
