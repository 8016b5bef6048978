"""GeoJSON (RFC 7946): the views that have geometry, as one collection."""

import json
import math
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import shapely

from infraccs.files.serialising import json_ready
from infraccs.files.writing import replacing

from .tables import Table

DECIMALS = 6  # about 10 cm

Position = tuple[float, float]


def write_geojson(tables: list[Table], out: Path) -> list[Path]:
    features = (feature for table in tables if table.shape for feature in _features(table))
    with replacing(out) as draft, draft.open("w", encoding="utf-8", newline="\n") as file:
        file.write('{"type":"FeatureCollection","features":[')
        for number, feature in enumerate(features, start=1):
            text = json.dumps({"type": "Feature", "id": number, **feature}, ensure_ascii=False, separators=(",", ":"))
            file.write(f"{',' if number > 1 else ''}\n{text}")
        file.write("\n]}\n")
    return [out]


def _features(table: Table) -> Iterator[dict[str, Any]]:
    names = [f"{table.name}_layer" if name == "layer" else name for name in table.names]
    for row, geometry in zip(table.rows, table.geometries, strict=True):
        properties = {"layer": table.name, **dict(zip(names, json_ready(row), strict=True))}
        yield {"properties": properties, "geometry": _geometry(shapely.from_wkb(geometry))}


def _geometry(shape: Any) -> dict[str, Any] | None:
    if shape is None or shape.is_empty:
        return None
    if shape.geom_type == "Point":
        return {"type": "Point", "coordinates": _rounded(math.remainder(shape.x, 360), shape.y)}
    if shape.geom_type != "LineString":
        return dict(shapely.orient_polygons(shape).__geo_interface__)
    parts = cut_at_180(shapely.get_coordinates(shape).tolist())
    if len(parts) == 1:
        return {"type": "LineString", "coordinates": parts[0]}
    return {"type": "MultiLineString", "coordinates": parts}


def cut_at_180(line: list[Position]) -> list[list[Position]]:
    """The line in parts that stay within ±180°, in its own direction. Each step takes the short way round."""
    parts: list[list[Position]] = []
    for (x0, y0), (x1, y1) in pairwise(line):
        x0 = math.remainder(x0, 360)
        x1 = x0 + math.remainder(x1 - x0, 360)
        steps = [(x0, y0, x1, y1)]
        if abs(round(x1, DECIMALS)) > 180:
            edge = math.copysign(180, x1)
            y = y0 + (y1 - y0) * (edge - x0) / (x1 - x0)
            steps = [(x0, y0, edge, y)] if x0 != edge else []
            steps.append((-edge, y, x1 - 2 * edge, y1))
        for step in steps:
            start = _rounded(*step[:2])
            end = _rounded(*step[2:])
            if not parts or abs(parts[-1][-1][0] - start[0]) > 180:
                parts.append([start])
            parts[-1].append(end)
    return parts


def _rounded(longitude: float, latitude: float) -> Position:
    return round(longitude, DECIMALS), round(latitude, DECIMALS)
