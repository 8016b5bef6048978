"""The packaged countries, cut to the page's sheet and simplified to what a screen can show."""

from typing import Any

import numpy as np
import shapely
from shapely.affinity import translate

from infraccs.geo.countries import country_name
from infraccs.publish.land import read_countries

from .plane import STEPS_IN_REACH, Plane, packed

TOLERANCE_STEPS = STEPS_IN_REACH / 1500


def draw_countries(plane: Plane, nodes: np.ndarray, pipes: list[shapely.LineString]) -> list[dict[str, Any]]:
    """Each country's rings; and, near the nodes, a place for its name that is clear of them, with the room there."""
    network = shapely.transform([shapely.multipoints(nodes), *pipes], plane.to_steps)
    taken = shapely.union_all(shapely.buffer(network, 10 * TOLERANCE_STEPS, quad_segs=1))
    view = shapely.envelope(network[0]).buffer(STEPS_IN_REACH / 4).difference(taken)
    sheet = plane.sheet()
    countries = []
    for code, shape in zip(*read_countries(), strict=True):
        if not len(parts := _on_sheet(shape, sheet, plane)):
            continue
        country: dict[str, Any] = {"rings": [packed(shapely.get_coordinates(r)) for r in shapely.get_rings(parts)]}
        seen = _polygons(shapely.intersection(shapely.make_valid(parts), view))
        if len(seen):
            radius = shapely.maximum_inscribed_circle(seen[shapely.area(seen).argmax()], 4 * TOLERANCE_STEPS)
            x, y = radius.coords[0]
            country["label"] = {"name": country_name(code), "x": round(x), "y": round(y), "room": round(radius.length)}
        countries.append(country)
    return countries


def _on_sheet(shape: shapely.Geometry, sheet: shapely.Polygon, plane: Plane) -> np.ndarray:
    west, _, east, _ = shape.bounds
    turns = [turn for turn in (-360, 0, 360, 720) if west + turn < sheet.bounds[2] and east + turn > sheet.bounds[0]]
    pieces = [sheet.intersection(translate(shape, turn)) for turn in turns]
    whole = pieces if len(pieces) < 2 else [shapely.union_all(pieces)]  # Antarctica is cut at the 180th meridian
    parts = shapely.transform(shapely.segmentize(_polygons(whole), 1), plane.to_steps)
    return shapely.simplify(parts[shapely.area(parts) > (3 * TOLERANCE_STEPS) ** 2], TOLERANCE_STEPS)


def _polygons(shapes: Any) -> np.ndarray:
    parts = shapely.get_parts(shapely.get_parts(np.array(shapes, dtype=object)))
    return parts[shapely.area(parts) > 0]
