"""Passes over columns that have a usual header but are not wanted, or hold something else."""

import logging
import re
from collections.abc import Mapping
from dataclasses import replace

from infraccs.readers.tables import headers
from infraccs.readers.tables.columns import Column, share_understood
from infraccs.readers.tables.positions import position_columns, without_idle_crs
from infraccs.readers.tables.table import Table
from infraccs.settings.schema import Reading
from infraccs.settings.tables import is_none

log = logging.getLogger(__name__)

_POSITIONS = {"longitude": headers.is_longitude, "latitude": headers.is_latitude, "position": headers.is_location}
_WITHOUT = {"kind": "all sinks count as aquifers", "country": "the map decides", "offshore": "the map decides"}


def wanted_positions(
    table: Table, named: Mapping[str, str], reading: Reading, section: str
) -> tuple[list[Column], Reading]:
    """The columns of positions, of those not set to `none`, and the keys without a `crs` that does not apply."""
    tests = [test for key, test in _POSITIONS.items() if is_none(named.get(key))]
    seen = replace(table, header=["" if any(test(name) for test in tests) else name for name in table.header])
    given = {key: header for key, header in named.items() if not is_none(header)}
    reading = without_idle_crs(seen, given, reading, section)
    return position_columns(seen, given, reading), reading


def without_codes(
    table: Table, found: Mapping[Column, int], named: Mapping[str, str], section: str
) -> dict[Column, int]:
    """A recognised column of which no cell makes sense gives way to one that does, or is dropped if it holds codes."""
    kept = {}
    for column, at in found.items():
        if column.key not in _WITHOUT or column.key in named or share_understood(table, column, at):
            kept[column] = at
            continue
        other = _stand_in(table, column)
        if other is None and any(letter.isalpha() for row in table.rows for letter in row.cells[at]):
            kept[column] = at
            continue
        if other is not None:
            kept[replace(column, way_out="")] = other
        log.warning(
            '%s: column %r holds no %s that is known, so %s. To settle it, set %s.columns.%s to a header or to "none".',
            *(table.path, table.header[at], column.key),
            _WITHOUT[column.key] if other is None else f"{table.header[other]!r} is read in its place",
            *(section, column.key),
        )
    return kept


def _stand_in(table: Table, column: Column) -> int | None:
    """The one other column of types whose cells are all kinds of storage."""
    fitting = [
        at
        for at, header in enumerate(table.header)
        if column.key == "kind"
        and re.search("(?i)type|kind|class|categor", header)
        and all(row.cells[at] for row in table.rows)
        and share_understood(table, column, at) == 1
    ]
    return fitting[0] if len(fitting) == 1 else None
