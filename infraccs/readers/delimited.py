"""Splits CSV and TSV text into rows, finding the separator by itself."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from infraccs.errors import InputError
from infraccs.textfiles import read_text

_SEPARATORS = "\t;,|"
_RARE_SEPARATORS = ": "  # These occur in ordinary text, so they are tried only when no other splits the header.
_EXCEL_HINT = re.compile(r'"?sep=(.)"?(?=\n)', re.IGNORECASE)
_SAMPLE_CHARACTERS = 50_000


def read_rows(path: Path) -> tuple[list[list[str]], str]:
    """The rows and their separator. Empty rows stay, so that rows are numbered as a spreadsheet shows them."""
    text = read_text(path)
    if hint := _EXCEL_HINT.match(text):
        text, separator = text[hint.end() :], hint[1]
    else:
        separator = _separator(text.lstrip()[:_SAMPLE_CHARACTERS])
    rows: list[list[str]] = []
    try:
        for row in _split(text, separator, strict=True):
            rows.append(row)
    except csv.Error:
        raise InputError(
            f'{path}: row {len(rows) + 1}: a quotation mark (") is unmatched, or a cell is far too long. '
            "Enclose the whole cell in quotation marks, and double those inside it."
        ) from None
    return rows, separator


def _split(text: str, separator: str, strict: bool) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict)


def _separator(sample: str) -> str:
    for separators in (_SEPARATORS, _RARE_SEPARATORS):
        fits = {separator: _fit(sample, separator) for separator in separators}
        best = max(fits, key=fits.__getitem__)
        if fits[best]:
            return best
    return ","


def _fit(sample: str, separator: str) -> float:
    """The header's width, weighed by the share of rows that are as wide; 0 if the header is not split."""
    widths = [len(row) for row in islice(_split(sample, separator, strict=False), 50) if "".join(row).strip()]
    if not widths or widths[0] < 2:
        return 0
    return widths[0] * widths.count(widths[0]) / len(widths)
