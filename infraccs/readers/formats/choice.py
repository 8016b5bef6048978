"""Picks one of a file's sheets or layers, or else asks the user to."""

import logging
from collections.abc import Sequence
from pathlib import Path

from infraccs.errors import InputError
from infraccs.readers.formats import layout, words
from infraccs.readers.formats.sheet import Sheet

log = logging.getLogger(__name__)


def by_name(path: Path, names: Sequence[str], wanted: str | None, noun: str) -> str:
    if wanted is None:
        if len(names) == 1:
            return names[0]
        raise InputError(f"{path} has several {noun}s that could be the table: {_listed(names)}. {_how(path, names)}")
    alike = [name for name in names if name.strip().casefold() == wanted.casefold()]
    if wanted in names or len(alike) == 1:
        return wanted if wanted in names else alike[0]
    raise InputError(f"{path} has no {noun} {wanted!r}. It has {_listed(names)}. {_how(path, names)}")


def best(path: Path, sheets: Sequence[Sheet]) -> Sheet:
    """The sheet whose headers look most like a table of ours. Of several, the first, if it dwarfs the rest."""
    if len(sheets) <= 1:
        return sheets[0] if sheets else Sheet([])
    fits = [_fit(sheet) for sheet in sheets]
    first, *rivals = (sheet for sheet, fit in zip(sheets, fits, strict=True) if fit == max(fits))
    if rivals and len(first.rows) < 2 * sum(len(sheet.rows) for sheet in rivals):
        by_name(path, [sheet.name for sheet in (first, *rivals)], None, "sheet")
    if others := [sheet.name for sheet, fit in zip(sheets, fits, strict=True) if fit > 1 and sheet is not first]:
        log.warning(
            "%s: read the sheet %r, and not %s. %s", path, first.name, _listed(others), _how(path, [first.name])
        )
    return first


def _fit(sheet: Sheet) -> int:
    """0 for no table, 1 for any table, and more for one with positions and amounts."""
    rows = layout.numbered(sheet.rows[:1000])
    if len(rows) < 2:
        return 0
    header = rows[layout.header_index(rows)].cells
    if layout.filled(header) < 2:
        return 0
    return 1 + any(map(words.is_position, header)) + any(map(words.is_amount, header))


def _listed(names: Sequence[str]) -> str:
    return ", ".join(map(repr, names[:20])) + f" and {len(names) - 20} more" * (len(names) > 20)


def _how(path: Path, names: Sequence[str]) -> str:
    return f'Choose after the file\'s name, as in "{path}#{names[0]}".'
