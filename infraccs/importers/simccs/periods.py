"""The periods of a scenario that runs over time: their lengths, and the target of each."""

import re
from pathlib import Path

from infraccs.importers.study import FIRST_YEAR, Period
from infraccs.messages.faults import shown
from infraccs.readers.cells import numbers
from infraccs.readers.cells.numbers import Numbers
from infraccs.readers.formats.delimited import read_rows
from infraccs.readers.tables.columns import Column, read_records

from .files import by_position, check_order, find

_COLUMNS = (
    Column("slot", frozenset(), Numbers(0, 2200, "Number the periods from 1", may_have_thousands=False)),
    Column("length", frozenset(), Numbers(1, 100, "It must be from 1 to 100 years", may_have_thousands=False)),
    Column("target", frozenset(), numbers.RATES),
)
_EARLIEST_YEAR = 1900


def read_periods(scenario: Path, notes: list[str]) -> list[Period]:
    """Empty for a scenario of one typical year."""
    path = find(scenario, "Configurations/timeInput.csv")
    lines, separator = read_rows(path) if path else ([], "")
    if not path or not any(numbers.NUMBER.fullmatch(cell.strip()) for cells in lines for cell in cells):
        return []
    table = by_position(path, lines, len(_COLUMNS), separator)
    if re.search(r"(?i)price|credit|\$", table.header[2]):
        table.faults.add("header", f"{shown(table.header[2])} stands where SimCCS has the target. Give it in Mt/y.")
    check_order(table, {1: r"num\w*\W*years", 2: r".*target.*"})
    records = read_records(table, {column: at for at, column in enumerate(_COLUMNS)})
    table.faults.raise_if_any()
    first_slot = records[0].values["slot"]
    year = int(first_slot) if first_slot >= _EARLIEST_YEAR else FIRST_YEAR
    periods = []
    slot_above = -1
    for row, values in records:
        if values["slot"] <= slot_above:
            table.faults.add(f"row {row}", "its period does not come after the one above. Put the rows in order.")
        if not values["length"].is_integer():
            table.faults.add(
                f"row {row}", f"a period of {values['length']:g} years cannot be a step. Give whole years."
            )
        periods.append(Period(year, int(values["length"]), values["target"]))
        year += int(values["length"])
        slot_above = values["slot"]
    table.faults.raise_if_any()
    if unread := [shown(header) for header in table.header[len(_COLUMNS) :]]:
        notes.append(f"{path.name}: column {', '.join(unread)} is not imported. The first three are.")
    return periods
