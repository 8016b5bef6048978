"""Reads a map of countries."""

from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from infraccs.errors import InputError
from infraccs.geo.countries import UNKNOWN_LAND, country_code, country_name
from infraccs.messages.wording import some_of
from infraccs.readers.maps.vector import Feature, Warn, merge, read_polygons
from infraccs.readers.tables.table import plain

# In order of trust, as Natural Earth, Eurostat, GADM and geoBoundaries name them.
_CODE_FIELDS = (
    *("isoa2", "isoa2eh", "iso2", "iso31661alpha2", "alpha2", "cntrid", "cntrcode", "countrycode", "iso", "isocode"),
    *("isoa3", "isoa3eh", "iso3", "iso3code", "iso31661alpha3", "alpha3", "gid0", "shapegroup"),
)
_NAME_FIELDS = ("country", "countryname", "admin", "name0", "nameengl", "nameen", "name", "namelong", "shapename")
# These may hold a code of another kind, such as a province's.
_LAST_FIELDS = ("adm0a3", "code", "id")


class Border(NamedTuple):
    country: str
    name: str
    wkb: bytes
    """A valid MultiPolygon in EPSG:4326."""


def read_borders(path: Path, warn: Warn) -> list[Border]:
    """One border for each country, in the order of their codes. `warn` is told of each flaw, without the path."""
    lands: dict[str, list[Feature]] = defaultdict(list)
    without_area = []
    for number, feature in enumerate(read_polygons(path, warn), start=1):
        if feature.shape.is_empty:  # also how GDAL hands over a geometry that it cannot parse
            without_area.append(f"feature {number} ({_name(feature) or _code(feature)})")
        else:
            lands[_code(feature)].append(feature)
    if not lands:
        raise InputError(f"{path} holds no polygons. Give a file with the area of each country.")
    if without_area:
        warn(f"no polygon could be read for {some_of(without_area)}, so any land there counts as sea. Repair it.")
    if unknown := lands.get(UNKNOWN_LAND):
        names = some_of(sorted({_name(feature) or "unnamed" for feature in unknown}))
        warn(f"no country is known for {names}, so that land has the code {UNKNOWN_LAND}. Give it a field iso_a2.")
    return [_border(code, features) for code, features in sorted(lands.items())]


def _border(code: str, features: list[Feature]) -> Border:
    name = country_name(code)
    if name == code:
        name = _name(features[0]) or code
    return Border(code, name, merge([feature.shape for feature in features]).wkb)


def _code(feature: Feature) -> str:
    codes = map(country_code, _texts(feature, (*_CODE_FIELDS, *_NAME_FIELDS, *_LAST_FIELDS)))
    return next(filter(None, codes), UNKNOWN_LAND)


def _name(feature: Feature) -> str | None:
    return next(iter(_texts(feature, _NAME_FIELDS)), None)


def _texts(feature: Feature, fields: tuple[str, ...]) -> list[str]:
    values = {plain(name): value.strip() for name, value in feature.fields.items() if isinstance(value, str)}
    return [values[field] for field in fields if values.get(field)]
