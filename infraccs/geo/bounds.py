"""A region as west, south, east and north edges, which may span the 180th meridian."""

import math
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple, Self

from infraccs.errors import InputError

KM_PER_DEGREE = 111.0
# Room for detours around sites, where the study gives no bounds.
MIN_MARGIN_KM = 100
MARGIN_SHARE = 0.15


class RegionTooLargeError(InputError):
    """No grid can cover the region."""


class Bounds(NamedTuple):
    """Degrees. West is above east where the region spans the 180th meridian."""

    west: float
    south: float
    east: float
    north: float

    @classmethod
    def around(cls, places: Iterable[tuple[float, float]]) -> Self:
        """The narrowest bounds of these longitudes and latitudes."""
        longitudes, latitudes = (sorted(values) for values in zip(*places, strict=True))
        gaps = [(longitudes[0] + 360 - longitudes[-1], longitudes[0], longitudes[-1])]
        gaps += [(after - before, after, before) for before, after in pairwise(longitudes)]
        _, west, east = max(gaps)
        return cls(west, latitudes[0], east, latitudes[-1])

    @property
    def width(self) -> float:
        return self.east - self.west + (360 if self.east < self.west else 0)

    def holds(self, longitude: float, latitude: float) -> bool:
        return any(w <= longitude <= e and s <= latitude <= n for w, s, e, n in self.boxes())

    def with_room(self) -> Self:
        """In whole degrees, so that moving or adding a site seldom calls for a new cost surface."""
        extent_km = KM_PER_DEGREE * max(self.north - self.south, self.width / 2)
        return self.widened(max(MIN_MARGIN_KM, MARGIN_SHARE * extent_km)).in_whole_degrees()

    def widened(self, km: float) -> Self:
        """These bounds with at least so much room on every side."""
        south = max(self.south - km / KM_PER_DEGREE, -90)
        north = min(self.north + km / KM_PER_DEGREE, 90)
        shrinking = math.cos(math.radians(max(-south, north)))
        return self._with_edges(km / KM_PER_DEGREE / shrinking, km / KM_PER_DEGREE / shrinking, south, north)

    def in_whole_degrees(self) -> Self:
        return self._with_edges(self.west % 1, -self.east % 1, math.floor(self.south), math.ceil(self.north))

    def _with_edges(self, further_west: float, further_east: float, south: float, north: float) -> Self:
        if self.width + further_west + further_east >= 360:
            return type(self)(-180.0, float(south), 180.0, float(north))
        west = round(self.west - further_west, 9)
        east = round(self.east + further_east, 9)
        return type(self)(west + 360 * (west < -180), float(south), east - 360 * (east > 180), float(north))

    def boxes(self) -> list[tuple[float, float, float, float]]:
        """The same area as one box, or as two that meet at the 180th meridian."""
        if self.west <= self.east:
            return [self]
        return [(self.west, self.south, 180.0, self.north), (-180.0, self.south, self.east, self.north)]
