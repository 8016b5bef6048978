"""Opens a GIS file of polygons, in any format and coordinate system, as longitudes and latitudes."""

import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError
from shapely import Geometry, MultiPolygon, Polygon
from shapely.affinity import translate

from infraccs.errors import InputError

Warn = Callable[[str], None]


class Feature(NamedTuple):
    fields: dict[str, Any]
    shape: Geometry
    """Valid, and empty if the feature has no area."""


def read_polygons(path: Path, warn: Warn) -> list[Feature]:
    meta, wkb, columns = _read_layer(path, warn)
    with np.errstate(invalid="ignore"):  # a coordinate may be NaN
        shapes = shapely.from_wkb(wkb, on_invalid="fix")
    transformer = _to_degrees(path, meta["crs"], warn)
    return [
        Feature(
            {name: column[index] for name, column in zip(meta["fields"], columns, strict=True)},
            _in_degrees(shape, transformer, f"{path}: feature {index + 1}"),
        )
        for index, shape in enumerate(shapes)
    ]


def merge(shapes: list[Geometry]) -> MultiPolygon:
    """The valid shapes' union, less any lines and points."""
    return MultiPolygon(_polygons(shapes[0] if len(shapes) == 1 else shapely.union_all(shapes)))


def _read_layer(path: Path, warn: Warn) -> tuple[dict[str, Any], np.ndarray, list[np.ndarray]]:
    if not path.exists():
        raise InputError(f"{path} does not exist. Check the name and the folder.")
    try:
        with warnings.catch_warnings(record=True) as complaints:
            warnings.simplefilter("always")
            meta, _, wkb, columns = pyogrio.raw.read(path, layer=_polygon_layer(path), force_2d=True)
    except (DataSourceError, DataLayerError, UnicodeError) as error:
        reason = str(error).partition(";")[0].rstrip(".")
        raise InputError(f"{path} cannot be read: {reason}. Save it as GeoPackage, or GeoJSON in UTF-8.") from None
    for message in dict.fromkeys(str(complaint.message) for complaint in complaints):
        warn(message)
    return meta, wkb, columns


def _polygon_layer(path: Path) -> str:
    layers = [name for name, kind in pyogrio.list_layers(path) if kind and "Point" not in kind and "Line" not in kind]
    if not layers:
        raise InputError(f"{path} holds no polygons. Give a file of areas, not of points or lines.")
    if len(layers) > 1:
        raise InputError(f"{path} has several layers: {', '.join(layers)}. Save the right one as a file of its own.")
    return layers[0]


def _to_degrees(path: Path, crs: str | None, warn: Warn) -> Transformer | None:
    if crs is None:
        warn("it states no coordinate system, so it was read as longitude and latitude.")
        return None
    try:
        if CRS(crs).equals("EPSG:4326", ignore_axis_order=True):
            return None
        return Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
    except ProjError:
        raise InputError(f"{path}: its coordinate system cannot be converted. Save it in EPSG:4326.") from None


def _in_degrees(shape: Geometry | None, transformer: Transformer | None, where: str) -> Geometry:
    # Most maps need no repair, and rebuilding a world map ring by ring takes seconds.
    if shape and not transformer and shape.is_valid and (np.abs(shape.bounds) <= (180, 90, 180, 90)).all():
        return shape if isinstance(shape, Polygon | MultiPolygon) else merge(_polygons(shape))
    parts = []
    for polygon in _polygons(shape):
        shell, *holes = (_area_within(ring, transformer, where) for ring in shapely.get_rings(polygon))
        parts.append(shell.difference(shapely.union_all(holes)) if holes else shell)
    return merge(parts)


def _area_within(ring: Geometry, transformer: Transformer | None, where: str) -> Geometry:
    points = _reprojected(ring, transformer) if transformer else shapely.get_coordinates(ring)
    if not (np.abs(points) <= (540, 90.001)).all():
        raise InputError(f"{where} lies off the globe. Save the file with its true coordinate system.")
    points[:, 1] = points[:, 1].clip(-90, 90)
    return _wrapped(shapely.make_valid(Polygon(points), method="structure", keep_collapsed=False))


def _reprojected(ring: Geometry, transformer: Transformer) -> np.ndarray:
    # A long straight edge of the projection is a curve in degrees.
    x, y = shapely.get_coordinates(shapely.segmentize(ring, ring.length / 500 or 1)).T
    lon, lat = transformer.transform(x, y)
    if np.isfinite(lon).all():
        lon = np.unwrap(lon, period=360)
        if abs(lon[-1] - lon[0]) > 180:  # the ring goes round a pole
            pole = np.copysign(90, lat.mean())
            lon, lat = np.append(lon, [lon[-1], lon[0]]), np.append(lat, [pole, pole])
    return np.column_stack([lon, lat])


def _wrapped(area: Geometry) -> Geometry:
    """The area cut at the 180th meridian, with every part between -180 and 180."""
    west, _, east, _ = area.bounds
    if area.is_empty or (west >= -180 and east <= 180):
        return area
    globe = shapely.box(-180, -90, 180, 90)
    return merge([shapely.make_valid(translate(area, shift)).intersection(globe) for shift in (-360, 0, 360)])


def _polygons(shape: Geometry | None) -> list[Polygon]:
    if isinstance(shape, Polygon):
        return [] if shape.is_empty else [shape]
    return [polygon for part in getattr(shape, "geoms", ()) for polygon in _polygons(part)]
