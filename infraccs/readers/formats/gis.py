"""GeoJSON, GeoPackage, shapefile and KML."""

import logging
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError

from infraccs.errors import InputError
from infraccs.readers.formats import address, choice, geojson, limits
from infraccs.readers.formats.points import Columns, with_points
from infraccs.readers.formats.sheet import Fits, Sheet, from_columns

log = logging.getLogger(__name__)

_ALL_LAYERS = "*"
_KML_DISPLAY = {"timestamp", "begin", "end", "altitudeMode", "tessellate", "extrude", "visibility", "drawOrder", "icon"}


def read(path: Path, part: str | None, fits: Fits = None) -> Sheet:
    source = _source(path)
    try:
        with warnings.catch_warnings(record=True) as complaints:
            warnings.simplefilter("always")
            layers = [_layer(path, source, name) for name in _chosen(path, source, part, fits)]
    except (DataSourceError, DataLayerError, UnicodeError) as error:
        reason = str(error).partition(";")[0].rstrip(".")
        raise InputError(f"{path} cannot be read: {reason}. Save it as GeoPackage, or GeoJSON in UTF-8.") from None
    for message in dict.fromkeys(str(complaint.message) for complaint in complaints):
        log.warning("%s: %s", path, message)
    if len(layers) == 1:
        return layers[0]
    header = list(dict.fromkeys(name for layer in layers for name in layer.header or []))
    records = (dict(zip(layer.header or [], row, strict=True)) for layer in layers for row in layer.rows)
    return Sheet([[record.get(name, "") for name in header] for record in records], header=header)


def _source(path: Path) -> Path | bytes:
    if path.suffix.lower() in (".json", ".geojson"):
        return geojson.checked_utf8(path)
    if path.suffix.lower() == ".shp":
        files = address.files_of(path)
        if missing := sorted({".dbf", ".shx"} - {file.suffix.lower() for file in files}):
            raise InputError(f"{path} lacks its {' and '.join(missing)}. Keep all files of a shapefile together.")
        limits.check_unpacked(path, sum(file.stat().st_size for file in files))
    return path.absolute()


def _chosen(path: Path, source: Path | bytes, part: str | None, fits: Fits) -> list[str | None]:
    if isinstance(source, bytes):
        return [None]
    names = [name for name, _ in pyogrio.list_layers(source) if name != "layer_styles"]
    if len(names) > 1 and part in (None, _ALL_LAYERS):
        names = [name for name in names if pyogrio.read_info(source, layer=name)["features"]]
    if part == _ALL_LAYERS or not names:
        return names
    if part is None:
        names = choice.fitting(path, names, "layer", lambda name: _layer(path, source, name), fits)
    try:
        return [choice.by_name(path, names, part, "layer")]
    except InputError as error:
        raise InputError(f"{error} #{_ALL_LAYERS} reads all layers as one table.") from None


def _layer(path: Path, source: Path | bytes, layer: str | None) -> Sheet:
    info = pyogrio.read_info(source, layer=layer, force_feature_count=True)
    limits.check_shape(path, info["features"], len(info["fields"]))
    meta, fids, wkb, arrays = pyogrio.raw.read(
        source, layer=layer, force_2d=True, return_fids=True, datetime_as_string=True
    )
    fields: Columns = [(name, _values(array)) for name, array in zip(meta["fields"], arrays, strict=True)]
    if "KML" in info["driver"]:
        fields = [(name, values) for name, values in fields if name not in _KML_DISPLAY and set(values) - {None, ""}]
    # GDAL takes a whole-number id for the feature's own number, and no longer shows it as a field.
    has_ids = info["driver"] == "GeoJSON" and (fids != np.arange(len(fids))).any()
    key = info["fid_column"] or ("id" if has_ids else "fid")
    if key != "fid" and key.lower() not in (name.lower() for name, _ in fields):
        fields.insert(0, (key, fids.tolist()))
    if wkb is not None and len(wkb):
        fields = with_points(path, fields, wkb, meta["crs"])
    return from_columns((name for name, _ in fields), (values for _, values in fields), layer or "")


def _values(array: np.ndarray) -> list[Any]:
    if array.dtype == np.float32:  # widened as it is written, so that 0.1 stays 0.1
        array = array.astype(str).astype(float)
    return [str(value.tolist()) if isinstance(value, np.ndarray) else value for value in array.tolist()]
