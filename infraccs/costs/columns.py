"""The columns of a table of pipeline costs. A header in a unit that is not listed here is not recognised."""

import re

from infraccs.messages.faults import shown
from infraccs.readers.cells.numbers import Numbers
from infraccs.readers.tables.columns import Column

from .hydraulics import M_PER_INCH

METRES_PER_UNIT = {"diameter_m": 1.0, "diameter_mm": 0.001, "diameter_in": M_PER_INCH}

_TERRAIN_WORDS = {
    "flat": {"flat", "onshore", "land", "plain", "plains"},
    "mountain": {"mountain", "mountains", "mountainous"},
    "offshore": {"offshore", "sea", "subsea", "marine"},
}
_CURRENCIES = ("", "eur", "euro", "euros", "usd", "gbp", "nok", "dkk", "sek", "chf", "pln", "cad", "aud", "cny", "jpy")
_MILLIONS = " ".join(
    f"{million}{currency} {currency}{million}"
    for million in ("m", "mn", "mio", "million", "millions")
    for currency in _CURRENCIES
)
_MTPA = "mtpa mta mty mtyr mtyear mtperyear mtpy mtco2pa mtco2y mtco2yr"
_DIAMETER = "diameter innerdiameter internaldiameter pipediameter"


def _headers(stems: str, units: str = "", bare: bool = True) -> frozenset[str]:
    return frozenset(stem + unit for stem in stems.split() for unit in [""] * bare + units.split())


def _terrain(cell: str) -> str | float:
    """A kind of terrain, or the cost factor itself."""
    if re.fullmatch(r"[0-9]{1,2}([.,][0-9]+)?", cell) and (factor := float(cell.replace(",", "."))) > 0:
        return factor
    words = set(re.findall(r"\w+", re.sub(r"\b(on|off)[\s-]shore", r"\1shore", cell.lower()))) - {"terrain"}
    for kind, synonyms in _TERRAIN_WORDS.items():
        if words & synonyms and words <= synonyms | ({"onshore"} if kind == "mountain" else set()):
            return kind
    raise ValueError(
        f"{shown(cell)} is not a known terrain. Write flat, mountain or offshore, or a cost factor such as 1.2"
    )


def _optional(key: str, headers: frozenset[str], numbers: Numbers) -> Column:
    return Column(key, headers, numbers, required=False, may_be_empty=True)


COLUMNS = (
    Column(
        "length_km",
        _headers("length pipelength pipelinelength distance", "km") | {"km"},
        Numbers(0.001, 20_000, "Give km, above 0 and up to 20000"),
    ),
    Column("terrain", _headers("terrain", "type factor") | {"tau", "τ"}, _terrain),
    Column(
        "cost",
        _headers("cost costs totalcost investment investmentcost capex capitalcost", _MILLIONS),
        Numbers(1e-6, 1e12, "Give the whole investment in millions, above 0"),
    ),
    _optional(
        "capacity_mtpa",
        _headers("capacity designcapacity flow massflow throughput", _MTPA) | {"mtpa"},
        Numbers(1e-6, 2000, "Give million tonnes a year (Mt/y), above 0 and up to 2000"),
    ),
    _optional(
        "diameter_m",
        _headers(_DIAMETER, "m metres meters", bare=False),
        Numbers(0.01, 3, "Give metres, from 0.01 to 3, or head the column diameter_in", may_have_thousands=False),
    ),
    _optional("diameter_mm", _headers(_DIAMETER, "mm", bare=False), Numbers(10, 3000, "Give mm, from 10 to 3000")),
    _optional(
        "diameter_in",
        _headers(_DIAMETER, "in inch inches", bare=False),
        Numbers(0.5, 120, "Give inches, from 0.5 to 120", may_have_thousands=False),
    ),
    _optional("price_index", _headers("priceindex costindex cepci cpi"), Numbers(1e-6, 1e6, "Give an index above 0")),
    _optional("exchange_rate", _headers("exchangerate fx fxrate"), Numbers(1e-9, 1e9, "Give a rate above 0")),
)
