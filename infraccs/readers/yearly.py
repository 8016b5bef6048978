"""Reads tables of Mt/y by country or site and by year, with the years across or down."""

import re
from pathlib import Path
from typing import NamedTuple

from infraccs.faults import shown
from infraccs.readers import cells, headers, numbers
from infraccs.readers.columns import Column, check_unique, find_columns, quantity, read_records
from infraccs.readers.quantities import in_our_unit
from infraccs.readers.table import Table, plain, read_table
from infraccs.units import parse_unit


class CountryYear(NamedTuple):
    country: str
    year: int
    value: float


class SiteYear(NamedTuple):
    site_id: str
    year: int
    value: float


_COUNTRY = Column("country", headers.COUNTRY, cells.country)
_SITE = Column("id", headers.ID | {"site", "source", "sink"})
_YEAR = Column("year", headers.YEAR, cells.year)
_VALUE = quantity("value", headers.RATE, numbers.RATES)


def read_by_country(path: Path) -> list[CountryYear]:
    return [CountryYear(*entry) for entry in _read(path, _COUNTRY)]


def read_by_site(path: Path) -> list[SiteYear]:
    return [SiteYear(*entry) for entry in _read(path, _SITE)]


def _read(path: Path, owner: Column) -> list[tuple[str, int, float]]:
    table = read_table(path)
    years = _year_positions(table)
    has_year_column = any(plain(header) in headers.YEAR for header in table.header)
    if bool(years) == has_year_column:
        table.faults.add(
            "header",
            f"the first row must have, beside {owner.key}, either a column for each year (2030, 2040, ...) "
            "or the two columns year and value.",
        )
        table.faults.raise_if_any()
    entries = _across(table, owner, years) if years else _down(table, owner)
    table.faults.raise_if_any()
    return entries


def _across(table: Table, owner: Column, years: dict[int, int]) -> list[tuple[str, int, float]]:
    positions = {
        in_our_unit(table, Column(str(year), frozenset(), numbers.RATES), at): at for year, at in years.items()
    }
    records = read_records(table, find_columns(table, [owner]) | positions)
    check_unique(table, records, owner.key)
    table.faults.raise_if_any()
    return [(values[owner.key], year, values[str(year)]) for _, values in records for year in years]


def _down(table: Table, owner: Column) -> list[tuple[str, int, float]]:
    found = find_columns(table, [owner, _YEAR, _VALUE])
    found = {in_our_unit(table, column, at) if column is _VALUE else column: at for column, at in found.items()}
    records = read_records(table, found)
    check_unique(table, records, owner.key, "year")
    table.faults.raise_if_any()
    return [(values[owner.key], values["year"], values["value"]) for _, values in records]


def _year_positions(table: Table) -> dict[int, int]:
    positions: dict[int, int] = {}
    for position, header in enumerate(table.header):
        try:
            year = _year_in(header)
        except ValueError:
            table.faults.add("header", f"{shown(header)} is not a plain year. Write one like 2030 or 2030 (kt/y).")
            continue
        if year and positions.setdefault(year, position) != position:
            table.faults.add("header", f"{year} has two columns. Remove one.")
    return positions


def _year_in(header: str) -> int | None:
    """None for a header that has nothing to do with years; one that only looks like a year is a ValueError."""
    match = re.fullmatch(r"(.*?)([0-9]{4})(?:[.,]0+)?(.*)", header, re.DOTALL)
    if not match:
        return None
    before, after = plain(match[1]), plain(match[3])
    is_labelled = before in {"", "y", *headers.YEAR} or headers.has_known_unit(match[1], headers.RATE)
    if not is_labelled or (after and not parse_unit(match[3])):
        raise ValueError(header)
    return cells.year(match[2])
