"""Tells the header and the data from the titles, totals and footnotes that people put around them."""

import math
import re
import unicodedata
from collections.abc import Iterable
from itertools import zip_longest
from statistics import median_high
from typing import NamedTuple

from infraccs.readers.formats import words
from infraccs.readers.formats.sheet import Stored

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))
_SEARCHED_ROWS = 100
_TOTAL_WORD = r"(grand |sub-?)?totals?|sum|summe|gesamt|insgesamt|totaal|totale|totalt|suma|razem"
_TOTAL = re.compile(rf"(?i)({_TOTAL_WORD})( ?\(.*\))?[\s:*]*")
_HAS_TOTAL = re.compile(rf"(?i)\b({_TOTAL_WORD})\b")
_NOTE = re.compile(r"(?i)```|[*#†‡©¹²³]|[(\[]?\w[)\]] |((data )?sources?|(foot)?notes?|n\.?b\.?|quelle|remarks?) ?:")


class Row(NamedTuple):
    number: int
    cells: list[str]


class Layout(NamedTuple):
    header: list[str]
    rows: list[Row]
    set_aside: list[tuple[int, str]]
    titles: list[str]


def numbered(lines: Iterable[list[str]]) -> list[Row]:
    """The rows that are not empty."""
    return [row for number, cells in enumerate(lines, start=1) if (row := Row(number, tidy(cells))).cells]


def tidy(cells: list[str]) -> list[str]:
    clean = [
        c
        if type(c) is Stored
        else (c if c.isascii() else unicodedata.normalize("NFC", c).translate(_INVISIBLE)).strip()
        for c in cells
    ]
    while clean and not clean[-1]:
        clean.pop()
    return clean


def filled(cells: list[str]) -> int:
    return len(cells) - cells.count("")


def counts_columns(cells: list[str]) -> bool:
    """Whether the cells run 0, 1, 2 or 1, 2, 3, as a data frame or a statistical table numbers its columns."""
    return len(cells) > 2 and any(cells == [str(start + at) for at in range(len(cells))] for start in (0, 1))


def header_index(rows: list[Row]) -> int:
    """The first row that is about as wide as the table, unless a better header follows before the figures do."""
    top = [row.cells for row in rows[:_SEARCHED_ROWS]]
    usual = median_high([filled(cells) for cells in top if filled(cells) > 1] or [1])
    found = None
    max_known = -1
    for index, cells in enumerate(top):
        is_caption = filled(cells) == 2 and next(filter(None, cells)).endswith(":")  # such as "Year:", "2023"
        known = 0 if is_caption else sum(map(words.is_header, cells))
        if filled(cells) < 2 or (filled(cells) <= usual / 2 and known < 2):
            continue
        if found is None:
            found = index
            max_known = known
        elif words.has_figures(cells):
            if filled(cells) >= usual:
                break
        elif known > max_known and filled(cells) >= min(usual, filled(top[found])):
            found = index
            max_known = known
    return found or 0


def find(rows: list[Row]) -> Layout:
    at = header_index(rows)
    if at and _spans_years(rows[at - 1].cells, rows[at].cells):
        at -= 1
    first = rows[at].cells
    body = rows[at + 1 :]
    header = first
    aside = {row.number: "a title above the header" for row in rows[:at]}
    titles = [" ".join(filter(None, row.cells)) for row in rows[:at]]
    if len(body) > 1 and (_is_lower_header(first, body[0].cells) or _spans_years(first, body[0].cells)):
        lower = body.pop(0)
        header = _joined(first, lower.cells)
        # A cell that spans the years may state their unit, as a title does.
        titles += [above for above, below in zip(first, lower.cells, strict=False) if above and words.is_year(below)]
        aside[lower.number] = "the second row of the header"
    if len(body) > 1 and _numbers_the_columns(header, body[0].cells, body[1].cells):
        aside[body.pop(0).number] = "the numbers of the columns"
    if body and _is_units(body[0].cells):
        units = body.pop(0)
        pairs = zip_longest(header, map(words.unit, units.cells), fillvalue="")
        header = [f"{name} ({unit})" if unit else name or "" for name, unit in pairs]
        aside[units.number] = "units, which were read as part of the header"
    data = _data_rows(body, header, first, aside)
    return Layout(header, data, sorted(aside.items()), titles)


def _data_rows(body: list[Row], header: list[str], first: list[str], aside: dict[int, str]) -> list[Row]:
    """`first` is the header's top row as it stands. The other rows go into `aside`, each with what it is."""
    positions = [index for index, name in enumerate(header) if words.is_position(name)]
    for index in range(_end_of_data(body, filled(header)), len(body)):
        aside[body[index].number] = "a note below the table"
    data: list[Row] = []
    for row in body:
        if row.number in aside:
            continue
        if row.cells == first:  # as where two exports were pasted together
            aside[row.number] = "a repeat of the header"
        elif not any(cell.strip("-–—=_") for cell in row.cells):
            aside[row.number] = "only dashes"
        elif _NOTE.match(row.cells[0]) and filled(row.cells) == 1 and " " in row.cells[0]:
            aside[row.number] = "a note"
        elif _is_total(row.cells, positions, data, is_last=row is body[-1] or row.number + 1 in aside):
            aside[row.number] = "a total"
        else:
            data.append(row)
    return data


def _is_lower_header(upper: list[str], cells: list[str]) -> bool:
    """As where a merged cell spans several columns, which are named below it."""
    names_a_gap = any(below and not above for above, below in zip_longest(upper, cells))
    return names_a_gap and not cells[0] and not words.has_figures(cells) and any(map(words.is_header, cells))


def _spans_years(upper: list[str], cells: list[str]) -> bool:
    """As where `country, kt/y` stands over a row of years."""
    are_years = not cells[0] and all(map(words.is_year, filter(None, cells)))
    return are_years and bool(upper[0]) and filled(upper) > 1 and not words.has_figures(upper)


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    """The lower header where there is one. A year takes the unit that stands over it."""
    header = []
    spanning = ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        spanning = above or spanning
        unit = words.unit(spanning) if words.is_year(below) and "(" not in below else None
        header.append(f"{below} ({unit})" if unit else below or above)
    return header


def _numbers_the_columns(header: list[str], cells: list[str], below: list[str]) -> bool:
    """A row of data could run 1, 2, 3 as well, but not through a column of text."""
    pairs = [(cell, under) for cell, under in zip_longest(cells, below, fillvalue="") if cell]
    over_text = any(any(map(str.isalpha, under)) and not words.is_number(under) for _, under in pairs)
    return len(pairs) == filled(header) > 3 and over_text and counts_columns([cell for cell, _ in pairs])


def _is_units(cells: list[str]) -> bool:
    return any(map(words.unit, cells)) and all(words.unit(c) or c.lower() in ("", "-", "unit", "units") for c in cells)


def _end_of_data(rows: list[Row], width: int) -> int:
    """Notes hold no figures, and start with a mark, a sentence or a gap. A bare name is a row with values missing."""
    end = len(rows)
    for index in range(len(rows) - 1, 0, -1):
        number, cells = rows[index]
        text = next(filter(None, cells))
        marked = _NOTE.match(text)
        sparse = filled(cells) <= max(1, width // 2)
        if words.has_figures(cells) or not (sparse or marked):
            break
        after_gap = number > rows[index - 1].number + 1
        if marked or (after_gap and not words.is_number(text)) or (filled(cells) == 1 and text.count(" ") >= 4):
            end = index
    return end


def _is_total(cells: list[str], positions: list[int], above: list[Row], is_last: bool) -> bool:
    """A row with a position is a site, whatever its name: Total is also a company."""
    if any(at < len(cells) and any(map(str.isdigit, cells[at])) for at in positions):
        return is_last and bool(_TOTAL.fullmatch(cells[0])) and _adds_up(cells, above, positions)
    label = next((cell for cell in cells if cell and cell != "-" and not words.is_number(cell)), "")
    if _TOTAL.fullmatch(label):
        return True
    may_be = _HAS_TOTAL.search(label) if label else not cells[0]
    return is_last and bool(may_be) and _adds_up(cells, above, range(len(cells)))


def _adds_up(cells: list[str], above: list[Row], columns: Iterable[int]) -> bool:
    return len(above) > 1 and any(
        math.isclose(total, sum(_figure(row.cells, at) for row in above), rel_tol=1e-3)
        for at in columns
        if (total := _figure(cells, at))
    )


def _figure(cells: list[str], at: int) -> float:
    try:
        return float(cells[at].replace(",", "" if "." in cells[at] else "."))
    except (ValueError, IndexError):
        return 0
