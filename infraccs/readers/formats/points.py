"""Geometry in any coordinate system as columns of longitude and latitude."""

import logging
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from pyproj import Transformer
from pyproj.exceptions import ProjError

from infraccs.errors import InputError
from infraccs.readers.formats.sheet import Converted

log = logging.getLogger(__name__)

Columns = list[tuple[str, list[Any]]]


def with_points(path: Path, fields: Columns, wkb: Any, crs: Any) -> Columns:
    """A polygon or line stands for a point on it. A feature without a shape gets empty cells."""
    x, y = _points(wkb)
    known = np.isfinite(x) & np.isfinite(y)
    if not known.any():
        return fields
    try:
        transformer = Transformer.from_crs(crs or "EPSG:4326", "EPSG:4326", always_xy=True)
    except ProjError:
        raise InputError(f"{path}: its coordinate system cannot be converted. Save it in EPSG:4326.") from None
    names = ("longitude", "latitude")
    in_degrees = transformer.source_crs is None or transformer.source_crs.is_geographic
    if in_degrees and np.median(np.hypot(x, y)[known]) > 720:
        log.warning("%s: its positions are not degrees and it states no projection, so they are x and y.", path)
        names = ("x", "y")
    else:
        if crs:
            names = (Converted("longitude"), Converted("latitude"))
        else:
            log.warning("%s states no coordinate system, so it was read as longitude and latitude.", path)
        x, y = np.array(transformer.transform(x.tolist(), y.tolist()))
        x = np.where((x > 180) & (x <= 360), x - 360, x)
    kept = [(f"{name} (attribute)" if name.lower() in names else name, values) for name, values in fields]
    return kept + [(name, np.where(known, v, np.nan).tolist()) for name, v in zip(names, (x, y), strict=True)]


def lines_as_wkt(wkb: Any, crs: Any) -> Columns:
    """A column in WGS 84 degrees, for the readers of lines; none if there are no lines."""
    with np.errstate(invalid="ignore"):
        shapes = shapely.from_wkb(np.array(wkb, dtype=object), on_invalid="ignore")
    if not (shapely.get_dimensions(shapes) == 1).any():
        return []
    transformer = Transformer.from_crs(crs or "EPSG:4326", "EPSG:4326", always_xy=True)
    degrees = shapely.transform(shapes, lambda xy: np.column_stack(transformer.transform(*xy.T.tolist())))
    texts = shapely.to_wkt(degrees, rounding_precision=-1)
    return [("line (WKT)", [f"SRID=4326;{text or 'LINESTRING EMPTY'}" for text in texts])]


def _points(wkb: Any) -> np.ndarray:
    with np.errstate(invalid="ignore"):
        shapes = shapely.from_wkb(np.array(wkb, dtype=object), on_invalid="fix")
        shapes[~np.isfinite(shapely.bounds(shapes)).all(axis=1)] = None
        broken = ~shapely.is_valid(shapes)
        shapes[broken] = shapely.make_valid(shapes[broken])
        coordinates, index = shapely.get_coordinates(shapely.point_on_surface(shapes), return_index=True)
    points = np.full((len(shapes), 2), np.nan)
    points[index] = coordinates
    return points.T
