"""The usual names of columns, as `table.plain` leaves them.

A quantity is recognised bare or with our own unit, so that a column in any other unit is never taken by mistake.
"""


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
LONGITUDE = _combined("longitude lon long lng", "deg degrees dd e wgs84") - {"lone"} | {"x"}
LATITUDE = _combined("latitude lat", "deg degrees dd n wgs84") | {"y"}
YEAR = frozenset({"year", "yr"})
START_YEAR = YEAR | {"start", "startyear", "firstyear", "fromyear"}
EMISSIONS = _combined("emissions emission co2 co2emissions co2emission annualemissions", _MTPA) | {"mtpa"}
CAPACITY = _combined("capacity storagecapacity co2capacity", _MT)
INJECTIVITY = _combined("injectivity injectionrate maxinjectionrate", _MTPA)
CAPTURE = _combined("capture captured co2captured co2capture", _MTPA) | {"mtpa"}
RATE = CAPTURE | INJECTIVITY | _combined("value amount rate baseline", _MTPA)
YEAR_ENDINGS = frozenset(["", *_MTPA.split()])
