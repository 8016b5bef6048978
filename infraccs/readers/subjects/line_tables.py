"""Reads lines from a table: a row for each point, or a row for each line with its WKT."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import shapely

from infraccs.messages.faults import shown
from infraccs.readers.cells.coordinates import Place
from infraccs.readers.cells.numbers import Numbers
from infraccs.readers.cells.shapes import shape_in
from infraccs.readers.subjects.line_records import Drawn, optional
from infraccs.readers.tables.columns import Column, Record, check_unique, read_records
from infraccs.readers.tables.positions import in_degrees, locate
from infraccs.readers.tables.table import Table
from infraccs.settings.schema import Reading

ORDER = optional(
    "order", "sequence seq vertex vertexindex pointorder", Numbers(0, 1e9, "Number the points from 0 or 1")
)

_OF_POINTS = ("id", "order", "longitude", "latitude")


def courses(table: Table, found: Mapping[Column, int], reading: Reading, section: str | None = None) -> list[Drawn]:
    """Rows of one name are one line. A row without a name goes on from the row above."""
    records = read_records(table, found)
    locate(table, records, reading, section)
    table.faults.raise_if_any()
    # Ids that all differ are the points' own.
    ids = [record.values.get("id") for record in records]
    keys = ("name",) if len(set(ids)) == len(ids) else ("name", "id")
    groups: dict[tuple[str | None, ...], list[Record]] = defaultdict(list)
    identity: tuple[str | None, ...] = (None,) * len(keys)
    for record in records:
        stated = tuple(record.values.get(key) for key in keys)
        identity = tuple(new or old for new, old in zip(stated, identity, strict=True))
        groups[identity].append(record)
    lines = [_course(table, rows, dict(zip(keys, identity, strict=True))) for identity, rows in groups.items()]
    table.faults.raise_if_any()
    return lines


def _course(table: Table, records: Sequence[Record], identity: dict[str, Any]) -> Drawn:
    first = records[0].row
    terms = dict[str, Any]()
    for row, values in records:
        for key, value in values.items():
            if key not in _OF_POINTS and value is not None and terms.setdefault(key, value) != value:
                table.faults.add(
                    f"row {row}",
                    f"its {key}, {shown(value)}, differs from {shown(terms[key])} earlier in the same pipeline. "
                    "Give one value, or give each stretch a name of its own.",
                )
    if unnumbered := [row for row, values in records if values.get("order") is None]:
        if len(unnumbered) < len(records):
            table.faults.add(f"row {unnumbered[0]}", "has no order, though other points have. Fill it in.")
    else:
        check_unique(table, records, "order", advice="Number a pipeline's points once, and name each pipeline.")
        records = sorted(records, key=lambda record: record.values["order"])
    degrees = _unwrapped([(values["longitude"], values["latitude"]) for _, values in records])
    if (degrees == degrees[0]).all():
        table.faults.add(
            f"row {first}",
            "is the only place of its pipeline. Give at least two, with the pipeline's name in both or in the first. "
            "If the names are those of the points, change their header.",
        )
    return Drawn(first, terms | identity, [degrees])


def has_wkt_lines(table: Table) -> int | None:
    """The position of the column that holds them."""
    cells = ((at, cell) for row in table.rows for at, cell in enumerate(row.cells))
    return next((at for at, cell in cells if (shape := shape_in(cell)) and shape.is_line), None)


def wkt_lines(
    table: Table, position: int, reading: Reading, section: str | None = None
) -> list[list[shapely.Geometry]]:
    """Each row's lines, in degrees. A point or an area has none."""
    shapes: list[list[shapely.Geometry]] = []
    for row in table.rows:
        shapes.append([])
        try:
            shapes[-1] = _from_wkt(row.cells[position], reading, section)
        except ValueError as error:
            table.faults.add(f"row {row.number}, column {shown(table.header[position])}", f"{error}.")
    return shapes


def _from_wkt(text: str, reading: Reading, section: str | None) -> list[shapely.Geometry]:
    shape = shape_in(text)
    if not text or (shape and text.upper().endswith("EMPTY")):
        return []
    if not shape or shape.geometry is None:
        raise ValueError(f"{shown(text)} is not a line in WKT. Write it like LINESTRING(4.6 52.5, 4.1 53)")
    crs = shape.crs or reading.crs
    axes = [1, 0] if reading.swap_coordinates else [0, 1]
    parts = (
        shapely.get_coordinates(part)[:, axes].tolist()
        for part in shapely.get_parts(shape.geometry)
        if isinstance(part, shapely.LineString) and not part.is_empty
    )
    return [shapely.LineString(_unwrapped([in_degrees(Place(x, y, crs), section) for x, y in part])) for part in parts]


def _unwrapped(places: Sequence[tuple[float, float]]) -> np.ndarray:
    longitudes, latitudes = np.array(places).T
    return np.column_stack([np.unwrap(longitudes, period=360), latitudes])
