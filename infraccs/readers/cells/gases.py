"""Tells CO₂ from its equivalents, from carbon, and from other gases."""

import re
import unicodedata
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from typing import Literal

Gas = Literal["co2", "carbon", "equivalent", "other"]

CO2_PER_CARBON = Fraction(44, 12)
"""The ratio of their masses, as the IPCC's inventories round it."""

_CO2 = (
    r"(?<![a-z])(?:[kmg]?t)?co ?2|carbon ?dioxide|kohlen(?:stoff)?dioxid|dioxyde de carbone|di[oó]xido de carbono"
    r"|anidride carbonica|kool(?:stof)?dioxide|koldioxid|karbondioksid|dwutlenek węgla"
)
_PATTERNS: dict[Gas, re.Pattern[str]] = {
    "carbon": re.compile(rf"\bas (?:carbon|c)\b(?! ?[dm])|(?:{_CO2}) c\b|\bcarbon equivalent"),
    "other": re.compile(
        r"\b(?:ch4|n2o|no[x2]|so[2x]|sf6|nf3|nh3|[hp]fcs?|(?:nm)?vocs?|pm ?(?:10|2 ?5)|m[eé]thane?|metano|ammonia"
        r"|(?:nitrous|nitrogen|sul(?:ph|f)ur) ?(?:di)?oxides?|monoxide|\w*fluor\w+|non co2)\b"
    ),
    "equivalent": re.compile(rf"(?:{_CO2}) ?(?:e|eq|äq|[eé]quiv\w*)(?![a-z])|\bghgs?\b|greenhouse gas"),
    "co2": re.compile(_CO2),
}
_PREFERRED: list[Gas] = ["co2", "carbon", "equivalent"]


@lru_cache(maxsize=4096)
def named_in(text: str) -> Gas | None:
    words = " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", text).casefold()))
    return next((gas for gas, pattern in _PATTERNS.items() if pattern.search(words)), None)


def nearest_to_co2(names: Iterable[str]) -> str | None:
    """The plainest name of CO₂ itself, or else of its equivalents. A longer name tends to be of a part."""
    ranked = [
        (_PREFERRED.index(gas), "20yr" in name, bool(re.search("(?i)bio", name)), len(name), name)
        for name in names
        if (gas := named_in(name)) in _PREFERRED and gas
    ]
    return min(ranked)[-1] if ranked else None
