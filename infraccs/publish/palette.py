"""The colours of the page, the figures and the QGIS styles, chosen so that colour-blind readers can tell them apart.

Classes of pipe differ in lightness and kinds of node in shape, so neither rests on hue. The series are Okabe and Ito's.
The modes have their colours in `model/modes.py`.
"""

from typing import NamedTuple


class Kind(NamedTuple):
    label: str
    colour: str
    shape: str


class Use(NamedTuple):
    label: str
    colour: str
    min_utilisation: float


KINDS = {
    "source": Kind("Source", "#e58a00", "circle"),
    "aquifer": Kind("Aquifer", "#008a66", "square"),
    "hydrocarbon": Kind("Hydrocarbon field", "#cc79a7", "diamond"),
    "junction": Kind("Junction", "#999999", "circle"),
}
PUMP = Kind("Pump station", "#b2182b", "triangle")
VALVE = Kind("Valve", "#222222", "diamond")
USES = (
    Use("No flow", "#a5abb3", 0),
    Use("Over 50% spare", "#6db6e8", 1e-9),
    Use("10 to 50% spare", "#2a6fbb", 0.5),
    Use("Up to 10% spare", "#14284b", 0.9),
)
SERIES = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222222")
SEA = "#e1ebf2"
LAND = "#fbfaf6"
BORDER = "#b9c0c7"
CANDIDATE = "#7c8591"


def use_of(utilisation: float | None) -> Use:
    return next((use for use in reversed(USES) if (utilisation or 0) >= use.min_utilisation), USES[0])
