"""Picks one of a file's sheets or layers, or else asks the user to."""

import logging
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from infraccs.errors import InputError
from infraccs.readers.formats import layout, words
from infraccs.readers.formats.sheet import Fits, Sheet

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


def fitting(path: Path, names: Sequence[str], noun: str, read: Callable[[str], Sheet], fits: Fits) -> list[str]:
    """Those that have the columns needed, or all if none has. One that cannot be read may have them."""
    if fits is None or len(names) < 2:
        return list(names)

    def may_fit(name: str) -> bool:
        try:
            return fits(read(name))
        except InputError:
            return True

    with unlogged():
        found = list(filter(may_fit, names))
    if len(found) == 1:
        others = _listed([name for name in names if name not in found])
        log.info("%s: read the %s %r, as the columns needed are not in %s.", path, noun, found[0], others)
    return found or list(names)


@contextmanager
def unlogged() -> Iterator[None]:
    """The flaws of a table that is only tried are of no concern, and those of the chosen one are told later."""
    before = logging.root.manager.disable
    logging.disable(logging.WARNING)
    try:
        yield
    finally:
        logging.disable(before)


def best(path: Path, sheets: Sequence[Sheet], fits: Fits = None) -> Sheet:
    """The sheet whose headers look most like a table of ours. Of several, the first, if it dwarfs the rest."""
    named = {sheet.name: sheet for sheet in sheets}
    sheets = [named[name] for name in fitting(path, list(named), "sheet", named.__getitem__, fits)]
    if len(sheets) <= 1:
        return sheets[0] if sheets else Sheet([])
    scores = {sheet.name: _score(sheet) for sheet in sheets}
    first, *rivals = (sheet for sheet in sheets if scores[sheet.name] == max(scores.values()))
    if rivals and len(first.rows) < 2 * sum(len(sheet.rows) for sheet in rivals):
        by_name(path, [sheet.name for sheet in (first, *rivals)], None, "sheet")
    all_fit = len(sheets) < len(named)
    if others := [name for name, score in scores.items() if name != first.name and (score > 1 or all_fit)]:
        log.warning(
            "%s: read the sheet %r, and not %s. %s", path, first.name, _listed(others), _how(path, [first.name])
        )
    return first


def _score(sheet: Sheet) -> int:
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
    """Singles out none of several, as the first may well be another gas or year."""
    ordered = sorted(names, key=lambda name: not re.search(r"(?i)co[2₂]|carbon dioxide", name))
    options = " or ".join(f'"{path}#{name}"' for name in (ordered if len(names) <= 3 else ["NAME"]))
    return f"Choose after the file's name: {options}."
