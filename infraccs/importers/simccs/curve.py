"""Turns SimCCS's cost lines into one cost curve, and the costs of its edges into effective lengths."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from infraccs.importers.study import Point
from infraccs.readers.cells.numbers import Numbers
from infraccs.readers.tables.columns import Column, read_records

from .edges import Edge
from .files import by_position, check_order, split_text

MAX_LINES = 11  # `pipelines.cost_curve` takes one point more
FILL = 0.93  # SimCCS sizes pipes to run this full where the right of way has a slope

_FACTOR = Numbers(0, 1e4, "It must be from 0 to 10000", may_have_thousands=False)


class Line(NamedTuple):
    """In millions for each unit of an edge's construction cost, and of its right of way."""

    slope: float
    intercept: float
    way_slope: float
    way_intercept: float


def read_lines(path: Path) -> list[Line]:
    table = by_position(path, split_text(path), 1 + len(Line._fields))
    check_order(table, {1: "(con.?)?slope", 2: "(con.?)?intercept"})
    columns = {Column(key, frozenset(), _FACTOR, may_be_empty=at > 2): at for at, key in enumerate(Line._fields, 1)}
    records = read_records(table, columns)
    table.faults.raise_if_any()
    lines = [Line(*(values[key] or 0 for key in Line._fields)) for _, values in records]
    for (row, _), line, before in zip(records[1:], lines[1:], lines, strict=False):
        if not (line.slope < before.slope and line.intercept > before.intercept):
            table.faults.add(f"row {row}", "needs a lower slope and a higher intercept than the row above. Correct it.")
    if len(lines) > MAX_LINES:
        table.faults.add(f"row {records[MAX_LINES].row}", f"the limit is {MAX_LINES} lines. Remove some.")
    table.faults.raise_if_any()
    fill = FILL if lines[0].way_slope else 1
    return [line._replace(slope=line.slope / fill, way_slope=line.way_slope / fill) for line in lines]


def fit(lines: Sequence[Line], edges: Sequence[Edge], max_mtpa: float) -> tuple[list[Point], list[float], float]:
    """The curve, each edge's effective length, and the most by which their product is off, as a fraction.

    Without a right of way, that is exact. With one, the curve is that of the network's mean mix of both costs, and an
    edge gets the length whose worst error, over flows up to `max_mtpa`, is least.
    """
    construction, way = (np.array([edge[part] for edge in edges]) for part in (1, 2))
    mix = float(way.sum() / (construction.sum() or way.sum() or 1))
    mixed = [(line.slope + mix * line.way_slope, line.intercept + mix * line.way_intercept) for line in lines]
    curve = _lowest(mixed, max_mtpa)
    if not mix or not any(line.way_slope or line.way_intercept for line in lines):
        return curve, construction.tolist(), 0
    flows = np.geomspace(1e-3, max(max_mtpa, 1), 200)
    own = [np.outer(construction, a * flows + b) + np.outer(way, c * flows + d) for a, b, c, d in lines]
    lengths = np.min(own, axis=0) / np.maximum(np.min([a * flows + b for a, b in mixed], axis=0), 1e-12)
    low = lengths.min(axis=1)
    high = lengths.max(axis=1)
    return curve, np.sqrt(low * high).tolist(), float(np.sqrt((high[low > 0] / low[low > 0]).max(initial=1)) - 1)


def _lowest(lines: Sequence[tuple[float, float]], max_mtpa: float) -> list[Point]:
    """The corners of the lowest of the lines, each a slope and an intercept, and a point on the last."""
    slope, intercept = min(lines, key=lambda line: line[::-1])
    points = [(0.0, intercept)]
    while crossings := [((b - intercept) / (slope - a), a, b) for a, b in lines if a < slope]:
        size, slope, intercept = min(crossings)
        if size > points[-1][0] + 1e-9:
            points.append((size, intercept + slope * size))
    last = float(np.ceil(max(max_mtpa, points[-1][0] + 1)))
    return [*points, (last, intercept + slope * last)]
