"""Prepares JSON for GDAL, which takes only UTF-8, reads only the first collection, and passes over misspelt features.

Each collection, list of features or list of records in the file becomes a document of its own.
"""

import json
import logging
import re
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from infraccs.errors import InputError
from infraccs.files.text import read_text
from infraccs.readers.formats import choice, limits, words

log = logging.getLogger(__name__)

SUFFIXES = (".json", ".geojson", ".topojson", ".jsonl", ".ndjson", ".geojsonl", ".geojsons")

_GEOMETRIES = ("Point", "LineString", "Polygon", "MultiPoint", "MultiLineString", "MultiPolygon", "GeometryCollection")
_BETWEEN_VALUES = re.compile(r"\s*")  # which takes in the record separator of RFC 8142
_PLAIN_START = re.compile(rb'\s*\{\s*"type"\s*:\s*"FeatureCollection"')
_QUOTED_COORDINATES = re.compile(r'"coordinates"\s*:\s*\[[\s\[]*"')
_CUT_SHORT = re.compile(r'"exceededTransferLimit"\s*:\s*true')


class Document(NamedTuple):
    name: str
    """The keys that lead to it; empty if it is the whole file."""
    utf8: bytes
    has_shapes: bool = True


def documents(path: Path) -> list[Document]:
    text = read_text(path).strip()
    if not text.startswith(("{", "[")):
        raise InputError(f"{path} is not GeoJSON. Save it as a FeatureCollection.")
    limits.check_json_nesting(path, text)
    if _CUT_SHORT.search(text):
        log.warning("%s: the server sent only some features (exceededTransferLimit). Download the whole layer.", path)
        text = _CUT_SHORT.sub('"exceededTransferLimit": false', text)  # or GDAL would look for the next page
    if _QUOTED_COORDINATES.search(text):
        log.warning("%s: coordinates in quotes give no shape. Write them as numbers, as in [4.6, 52.5].", path)
    outline = _parsed(path, text, _outline)
    if _is_whole(outline):
        _check_features(str(path), outline)
        return [Document("", text.encode())]
    if found := list(_search(path, _parsed(path, text), "")):
        return found
    raise InputError(f"{path} is not GeoJSON, and holds no list of records. Save it as a FeatureCollection, or as CSV.")


def has_inner_layers(path: Path) -> bool:
    """Whether it is JSON that holds its features in some other way than as one collection."""
    if path.suffix.lower() not in SUFFIXES or not path.is_file():
        return False
    with path.open("rb") as file:
        if _PLAIN_START.match(file.read(100)):
            return False
    with choice.unlogged():
        return any(document.name for document in documents(path))


def _parsed(path: Path, text: str, hook: Callable[[dict[str, Any]], Any] | None = None) -> Any:
    """Several values in a row, as in JSON Lines, are a list."""
    decoder = json.JSONDecoder(strict=False, object_hook=hook)
    values = []
    end = 0
    try:
        while end < len(text):
            value, end = decoder.raw_decode(text, end)
            values.append(value)
            end = gap.end() if (gap := _BETWEEN_VALUES.match(text, end)) else end
    except ValueError as error:
        raise InputError(f"{path} cannot be read as JSON: {error}. Save it again as GeoJSON.") from None
    return values[0] if len(values) == 1 else values


def _outline(entry: dict[str, Any]) -> dict[str, Any]:
    """Drops coordinates and properties as they are parsed, to spare memory."""
    return {key: entry[key] for key in ("type", "features", "geometryType") if key in entry}


def _is_whole(value: Any) -> bool:
    """Whether GDAL reads all of it as it is."""
    if not isinstance(value, dict):
        return False
    is_esri = "geometryType" in value and "features" in value
    return is_esri or value.get("type") in ("FeatureCollection", "Feature", "Topology", *_GEOMETRIES)


def _check_features(where: str, collection: dict[str, Any]) -> None:
    features = collection.get("features")
    if isinstance(features, list) and "geometryType" not in collection:  # Esri's JSON gives its features no type
        for number, feature in enumerate(features, start=1):
            if not isinstance(feature, dict) or feature.get("type") != "Feature":
                raise InputError(f'{where}: feature {number} lacks "type": "Feature". Add it, spelled just so.')


def _search(path: Path, value: Any, name: str) -> Iterator[Document]:
    where = f"{path}#{name}" if name else str(path)
    if _holds_features(value):
        value = {"features": value}
    if isinstance(value, dict) and _holds_features(value.get("features")):
        value = value | {"type": "FeatureCollection"}
    if _is_whole(value):
        _check_features(where, value)
        yield Document(name, _encoded(value))
    elif isinstance(value, dict):
        for key, inner in value.items():
            yield from _search(path, inner, f"{name}.{key}" if name else key)
    elif isinstance(value, list) and any(map(_holds_collection, value)):
        for number, inner in enumerate(value, start=1):
            label = inner.get("name") if isinstance(inner, dict) else None
            yield from _search(path, inner, ".".join(filter(None, [name, str(label or number)])))
    elif isinstance(value, list) and any(isinstance(inner, dict) for inner in value):
        yield _from_records(where, value, name)


def _holds_features(value: Any) -> bool:
    return isinstance(value, list) and any(
        isinstance(inner, dict) and (inner.get("type") == "Feature" or {"geometry", "properties"} <= inner.keys())
        for inner in value
    )


def _holds_collection(value: Any) -> bool:
    if not isinstance(value, dict):
        return False
    is_collection = "features" in value and (_is_whole(value) or _holds_features(value["features"]))
    return is_collection or any(map(_holds_collection, value.values()))


def _from_records(where: str, records: list[Any], name: str) -> Document:
    """A field that holds GeoJSON geometry gives the shape, unless other fields give the position."""
    for number, record in enumerate(records, start=1):
        if not isinstance(record, dict):
            raise InputError(f"{where}: record {number} is not an object with named fields. Correct or remove it.")
    rows = _with_bare_positions([dict(_flattened(record)) for record in records])
    keys = dict.fromkeys(key for row in rows for key in row)
    of_shapes = [key for key in keys if any(_is_geometry(row.get(key)) for row in rows)]
    has_pair = sum(words.is_position(key) for key in keys if key not in of_shapes) > 1
    shape_key = of_shapes[0] if of_shapes and not has_pair else None
    features = [
        {
            "type": "Feature",
            "geometry": row.get(shape_key) if shape_key else None,
            "properties": {key: value for key, value in row.items() if key not in of_shapes},
        }
        for row in rows
    ]
    return Document(name, _encoded({"type": "FeatureCollection", "features": features}), shape_key is not None)


def _flattened(record: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    if _is_geometry(record):
        yield prefix.removesuffix(".") or "geometry", record
        return
    for key, value in record.items():
        if isinstance(value, dict):
            # These only wrap the fields, at Esri's and Opendatasoft's servers.
            yield from _flattened(value, prefix if key in ("attributes", "fields") else f"{prefix}{key}.")
        else:
            yield prefix + key, value


def _with_bare_positions(rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """`location.lat` becomes `lat`, unless another field would too."""
    last_words = {key: key.rpartition(".")[2] for row in rows for key in row}
    counts = Counter(last_words.values())
    bare = {key: word for key, word in last_words.items() if counts[word] == 1 and words.is_position(word)}
    return [{bare.get(key, key): value for key, value in row.items()} for row in rows]


def _is_geometry(value: Any) -> bool:
    return (
        isinstance(value, dict) and value.get("type") in _GEOMETRIES and bool({"coordinates", "geometries"} & {*value})
    )


def _encoded(value: dict[str, Any]) -> bytes:
    # GDAL tells the format by the start of the text.
    first = {key: value[key] for key in ("type", "geometryType") if key in value}
    return json.dumps(first | value).encode()
