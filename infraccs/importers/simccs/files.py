"""Finds the files of a data set, and splits those whose columns go by position."""

import re
from collections.abc import Mapping, Sequence
from itertools import dropwhile, zip_longest
from pathlib import Path

from infraccs.errors import InputError
from infraccs.files.text import read_text
from infraccs.messages.faults import Faults, shown
from infraccs.readers.cells.numbers import NUMBER
from infraccs.readers.formats.layout import counts_columns, numbered
from infraccs.readers.tables.table import Row, Table


def find(folder: Path, *choices: str) -> Path | None:
    """The first of the relative paths that is there. Data sets come from systems that ignore letter case."""
    for choice in choices:
        paths = [folder]
        for name in choice.split("/"):
            inside = (child for path in paths if path.is_dir() for child in sorted(path.iterdir()))
            paths = [child for child in inside if child.name.lower() == name.lower()]
        if paths:
            return folder / choice if folder / choice in paths else paths[0]
    return None


def need(folder: Path, *choices: str) -> Path:
    if path := find(folder, *choices):
        return path
    raise InputError(f"{folder} has no {' or '.join(choices)}. Copy it from the SimCCS data set.")


def split_text(path: Path) -> list[list[str]]:
    """At tabs; a line that has none, at spaces."""
    lines = (line.split("\t" if "\t" in line.strip() else None) for line in read_text(path).split("\n"))
    return [[_unquoted(cell) for cell in cells] for cells in lines]


def _unquoted(cell: str) -> str:
    return cell[1:-1].replace('""', '"') if len(cell) > 1 and cell[0] == cell[-1] == '"' else cell


def by_position(
    path: Path, lines: Sequence[list[str]], width: int, separator: str = "\t", header_lines: int = 1
) -> Table:
    """A column's header is the last text above the data. SimCCS skips `header_lines`, whatever they hold."""
    rows = [row for row in numbered(lines) if not _counts_columns(row, header_lines)]
    data = list(dropwhile(lambda row: not _is_data(row, width, header_lines), rows))
    if not data:
        between = "tabs" if separator == "\t" else "commas"
        raise InputError(f"{path} has no rows of data. It needs rows of numbers, with {between} between them.")
    above = [row.cells for row in rows[: len(rows) - len(data)]]
    width = max(width, *(len(row.cells) for row in rows))
    header = [
        next(filter(None, reversed(texts)), f"{at + 1}") for at, texts in enumerate(zip_longest([""] * width, *above))
    ]
    padded = [Row(number, cells + [""] * (width - len(cells))) for number, cells in data]
    return Table(path, header, padded, Faults(path), may_use_decimal_commas=separator == ";")


def _counts_columns(row: Row, header_lines: int) -> bool:
    """A short row such as 1, 2, 3 may well be data."""
    return row.number <= header_lines and counts_columns(row.cells) and (row.cells[0] == "0" or len(row.cells) > 4)


def _is_data(row: Row, width: int, header_lines: int) -> bool:
    """Where SimCCS expects a header, a year or a unit such as 1e6 among words does not make a row of data."""
    cells = [cell for cell in row.cells[1:width] if cell]
    count = sum(bool(NUMBER.fullmatch(cell)) for cell in cells)
    return count > 0 and (row.number > header_lines or 2 * count >= len(cells))


def check_order(table: Table, usual: Mapping[int, str]) -> None:
    """Raises the table's faults, among them any header that is usual, by its pattern, for another position."""
    for position, pattern in usual.items():
        found = [at for at, header in enumerate(table.header) if re.fullmatch(pattern, header, re.IGNORECASE)]
        if found and position not in found:
            table.faults.add(
                "header",
                f"{shown(table.header[found[0]])} is column {found[0] + 1}, but SimCCS takes it from column "
                f"{position + 1}. Put the columns back in its order.",
            )
    table.faults.raise_if_any()
