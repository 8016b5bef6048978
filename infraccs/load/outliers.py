"""Names the few places that lie so far from the rest that the region fitted to them all is too large."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from infraccs.geo.bounds import Bounds, RegionTooLargeError
from infraccs.geo.globe import to_degrees, unit_vectors
from infraccs.geo.grid import Grid
from infraccs.geo.projection import distance_km
from infraccs.messages.wording import counted, some_of

MIN_GAP_KM = 500
NEAR_KM = 400
MAX_NAMED = 8

Point = tuple[float, float]


class Spot(NamedTuple):
    longitude: float
    latitude: float
    role: str
    """The study key of its file."""
    label: str


class Strays(NamedTuple):
    far: list[Spot]
    rest: list[Spot]
    bounds: Bounds
    """Fitted to the rest."""


def find_strays(spots: Sequence[Spot], cell_km: float) -> Strays | None:
    """The fewest outermost places, beyond a wide gap, without which the region fits. They are at most half of all."""
    longitude, latitude = np.array([spot[:2] for spot in spots]).T
    known = (longitude != 0) | (latitude != 0)
    if not known.any():
        return None
    middle = np.median(unit_vectors(longitude[known], latitude[known]), axis=0, keepdims=True)
    # A real place, since the middle of two groups lies between them.
    centre = np.where(known, distance_km(*to_degrees(middle), longitude, latitude), np.inf).argmin()
    km = distance_km(longitude[centre], latitude[centre], longitude, latitude)
    order = km.argsort()
    for count in np.flatnonzero(np.diff(km[order]) >= MIN_GAP_KM)[::-1] + 1:
        if count < len(spots) / 2:
            break
        rest = [spots[at] for at in order[:count]]
        bounds = Bounds.around(spot[:2] for spot in rest).with_room()
        try:
            Grid.covering(bounds, cell_km)
        except RegionTooLargeError:
            continue
        return Strays([spots[at] for at in order[count:][::-1]], rest, bounds)
    return None


def describe(strays: Strays, files: Mapping[str, str], rows_by_role: Mapping[str, Mapping[Point, list[int]]]) -> str:
    lines = [f"The region is too large, because of {counted(len(strays.far), 'place')} far from the others:"]
    for spot in strays.far[:MAX_NAMED]:
        rows = rows_by_role.get(spot.role, {}).get(spot[:2])
        where = files.get(spot.role, spot.role) + (f", row {some_of(rows)}" if rows else "")
        slip = _slip(spot, strays.rest)
        lines.append(
            f"  {where}: {spot.label} at {spot.longitude:g}, {spot.latitude:g}" + (f", {slip}" if slip else "")
        )
    if len(strays.far) > MAX_NAMED:
        lines.append(f"  and {len(strays.far) - MAX_NAMED:,} more")
    advice = "Correct each position that is wrong, or remove its row."
    roles = {spot.role for spot in strays.rest}
    can_do_without = "sinks.file" in roles and roles & {"sources.file", "capture.projects"}
    if can_do_without and any(spot.role in files and not _slip(spot, strays.rest) for spot in strays.far):
        edges = ", ".join(f"{edge:g}" for edge in strays.bounds)
        advice += f" To plan without them, set region.bounds = [{edges}]."
    return "\n".join([*lines, advice])


def _slip(spot: Spot, rest: Sequence[Spot]) -> str | None:
    longitude, latitude = np.array([other[:2] for other in rest]).T
    x, y = spot[:2]
    if x == y == 0:
        return "which often stands for an unknown place"
    for place, change in (
        ((-x, y), "the other sign on its longitude"),
        ((x, -y), "the other sign on its latitude"),
        ((y, x), "longitude and latitude swapped"),
    ):
        if abs(place[1]) <= 90 and distance_km(*place, longitude, latitude).min() < NEAR_KM:
            return f"which would be among the others with {change}"
    return None
