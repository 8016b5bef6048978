"""JSON, GeoPackage, shapefile, FlatGeobuf and KML."""

import logging
import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError

from infraccs.errors import InputError
from infraccs.readers.formats import address, choice, geojson, limits
from infraccs.readers.formats.layers import Layer, layers_of
from infraccs.readers.formats.points import Columns, with_points
from infraccs.readers.formats.sheet import Fits, Sheet, from_columns

log = logging.getLogger(__name__)

_ALL_LAYERS = "*"
_KML_DISPLAY = {"timestamp", "begin", "end", "altitudeMode", "tessellate", "extrude", "visibility", "drawOrder", "icon"}


def read(path: Path, part: str | None, fits: Fits = None) -> Sheet:
    _check_shapefile(path)
    try:
        with warnings.catch_warnings(record=True) as complaints:
            warnings.simplefilter("always")
            layers = {name: layer for name, layer in layers_of(path).items() if name != "layer_styles"}
            names = _chosen(path, layers, part, fits)
            if len(layers) > 1:
                complaints.clear()  # those of the layers that were only tried
            sheets = [_layer(path, name, layers[name]) for name in names]
    except (DataSourceError, DataLayerError, UnicodeError) as error:
        reason = re.sub(r"/vsimem/[\w.]+", path.name, str(error)).partition(";")[0].rstrip(".")
        raise InputError(f"{path} cannot be read: {reason}. Save it as GeoPackage, or GeoJSON in UTF-8.") from None
    for message in dict.fromkeys(str(complaint.message) for complaint in complaints):
        log.warning("%s: %s", path, message)
    if len(sheets) == 1:
        return sheets[0]
    header = list(dict.fromkeys(name for sheet in sheets for name in sheet.header or []))
    records = (dict(zip(sheet.header or [], row, strict=True)) for sheet in sheets for row in sheet.rows)
    return Sheet([[record.get(name, "") for name in header] for record in records], header=header)


def _check_shapefile(path: Path) -> None:
    if path.suffix.lower() == ".shp":
        files = address.files_of(path)
        if missing := sorted({".dbf", ".shx"} - {file.suffix.lower() for file in files}):
            raise InputError(f"{path} lacks its {' and '.join(missing)}. Keep all files of a shapefile together.")
        limits.check_unpacked(path, sum(file.stat().st_size for file in files))


def _chosen(path: Path, layers: dict[str, Layer], part: str | None, fits: Fits) -> list[str]:
    names = list(layers)
    if len(names) > 1 and part in (None, _ALL_LAYERS):
        names = [
            name for name in names if pyogrio.read_info(layers[name].source, layer=layers[name].position)["features"]
        ]
    if part == _ALL_LAYERS or not names:
        return names
    if part and len(names) == 1 and path.suffix.lower() in geojson.SUFFIXES:
        if part.casefold() not in (names[0].casefold(), path.stem.casefold()):
            log.warning("%s has one layer, and all of it was read. Remove #%s, which chooses nothing.", path, part)
        return names
    if part:
        return [choice.by_name(path, names, part, "layer")]
    fitting = choice.fitting(path, names, "layer", lambda name: _layer(path, name, layers[name]), fits)
    try:
        return [choice.by_name(path, fitting, None, "layer")]
    except InputError as error:
        with choice.unlogged():
            if fitting != names or not _are_parts([_layer(path, name, layers[name]) for name in names]):
                raise
        raise InputError(f"{error} They list different places, and #{_ALL_LAYERS} reads them as one table.") from None


def _are_parts(sheets: list[Sheet]) -> bool:
    """Layers that share places hold other gases, years or versions of the same sites, which must not be added up."""
    places = [{tuple(row[-2:]) for row in sheet.rows} - {("", "")} for sheet in sheets]
    have_places = all((sheet.header or [])[-2:] == ["longitude", "latitude"] for sheet in sheets)
    return have_places and sum(map(len, places)) == len(set().union(*places))


def _layer(path: Path, name: str, layer: Layer) -> Sheet:
    info = pyogrio.read_info(layer.source, layer=layer.position, force_feature_count=True)
    limits.check_shape(path, info["features"], len(info["fields"]))
    meta, fids, wkb, arrays = pyogrio.raw.read(
        layer.source, layer=layer.position, force_2d=True, return_fids=True, datetime_as_string=True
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
    return from_columns((name for name, _ in fields), (values for _, values in fields), name)


def _values(array: np.ndarray) -> list[Any]:
    if array.dtype == np.float32:  # widened as it is written, so that 0.1 stays 0.1
        array = array.astype(str).astype(float)
    return [str(value.tolist()) if isinstance(value, np.ndarray) else value for value in array.tolist()]
