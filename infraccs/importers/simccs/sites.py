"""Reads sources and sinks, in the CSV layout or the older one with tabs."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from infraccs.importers.columns import read_sites, site_column
from infraccs.messages.faults import shown
from infraccs.messages.wording import some_of
from infraccs.readers.formats.delimited import read_rows
from infraccs.readers.tables.columns import Record
from infraccs.readers.tables.table import Table

from .files import by_position, check_order, need, split_text

_WELLS = "well_rate_mtpa well_cost well_fixed_cost"
_PARTS = ["capital_cost", "fixed_cost", "cost_per_t", *_WELLS.split()]
# Our name for each column, from the left; _ is one that SimCCS does not use.
_LAYOUTS = {
    "sources.csv": "id name emissions_mtpa total_per_t capital_cost fixed_cost cost_per_t longitude latitude",
    "sinks.csv": f"id name capacity_mt total_per_t capital_cost fixed_cost {_WELLS} cost_per_t longitude latitude",
    "sources.txt": "id capital_cost fixed_cost cost_per_t emissions_mtpa _ longitude latitude name",
    "sinks.txt": f"id name capacity_mt capital_cost fixed_cost {_WELLS} cost_per_t _ longitude latitude",
}
_CSV_HEADER_LINES = 3
_PLACE_NAME = 16  # Sinks.txt repeats the id under NAME, and has the name here
# The positions come last, so they show whether a column was added or removed.
_AXES = {"longitude": r"(x\W*)?lon(g|gitude)?", "latitude": r"(y\W*)?lat(itude)?"}


class Sites(NamedTuple):
    path: Path
    records: list[Record]


def read_site_file(scenario: Path, kind: str, notes: list[str]) -> Sites:
    """`kind` is Sources or Sinks. Of two layouts, the newer counts."""
    path = need(scenario, f"{kind}/{kind}.csv", f"{kind}/{kind}.txt")
    keys = _LAYOUTS[path.name.lower()].split()
    table = _from_csv(path, keys, notes) if path.suffix.lower() == ".csv" else _from_text(path, keys)
    if table.rows[0].number == 1:
        notes.append(f"{path.name} has no header. Its first row is imported, though SimCCS would skip it.")
    check_order(table, {keys.index(key): usual for key, usual in _AXES.items()})
    records = read_sites(table, {site_column(key): at for at, key in enumerate(keys) if key != "_"})
    _settle_costs(path, records, notes)
    return Sites(path, records)


def _from_csv(path: Path, keys: Sequence[str], notes: list[str]) -> Table:
    """A row of cells with no id ends the table, so what is parked below it is no part of the scenario."""
    lines, separator = read_rows(path)
    table = by_position(path, lines, len(keys), separator, _CSV_HEADER_LINES)
    first = table.rows[0].number
    ends = (number for number, cells in enumerate(lines[first:], first + 1) if len(cells) > 1 and not cells[0].strip())
    end = next(ends, len(lines) + 1)
    if below := [row.number for row in table.rows if row.number >= end]:
        notes.append(f"{path.name}: left out row {some_of(below)}. As in SimCCS, the table ends at a row with no id.")
    return replace(table, rows=[row for row in table.rows if row.number < end])


def _from_text(path: Path, keys: Sequence[str]) -> Table:
    table = by_position(path, split_text(path), len(keys))
    for number, cells in table.rows:
        if keys[1] == "name" and cells[1] == cells[0]:
            cells[1] = " ".join(filter(None, cells[_PLACE_NAME:])) or cells[1]
        for key, header, cell in zip(keys[: keys.index("latitude") + 1], table.header, cells, strict=False):
            where = f"row {number}, column {shown(header)}"
            if not cell:
                table.faults.add(where, "is empty. Fill it in, and put one tab between cells.")
            elif key in ("emissions_mtpa", "capacity_mt") and "," in cell:
                table.faults.add(where, f"{shown(cell)} lists amounts by period. Write one, with a decimal point.")
    return table


def _settle_costs(path: Path, records: Sequence[Record], notes: list[str]) -> None:
    both = []
    without_wells = []
    for row, values in records:
        parts = [key for key in _PARTS if key in values]
        if total := values.pop("total_per_t", None):
            both += [row] * any(values[key] for key in parts)
            values |= dict.fromkeys(parts) | {"cost_per_t": total}
        elif "well_rate_mtpa" in values and not values["well_rate_mtpa"]:
            without_wells.append(row)
            values |= dict.fromkeys(_WELLS.split()) | {"injectivity_mtpa": 0}
        # A blank would take the study's default, which SimCCS does not have.
        values |= {key: 0 for key in parts if key != "well_rate_mtpa" and values[key] is None}
    if both:
        notes.append(f"{path.name}, row {some_of(both)}: as in SimCCS, a total unit cost replaces the other costs.")
    if without_wells:
        notes.append(
            f"{path.name}, row {some_of(without_wells)}: as in SimCCS, a sink with neither a total unit cost nor a "
            "well rate takes nothing. To use it, empty its injectivity_mtpa in sinks.csv."
        )
