"""Chooses the rows of a table of sites."""

import logging
import re
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from infraccs.errors import InputError
from infraccs.messages.faults import nearest, shown
from infraccs.messages.wording import some_of
from infraccs.readers import cells
from infraccs.readers.cells import dates
from infraccs.readers.tables import positions
from infraccs.readers.tables.columns import Column, matching
from infraccs.readers.tables.table import Row, Table
from infraccs.runtime.progress import NO_NEWS
from infraccs.settings.schema import Reading

log = logging.getLogger(__name__)

_MAX_SECTORS = 40


class LeftOut(NamedTuple):
    row: int
    site_id: str | None
    name: str | None
    reason: str


def choose_rows(
    table: Table, found: Mapping[Column, int], reading: Reading, section: str
) -> tuple[list[Row], list[LeftOut]]:
    """The rows that `where` asks for and that have a place and a quantity; and the others."""
    wanted = _conditions(table, reading, section)
    needed = {at: column.key for column, at in found.items() if column.required}
    labels = {column.key: at for column, at in found.items()}
    kept = []
    left_out = []
    for row in table.rows:
        # A row with too many cells has them under the wrong headers. It stays, to be reported as a fault.
        if len(row.cells) <= len(table.header) and (reason := _reason(row, wanted, needed, section)):
            site_id, name = (row.cells[labels[key]] or None if key in labels else None for key in ("id", "name"))
            left_out.append(LeftOut(row.number, site_id, name, reason))
        else:
            kept.append(row)
    return kept, left_out


def check_sectors(file: object, wanted: Sequence[str], present: Collection[str]) -> None:
    """Refuses a sector that no row has, and warns of rows that list a wanted sector among others."""
    for sector in wanted:
        if sector not in present:
            raise InputError(
                f"sources.sectors: no row of {file} has the sector {sector!r}. {_on_offer(sector, present)}"
            )
    if joint := sorted(name for name in present if name not in wanted and set(re.split(" ?[,;|] ?", name)) & {*wanted}):
        log.warning(
            "sources.sectors: %s also has %s. Rows of several sectors count only if they are listed as they stand.",
            *(file, some_of(list(map(repr, joint)))),
            extra=NO_NEWS,
        )


def _on_offer(sector: str, present: Collection[str]) -> str:
    if not present:
        return "It gives no sectors: name their column in sources.columns.sector, or remove the key."
    names = sorted(present, key=lambda name: (sector.casefold() not in name.casefold(), name.count(","), name))
    # A loose match would offer another industry.
    meant = nearest(sector, names, cutoff=0.8)
    return f"{f'Did you mean {meant!r}? ' if meant else ''}It has {some_of(list(map(repr, names)), _MAX_SECTORS)}."


def _reason(row: Row, wanted: Mapping[int, set[str]], needed: Mapping[int, str], section: str) -> str | None:
    if any(values.isdisjoint(_spellings(row.cells[at])) for at, values in wanted.items()):
        return f"not chosen by {section}.where"
    blank = {key for at, key in needed.items() if cells.is_missing_number(row.cells[at])}
    lacking = {"coordinates" if key in positions.KEYS else key.partition("_")[0] for key in blank}
    return " and ".join(f"no {what}" for what in sorted(lacking))


def _conditions(table: Table, reading: Reading, section: str) -> dict[int, set[str]]:
    wanted = {}
    for header, values in (reading.where or {}).items():
        found = matching(table, Column(header, frozenset()))
        if len(found) != 1:
            meant = None if found else nearest(header, table.header)
            hint = f"Did you mean {meant!r}?" if meant else "Give the header of one column."
            table.faults.add("header", f"{len(found) or 'no'} columns {shown(header)} for {section}.where. {hint}")
            continue
        written = dict.fromkeys(row.cells[found[0]] for row in table.rows)
        present = {spelling for cell in written for spelling in _spellings(cell)}
        wanted[found[0]] = set(map(_comparable, values))
        for value in values:
            if _comparable(value) not in present:
                has = some_of(
                    [
                        shown(cell)
                        for cell in sorted(written, key=lambda cell: _comparable(value) not in cell.casefold())
                    ]
                )
                table.faults.add(f"{section}.where", f"no row has {shown(value)} in {shown(header)}. It holds {has}.")
    return wanted


def _spellings(cell: str) -> set[str]:
    """A date is chosen by its year too, and by its day without the time."""
    text = _comparable(cell)
    date = dates.parse(text)
    return {text, str(date.year), re.sub(r"[t ]00:00.*", "", text)} if date else {text}


def _comparable(cell: str) -> str:
    return cells.text(cell).casefold().removesuffix(".0")
