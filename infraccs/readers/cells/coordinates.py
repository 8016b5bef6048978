"""Converts a cell that holds a coordinate or a whole position."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from infraccs.messages.faults import shown
from infraccs.readers.cells.numbers import NUMBER, Marks, Numbers
from infraccs.readers.cells.shapes import Shape, shape_in

_PART = r"([0-9]{1,3}(?:[.,][0-9]+)?)"
_ANGLE = re.compile(
    rf"([NSEW])?\s*([+\-−])?{_PART}(?:(?:\s*[°º˚d:]\s*|[\s-]+){_PART}(?:(?:\s*['′’´m:]\s*|[\s-]+){_PART})?)?"
    r"""\s*[°º˚dm'′’´"″”]*\s*([NSEW])?"""
)
_SECONDS = re.compile(r"(m\s*[0-9][0-9.,]*)\s?s")  # The s of 52d30m10s is for seconds, not south.
_OTHER_MARKS = str.maketrans("‘`“–‒‐", "''\"---")
_MARK_WORDS = {
    re.compile(rf"(?i)(?<![a-z])(?:{word})(?=[NSEW]?(?![a-z]))"): mark
    for word, mark in {
        "north": "N",
        "south": "S",
        "east": "E",
        "west": "W",
        "deg(rees?)?": "°",
        "min(utes?)?": "'",
        "sec(onds?)?": '"',
    }.items()
}
_BETWEEN = (r"\s*[;/|]\s*", r",\s+", r"\s*,\s*", r"(?<=[NSEW])\s*(?=[0-9])", r"\s+(?=[NSEW]\s*[0-9])", r"\s+")


class Place(NamedTuple):
    x: float
    y: float
    crs: str | None = None


@dataclass(frozen=True)
class Degrees(Numbers):
    """Decimal degrees, or degrees, minutes and seconds."""

    hemispheres: str = ""

    def parse(self, text: str, marks: Marks) -> float:
        value, hemisphere = angle(text)
        if hemisphere and hemisphere not in self.hemispheres:
            raise ValueError(f"{shown(text)} belongs to the other axis. {swap_advice(self.section)}")
        if not self.low <= value <= self.high:
            raise ValueError(f"{shown(text)} is out of range. {self.advice}. {range_advice(value, self.section)}")
        return value


LONGITUDES = Degrees(-180, 180, "Give degrees east, from -180 to 180", may_have_thousands=False, hemispheres="EW")
LATITUDES = Degrees(-90, 90, "Give degrees north, from -90 to 90", may_have_thousands=False, hemispheres="NS")
PROJECTED = Numbers(-1e9, 1e9, "Give it in the unit of the coordinate system")


def swap_advice(section: str | None) -> str:
    remedy = f"set {section}.swap_coordinates" if section else "exchange them"
    return f"If latitude and longitude are swapped, {remedy}"


def range_advice(value: float, section: str | None) -> str:
    if abs(value) <= 180:
        return swap_advice(section)
    return "If the positions are projected, " + (f'set {section}.crs, as in "EPSG:3035"' if section else "convert them")


def angle(text: str) -> tuple[float, str | None]:
    """Signed degrees, and the letter of the hemisphere if there is one."""
    if NUMBER.fullmatch(text):
        return _number(text) + 0.0, None
    usual = re.sub(r"^[nsew]|[nsew]$", lambda end: end[0].upper(), _SECONDS.sub(r"\1", _with_usual_marks(text)))
    if match := _ANGLE.fullmatch(usual):
        before, sign, *written, after = match.groups()
        parts = [_number(part) for part in written if part]
        letter = before or after
        is_negative = sign in ("-", "−")
        well_formed = all(part < 60 for part in parts[1:]) and all(part.is_integer() for part in parts[:-1])
        if well_formed and not (before and after) and not (is_negative and letter in ("N", "E")):
            value = sum(part / 60**order for order, part in enumerate(parts))
            return (-value if is_negative or letter in ("S", "W") else value) + 0.0, letter
    raise ValueError(f"{shown(text)} is not a number of degrees. Write it like 52.5 or 52°30'00\"N")


def place(text: str, x_first: bool, decimal: str | None = None) -> Place:
    """Geometry, or two coordinates in one cell. A polygon stands for a point inside it."""
    if shape := shape_in(text):
        return _from_shape(text, shape)
    pair = _with_usual_marks(text.strip("()[] "))
    if _is_one_angle(pair, decimal):
        raise ValueError(
            f"{shown(text)} may be one coordinate alone. Give both, with a space after the comma, as in '52.5, 4.6'"
        )
    for between in _BETWEEN:
        try:
            (first, letter), (second, other) = map(angle, re.split(between, pair))
        except ValueError:
            continue
        east_first = letter in ("E", "W")
        east_second = other in ("E", "W")
        if letter and other and east_first == east_second:
            break
        if letter or other:
            x_first = east_first if letter else not east_second
        return Place(first, second) if x_first else Place(second, first)
    raise ValueError(f"{shown(text)} is not a position. Write it like '52.5, 4.6' (latitude first) or POINT(4.6 52.5)")


def _with_usual_marks(text: str) -> str:
    for word, mark in _MARK_WORDS.items():
        text = word.sub(mark, text)
    return text.translate(_OTHER_MARKS)


def _from_shape(text: str, shape: Shape) -> Place:
    if shape.geometry is None or shape.is_line:
        raise ValueError(f"{shown(text)} is not a point or polygon in WKT. Write it like POINT(4.6 52.5)")
    inside = shape.geometry if shape.geometry.geom_type == "Point" else shape.geometry.representative_point()
    return Place(inside.x, inside.y, shape.crs)


def _is_one_angle(text: str, decimal: str | None) -> bool:
    """Whether what could part two coordinates may be a decimal comma, or the space in 52° 30'."""
    if not re.search(r"['′’´m]", text) and ("," not in text or decimal == "."):
        return False
    try:
        angle(text)
    except ValueError:
        return False
    return True


def _number(text: str) -> float:
    return float(text.replace(",", ".").replace("−", "-"))
