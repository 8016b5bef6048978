"""Reads the table of named capture projects."""

from pathlib import Path
from typing import NamedTuple

from infraccs.readers import cells, headers, numbers
from infraccs.readers.columns import COUNTRY, Column, check_unique, find_columns, quantity, read_records
from infraccs.readers.positions import locate, position_columns
from infraccs.readers.quantities import in_our_unit
from infraccs.readers.table import read_table
from infraccs.settings.schema import Reading


class Project(NamedTuple):
    name: str
    country: str | None
    year: int
    capture_mtpa: float
    longitude: float
    latitude: float


_CAPTURE = quantity("capture_mtpa", headers.CAPTURE, numbers.EMISSIONS)
_COLUMNS = (Column("name", headers.NAME), COUNTRY, Column("year", headers.START_YEAR, cells.year), _CAPTURE)


def read_projects(path: Path) -> list[Project]:
    table = read_table(path)
    found = find_columns(table, [*_COLUMNS, *position_columns(table, {}, Reading())])
    found = {in_our_unit(table, column, at) if column is _CAPTURE else column: at for column, at in found.items()}
    records = read_records(table, found)
    locate(table, records, Reading())
    check_unique(table, records, "name")
    table.faults.raise_if_any()
    return [Project._make(record.values.get(field) for field in Project._fields) for record in records]
