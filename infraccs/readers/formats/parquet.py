"""Parquet and GeoParquet."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from infraccs.errors import InputError
from infraccs.readers.formats import limits
from infraccs.readers.formats.sheet import Fits, Sheet, from_columns


def read(path: Path, part: str | None, fits: Fits = None) -> Sheet:
    if part:
        raise InputError(f"{path} holds one table. Remove #{part} from its name.")
    try:
        with path.open("rb") as stream, pq.ParquetFile(stream) as file:
            meta = file.metadata
            limits.check_shape(path, meta.num_rows, meta.num_columns)
            limits.check_unpacked(path, sum(meta.row_group(n).total_byte_size for n in range(meta.num_row_groups)))
            table = file.read(use_threads=False)
        fields = [(name, _values(column)) for name, column in zip(table.column_names, table.columns, strict=True)]
        if geo := (meta.metadata or {}).get(b"geo"):
            fields = _with_geometry(path, fields, json.loads(geo))
    except (pa.ArrowException, OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path} cannot be read as Parquet: {error}. Save it again.") from None
    return from_columns((name for name, _ in fields), (list(map(_decoded, values)) for _, values in fields))


def _values(column: pa.ChunkedArray) -> list[Any]:
    if pa.types.is_float32(column.type):  # widened as it is written, so that 0.1 stays 0.1
        column = column.cast(pa.string()).cast(pa.float64())
    if pa.types.is_float16(column.type):
        return column.to_numpy().astype(str).astype(float).tolist()
    # Python's own types for dates and times cannot hold nanoseconds.
    return (column.cast(pa.string()) if pa.types.is_temporal(column.type) else column).to_pylist()


def _decoded(value: Any) -> Any:
    """Hive and Impala store text as plain bytes. Other bytes, such as a picture, stay as they are."""
    if isinstance(value, bytes) and b"\0" not in value:
        with suppress(UnicodeDecodeError):
            return value.decode()
    return value


def _with_geometry(path: Path, fields: list[tuple[str, list[Any]]], geo: Any) -> list[tuple[str, list[Any]]]:
    from infraccs.readers.formats.points import lines_as_wkt, with_points

    primary = geo["primary_column"]
    about = geo["columns"][primary]
    if about["encoding"] != "WKB":
        raise InputError(f"{path} encodes its geometry as {about['encoding']}. Save it with WKB geometry.")
    others = [(name, values) for name, values in fields if name not in geo["columns"]]
    wkb = dict(fields)[primary]
    crs = about.get("crs", "OGC:CRS84")
    return with_points(path, others, wkb, crs) + lines_as_wkt(wkb, crs)
