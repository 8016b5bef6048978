"""Rows as a table, CSV or JSON, on standard output."""

import csv
import io
import json
from collections.abc import Sequence
from enum import StrEnum
from typing import Any

from infraccs.files.serialising import as_text, csv_cell, is_number, json_ready

from .terminal import harmless

Rows = Sequence[Sequence[Any]]

WIDEST_CELL = 80


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


def print_json(value: Any) -> None:
    print(json.dumps(json_ready(value), indent=1))


def print_csv(columns: Sequence[str], rows: Rows) -> None:
    for row in (columns, *rows):
        line = io.StringIO()
        csv.writer(line).writerow(map(csv_cell, row))  # it quotes only the line breaks that its own line ending has
        print(line.getvalue().removesuffix("\r\n"))


def print_table(columns: Sequence[str], rows: Rows, right: Sequence[bool] | None = None) -> None:
    """For reading: numbers are rounded and long text is cut short."""
    from rich.cells import cell_len

    if right is None:
        right = [any(is_number(row[k]) for row in rows) for k in range(len(columns))]
    cells = [[_readable(value) for value in row] for row in (columns, *rows)]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    for row in cells:
        gaps = [" " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)]
        print("  ".join(g + c if r else c + g for c, g, r in zip(row, gaps, right, strict=True)).rstrip())


def _readable(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.0f}" if 1e6 <= abs(value) < 1e15 else f"{value:.6g}"
    text = harmless(as_text(value)).replace("\n", " ").replace("\t", " ")
    return text if len(text) <= WIDEST_CELL else text[: WIDEST_CELL - 1] + "…"
