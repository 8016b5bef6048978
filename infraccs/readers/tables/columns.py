"""Finds the wanted columns of a table, and converts their cells."""

import logging
import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

from infraccs.messages.faults import nearest, shown
from infraccs.readers import cells
from infraccs.readers.cells.numbers import Marks, Numbers
from infraccs.readers.formats.sheet import Stored
from infraccs.readers.tables import headers
from infraccs.readers.tables.table import Row, Table, plain
from infraccs.settings.tables import is_none

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Column:
    key: str
    usual_headers: frozenset[str]
    content: Numbers | Callable[[str], Any] = cells.text
    required: bool = True
    may_be_empty: bool = False
    rarer: tuple[Callable[[str], bool], ...] = ()
    """Tests of a header, tried in turn if no column has a usual one."""
    hint: str | None = None
    """The word that makes an unused header worth a warning, if not the key's first."""
    akin: str | None = None
    """An unused header in which this pattern is found is worth a warning too. It sees lower-case words."""
    wanted_in: str = ""
    """The unit to convert to, for the warning of a column whose header's unit would not be read."""
    way_out: str = field(default="", compare=False)
    """Further advice for a cell that cannot be converted."""
    by_row: Mapping[int, Numbers] = field(default_factory=dict, compare=False)
    """What takes the place of `content` in a row, which may have a unit of its own."""


class Record(NamedTuple):
    row: int
    values: dict[str, Any]
    """By column key. A value is None if it is missing, or if it was noted as a fault."""


COUNTRY = Column("country", headers.COUNTRY, cells.country, required=False, may_be_empty=True)


def quantity(key: str, usual_headers: frozenset[str], numbers: Numbers, required: bool = True) -> Column:
    """A column whose header may state a unit. A required one is found in an unknown unit too, to say so."""
    tests = [headers.has_known_unit, headers.has_unknown_unit] if required else [headers.has_known_unit]
    rarer = tuple(partial(test, usual=usual_headers) for test in tests)
    return Column(key, usual_headers, numbers, required, may_be_empty=not required, rarer=rarer)


def in_section(column: Column, section: str, decimal: str | None) -> Column:
    """The column with the study's decimal mark, and with messages that name the section's keys."""
    if isinstance(column.content, Numbers):
        return replace(column, content=replace(column.content, section=section, decimal=decimal))
    return column


def matching(table: Table, column: Column, given: str | None = None) -> list[int]:
    """The positions of the headers that could be the column's."""
    return _named(table, given) if given else _recognised(table, column)


def find_columns(
    table: Table, columns: Sequence[Column], named: Mapping[str, str | None] | None = None, section: str | None = None
) -> dict[Column, int]:
    """The position of each column that is there. `named` holds the headers that the study's `section` gives."""
    positions = {}
    absent = []
    for column in columns:
        setting = f"{section}.{column.key}" if section else None
        given = (named or {}).get(column.key)
        found = matching(table, column, given)
        if len(found) == 1:
            positions[column] = found[0]
        elif found:
            rivals = " and ".join(shown(table.header[position]) for position in found)
            advice = f"Name one in {setting}, or rename the other." if setting else "Rename or remove one."
            table.faults.add("header", f"{rivals} could each be {column.key}. {advice}")
        elif column.required and is_none(given):
            table.faults.add(str(setting), f'is "none", but the table needs {column.key}. Name its column.')
        elif column.required or (given and not is_none(given)):
            table.faults.add("header", _not_found(table, column, given, setting))
        elif not given:
            absent.append(column)
    _warn_of_near_misses(table, absent, set(positions.values()))
    return {_with_way_out(table, column, at, named or {}, section): at for column, at in positions.items()}


def has_columns(table: Table, columns: Sequence[Column], named: Mapping[str, str | None]) -> bool:
    """Whether the required ones are there."""
    return all(matching(table, column, named.get(column.key)) for column in columns if column.required)


def figures_in(table: Table, position: int, numbers: Numbers) -> dict[int, float]:
    """A first look at a column, by row: its numbers as written, without those that are in doubt."""
    texts = {row.number: cells.narrow(row.cells[position]) for row in table.rows}
    marks = numbers.marks(texts.values())
    return {row: figure for row, text in texts.items() if (figure := numbers.as_written(text, marks)) is not None}


def share_understood(table: Table, column: Column, position: int) -> float:
    """Of the cells that are filled in; 1 if none is."""
    filled = Counter(cell for row in table.rows if not cells.is_missing_number(cell := row.cells[position]))
    understood = sum(count for cell, count in filled.items() if _is_understood(column, cell))
    return understood / filled.total() if filled else 1


def read_records(table: Table, positions: Mapping[Column, int]) -> list[Record]:
    """The converted cells of each row. What cannot be converted is added to the table's faults."""
    if not positions:  # The first row is no header, so faults in the other rows would only mislead.
        table.faults.raise_if_any()
    marks = _decimal_marks(table, positions)
    records = []
    for row in table.rows:
        if len(row.cells) > len(table.header):
            table.faults.add(
                f"row {row.number}",
                f"has {len(row.cells)} cells for {len(table.header)} headers. "
                "Start the file with a header for every column, and quote cells that hold the separator.",
            )
            continue
        values = {column.key: _value(table, row, column, at, marks[column]) for column, at in positions.items()}
        records.append(Record(row.number, values))
    return records


def check_unique(table: Table, records: Sequence[Record], *keys: str, advice: str = "Change or remove one.") -> None:
    first_rows: dict[tuple[Any, ...], int] = {}
    for row, values in records:
        identity = tuple(values.get(key) for key in keys)
        if None not in identity and first_rows.setdefault(identity, row) != row:
            what = ", ".join(f"{key} {shown(values[key])}" for key in keys)
            table.faults.add(f"row {row}", f"repeats {what} of row {first_rows[identity]}. {advice}")


def _is_understood(column: Column, cell: str) -> bool:
    if isinstance(column.content, Numbers):
        return any(map(str.isdigit, cell))
    try:
        column.content(cells.narrow(cell))
    except ValueError:
        return False
    return True


def _with_way_out(
    table: Table, column: Column, position: int, named: Mapping[str, str | None], section: str | None
) -> Column:
    """Where most of a recognised column makes no sense, it probably holds something else."""
    if column.required or not section or named.get(column.key) or share_understood(table, column, position) >= 0.5:
        return column
    return replace(column, way_out=f' If the column holds something else, set {section}.{column.key} = "none".')


def _named(table: Table, given: str) -> list[int]:
    exact = [position for position, header in enumerate(table.header) if header == given]
    return exact or [position for position, header in enumerate(table.header) if plain(header) == plain(given)]


def _recognised(table: Table, column: Column) -> list[int]:
    usual = [position for position, header in enumerate(table.header) if _spelt(header) & column.usual_headers]
    rarer = ([position for position, header in enumerate(table.header) if test(header)] for test in column.rarer)
    return _named(table, column.key) or usual or next(filter(None, rarer), [])


def _spelt(header: str) -> set[str]:
    """A row of units turns `effective_km` into `effective_km (km)`, which says the same."""
    name, _, unit = header.rpartition("(")
    is_repeated = bool(plain(unit)) and name.strip().casefold().endswith((f"_{plain(unit)}", f" {plain(unit)}"))
    return {plain(header), plain(name)} if is_repeated else {plain(header)}


def _not_found(table: Table, column: Column, given: str | None, setting: str | None) -> str:
    listed = f"The first row has {', '.join(map(shown, table.header[:15]))}{', ...' * (len(table.header) > 15)}."
    if given:
        meant = nearest(given, table.header)
        return f"no column {shown(given)}, which {setting} names. {f'Did you mean {meant!r}?' if meant else listed}"
    years = [header for header in table.header if re.fullmatch(r"(19|20)[0-9]{2}", header)]
    if setting and years and column.key == "emissions_mtpa":
        advice = f'If each year has its own, name one, as with {setting} = "{max(years)}".'
        return f"no column for {column.key}. {advice} {listed}"
    return f"no column for {column.key}. Give one that header{f', or name it in {setting}' * bool(setting)}. {listed}"


def _warn_of_near_misses(table: Table, absent: Sequence[Column], used: set[int]) -> None:
    unused = [header for position, header in enumerate(table.header) if position not in used]
    # These are no slips for country and offshore.
    unused = [header for header in unused if plain(header) not in {"county", *headers.ONSHORE}]
    for column in absent:
        stem = column.hint or column.key.partition("_")[0]
        words = {header: header.lower().replace("_", " ") for header in unused}
        alike = [header for header in unused if column.akin and re.search(column.akin, words[header])]
        alike += [h for h in unused if stem in words[h].split() or nearest(h, [column.key], 0.75)]
        if alike and not column.required:
            unused.remove(alike[0])
            what = f"{column.key}, give it {column.wanted_in} and" if column.wanted_in else f"{column.key},"
            log.warning("%s: column %r is not used. If it holds %s name it so.", table.path, alike[0], what)


def _decimal_marks(table: Table, positions: Mapping[Column, int]) -> dict[Column, Marks]:
    """A column's own cells settle its decimal mark; where they do not, the other columns do."""
    own = {
        column: column.content.marks(
            cells.narrow(row.cells[position]) for row in table.rows if type(row.cells[position]) is not Stored
        )
        for column, position in positions.items()
        if isinstance(column.content, Numbers)
    }
    shared = frozenset(mark for marks in own.values() for mark in marks.decimal)
    stored = (type(row.cells[positions[column]]) is Stored for column in own for row in table.rows)
    # A spreadsheet leaves as text just what it could not read as a number, so that text may be foreign to it.
    if not shared and (table.may_use_decimal_commas or any(stored)):
        shared = frozenset(".,")  # which leaves 1.400 as much in doubt as 1,400
    return {column: own[column] if column in own and own[column].decimal else Marks(shared) for column in positions}


def _value(table: Table, row: Row, column: Column, position: int, marks: Marks) -> Any:
    cell = row.cells[position]
    content = column.by_row.get(row.number, column.content)
    if content is not cells.text:
        cell = cells.narrow(cell)
    is_missing = cells.is_missing_number if isinstance(content, Numbers) else cells.is_missing
    try:
        if not is_missing(cell):
            return content.parse(cell, marks) if isinstance(content, Numbers) else content(cell)
        if not column.may_be_empty:
            raise ValueError("has no value. Fill it in, or remove the row")
    except ValueError as error:
        table.faults.add(f"row {row.number}, column {shown(table.header[position])}", f"{error}.{column.way_out}")
    return None
