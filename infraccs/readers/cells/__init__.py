"""Converts single cells. Each function raises a ValueError that says what to write instead.

Text, years, flags and the like are here. Numbers, dates, coordinates, shapes and gases have a module each.
"""

import re

from infraccs.geo.countries import country_code
from infraccs.messages.faults import shown
from infraccs.readers.cells import dates
from infraccs.settings.values import FIRST_YEAR, LAST_YEAR

_MISSING = {"", "-", "–", "—", "n/a", "#n/a", "n.a.", "null", "--", "..", "n.a", "n/d", "n.d."}
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_KIND_WORDS = {
    "aquifer": {"aquifer", "aquifers", "saline", "dsa", "dsf"},
    "hydrocarbon": {"hydrocarbon", "hydrocarbons", "oil", "gas", "oilfield", "gasfield", "depleted", "dogf", "eor"},
    "coal": {"coal", "coalbed", "coalfield", "ecbm"},
}
_PREPOSITION = re.compile(
    r"(?<![a-z])(?:with|without|w/o?|within|in|above|below|beneath|under|near|excl[a-z]*|no)(?![a-z])"
)
_AT_SEA = dict.fromkeys(["true", "t", "yes", "y", "1", "1.0", "offshore", "sea"], True)
_AT_SEA |= dict.fromkeys(["false", "f", "no", "n", "0", "0.0", "onshore", "land"], False)


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


def is_missing_number(cell: str) -> bool:
    """Among text, NA is Namibia."""
    return is_missing(cell) or cell.lower() == "na"


def narrow(cell: str) -> str:
    """With the full-width digits and letters of East Asian keyboards as plain ones."""
    return cell if cell.isascii() else cell.translate(_FULL_WIDTH)


def text(cell: str) -> str:
    return " ".join(cell.split())


def country(cell: str) -> str:
    if code := country_code(cell):
        return code
    raise ValueError(f"{shown(cell)} is not a known country. Use its English name or two-letter code")


def year(cell: str) -> int:
    if re.fullmatch(r"[0-9]{4}([.,]0+)?", cell) and FIRST_YEAR <= int(cell[:4]) <= LAST_YEAR:
        return int(cell[:4])
    if of_date := dates.full_year(cell):
        return of_date
    raise ValueError(f"{shown(cell)} is not a year. Write one from {FIRST_YEAR} to {LAST_YEAR}")


def sink_kind(cell: str) -> str:
    """In `saline aquifer with gas fields`, the words before the preposition decide."""
    for part in (cell.lower(), _PREPOSITION.split(cell.lower())[0]):
        words = set(re.findall(r"[a-z]+", part))
        kinds = [kind for kind, synonyms in _KIND_WORDS.items() if words & synonyms]
        if len(kinds) == 1:
            return kinds[0]
    raise ValueError(f"{shown(cell)} is not one kind of storage. Write aquifer, hydrocarbon or coal")


def offshore(cell: str) -> bool:
    at_sea = _AT_SEA.get(re.sub(r"[\s-]", "", cell.lower()))
    if at_sea is None:
        raise ValueError(f"{shown(cell)} does not say whether the site is offshore. Write yes or no")
    return at_sea


def not_onshore(cell: str) -> bool:
    """For a column headed `onshore`, where yes means on land."""
    return offshore(cell) if re.search("(?i)shore|sea|land", cell) else not offshore(cell)
