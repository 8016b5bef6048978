"""A file as a header and numbered rows of text, whatever its format."""

import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from infraccs.errors import InputError
from infraccs.faults import Faults
from infraccs.readers import delimited

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))


class Row(NamedTuple):
    number: int
    cells: list[str]


@dataclass(frozen=True)
class Table:
    path: Path
    header: list[str]
    rows: list[Row]
    """At least as wide as the header; none is empty."""
    faults: Faults
    """Each step adds to these, and the reader raises them together at its end."""
    may_use_decimal_commas: bool = False
    """Whether the format hints at them: spreadsheets separate with semicolons where the comma is the decimal mark."""


def read_table(path: Path) -> Table:
    lines, separator = delimited.read_rows(path)
    rows = [Row(number, _tidy(cells)) for number, cells in enumerate(lines, start=1)]
    rows = [row for row in rows if row.cells]
    if len(rows) < 2:
        raise InputError(f"{path} has no rows of data. It needs a row of headers, and at least one row below.")
    header = rows[0].cells
    table = Table(path, header, [], Faults(path), may_use_decimal_commas=separator == ";")
    for number, cells in rows[1:]:
        if cells == header:  # as where two exports were pasted together
            continue
        table.rows.append(Row(number, cells + [""] * (len(header) - len(cells))))
    return table


def plain(text: str) -> str:
    """A header without its letter case, spacing and punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", text).casefold())


def _tidy(cells: list[str]) -> list[str]:
    tidy = [(c if c.isascii() else unicodedata.normalize("NFC", c).translate(_INVISIBLE)).strip() for c in cells]
    while tidy and not tidy[-1]:
        tidy.pop()
    return tidy
