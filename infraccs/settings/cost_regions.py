"""The regions of each cost equation, by name and by NETL's code."""

import re

from infraccs.messages.faults import shown

AVERAGE = "average"

_EIA = {"NE": "northeast", "SE": "southeast", "MW": "midwest", "Cen": "central", "SW": "southwest", "West": "west"}
_BROWN = {
    "NE": "new_england",
    "MA": "mid_atlantic",
    "SE": "southeast",
    "GL": "great_lakes",
    "GP": "great_plains",
    "RM": "rocky_mountains",
    "PN": "pacific_northwest",
    "SW": "southwest",
    "CA": "california",
}
REGIONS = {"mccoy": _EIA, "rui": _EIA | {"Can": "canada"}, "brown": _BROWN}


def region_of(text: str, equation: str) -> str:
    """The region's name. Parker's costs are national, so any region of the United States is their average."""
    word = _letters(text)
    if word in (AVERAGE, "avg"):
        return AVERAGE
    if equation == "knoope":
        raise ValueError("does not apply to knoope's equation, which has no regions: leave it out")
    regions = [*_EIA.items(), *_BROWN.items()] if equation == "parker" else list(REGIONS[equation].items())
    for code, name in regions:
        if word in (_letters(code), _letters(name)):
            return AVERAGE if equation == "parker" else name
    names = ", ".join(dict.fromkeys(name for _, name in regions))
    raise ValueError(f"{shown(text)} is not a region of {equation}'s equation: use {names} or {AVERAGE}")


def _letters(text: str) -> str:
    return re.sub(r"[ _-]", "", text.lower())
