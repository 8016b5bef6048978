"""Excel: a sheet for each view, and one that explains the columns."""

import io
import logging
import math
from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from infraccs.files.serialising import as_text, is_number
from infraccs.files.writing import replacing
from infraccs.runtime import progress

from .tables import Table

log = logging.getLogger(__name__)

MAX_ROWS = 1_048_575  # under the header
LONGEST_TEXT = 32_767  # in UTF-16 units
LONGEST_SHEET_NAME = 31
WIDEST_COLUMN = 40
GUIDE_COLUMNS = ("sheet", "column", "meaning and unit")


def write_excel(tables: list[Table], out: Path) -> list[Path]:
    from xlsxwriter import Workbook

    content = io.BytesIO()
    book = Workbook(content, {"in_memory": True, "default_date_format": 'yyyy-mm-dd hh:mm:ss "UTC"'})
    guide: list[tuple[str, str | None, str]] = []
    for table in tables:
        progress.status(f"Writing {table.name}")
        names = []
        for part, start in enumerate(range(0, len(table.rows) or 1, MAX_ROWS), start=1):
            ending = f" ({part})" if part > 1 else ""
            names.append(table.name[: LONGEST_SHEET_NAME - len(ending)] + ending)
            _add_sheet(book, names[-1], table.names, table.rows[start : start + MAX_ROWS])
        more = f" It goes on in {', '.join(names[1:])}." if names[1:] else ""
        guide.append((names[0], None, table.purpose + more))
        guide += [(names[0], column.name, column.meaning) for column in table.columns]
    _add_sheet(book, "columns", GUIDE_COLUMNS, guide).set_column(2, 2, 120)
    book.close()
    with replacing(out) as draft:
        draft.write_bytes(content.getvalue())
    return [out]


def _add_sheet(book: Any, name: str, header: Sequence[str], rows: Sequence[Sequence[Any]]) -> Any:
    sheet = book.add_worksheet(name)
    sheet.write_row(0, 0, header, book.add_format({"bold": True, "bottom": 1}))
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(rows), len(header) - 1)
    for k, title in enumerate(header):
        texts = (as_text(row[k]) for row in rows[:500] if not is_number(row[k]))
        sheet.set_column(k, k, min(max(8, len(title) + 2, *map(len, texts)) + 2, WIDEST_COLUMN))
    for r, row in enumerate(rows, start=1):
        for k, value in enumerate(row):
            if value is not None:
                _write_cell(sheet, r, k, value)
    return sheet


def _write_cell(sheet: Any, row: int, column: int, value: Any) -> None:
    if isinstance(value, bool):
        sheet.write_boolean(row, column, value)
    elif is_number(value) and math.isfinite(value):
        sheet.write_number(row, column, value)
    elif isinstance(value, datetime):
        sheet.write_datetime(row, column, value.astimezone(UTC).replace(tzinfo=None))
    else:
        _write_text(sheet, row, column, as_text(value))


def _write_text(sheet: Any, row: int, column: int, text: str) -> None:
    """Always a string cell, so that nothing is taken for a formula or a link."""
    if len(units := text.encode("utf-16-le")) > 2 * LONGEST_TEXT:
        text = units[: 2 * (LONGEST_TEXT - 1)].decode("utf-16-le", errors="ignore") + "…"
        log.warning(
            "Sheet %s, row %d: a text is cut short, as Excel holds %s characters in a cell. CSV keeps it whole.",
            *(sheet.name, row + 1, f"{LONGEST_TEXT:,}"),
        )
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would copy it into the file as markup
        sheet.write_rich_string(row, column, text[0], text[1], text[2:])
    else:
        sheet.write_string(row, column, text)
