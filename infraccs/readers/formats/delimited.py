"""Splits CSV and TSV text into rows, finding the separator by itself."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from infraccs.errors import InputError
from infraccs.files.text import read_text
from infraccs.readers.formats import limits, words

_SEPARATORS = "\t;,|"
_RARE_SEPARATORS = ": "  # These occur in ordinary text, so they are tried only when no other splits the header.
_EXCEL_HINT = re.compile(r'"?sep=(.)"?(?=\n)', re.IGNORECASE)
_SAMPLE_CHARACTERS = 50_000
_LONGEST_CELL = 20_000_000  # a polygon as WKT can be long


def read_rows(path: Path) -> tuple[list[list[str]], str]:
    """The rows and their separator. Empty rows stay, so that rows are numbered as a spreadsheet shows them."""
    text = read_text(path)
    csv.field_size_limit(_LONGEST_CELL)
    if hint := _EXCEL_HINT.match(text):
        text = text[hint.end() :]
        separator = hint[1]
    else:
        separator = _separator(text.lstrip()[:_SAMPLE_CHARACTERS])
    if '"' not in text:  # so each line is a row
        limits.check_shape(path, text.count("\n"), 1)
    rows: list[list[str]] = []
    widest = 0
    try:
        for row in _split(text, separator, strict=True):
            rows.append(row)
            if len(row) > widest or len(rows) % 10_000 == 1:
                widest = max(widest, len(row))
                limits.check_shape(path, len(rows), widest)
    except csv.Error:
        raise InputError(
            f'{path}: row {len(rows) + 1}: a quotation mark (") is unmatched, or a cell is far too long. '
            "Enclose the whole cell in quotation marks, and double those inside it."
        ) from None
    limits.check_shape(path, len(rows), widest)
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
    """The likeliest header's width, weighed by the share of rows that are as wide; 0 if no header is split."""
    rows = [row for row in islice(_split(sample, separator, strict=False), 120) if "".join(row).strip()]
    widths = [len(row) for row in rows]
    headers = [at for at, row in enumerate(rows) if len(row) > 1 and (at == 0 or _may_be_header(row))]
    return max((widths[at] * widths[at:].count(widths[at]) / len(rows) for at in headers), default=0)


def _may_be_header(row: list[str]) -> bool:
    """Below a title. A row of data that was split at its decimal commas has cells that start with a digit."""
    is_worded = sum(cell[:1].isalpha() for cell in row) > 2  # headers in another language, say
    return (is_worded or any(map(words.is_header, row))) and not any(
        "\t" in cell or ";" in cell or (cell[:1].isdigit() and not words.is_year(cell.strip())) for cell in row
    )
