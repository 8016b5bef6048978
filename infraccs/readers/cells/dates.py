"""Years that are written as dates, months, quarters or financial years."""

import re
from functools import lru_cache
from typing import NamedTuple

_YEAR = r"(?P<year>(?:19|2[0-4])[0-9]{2})"
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_NAME = rf"(?P<name>{'|'.join(_MONTHS)})[a-z]*\.?"
_TIME = r"(?:[t ][0-9]{1,2}:[0-9:.]+ ?(?:[ap]m|z|utc|[+-][0-9:]+)?)?"
_DAY = "(?P<day>[0-3]?[0-9])"
_MONTH = "(?P<month>[0-3]?[0-9])"
_FORMS = [
    re.compile(form)
    for form in (
        rf"(?:fy|cy|yr?|year)? ?{_YEAR}(?:[.,]0+)?",
        rf"{_YEAR}[-/.]{_MONTH}[-/.]{_DAY}{_TIME}",
        rf"{_YEAR}(?P<month>0[1-9]|1[0-2])(?P<day>[0-3][0-9])?",
        rf"{_DAY}[-/.]{_MONTH}[-/.]{_YEAR}{_TIME}",
        rf"(?:{_DAY}\.?[- ]?)?{_NAME}[- ]?{_YEAR}{_TIME}",
        rf"{_NAME} {_DAY},? {_YEAR}{_TIME}",
        rf"(?:fy ?)?{_YEAR}(?: ?[-–/] ?[0-9]{{2,4}}|[- ]?[qhm][0-9]{{1,2}})",
        rf"(?:[qh][1-4][- /]?|[01]?[0-9]/){_YEAR}",
    )
]
_SHORT_YEAR = re.compile(rf"(fy ?|[0-9]{{1,2}}[/.][0-9]{{1,2}}[/.]|(?:[0-9]{{1,2}}-)?{_NAME}-)([0-9]{{2}})")


class Date(NamedTuple):
    year: int
    month: int | None = None
    day: int | None = None

    @property
    def may_bound_a_period(self) -> bool:
        """Periods start on the first of a month and end on the last. Events fall on any day."""
        return self.day is None or self.day == 1 or self.day >= 28


@lru_cache(maxsize=4096)
def parse(cell: str) -> Date | None:
    """Of 01/02/2030, only the year is sure. A financial year counts as the first of its two."""
    text = cell.lower()
    if short := _SHORT_YEAR.fullmatch(text):
        text = f"{short[1]}{19 if short[3] >= '69' else 20}{short[3]}"
    parts = next((match.groupdict() for form in _FORMS if (match := form.fullmatch(text))), None)
    if not parts:
        return None
    month = _MONTHS.index(parts["name"]) + 1 if "name" in parts else int(parts.get("month") or 0)
    day = int(parts.get("day") or 0)
    if month > 12:  # the American order
        month, day = day, month
    return Date(int(parts["year"]), month or None, day or None) if month <= 12 and day <= 31 else None


def full_year(cell: str) -> int | None:
    """The year of a date that spells it out in full."""
    date = parse(cell)
    return date.year if date and date.day and str(date.year) in cell else None
