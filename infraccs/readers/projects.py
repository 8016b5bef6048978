"""Reads the table of named capture projects."""

from pathlib import Path
from typing import NamedTuple

from infraccs.readers import cells, headers, numbers
from infraccs.readers.columns import COUNTRY, LATITUDE, LONGITUDE, Column, check_unique, find_columns, read_records
from infraccs.readers.table import read_table


class Project(NamedTuple):
    name: str
    country: str | None
    year: int
    capture_mtpa: float
    longitude: float
    latitude: float


_COLUMNS = (
    Column("name", headers.NAME),
    COUNTRY,
    Column("year", headers.START_YEAR, cells.year),
    Column("capture_mtpa", headers.CAPTURE, numbers.EMISSIONS),
    LONGITUDE,
    LATITUDE,
)


def read_projects(path: Path) -> list[Project]:
    table = read_table(path)
    records = read_records(table, find_columns(table, _COLUMNS))
    check_unique(table, records, "name")
    table.faults.raise_if_any()
    return [Project._make(record.values.get(field) for field in Project._fields) for record in records]
