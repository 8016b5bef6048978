"""The quirks of CO2StoP, the European storage database: capacities in many columns, and projections in free text."""

import re
from collections.abc import Mapping

from infraccs.messages.faults import shown
from infraccs.readers.cells.coordinates import Place
from infraccs.readers.tables.positions import in_degrees
from infraccs.readers.tables.table import plain

_PROJECT_LAMBERT = "+proj=lcc +lon_0=20 +lat_1=30 +lat_2=60 +lat_0=0 +datum=WGS84"
# The first pattern found in the plain label decides, so national Lamberts come before the project's own.
_PROJECTIONS = {
    "belgian": "EPSG:31370",
    "ntflambertii": "EPSG:27572",
    "lambert": _PROJECT_LAMBERT,
    "etrs1989utmzone33": "EPSG:25833",
    "ed1950utmzone30": "EPSG:23030",
    "ed1950utmzone31": "EPSG:23031",
    "wgs84utm31": "EPSG:32631",
    "utm35": "EPSG:32635",
    "krovak": "EPSG:5514",
    "eov": "EPSG:23700",
    "irishgrid": "EPSG:29902",
    "macedonian": "EPSG:6204",
    "nordmaroc": "EPSG:26191",
}
# Mean estimates in Mt: the survey's own before the database's calculation. Gas and oil add up.
_CAPACITIES = (
    ("eststorecapmean",),
    ("meaneststorecapgas", "meaneststorecapoil"),
    ("storecapmean",),
    ("meancalcstorecapgas", "meancalcstorecapoil"),
)


def derive(row: Mapping[str, str]) -> dict[str, str]:
    estimates = (sum(_number(row.get(header)) for header in group) for group in _CAPACITIES)
    capacity = next(filter(None, estimates), None)
    x = _number(row["x"])
    y = _number(row["y"])
    longitude, latitude = in_degrees(Place(x, y, _projection(row, x, y))) if x and y else (None, None)
    numbers = {"capacity_mt": capacity, "longitude": longitude, "latitude": latitude}
    kind = "hydrocarbon" if row["assessunittype"].lower().startswith("hydrocarbon") else "aquifer"
    return {"kind": kind} | {key: "" if value is None else f"{value:.6f}" for key, value in numbers.items()}


def _projection(row: Mapping[str, str], x: float, y: float) -> str | None:
    label = plain(row["projectioninfo"])
    if abs(x) <= 180 and abs(y) <= 90:
        return None
    if "utm" in label and x < 0:  # One Dutch row is mislabelled.
        return _PROJECT_LAMBERT
    if "1942" in label:  # The easting starts with the number of its zone.
        return "EPSG:3333" if x < 4e6 else "EPSG:3334"
    if row["countrycode"] == "SI" and (not label or "gauss" in label):
        return "EPSG:3912"
    for pattern, crs in _PROJECTIONS.items():
        if re.search(pattern, label):
            return crs
    raise ValueError(f"the projection {shown(row['projectioninfo'])} is not known. Give X and Y in WGS 84 degrees")


def _number(cell: str | None) -> float:
    try:
        return float((cell or "0").replace(",", "."))
    except ValueError:
        raise ValueError(f"{shown(cell)} is not a number. Correct it") from None
