"""Rows as a table, CSV or JSON, on standard output."""

import csv
import io
import json
import math
from collections.abc import Sequence
from datetime import date, time
from decimal import Decimal
from enum import StrEnum
from typing import Any

from .terminal import harmless

Rows = Sequence[Sequence[Any]]

WIDEST_CELL = 80
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


def print_json(value: Any) -> None:
    print(json.dumps(_plain(value), indent=1))


def print_csv(columns: Sequence[str], rows: Rows) -> None:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    for row in (columns, *rows):
        line = io.StringIO()
        cells = (f"'{x}" if isinstance(x, str) and x.startswith(FORMULA_STARTS) else _text(x) for x in row)
        csv.writer(line).writerow(cells)  # it quotes only the line breaks that its own line ending has
        print(line.getvalue().removesuffix("\r\n"))


def print_table(columns: Sequence[str], rows: Rows, right: Sequence[bool] | None = None) -> None:
    """For reading: numbers are rounded and long text is cut short."""
    from rich.cells import cell_len

    if right is None:
        right = [any(_is_number(row[k]) for row in rows) for k in range(len(columns))]
    cells = [[_readable(value) for value in row] for row in (columns, *rows)]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    for row in cells:
        gaps = [" " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)]
        print("  ".join(g + c if r else c + g for c, g, r in zip(row, gaps, right, strict=True)).rstrip())


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float | Decimal) and not isinstance(value, bool)


def _readable(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.0f}" if 1e6 <= abs(value) < 1e15 else f"{value:.6g}"
    text = harmless(_text(value)).replace("\n", " ").replace("\t", " ")
    return text if len(text) <= WIDEST_CELL else text[: WIDEST_CELL - 1] + "…"


def _text(value: Any) -> str:
    if isinstance(value, bool | list | tuple | dict):
        return json.dumps(_plain(value), ensure_ascii=False)
    return "" if value is None else str(value if _is_number(value) else _plain(value))


def _plain(value: Any) -> Any:
    """The value in JSON's types. JSON has no NaN or infinity, so those become text."""
    match value:
        case float() | Decimal() if not math.isfinite(value):
            return str(value)
        case None | bool() | int() | float() | str():
            return value
        case Decimal():
            return int(value) if value == value.to_integral_value() else float(value)
        case dict():
            return {key: _plain(item) for key, item in value.items()}
        case list() | tuple():
            return [_plain(item) for item in value]
        case date() | time():
            return value.isoformat()
        case bytes():
            return f"\\x{value.hex()}"
    return str(value)
