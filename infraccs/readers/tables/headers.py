"""The usual names of columns, as `table.plain` leaves them.

The sets hold the commonest names. The functions know rarer ones, which count only where no column has a common one.
"""

import re

from infraccs.readers.tables.table import plain
from infraccs.settings.units import parse_unit

_BRACKETS = re.compile(r"[(\[][^()\[\]]*[)\]]")
_YEAR = re.compile(r"(?:19|20)[0-9]{2}(?![0-9])")


def _combined(stems: str, endings: str) -> frozenset[str]:
    return frozenset(stem + ending for stem in stems.split() for ending in ["", *endings.split()])


_MT = "mt mtco2 mtonnes megatonnes milliontonnes"
_MTPA = f"{_MT} mtpa mta mty mtyr mtyear mtperyear mtpy mtco2pa mtco2a mtco2y mtco2yr mtco2year"
_OWNERS = "site source sink facility plant storage"

ID = frozenset({"id", "identifier", *(f"{owner}id" for owner in _OWNERS.split())})
NAME = _combined(f"{_OWNERS} field project", "name") - {"source", "storage"} | {"name"}
COUNTRY = _combined("country", "name code iso") | {"iso", "iso2", "iso3", "isoa2", "isoa3", "nation", "memberstate"}
SECTOR = _combined("sector industry activity", "name type")
KIND = frozenset({"kind", "type", "storagetype", "sinktype", "reservoirtype", "sitetype"})
OFFSHORE = frozenset({"offshore", "isoffshore", "onoffshore", "onshoreoffshore", "offshoreonshore"})
ONSHORE = frozenset({"onshore", "isonshore", "onland"})
LONGITUDE = _combined("longitude lon long lng", "deg degrees dd e wgs84") - {"lone"} | {"x"}
LATITUDE = _combined("latitude lat", "deg degrees dd n wgs84") | {"y"}
YEAR = frozenset({"year", "yr"})
START_YEAR = YEAR | {"start", "startyear", "firstyear", "fromyear"}
EMISSIONS = _combined("emissions emission co2 co2emissions co2emission annualemissions", _MTPA) | {"mtpa"}
CAPACITY = _combined("capacity storagecapacity co2capacity", _MT)
INJECTIVITY = _combined("injectivity injectionrate maxinjectionrate", _MTPA)
CAPTURE = _combined("capture captured co2captured co2capture", _MTPA) | {"mtpa"}
RATE = CAPTURE | INJECTIVITY | _combined("value amount rate baseline target", _MTPA)
POSITION = _combined("geom geometry thegeom", "wkt") | {
    *("wkt", "ewkt", "coordinates", "coords", "latlon", "latlong", "latlng", "latitudelongitude"),
    *("lonlat", "longlat", "lnglat", "longitudelatitude", "xy"),
}
# Columns by which one site may have several rows.
_REPORTED = "report reporting reference data inventory emission emissions calendar financial fiscal"
SERIES = dict.fromkeys(YEAR | {"jahr", "berichtsjahr", "année", "annee", "año", "ano", "anno", "jaar", "rok"}, "year")
SERIES |= {f"{what}{span}": "year" for what in _REPORTED.split() for span in ("year", "period")}
SERIES |= dict.fromkeys(("starttime", "endtime", "periodstart", "periodend", "timeperiod"), "year")
SERIES |= dict.fromkeys(_combined("pollutant gas substance ghg schadstoff polluant", "name code"), "pollutant")
SERIES |= {"scenario": "estimate"}


def is_longitude(header: str) -> bool:
    return _bare(header) in LONGITUDE | {"easting", "east", "xcoord", "xcoordinate", "pointx", "längengrad"}


def is_latitude(header: str) -> bool:
    return _bare(header) in LATITUDE | {"northing", "north", "ycoord", "ycoordinate", "pointy", "breitengrad"}


def is_location(header: str) -> bool:
    return _bare(header) in POSITION | {"location", "position", "point", "gps"}


def has_known_unit(header: str, usual: frozenset[str]) -> bool:
    """Whether it is a usual name with a unit or a year, as in `Total emissions 2020 (kt)`."""
    text = plain(_YEAR.sub("", re.sub(r"(?<![A-Za-z])Mg(?![a-z])", "megagram", header))).removeprefix("total")
    endings = (text.removeprefix(name).removeprefix("in") for name in usual if text.startswith(name))
    return any(not ending or parse_unit(ending) for ending in endings)


def has_unknown_unit(header: str, usual: frozenset[str]) -> bool:
    """Whether it is a usual name followed by something else that stands where a unit would."""
    stem = re.split(r"[(\[]", header)[0] if _BRACKETS.search(header) else re.sub(r"[\s_]+[^\s_]+$", "", header)
    looks_like_unit = _BRACKETS.search(header) or re.search(r"/|[\s_](tons?|lbs?|m3)$", header, re.IGNORECASE)
    return bool(looks_like_unit) and has_known_unit(stem, usual) and not has_known_unit(header, usual)


def _bare(header: str) -> str:
    return plain(_BRACKETS.sub("", header))
