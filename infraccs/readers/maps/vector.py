"""Opens a GIS file of shapes, in any format and coordinate system, as longitudes and latitudes."""

import re
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple
from zipfile import ZipFile, is_zipfile

import numpy as np
import shapely
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError
from shapely import Geometry, MultiPolygon, Polygon
from shapely.affinity import translate

from infraccs.errors import InputError
from infraccs.readers.formats import address, choice, geojson
from infraccs.readers.formats.frames import InMemory

GLOBE = shapely.box(-180, -90, 180, 90)

_TABLES = {".csv", ".tsv", ".xlsx", ".xls", ".ods", ".parquet"}
_NOTES = {"", ".txt", ".md", ".pdf", ".html"}

Warn = Callable[[str], None]
Layers = dict[str, str | None]
"""The kind of geometry in each layer, by name."""


class Feature(NamedTuple):
    fields: dict[str, Any]
    shape: Geometry
    """Valid, and empty if the feature has no area."""


def read_polygons(path: Path, warn: Warn) -> list[Feature]:
    """`path` may end in `#` and a layer."""
    file, layer = address.split(path)
    meta, wkb, columns = _read_layer(file, lambda layers: _polygon_layer(file, layers, layer), warn)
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


def read_shapes(path: Path, layer: str | None, warn: Warn) -> list[Geometry]:
    """Valid polygons, lines and points, each in one part."""
    meta, wkb, _ = _read_layer(path, lambda layers: _named_layer(path, layers, layer), warn)
    with np.errstate(invalid="ignore"):
        features = shapely.from_wkb(wkb, on_invalid="fix")
    transformer = _to_degrees(path, meta["crs"], warn)
    shapes = list[Geometry]()
    empty = 0
    for index, feature in enumerate(features):
        where = f"{path}: feature {index + 1}"
        before = len(shapes)
        for part in _parts(feature):
            if isinstance(part, Polygon):
                shapes += _polygons(_in_degrees(part, transformer, where))
            else:
                shapes += _parts(_thin_in_degrees(part, transformer, where))
        empty += len(shapes) == before
    if not shapes:
        raise InputError(f"{path} holds no shapes. Check the file, or remove its layer from the study.")
    if empty:
        warn(f"{empty:,} of its {len(features):,} features have no usable shape, and were left out.")
    return shapes


def read_lines(path: Path, layer: str | None, warn: Warn) -> tuple[dict[str, np.ndarray], list[list[Geometry]]]:
    """The fields, and each feature's parts. Lines are whole across the 180th meridian; other shapes are as read."""

    def choose(layers: Layers) -> str:
        names = [name for name, kind in layers.items() if kind]
        lines = [name for name in names if "Line" in str(layers[name])]
        if not names:
            raise InputError(f"{path} holds no shapes. Give a GIS file of lines.")
        return choice.by_name(path, names if layer else lines or names, layer, "layer")

    meta, wkb, columns = _read_layer(path, choose, warn)
    with np.errstate(invalid="ignore"):
        shapes = shapely.from_wkb(wkb, on_invalid="fix")
    transformer = _to_degrees(path, meta["crs"], warn)
    features = list[list[Geometry]]()
    for number, shape in enumerate(shapes, start=1):
        features.append(_parts(shape))
        for k, part in enumerate(features[-1]):
            if isinstance(part, shapely.LineString):
                features[-1][k] = shapely.LineString(_points_in_degrees(part, transformer, f"{path}: feature {number}"))
    return dict(zip(meta["fields"], columns, strict=True)), features


def has_only_tables(path: Path) -> bool:
    """Whether a zip or JSON file, which may hold either, has tables and no shapes."""
    if path.suffix.lower() == ".zip" and is_zipfile(path):
        with ZipFile(path) as archive:
            suffixes = {Path(name).suffix.lower() for name in archive.namelist()}
        return bool(suffixes & _TABLES) and suffixes <= _TABLES | _NOTES
    if path.suffix.lower() in geojson.SUFFIXES and path.is_file():
        with choice.unlogged():
            return not any(document.has_shapes for document in geojson.documents(path))
    return False


def _named_layer(path: Path, layers: Layers, wanted: str | None) -> str:
    names = [name for name, kind in layers.items() if kind]
    if not names:
        raise InputError(f"{path} holds no shapes. Give a GIS file of polygons, lines or points.")
    if wanted in names or (wanted is None and len(names) == 1):
        return wanted or names[0]
    raise InputError(f"{path} has the layers {', '.join(names)}. Name one with `layer` in its [[terrain.layers]].")


def _points_in_degrees(shape: Geometry, transformer: Transformer | None, where: str) -> np.ndarray:
    points = shapely.get_coordinates(
        shapely.segmentize(shape, max(shape.length / 500, _shortest_edge(transformer)))
        if transformer and shape.length
        else shape
    )
    if transformer:
        points = np.column_stack(transformer.transform(*points.T.tolist()))
    if not (np.abs(points) <= (540, 90)).all():
        raise InputError(f"{where} lies off the globe. Save the file with its true coordinate system.")
    if transformer or not (np.abs(np.diff(points[:, 0])) == 360).any():  # a step of 360° is a whole parallel
        points[:, 0] = np.unwrap(points[:, 0], period=360)
    return points


def _thin_in_degrees(shape: Geometry, transformer: Transformer | None, where: str) -> Geometry:
    points = _points_in_degrees(shape, transformer, where)
    thin = shapely.LineString(points) if (points != points[0]).any() else shapely.Point(points[0])
    if np.abs(points[:, 0]).max() <= 180:
        return thin
    return shapely.GeometryCollection([translate(thin, shift).intersection(GLOBE) for shift in (-360, 0, 360)])


def _parts(shape: Geometry | None) -> list[Geometry]:
    if shape is None or shape.is_empty:
        return []
    return [part for inner in shape.geoms for part in _parts(inner)] if hasattr(shape, "geoms") else [shape]


def merge(shapes: list[Geometry]) -> MultiPolygon:
    """The valid shapes' union, less any lines and points."""
    return MultiPolygon(_polygons(shapes[0] if len(shapes) == 1 else shapely.union_all(shapes)))


def _read_layer(
    path: Path, choose: Callable[[Layers], str], warn: Warn
) -> tuple[dict[str, Any], np.ndarray, list[np.ndarray]]:
    if isinstance(path, InMemory):
        meta, wkb, columns = path.as_layer()
        choose({path.name: meta["geometry_type"]})  # refuses shapes of the wrong kind
        return meta, wkb, columns
    if not path.exists():
        raise InputError(f"{path} does not exist. Check the name and the folder.")
    # Only now, since pyogrio loads pandas and geopandas, and lines may come from a plain table.
    import pyogrio.raw
    from pyogrio.errors import DataLayerError, DataSourceError

    from infraccs.readers.formats.layers import layers_of

    try:
        with warnings.catch_warnings(record=True) as complaints:
            warnings.simplefilter("always")
            layers = layers_of(path)
            chosen = layers[choose({name: layer.kind for name, layer in layers.items()})]
            meta, _, wkb, columns = pyogrio.raw.read(chosen.source, layer=chosen.position, force_2d=True)
    except (DataSourceError, DataLayerError, UnicodeError) as error:
        reason = re.sub(r"/vsimem/[\w.]+", path.name, str(error)).partition(";")[0].rstrip(".")
        raise InputError(f"{path} cannot be read: {reason}. Save it as GeoPackage, or GeoJSON in UTF-8.") from None
    for message in dict.fromkeys(str(complaint.message) for complaint in complaints):
        warn(message)
    return meta, wkb, columns


def _polygon_layer(path: Path, found: Layers, wanted: str | None) -> str:
    layers = [name for name, kind in found.items() if kind and "Point" not in kind and "Line" not in kind]
    if not layers:
        raise InputError(f"{path} holds no polygons. Give a file of areas, not of points or lines.")
    if len(layers) > 1 and not wanted:
        raise InputError(f'{path} has several layers: {", ".join(layers)}. Choose one, as in "{path}#NAME".')
    return choice.by_name(path, layers, wanted, "layer of polygons")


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
    x, y = shapely.get_coordinates(shapely.segmentize(ring, max(ring.length / 500, _shortest_edge(transformer)))).T
    lon, lat = transformer.transform(x, y)
    if np.isfinite(lon).all():
        lon = np.unwrap(lon, period=360)
        if abs(lon[-1] - lon[0]) > 180:  # the ring goes round a pole
            pole = np.copysign(90, lat.mean())
            lon = np.append(lon, [lon[-1], lon[0]])
            lat = np.append(lat, [pole, pole])
    return np.column_stack([lon, lat])


def _shortest_edge(transformer: Transformer) -> float:
    """About a km, in the file's units. Shorter edges stay straight enough."""
    crs = transformer.source_crs
    return 1000 / crs.axis_info[0].unit_conversion_factor if crs and crs.is_projected else 0.01


def _wrapped(area: Geometry) -> Geometry:
    """The area cut at the 180th meridian, with every part between -180 and 180."""
    west, _, east, _ = area.bounds
    if area.is_empty or (west >= -180 and east <= 180):
        return area
    return merge([shapely.make_valid(translate(area, shift)).intersection(GLOBE) for shift in (-360, 0, 360)])


def _polygons(shape: Geometry | None) -> list[Polygon]:
    return [part for part in _parts(shape) if isinstance(part, Polygon)]
