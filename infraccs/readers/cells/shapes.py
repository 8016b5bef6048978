"""Converts a cell that holds geometry: WKT, WKB in hexadecimal, their extended forms with an SRID, or GeoJSON."""

import math
import re
from typing import Any, NamedTuple

_KINDS = "POINT|LINESTRING|POLYGON|GEOMETRYCOLLECTION"
_WKT = re.compile(rf"(?is)(?:SRID=([0-9]+)\s*;\s*)?((?:MULTI)?({_KINDS})\s*(?:ZM|Z|M)?\s*(?:\(.*|EMPTY))")
_WKB = re.compile(r"(?i)(?:\\x|0x)?(0[01][0-9a-f]{8}(?:[0-9a-f]{2}){16,})")
_GEOJSON = re.compile(rf'(?is)\{{.*"type"\s*:\s*"(?:MULTI)?({_KINDS})".*\}}')


class Shape(NamedTuple):
    geometry: Any
    """None if it is malformed or empty."""
    crs: str | None
    is_line: bool


def shape_in(text: str) -> Shape | None:
    """None for a cell that is not meant as geometry."""
    match = _WKT.fullmatch(text) or _WKB.fullmatch(text) or _GEOJSON.fullmatch(text)
    if not match:
        return None
    import numpy as np
    import shapely

    with np.errstate(invalid="ignore", over="ignore"):
        if match.re is _WKT:
            geometry = shapely.from_wkt(match[2], on_invalid="ignore")
            srid = int(match[1] or 0)
            kind = match[3]
        elif match.re is _GEOJSON:
            geometry = shapely.from_geojson(text, on_invalid="ignore")
            srid = 0
            kind = match[1]
        elif (geometry := shapely.from_wkb(match[1], on_invalid="ignore")) is not None:
            srid = int(shapely.get_srid(geometry))
            kind = geometry.geom_type
        else:  # such as a checksum
            return None
    if geometry is not None and (
        geometry.is_empty or not all(map(math.isfinite, shapely.get_coordinates(geometry).flat))
    ):
        geometry = None
    return Shape(geometry, f"EPSG:{srid}" if srid else None, kind.upper().endswith("LINESTRING"))
