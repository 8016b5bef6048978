"""Bulk writes, by COPY."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from psycopg import sql

from .connection import Database

if TYPE_CHECKING:
    import numpy as np

_BINARY_HEADER = b"PGCOPY\n\xff\r\n\0" + bytes(8)
_BINARY_TRAILER = b"\xff\xff"
_ROWS_PER_WRITE = 50_000


def _copy_statement(table: str, columns: Iterable[str], format_: str) -> sql.Composed:
    return sql.SQL("copy {} ({}) from stdin (format {})").format(
        sql.Identifier(*table.split(".")), sql.SQL(", ").join(map(sql.Identifier, columns)), sql.SQL(format_)
    )


def copy_rows(db: Database, table: str, columns: str, rows: Iterable[Sequence[Any]], **constants: Any) -> None:
    """Writes rows of Python values under the space-separated columns, each with the same `constants`."""
    fixed = tuple(constants.values())
    with db.cursor().copy(_copy_statement(table, [*constants, *columns.split()], "text")) as copy:
        for row in rows:
            copy.write_row((*fixed, *row))


def copy_arrays(db: Database, table: str, columns: Mapping[str, "np.ndarray"]) -> None:
    """Writes NumPy columns with no Python work for each row. Each dtype must be as wide as its column's type."""
    import numpy as np

    fields: list[tuple[str, Any]] = [("field count", ">i2")]
    for name, values in columns.items():
        fields += [
            (f"{name} size", ">i4"),
            (name, values.dtype if values.dtype.names else values.dtype.newbyteorder(">")),
        ]
    count = len(next(iter(columns.values())))
    with db.cursor().copy(_copy_statement(table, columns, "binary")) as copy:
        copy.write(_BINARY_HEADER)
        for start in range(0, count, _ROWS_PER_WRITE):
            rows = np.empty(min(_ROWS_PER_WRITE, count - start), dtype=fields)
            rows["field count"] = len(columns)
            for name, values in columns.items():
                rows[f"{name} size"] = values.itemsize
                rows[name] = values[start : start + len(rows)]
            copy.write(rows.tobytes())
        copy.write(_BINARY_TRAILER)


def point(longitude: float, latitude: float) -> str:
    return f"SRID=4326;POINT({float(longitude)!r} {float(latitude)!r})"


def line(coordinates: Iterable[Sequence[float]]) -> str:
    return f"SRID=4326;LINESTRING({','.join(f'{float(lon)!r} {float(lat)!r}' for lon, lat in coordinates)})"


def geometries(coordinates: "np.ndarray", polygons: bool = False) -> "np.ndarray":
    """Lines or one-ring polygons (shapes × points × 2) as a column of EWKB for `copy_arrays`."""
    import numpy as np

    with_srid = 0x20000000
    count, points, _ = coordinates.shape
    head = [3 | with_srid, 4326, 1, points] if polygons else [2 | with_srid, 4326, points]
    column = np.empty(count, dtype=[("order", "u1"), ("head", "<u4", len(head)), ("points", "<f8", (points, 2))])
    column["order"] = 1
    column["head"] = head
    column["points"] = coordinates
    return column
