"""Numbers written with a decimal point or a decimal comma."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass

from infraccs.faults import shown

_NUMBER = re.compile(r"[+\-−]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][+\-]?[0-9]+)?")
_MAYBE_THOUSANDS = re.compile(r"[+\-−]?[1-9][0-9]{0,2}[.,][0-9]{3}")


@dataclass(frozen=True)
class Numbers:
    """The numbers that a column may hold."""

    low: float
    high: float
    advice: str
    """What to do about a number out of range."""
    may_have_thousands: bool = True

    def decimal_marks(self, texts: Iterable[str]) -> set[str]:
        """The marks that these cells use beyond doubt as decimal marks."""
        clear = [text for text in texts if _NUMBER.fullmatch(text) and not self._is_ambiguous(text)]
        return {mark for mark in ".," if any(mark in text for text in clear)}

    def parse(self, text: str, decimal_marks: set[str]) -> float:
        """The number, where `decimal_marks` settle whether the likes of 1,234 are about one or over a thousand."""
        if not _NUMBER.fullmatch(text):
            raise ValueError(f"{shown(text)} is not a number. Write it like 1234.5, with no unit or thousands mark")
        decimal = text.replace(",", ".").replace("−", "-")
        if self._is_ambiguous(text) and (decimal_marks != {","} if "," in text else "," in decimal_marks):
            raise ValueError(
                f"{shown(text)} may mean {decimal} or {decimal.replace('.', '')}. "
                "Use decimal points throughout the file, and no thousands marks"
            )
        value = float(decimal)
        if not (math.isfinite(value) and self.low <= value <= self.high):
            raise ValueError(f"{shown(text)} is out of range. {self.advice}")
        return value + 0.0  # turns -0.0 into 0.0

    def _is_ambiguous(self, text: str) -> bool:
        return self.may_have_thousands and bool(_MAYBE_THOUSANDS.fullmatch(text))


LONGITUDES = Numbers(-180, 180, "Give degrees east, from -180 to 180", may_have_thousands=False)
LATITUDES = Numbers(-90, 90, "Give degrees north, from -90 to 90", may_have_thousands=False)
# The upper limits lie far above any real figure, and catch a column that is in tonnes.
EMISSIONS = Numbers(0, 1000, "Give million tonnes a year (Mt/y), from 0 to 1000")
RATES = Numbers(0, 100_000, "Give million tonnes a year (Mt/y), from 0 to 100000")
CAPACITIES = Numbers(0, 1e9, "Give million tonnes (Mt), from 0 to 1e9")
