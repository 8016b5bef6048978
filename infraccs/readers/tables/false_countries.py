"""Notices codes that are read as countries but stand for something else, such as AL for Alabama."""

import logging
from collections.abc import Iterable

from infraccs.geo.countries import country_name
from infraccs.messages.wording import some_of
from infraccs.readers.tables import atlas
from infraccs.runtime.progress import NO_NEWS

log = logging.getLogger(__name__)

# In degrees. No coarse coastline puts a site this far from its country, though a store may lie farther out at sea.
_FAR_ON_LAND = 3
_FAR_AT_SEA = 10


def warn_of_far_countries(file: object, sites: Iterable[tuple[str | None, float, float]], section: str) -> None:
    """`sites` are stated countries with longitude and latitude. A few far ones, as on overseas land, pass."""
    places: dict[str, list[atlas.Point]] = {}
    for country, longitude, latitude in sites:
        if country:
            places.setdefault(country, []).append((longitude, latitude))
    far = {code: own for code, own in sorted(places.items()) if _are_mostly_far(code, own)}
    if not far:
        return
    actual = dict.fromkeys(atlas.nearest_countries([own[0] for own in far.values()]))
    log.warning(
        "%s: the sites said to be in %s lie far from there, in or near %s. If the column holds states or provinces, "
        'set %s.columns.country = "none" to take countries from the map. If not, check the codes and the positions.',
        file,
        some_of([f"{code} ({country_name(code)})" for code in far]),
        some_of([country_name(code) for code in actual]),
        section,
        extra=NO_NEWS,
    )


def _are_mostly_far(code: str, places: list[atlas.Point]) -> bool:
    import shapely

    codes, lands = atlas._lands()
    own = lands[codes == code]
    if not len(own):  # a code of the user's own
        return False
    points = shapely.points(places)
    near = set(shapely.STRtree(points).query(own, predicate="dwithin", distance=_FAR_ON_LAND)[1])
    if 2 * len(near) >= len(places):
        return False
    far = [
        at not in near and (country is not None or not shapely.dwithin(own, points[at], _FAR_AT_SEA).any())
        for at, country in enumerate(atlas.countries_at(places))
    ]
    return 2 * sum(far) > len(places)
