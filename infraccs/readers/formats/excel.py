"""Workbooks: xlsx, xls and ods."""

import re
from pathlib import Path
from zipfile import ZipFile

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from infraccs.errors import InputError
from infraccs.readers.formats import choice, limits
from infraccs.readers.formats.sheet import Fits, Sheet, Stored, as_text

_DIMENSION = re.compile(rb'<dimension ref="(?:\w+:)?([A-Z]+)(\d+)"')
_FILLED_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]*(?<!/)>')


def read(path: Path, part: str | None, fits: Fits = None) -> Sheet:
    try:
        with path.open("rb") as file, CalamineWorkbook.from_filelike(file) as book:
            sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
            if part and sheets:
                return _sheet(path, book, choice.by_name(path, [sheet.name for sheet in sheets], part, "sheet"))
            visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
            return choice.best(path, [_sheet(path, book, name) for name in visible], fits)
    except CalamineError as error:
        raise InputError(
            f"{path} cannot be read as a workbook: {error}. Save it again as xlsx or CSV, without a password."
        ) from None


def check_extent(path: Path, archive: ZipFile) -> None:
    """A sheet is held in memory as a full rectangle, so one stray cell in a far corner would exhaust it."""
    for name in archive.namelist():
        if name.startswith("xl/worksheets/") and name.endswith(".xml"):
            with archive.open(name) as file:
                start = file.read(4096)
                stated = _DIMENSION.search(start)
                if stated and 1 < _column(stated[1]) * int(stated[2]) <= limits.MAX_CELLS:
                    continue
                # The stated extent counts cells that are only formatted.
                last_column = b"A"
                last_row = 0
                for cell in _FILLED_CELL.finditer(start + file.read()):
                    last_column = max(last_column, cell[1], key=_column)
                    last_row = max(last_row, int(cell[2]))
            where = f"{path}: a sheet that reaches cell {last_column.decode()}{last_row}"
            limits.check_shape(where, last_row, _column(last_column))


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _cell(value: object) -> str:
    return Stored(as_text(value)) if type(value) in (int, float) else as_text(value)


def _sheet(path: Path, book: CalamineWorkbook, name: str) -> Sheet:
    sheet = book.get_sheet_by_name(name)
    if sheet.end is None:
        return Sheet([], name)
    limits.check_shape(f"{path}#{name}", sheet.end[0] + 1, sheet.end[1] + 1)
    return Sheet([list(map(_cell, row)) for row in sheet.to_python(skip_empty_area=False)], name)
