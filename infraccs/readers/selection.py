"""Chooses the rows of a table of sites, and deals with sites that have several."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from infraccs.faults import nearest, shown
from infraccs.readers import cells, headers, positions
from infraccs.readers.columns import Column, Record, check_unique, matching
from infraccs.readers.table import Row, Table, plain
from infraccs.settings.schema import Reading
from infraccs.wording import some_of

_SUMMED = ("emissions_mtpa", "capacity_mt", "injectivity_mtpa")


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
    kept, left_out = [], []
    for row in table.rows:
        # A row with too many cells has them under the wrong headers. It stays, to be reported as a fault.
        if len(row.cells) <= len(table.header) and (reason := _reason(row, wanted, needed, section)):
            site_id, name = (row.cells[labels[key]] or None if key in labels else None for key in ("id", "name"))
            left_out.append(LeftOut(row.number, site_id, name, reason))
        else:
            kept.append(row)
    return kept, left_out


def one_for_each_site(table: Table, records: Sequence[Record], reading: Reading, section: str) -> list[Record]:
    """Adds up a site's rows if the study says so; else notes them as faults."""
    by_site: dict[Any, list[Record]] = {}
    for record in records:
        values = record.values
        place = (values.get("name"), values["longitude"], values["latitude"])
        by_site.setdefault(values.get("id") or (record.row if None in place[1:] else place), []).append(record)
    if reading.sum_repeats:
        return [_summed(group) for group in by_site.values()]
    if not _explain_series(table, [group for group in by_site.values() if len(group) > 1], section):
        advice = f"Change or remove one, name another column in {section}.columns.id, or set {section}.sum_repeats."
        check_unique(table, records, "id", advice=advice)
    return list(records)


def _reason(row: Row, wanted: Mapping[int, set[str]], needed: Mapping[int, str], section: str) -> str | None:
    if any(_comparable(row.cells[at]) not in values for at, values in wanted.items()):
        return f"not chosen by {section}.where"
    blank = {key for at, key in needed.items() if cells.is_missing(row.cells[at])}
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
        present = {_comparable(row.cells[found[0]]): shown(row.cells[found[0]]) for row in table.rows}
        wanted[found[0]] = set(map(_comparable, values))
        for value in values:
            if _comparable(value) not in present:
                has = some_of(list(present.values()))
                table.faults.add(f"{section}.where", f"no row has {shown(value)} in {shown(header)}. It holds {has}.")
    return wanted


def _comparable(cell: str) -> str:
    return cells.text(cell).casefold().removesuffix(".0")


def _summed(group: Sequence[Record]) -> Record:
    parts = {key: [values[key] for _, values in group if values.get(key) is not None] for key in _SUMMED}
    return Record(group[0].row, group[0].values | {key: sum(found) for key, found in parts.items() if found})


def _explain_series(table: Table, repeated: Sequence[Sequence[Record]], section: str) -> bool:
    """Whether sites repeat because they have a row for each year or pollutant."""
    rows = {row.number: row.cells for row in table.rows}
    explained = False
    for at, header in enumerate(table.header):
        what = headers.SERIES.get(plain(header))
        group = next((g for g in repeated if what and len({rows[row][at] for row, _ in g}) > 1), None)
        if group:
            values = sorted({rows[row][at] for row, _ in group})
            example = next((value for value in values if "co2" in plain(value)), values[-1])
            table.faults.add(
                f"rows {some_of([str(row) for row, _ in group])}",
                f"the same site repeats, with one row for each {what} ({some_of(values)}). "
                f'Choose one with {section}.where = {{"{header}" = "{example}"}}.',
            )
            explained = True
    return explained
