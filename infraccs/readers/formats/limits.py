"""How large a table may be. Each is checked before the table is read, where the format allows."""

import re
from itertools import accumulate
from pathlib import Path

from infraccs.errors import InputError

MAX_UNPACKED_MB = 1_000
MAX_ROWS = 2_000_000
MAX_COLUMNS = 2_000
MAX_CELLS = 50_000_000
MAX_NESTING = 64

_JSON_TEXT = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?')


def check_shape(where: Path | str, rows: int, columns: int) -> None:
    for count, limit, what, advice in (
        (rows, MAX_ROWS, "rows", "Keep only the region and the year that you study"),
        (columns, MAX_COLUMNS, "columns", "Delete the columns that you do not need"),
        (rows * columns, MAX_CELLS, "cells", "Delete the rows and columns that you do not need"),
    ):
        if count > limit:
            raise InputError(f"{where} has more than {limit:,} {what}, which is the limit. {advice}.")


def check_unpacked(path: Path, size_bytes: int) -> None:
    if size_bytes > MAX_UNPACKED_MB * 1e6:
        raise InputError(
            f"{path} unpacks to at least {size_bytes / 1e6:,.0f} MB, and the limit is {MAX_UNPACKED_MB:,} MB. "
            "Save only the table, rows and columns that you need."
        )


def check_json_nesting(path: Path, text: str) -> None:
    brackets = re.sub(r"[^\[\]{}]+", "", _JSON_TEXT.sub("", text))
    if any(depth > MAX_NESTING for depth in accumulate(1 if mark in "[{" else -1 for mark in brackets)):
        raise InputError(f"{path} nests more than {MAX_NESTING} levels deep. Give each feature plain properties.")
