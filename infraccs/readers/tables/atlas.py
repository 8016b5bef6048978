"""Looks places up on the packaged map of countries."""

import logging
import math
from collections.abc import Sequence
from functools import cache
from typing import Any

from infraccs.messages.wording import some_of
from infraccs.readers.tables.columns import Record
from infraccs.readers.tables.table import Table

log = logging.getLogger(__name__)

Point = tuple[float, float]

# Nearer to its country than this, in degrees, a site may just be offshore.
_FAR = 3


def countries_at(places: Sequence[Point]) -> list[str | None]:
    """The country that each longitude and latitude is in; None at sea."""
    import shapely

    found: list[str | None] = [None] * len(places)
    if places:
        codes, lands = _lands()
        for land, place in shapely.STRtree(shapely.points(places)).query(lands, predicate="intersects").T:
            found[place] = codes[land]
    return found


def nearest_countries(places: Sequence[Point]) -> list[str]:
    return [code or _nearest(place) for place, code in zip(places, countries_at(places), strict=True)]


def check_not_swapped(table: Table, records: Sequence[Record], section: str) -> None:
    """Notices sites that are far from their country, and would be in it with their coordinates exchanged."""
    placed = [record for record in records if record.values["longitude"] is not None]
    places = [(values["longitude"], values["latitude"]) for _, values in placed]
    # Near the diagonal, an exchange hardly moves a site, and the map can tell nothing.
    if not any(abs(x - y) > _FAR and abs(x) <= 90 for x, y in places):
        return
    stated = [values.get("country") for _, values in placed]
    if not any(stated) and section == "sinks":
        return
    here = countries_at(places)
    there = countries_at([(y, x) for x, y in places])
    advice = f"Set {section}.swap_coordinates to true if all rows are swapped, or to false if they are right."
    rows = [
        str(record.row)
        for record, place, country, at, swapped in zip(placed, places, stated, here, there, strict=True)
        if country and at != country == swapped and _is_far(place, country)
    ]
    where = f"row{'s' * (len(rows) > 1)} {some_of(rows)}" if rows else ""
    what = "latitude and longitude seem swapped: only the other way round is the site in its country."
    if 2 * len(rows) > sum(map(bool, stated)):
        table.faults.add(where, f"{what} {advice}")
    elif rows:
        log.warning("%s: %s: %s Correct the file. %s", table.path, where, what, advice)
    elif not any(stated) and 2 * here.count(None) >= len(here) and 10 * there.count(None) < len(there):
        sites = section.rpartition(".")[2]
        log.warning("%s: %s lie at sea, but on land with latitude and longitude swapped. %s", table.path, sites, advice)


def _is_far(place: Point, country: str) -> bool:
    import shapely

    codes, lands = _lands()
    return not shapely.dwithin(lands[codes == country], shapely.Point(place), _FAR).any()


def _nearest(place: Point) -> str:
    import shapely

    codes, lands = _lands()
    point = shapely.Point(place)
    _, (degrees, *_) = _tree().query_nearest(point, return_distance=True)
    # A degree of longitude is shorter than one of latitude, so the nearest in degrees only bounds the search.
    shrink = max(math.cos(math.radians(place[1])), 0.1)
    near = _tree().query(point, predicate="dwithin", distance=degrees / shrink * 1.001)
    true_to_scale = shapely.transform(lands[near], lambda xy: (xy - place) * (shrink, 1))
    return str(codes[near[shapely.distance(true_to_scale, shapely.Point(0, 0)).argmin()]])


@cache
def _tree() -> Any:
    import shapely

    return shapely.STRtree(_lands()[1])


@cache
def _lands() -> tuple[Any, Any]:
    """Each polygon's country code, and the polygons. The map is known to be valid, so nothing is repaired."""
    import shapely

    from infraccs.geo.basemap import packaged_countries

    codes, shapes = packaged_countries()
    lands, owners = shapely.get_parts(shapes, return_index=True)
    return codes[owners], lands
