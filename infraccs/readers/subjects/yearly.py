"""Reads tables of Mt/y by country or site and by year, with the years across or down."""

import logging
import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from infraccs.messages.faults import shown
from infraccs.messages.wording import some_of
from infraccs.readers import cells
from infraccs.readers.cells import dates, numbers
from infraccs.readers.tables import headers, plausibility
from infraccs.readers.tables.columns import (
    Column,
    check_unique,
    find_columns,
    in_section,
    matching,
    quantity,
    read_records,
)
from infraccs.readers.tables.quantities import Stated, in_our_unit
from infraccs.readers.tables.table import Row, Table, plain, read_table
from infraccs.readers.tables.unit_columns import holds_units, is_unit_header, with_unit_row
from infraccs.settings.tables import YearlyFile, is_none
from infraccs.settings.units import parse_unit

log = logging.getLogger(__name__)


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
_WITH_UNIT = re.compile(r"(.*?)\s*[(\[]([^()\[\]]*)[)\]]", re.DOTALL)
_NO_OWNERS = {"total", "sum", "unit", "units", "note", "notes", "comment", "comments"}

Entry = tuple[str, int, float]


def read_by_country(
    path: Path, keys: YearlyFile | None = None, section: str = "capture.by_country"
) -> list[CountryYear]:
    return [CountryYear(*entry) for entry in _read(path, _COUNTRY, keys, section)]


def read_by_site(path: Path, keys: YearlyFile | None = None, section: str = "capture.by_site") -> list[SiteYear]:
    return [SiteYear(*entry) for entry in _read(path, _SITE, keys, section)]


def _read(path: Path, owner: Column, keys: YearlyFile | None, section: str) -> list[Entry]:
    keys = keys or YearlyFile(file=path.name)
    given = keys.columns.model_dump(exclude_none=True)
    named = {key: header for key, header in given.items() if not is_none(header)}
    table = with_unit_row(read_table(path, fits=lambda sheet: _fits(sheet, owner, given)))
    reader = _Reader(table, owner, keys, section)
    if idle := {"country", "id"}.difference([owner.key]).intersection(named):
        table.faults.add(f"{section}.columns.{idle.pop()}", f"does not apply here. Use columns.{owner.key}.")
    has_year_column = "year" in named or bool(matching(table, _YEAR, given.get("year")))
    is_down = any(column.key in named or matching(table, column, given.get(column.key)) for column in (owner, _VALUE))
    if has_year_column and not is_down:
        return reader.owners_across()
    years = {} if named.keys() & {"year", "value"} else _year_positions(table)
    if bool(years) == has_year_column:
        table.faults.add(
            "header",
            f"the first row must have {owner.key} and a column for each year (2030, 2040, ...); or {owner.key}, year "
            f"and value; or year and a column for each {owner.key}. Other headers can be named in {section}.columns.",
        )
        table.faults.raise_if_any()
    return reader.years_across(years) if years else reader.down()


def _fits(table: Table, owner: Column, named: dict[str, str]) -> bool:
    has_owner, has_year, has_value = (bool(matching(table, c, named.get(c.key))) for c in (owner, _YEAR, _VALUE))
    return has_owner == has_value if has_year else has_owner and bool(_year_positions(table))


@dataclass(frozen=True)
class _Reader:
    """The layouts. `owner` is the column of countries or of ids, and `section` the study key that names the file."""

    table: Table
    owner: Column
    keys: YearlyFile
    section: str

    def years_across(self, years: dict[int, int]) -> list[Entry]:
        rates = {self._rates(Column(str(year), frozenset(), numbers.RATES), at): at for year, at in years.items()}
        rows = self._rows(self._find(self.owner), rates)
        return [(values[self.owner.key], year, values[str(year)]) for values in rows for year in years]

    def down(self) -> list[Entry]:
        labels = self._find(self.owner, _YEAR, _VALUE)
        at = labels.pop(_VALUE, None)
        rates = {} if at is None else {self._rates(_VALUE, at): at}
        return [(values[self.owner.key], values["year"], values["value"]) for values in self._rows(labels, rates)]

    def owners_across(self) -> list[Entry]:
        labels = self._find(_YEAR)
        rates = {}
        owners = self._owners(set(labels.values()))
        of_units = [at for at in range(len(self.table.header)) if _gives_units(self.table, at)]
        for at, unit in owners.values():
            # Only brackets hold a unit here: MT is Malta, and KG Kyrgyzstan.
            header = [f"value ({unit})" if unit else "value", *(self.table.header[other] for other in of_units)]
            own = [Row(number, [row[other] for other in (at, *of_units)]) for number, row in self.table.rows]
            column = Column(str(at), frozenset(), numbers.RATES)
            rates[replace(self, table=replace(self.table, header=header, rows=own))._rates(column, 0)] = at
        rows = self._rows(labels, rates)
        return [(owner, values["year"], values[str(at)]) for owner, (at, _) in owners.items() for values in rows]

    def _owners(self, used: set[int]) -> dict[str, tuple[int, str | None]]:
        """The position and any unit of each country's or site's column."""
        table = self.table
        owners = dict[str, tuple[int, str | None]]()
        for at, header in enumerate(table.header):
            match = _WITH_UNIT.fullmatch(header)
            name, unit = match.groups() if match and parse_unit(match[2]) else (header, None)
            if at in used or _gives_units(table, at) or not (header or any(row.cells[at] for row in table.rows)):
                continue
            if plain(name) in _NO_OWNERS or not name:
                log.warning("%s: column %d, %r, is not used.", table.path, at + 1, header)
                continue
            try:
                owner = cells.country(name) if self.owner is _COUNTRY else cells.text(name)
            except ValueError as error:
                table.faults.add(
                    "header", f"{error}, or name the column of countries in {self.section}.columns.country."
                )
                continue
            if owners.setdefault(owner, (at, unit))[0] != at:
                table.faults.add("header", f"{shown(owner)} has two columns. Remove one.")
        if not owners:
            table.faults.add("header", f"no {self.owner.key} stands beside the years. Add a column for each.")
        return owners

    def _find(self, *columns: Column) -> dict[Column, int]:
        return find_columns(self.table, columns, self.keys.columns.model_dump(), f"{self.section}.columns")

    def _rates(self, column: Column, at: int) -> Column:
        usual = plausibility.COUNTRY if self.owner is _COUNTRY else plausibility.PLANT
        if self.section.startswith("storage."):
            usual = plausibility.INJECTION
        # Early years may well be tiny, so a single one says nothing of a unit that is too small.
        usual = usual._replace(min_largest=usual.min_largest if column is _VALUE else 0)
        column = in_section(column, self.section, self.keys.decimal)
        return in_our_unit(self.table, column, at, Stated(f"{self.section}.unit", self.keys.unit), usual)

    def _rows(self, labels: dict[Column, int], rates: dict[Column, int]) -> list[dict[str, Any]]:
        """The values of each row. A mark such as n/a counts as 0; an empty cell may be a slip, and is a fault."""
        table = self.table
        marked = dict[str, None]()
        for row in table.rows:
            for at in rates.values():
                if not row.cells[at]:
                    where = f"row {row.number}, column {shown(table.header[at])}"
                    table.faults.add(where, "has no value. Fill it in; write 0 for nothing.")
                if cells.is_missing_number(row.cells[at]):
                    row.cells[at] = "0"
                    marked[str(row.number)] = None
        records = read_records(table, labels | rates)
        if labels:
            check_unique(table, records, *(column.key for column in labels))
        table.faults.raise_if_any()
        if marked:
            log.warning(
                "%s: row%s %s: a missing value, such as - or n/a, is read as 0. Write 0 to confirm it, or the figure.",
                table.path,
                "s" * (len(marked) > 1),
                some_of(list(marked)),
            )
        return [record.values for record in records]


def _gives_units(table: Table, at: int) -> bool:
    """A site may be called Unit 1, but has figures below."""
    return is_unit_header(table.header[at]) and holds_units(table, at)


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
    if of_date := dates.full_year(header):
        return of_date
    match = re.fullmatch(r"(.*?)([0-9]{4})(?:[.,]0+)?(.*)", header, re.DOTALL)
    if not match:
        return None
    before = plain(match[1])
    after = plain(match[3])
    is_labelled = before in {"", "y", *headers.YEAR} or headers.has_known_unit(match[1], headers.RATE)
    if not is_labelled or (after and not parse_unit(match[3])):
        raise ValueError(header)
    return cells.year(match[2])
