"""A file as a header and numbered rows of text, whatever its format."""

import logging
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from infraccs.errors import InputError
from infraccs.messages.faults import Faults
from infraccs.readers.formats import layout
from infraccs.readers.formats.layout import Row
from infraccs.readers.formats.opening import open_sheet
from infraccs.readers.formats.sheet import Converted, Sheet

__all__ = ["Row", "Table", "plain", "read_table"]

log = logging.getLogger(__name__)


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
    set_aside: list[tuple[int, str]] = field(default_factory=list)
    """The number of each row that is not data, such as a title, total or footnote, with the reason."""
    titles: list[str] = field(default_factory=list)
    """The text above the header, which may state the unit."""
    converted: frozenset[int] = frozenset()
    """The columns of WGS 84 degrees that come from geometry in a stated coordinate system."""


def read_table(path: Path, fits: Callable[[Table], bool] | None = None) -> Table:
    """`path` may end in `#` and the name of a sheet or layer. If it does not, `fits` helps to choose one.

    `fits` says whether a table has the columns that the caller needs. To raise an `InputError` is to say no.
    """

    def sheet_fits(sheet: Sheet) -> bool:
        try:
            return fits is not None and fits(_as_table(path, sheet))
        except InputError:
            return False

    return _as_table(path, open_sheet(path, sheet_fits if fits else None))


def _as_table(path: Path, sheet: Sheet) -> Table:
    rows = layout.numbered(sheet.rows)
    if sheet.header is None and rows:
        header, rows, set_aside, titles = layout.find(rows)
    else:
        header = [name.strip() for name in sheet.header or []]
        set_aside = []
        titles = []
    if not rows:
        raise InputError(f"{path} has no rows of data. It needs a row of headers, and at least one row below.")
    if set_aside:
        listed = "; ".join(f"row {number}, {reason}" for number, reason in set_aside[:8])
        more = f"; and {len(set_aside) - 8:,} more" * (len(set_aside) > 8)
        log.warning("%s: set aside %s%s.", path, listed, more)
    for _, cells in rows:
        cells.extend([""] * (len(header) - len(cells)))
    converted = frozenset(at for at, name in enumerate(sheet.header or []) if isinstance(name, Converted))
    return Table(path, header, rows, Faults(path), sheet.separator == ";", set_aside, titles, converted)


def plain(text: str) -> str:
    """A header without its letter case, spacing and punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", text).casefold())
