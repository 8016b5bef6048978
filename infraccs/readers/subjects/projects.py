"""Reads the table of named capture projects."""

from pathlib import Path
from typing import NamedTuple

from infraccs.readers import cells
from infraccs.readers.cells import numbers
from infraccs.readers.tables import atlas, headers
from infraccs.readers.tables.columns import (
    COUNTRY,
    Column,
    check_unique,
    find_columns,
    has_columns,
    in_section,
    quantity,
    read_records,
)
from infraccs.readers.tables.ignored_columns import wanted_positions, without_codes
from infraccs.readers.tables.positions import locate
from infraccs.readers.tables.quantities import Stated, in_our_unit
from infraccs.readers.tables.table import read_table
from infraccs.readers.tables.unit_columns import with_unit_row
from infraccs.settings.schema import Reading
from infraccs.settings.tables import ProjectFile


class Project(NamedTuple):
    name: str
    country: str | None
    year: int
    capture_mtpa: float
    longitude: float
    latitude: float


_CAPTURE = quantity("capture_mtpa", headers.CAPTURE, numbers.EMISSIONS)
_COLUMNS = (Column("name", headers.NAME), COUNTRY, Column("year", headers.START_YEAR, cells.year), _CAPTURE)


def read_projects(path: Path, keys: ProjectFile | None = None, section: str = "capture.projects") -> list[Project]:
    keys = keys or ProjectFile(file=path.name)
    named = keys.columns.model_dump(exclude_none=True)
    table = with_unit_row(read_table(path, fits=lambda sheet: has_columns(sheet, _COLUMNS, named)))
    reading = Reading(decimal=keys.decimal, crs=keys.crs, swap_coordinates=keys.swap_coordinates)
    places, reading = wanted_positions(table, named, reading, section)
    recognised = find_columns(table, [*_COLUMNS, *places], named, f"{section}.columns")
    found = {}
    for column, at in without_codes(table, recognised, named, section).items():
        column = in_section(column, section, keys.decimal)
        if column.key == _CAPTURE.key:
            column = in_our_unit(table, column, at, Stated(f"{section}.unit", keys.unit))
        found[column] = at
    records = read_records(table, found)
    locate(table, records, reading, section)
    if reading.swap_coordinates is None:
        atlas.check_not_swapped(table, records, section)
    check_unique(table, records, "name")
    table.faults.raise_if_any()
    return [Project._make(record.values.get(field) for field in Project._fields) for record in records]
