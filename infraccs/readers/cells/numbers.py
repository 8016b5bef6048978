"""Numbers written with a decimal point or a decimal comma, with or without thousands marks."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from infraccs.messages.faults import shown

NUMBER = re.compile(r"[+\-−]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][+\-]?[0-9]+)?")
_MAYBE_THOUSANDS = re.compile(r"[+\-−]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_GROUPED = re.compile(r"[+\-−]?[1-9][0-9]{0,2}([.,'’\s])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)([.,])[0-9]+)?")


class Marks(NamedTuple):
    """What cells use beyond doubt as decimal marks and as thousands marks."""

    decimal: frozenset[str] = frozenset()
    thousands: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Numbers:
    """The numbers that a column may hold."""

    low: float
    high: float
    advice: str
    """What to do about a number out of range."""
    may_have_thousands: bool = True
    scale: Fraction | int = 1
    """From the column's unit to ours, in which the range is."""
    decimal: str | None = None
    """The decimal mark, if the study states it."""
    section: str | None = None
    """The part of the study that could state it."""
    if_too_large: str = ""
    """Further advice, where the likely cause is known."""

    def marks(self, texts: Iterable[str]) -> Marks:
        decimal: set[str] = set()
        thousands: set[str] = set()
        for text in texts:
            if NUMBER.fullmatch(text):
                if not self._doubtful_mark(text):
                    decimal.update(mark for mark in ".," if mark in text)
            elif grouped := self._grouped(text):
                thousands.add(grouped[1])
                decimal.update(grouped[2] or {".": ",", ",": "."}.get(grouped[1], ""))
        return Marks(frozenset(decimal), frozenset(thousands))

    def parse(self, text: str, marks: Marks) -> float:
        """The number, where `marks` settle whether the likes of 1,234 are about one or over a thousand."""
        value = self._float(text, marks) * self.scale.numerator / self.scale.denominator
        if not (math.isfinite(value) and self.low <= value <= self.high):
            cause = f". {self.if_too_large}" if self.if_too_large and value > self.high else ""
            raise ValueError(f"{shown(text)} is out of range. {self.advice}{cause}")
        return value + 0.0  # turns -0.0 into 0.0

    def as_written(self, text: str, marks: Marks) -> float | None:
        """The number without its scale or range, or None if the text is none."""
        try:
            value = self._float(text, marks)
        except ValueError:
            return None
        return value if math.isfinite(value) else None

    def _float(self, text: str, marks: Marks) -> float:
        return float(self._without_thousands(text, marks).replace(",", ".").replace("−", "-"))

    def _without_thousands(self, text: str, marks: Marks) -> str:
        if mark := self._doubtful_mark(text):
            return text.replace(mark, "") if self._marks_thousands(text, mark, marks) else text
        if NUMBER.fullmatch(text):
            return text
        if grouped := self._grouped(text):
            return text.replace(grouped[1], "")
        raise ValueError(f"{shown(text)} is not a number. Write it like 1234.5, with any unit in the header")

    def _marks_thousands(self, text: str, mark: str, marks: Marks) -> bool:
        if self.decimal:
            return mark != self.decimal
        if mark in marks.thousands and mark not in marks.decimal:
            return True
        if marks.decimal == {","} if mark == "," else "," not in marks.decimal:
            return False
        advice = (
            f'Set {self.section}.decimal to the file\'s decimal mark, "." or ","'
            if self.section
            else "Use decimal points throughout the file, and no thousands marks"
        )
        raise ValueError(f"{shown(text)} may mean {text.replace(',', '.')} or {text.replace(mark, '')}. {advice}")

    def _doubtful_mark(self, text: str) -> str | None:
        match = _MAYBE_THOUSANDS.fullmatch(text) if self.may_have_thousands else None
        return match[1] if match else None

    def _grouped(self, text: str) -> re.Match[str] | None:
        return _GROUPED.fullmatch(text) if self.may_have_thousands else None


# The upper limits lie far above any real figure, and catch a column that is in tonnes.
EMISSIONS = Numbers(0, 1000, "It must be from 0 to 1000 million tonnes a year (Mt/y)")
RATES = Numbers(0, 100_000, "It must be from 0 to 100000 million tonnes a year (Mt/y)")
CAPACITIES = Numbers(0, 1e9, "It must be from 0 to 1e9 million tonnes (Mt)")
