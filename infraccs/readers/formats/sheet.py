"""What every format gives: rows of text, with nothing yet left out."""

import re
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime, time
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

_LIKE_THOUSANDS = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{3}")


class Stored(str):
    """A cell that a workbook holds as a number. Its point is ours, and says nothing of how text cells are written."""

    __slots__ = ()


class Converted(str):
    """The header of a column of WGS 84 degrees made from geometry that states its coordinate system."""

    __slots__ = ()


class Sheet(NamedTuple):
    rows: list[list[str]]
    name: str = ""
    header: list[str] | None = None
    """Given by formats that name their fields. Every row is then data, and the first is row 1."""
    separator: str = ""


Fits = Callable[[Sheet], bool] | None
"""Says whether a sheet or layer has the columns that its reader needs."""


class Fetched(type(Path())):  # type: ignore[misc]
    """Stands in for a file where the rows come from elsewhere, such as the database. Messages show it as a path."""

    sheet: Sheet


def from_columns(names: Iterable[str], columns: Iterable[Sequence[object]], name: str = "") -> Sheet:
    return Sheet([list(map(as_text, row)) for row in zip(*columns, strict=True)], name, list(names))


def as_text(value: object) -> str:
    if isinstance(value, str):
        return value
    if value is None or isinstance(value, bytes) or value != value:
        return ""
    if isinstance(value, float | Decimal):
        text = repr(float(value)).removesuffix(".0") if isinstance(value, float) else f"{value:f}"
        # A stored number is never in doubt, so it must not look as if its point might mark thousands.
        return text + "0" if _LIKE_THOUSANDS.fullmatch(text) else text
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    return str(value)
