"""Settles the unit of a column of masses or rates."""

import logging
import re
from dataclasses import replace
from typing import NamedTuple

from infraccs.faults import shown
from infraccs.readers import headers
from infraccs.readers.columns import Column
from infraccs.readers.numbers import Numbers
from infraccs.readers.table import Table, plain
from infraccs.units import KNOWN, Unit, parse_unit, unit_in, unit_in_titles

log = logging.getLogger(__name__)


class Stated(NamedTuple):
    """What is known of a column's unit from outside its header."""

    setting: str | None = None
    """The study key for the unit, if there is one."""
    unit: str | None = None
    """That key's value, which overrules the header."""
    otherwise: str | None = None
    """The unit if neither states one, as in a known register."""


def in_our_unit(table: Table, column: Column, position: int, stated: Stated | None = None) -> Column:
    """The column, made to convert its numbers to Mt or Mt/y."""
    numbers, stated = column.content, stated or Stated()
    assert isinstance(numbers, Numbers)
    remedy = f"set {stated.setting}" if stated.setting else "put it in the header, in brackets"
    try:
        unit = _unit(table, column, table.header[position], stated)
    except ValueError:
        table.faults.add(
            "header",
            f"the unit of {shown(table.header[position])} is not known. If it is {KNOWN}, {remedy}; "
            "if not, convert the column.",
        )
        return replace(column, content=replace(numbers, high=float("inf")))
    if unit and unit.is_rate and column.key == "capacity_mt":
        table.faults.add(
            "header",
            f"{shown(table.header[position])} is read as a rate, but capacity is a mass. Name another column "
            f"in sinks.columns.capacity_mt, or, if it is a mass, {remedy}.",
        )
    advice = f"{numbers.advice}. If the column is in another unit, such as t or kt, {remedy}"
    return replace(column, content=replace(numbers, scale=unit.mt if unit else 1, advice=advice))


def _unit(table: Table, column: Column, header: str, stated: Stated) -> Unit | None:
    if stated.unit:
        unit = parse_unit(stated.unit)
        try:
            written = unit_in(header)
        except ValueError:
            return unit
        if written and unit and written.mt != unit.mt:
            log.warning("%s: %r is read in %s, as %s says.", table.path, header, stated.unit, stated.setting)
        return unit
    if unit := unit_in(header) or parse_unit(stated.otherwise or ""):
        return unit
    if headers.has_unknown_unit(header, column.usual_headers):
        raise ValueError(header)
    titles = [f"({title})" if parse_unit(title) else title for title in table.titles]
    if column.required and (titled := unit_in_titles(titles)):
        log.info("%s: %r is read in %s, as the title says.", table.path.name, header, titled)
        return parse_unit(titled)
    if column.required:
        if any(re.search(r"(\bin\s+|[(\[])tons\b", title, re.IGNORECASE) for title in titles):
            raise ValueError(header)  # metric, short or long
        _check_no_unit_column(table, header, stated)
    return None


def _check_no_unit_column(table: Table, header: str, stated: Stated) -> None:
    """A column of units is not read, so it must not contradict the default of Mt."""
    beside = [at for at, name in enumerate(table.header) if plain(name) in ("unit", "units")]
    written = sorted({row.cells[at] for at in beside for row in table.rows})
    if other := [text for text in written if (unit := parse_unit(text)) and unit.mt != 1]:
        remedy = f"set {stated.setting}" if stated.setting else "put it in the header, in brackets"
        table.faults.add(
            "header",
            f"{shown(header)} states no unit, and the column of units, with {shown(other[0])}, is not read. "
            f"Give all rows one unit, and {remedy}.",
        )
