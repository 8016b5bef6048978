"""Settles the unit of a column of masses or rates, and whether it weighs CO₂ or carbon."""

import logging
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from infraccs.messages.faults import shown
from infraccs.messages.wording import some_of
from infraccs.readers import cells
from infraccs.readers.cells import gases
from infraccs.readers.cells.numbers import Numbers
from infraccs.readers.tables import headers, plausibility
from infraccs.readers.tables.columns import Column, figures_in
from infraccs.readers.tables.plausibility import Sizes
from infraccs.readers.tables.table import Table, plain
from infraccs.readers.tables.unit_columns import may_be_anothers, mixed_units, multiples, suspected_units, unit_column
from infraccs.settings.units import KNOWN, Unit, mass_in, parse_unit, short_period, symbol_of, unit_in, unit_in_titles

log = logging.getLogger(__name__)

_MT = Unit(Fraction(1))
_AS_CARBON = re.compile(r"(?i)(co[2₂]|carbon dioxide)(\W+(expressed )?as (carbon|c)\W*|-c)")
_IN_A_TITLE = re.compile(r"(?i)(?<![0-9] )(?<![0-9])\b(kg|kt|gg|(kilo|giga)?tonnes|metric tons)(?=\b|co2)")


class Stated(NamedTuple):
    """What is known of a column's unit from outside the table."""

    setting: str
    """The study key for the unit."""
    unit: str | None = None
    """That key's value, which overrules the table."""
    otherwise: str | None = None
    """The unit if neither states one, as in a known register."""


class _UnclearError(Exception):
    """Says why a column's unit is not known, and what to do."""


def in_our_unit(table: Table, column: Column, position: int, stated: Stated, usual: Sizes | None = None) -> Column:
    """The column, made to convert its numbers to Mt or Mt/y. `table` holds only the rows that will be read."""
    numbers = column.content
    assert isinstance(numbers, Numbers)
    quantity = _Quantity(table, column, position, stated)
    try:
        units = quantity.units()
    except _UnclearError as unclear:
        table.faults.add("header", str(unclear))
        return replace(column, content=replace(numbers, high=float("inf")))
    if column.key == "capacity_mt" and any(unit.is_rate for unit in units.values()):
        table.faults.add(
            "header",
            f"{shown(quantity.header)} is read as a rate, but capacity is a mass. Name another column "
            f"in sinks.columns.capacity_mt, or, if it is a mass, set {stated.setting}.",
        )
    quantity.warn_of_multiples()
    carbon = quantity.rows_of_carbon(units)
    scales = {row: unit.mt * gases.CO2_PER_CARBON if row in carbon else unit.mt for row, unit in units.items()}
    numbers = quantity.with_sizes_checked(numbers, scales, usual or plausibility.BY_KEY[column.key])
    quantity.tell_of_other_gases()
    by_scale = {scale: replace(numbers, scale=scale) for scale in set(scales.values())}
    return replace(column, content=numbers, by_row={row: by_scale[scale] for row, scale in scales.items()})


@dataclass(frozen=True)
class _Quantity:
    table: Table
    column: Column
    at: int
    stated: Stated

    @property
    def header(self) -> str:
        return self.table.header[self.at]

    @cached_property
    def units_at(self) -> int | None:
        takes_any = self.column.required or self.column.key == "capacity_mtpa"
        return unit_column(self.table, self.column.key, self.at, takes_any)

    @cached_property
    def unit_cells(self) -> dict[int, str]:
        """By row, for the rows that have a figure."""
        if self.units_at is None:
            return {}
        rows = (row for row in self.table.rows if not cells.is_missing_number(row.cells[self.at]))
        return {row.number: row.cells[self.units_at] for row in rows}

    def units(self) -> dict[int, Unit]:
        """Each row's. The study's key comes first, then the header, a column of units, and a title."""
        if self.stated.unit:
            unit = self._from_key(self.stated.unit)
        elif own := self._read(self.header) or parse_unit(self.stated.otherwise or ""):
            unit = own
            self._warn_if_overruled(unit, "its header")
        elif self.unit_cells:
            return self._from_cells()
        elif headers.has_unknown_unit(self.header, self.column.usual_headers):
            raise self._unknown(self.header)
        else:
            unit = self._from_titles() if self.column.required else _MT
            self._warn_of_unread_units(unit)
        return {row.number: unit for row in self.table.rows}

    def rows_of_carbon(self, units: Mapping[int, Unit]) -> set[int]:
        """Those that weigh only the carbon in the CO₂. A key that names CO₂ or carbon settles it."""
        key = parse_unit(self.stated.unit or "")
        if key and key.substance:
            return set(units) if key.substance == "carbon" else set()
        if any(map(_is_carbon, [self.header, unit_in_titles(self._titles) or ""])) or any(
            gases.named_in(title) == "carbon" for title in self._titles
        ):
            rows = set(units)
        else:
            labels = [*self._gas_columns, *([] if self.units_at is None else [self.units_at])]
            names = {name for name in {row.cells[at] for at in labels for row in self.table.rows} if _is_carbon(name)}
            rows = {row.number for row in self.table.rows if any(row.cells[at] in names for at in labels)}
        if rows:
            symbols = {symbol_of(unit) for unit in set(units.values())}
            advice = "correct the table, so that it does not speak of carbon"
            if len(symbols) == 1 and (symbol := symbols.pop()):
                mass, slash, period = symbol.partition("/")
                advice = f'set {self.stated.setting} = "{mass} CO2{slash}{period}"'
            log.warning(
                "%s: %r gives the mass of carbon, which is multiplied by 44/12 to give that of CO₂. If the figures are "
                "CO₂ already, %s.",
                *(self.table.path, self.header, advice),
            )
        return rows

    def with_sizes_checked(self, numbers: Numbers, scales: Mapping[int, Fraction], usual: Sizes) -> Numbers:
        """A unit is offered as the cure only where the whole column is amiss."""
        written = figures_in(self.table, self.at, numbers)
        figures = {row: figure * float(scales.get(row, 1)) for row, figure in written.items()}
        advice = ""
        if plausibility.seems_in_another_unit(figures, usual):
            advice = f"If the column is in {plausibility.fitting_units(written, usual)}, set {self.stated.setting}"
        if any(figure > numbers.high for figure in figures.values()):
            return replace(numbers, if_too_large=advice)
        key = parse_unit(self.stated.unit or "")
        if not (key and key.mt == 1):  # which confirms the figures as they stand
            plausibility.check(self.table, self.at, figures, usual, advice, may_refuse=not key)
        return numbers

    def warn_of_multiples(self) -> None:
        if self.column.required and not self.stated.unit and (found := multiples(self.table)):
            log.warning(
                "%s: column %r holds %r, which is not applied to %r. If it scales those figures, set %s to the unit "
                "with its multiple, or convert them.",
                *(self.table.path, *found, self.header, self.stated.setting),
            )

    def tell_of_other_gases(self) -> None:
        path = self.table.path
        gas = gases.named_in(self.header)
        labels = {*self.unit_cells.values(), *(row.cells[at] for at in self._gas_columns for row in self.table.rows)}
        if gas == "other" and not re.search("(?i)co[2₂](?! ?-?e)", self.header):
            log.warning("%s: %r seems to hold another gas, but is read as CO₂. Name CO₂'s column.", path, self.header)
        elif gas == "equivalent" or (not gas and "equivalent" in map(gases.named_in, labels)):
            message = "%s: %r is in CO₂ equivalents, which may include gases that are not captured. All is read as CO₂."
            log.info(message, path.name, self.header)

    @cached_property
    def _gas_columns(self) -> list[int]:
        """Known by the header, or by a cell that is all about carbon."""
        return [
            at
            for at, header in enumerate(self.table.header)
            if headers.SERIES.get(plain(header)) == "pollutant"
            or any(_AS_CARBON.fullmatch(row.cells[at]) for row in self.table.rows[:1000])
        ]

    @property
    def _titles(self) -> list[str]:
        titles = self.table.titles if self.column.required else []
        return [f"({title})" if parse_unit(title) else title for title in titles]

    def _from_key(self, text: str) -> Unit:
        unit = parse_unit(text) or _MT
        written = _lenient(self.header)
        if (written and written.mt != unit.mt) or (short_period(self.header) and not short_period(text)):
            log.warning("%s: %r is read in %s, as %s says.", self.table.path, self.header, text, self.stated.setting)
        if not written and len({own.mt for own in map(_lenient, set(self.unit_cells.values())) if own}) > 1:
            assert self.units_at is not None
            if not may_be_anothers(self.table, self.units_at, self.at):
                raise _UnclearError(
                    f"the rows of {shown(self.header)} are in several units ({self._listed()}), so no one unit fits "
                    f"them all. Remove {self.stated.setting}, and each is read in its own."
                )
        self._warn_if_overruled(unit, self.stated.setting)
        return unit

    def _from_cells(self) -> dict[int, Unit]:
        assert self.units_at is not None
        name = shown(self.table.header[self.units_at])
        units = {cell: _lenient(cell) for cell in set(self.unit_cells.values())}
        if all(cells.is_missing_number(cell) or (unit and unit.mt == 1) for cell, unit in units.items()):
            return {row: units[cell] or _MT for row, cell in self.unit_cells.items()}
        if may_be_anothers(self.table, self.units_at, self.at):
            raise _UnclearError(
                f"{shown(self.header)} states no unit, and the column of units, {name}, may be that of "
                f"{shown(self.table.header[self.units_at - 1])}. Set {self.stated.setting}."
            )
        if len(units) == 1 and None in units.values():
            raise self._unknown(next(iter(units)))
        if rows := [str(row) for row, cell in self.unit_cells.items() if not units[cell]]:
            raise _UnclearError(
                f"the column of units, {name}, gives no known unit in row{'s' * (len(rows) > 1)} {some_of(rows)}. "
                f"Write {KNOWN} there, and convert any other figure."
            )
        log.info("%s: %r is read in %s, as column %s says.", self.table.path.name, self.header, self._listed(), name)
        return {row: units[cell] or _MT for row, cell in self.unit_cells.items()}

    def _from_titles(self) -> Unit:
        if titled := unit_in_titles(self._titles):
            log.info("%s: %r is read in %s, as the title says.", self.table.path.name, self.header, titled)
            return parse_unit(titled) or _MT
        for title in self._titles:
            if re.search(r"(?i)(\bin\s+|[(\[])((thousand|billion)s? (of )?|'?1?,?000 )?(tons|pounds|lbs?)\b", title):
                raise self._unknown(self.header)
            if mention := _IN_A_TITLE.search(re.sub(r"(?i)million (metric )?ton", "", title)):
                log.warning(
                    "%s: %r is read in Mt, though a title speaks of %s. Set %s to the column's unit.",
                    *(self.table.path, self.header, mention[0], self.stated.setting),
                )
        return _MT

    def _warn_of_unread_units(self, unit: Unit) -> None:
        if not self.column.required or unit is not _MT:
            return
        if header := mixed_units(self.table):
            log.warning(
                "%s: figures without a unit are read in Mt, though column %r holds several units. If they are those of "
                '%r, head that column "Unit".',
                *(self.table.path, header, self.header),
            )
        elif suspect := suspected_units(self.table):
            log.warning(
                "%s: figures without a unit are read in Mt, though column %r holds %r. If that is their unit, set %s "
                "or convert them.",
                *(self.table.path, *suspect, self.stated.setting),
            )

    def _warn_if_overruled(self, unit: Unit, by: str) -> None:
        units = map(_lenient, set(self.unit_cells.values()))
        if self.units_at is None or may_be_anothers(self.table, self.units_at, self.at):
            return
        if any(own and own.mt != unit.mt for own in units):
            log.warning(
                "%s: %r is read as %s says, though column %r gives %s.",
                *(self.table.path, self.header, by, self.table.header[self.units_at], self._listed()),
            )

    def _listed(self) -> str:
        return some_of(sorted(map(shown, set(self.unit_cells.values()))))

    def _read(self, text: str) -> Unit | None:
        try:
            return unit_in(text)
        except ValueError:
            raise self._unknown(text) from None

    def _unknown(self, text: str) -> _UnclearError:
        setting = self.stated.setting
        advice = f"If it is {KNOWN}, set {setting}; if not, convert the column."
        if period := short_period(text):
            mass = mass_in(text)
            advice = "Convert the column to tonnes a year."
            if mass:
                advice = f'If that rate holds all year, set {setting} = "{mass}/{period}"; if not, convert the column.'
        elif re.search(r"(?i)thousand|million|billion|000\b", " ".join([text, *self._titles])):
            advice = f'Set {setting} with its multiple, as in "million tonnes" or "1000 short tons".'
        elif re.search(r"(?i)(?<![a-z])(lbs?|pounds?|m[3³]|[bmt]c[mf]|m*scf|m*bbl|barrels|[kmg]wh)(?![a-z])", text):
            advice = f"Convert the column to {KNOWN} of CO₂, or name another."
        what = shown(self.header) if text == self.header else f"{shown(self.header)}, {shown(text)},"
        return _UnclearError(f"the unit of {what} is not known. {advice}")


def _lenient(text: str) -> Unit | None:
    try:
        return unit_in(text)
    except ValueError:
        return None


def _is_carbon(text: str) -> bool:
    unit = _lenient(text)
    # "Tonnes of carbon emissions" is everyday speech for CO₂.
    is_in_unit = (
        unit
        and unit.substance == "carbon"
        and not re.search(r"(?i)(t|tonnes?|tons?)\W+(of )?carbon[ _](emi|captur|stor)", text)
    )
    return bool(is_in_unit) or gases.named_in(text) == "carbon"
