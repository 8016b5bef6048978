"""Distances on the WGS 84 ellipsoid, and a conformal projection fitted to a region."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pyproj import Geod, Proj

ELLIPSOID = Geod(ellps="WGS84")


def distance_km(lon1: ArrayLike, lat1: ArrayLike, lon2: ArrayLike, lat2: ArrayLike) -> np.ndarray:
    """Geodesic distances; the arguments broadcast."""
    arrays = np.broadcast_arrays(*(np.asarray(a, dtype=float) for a in (lon1, lat1, lon2, lat2)))
    metres = _pairwise(ELLIPSOID.inv, *arrays)[2]
    return metres / 1000


def without_jumps(degrees: np.ndarray) -> np.ndarray:
    """Shapes (… × points × 2) whose longitudes run on past ±180 instead of jumping, so that maps draw them whole."""
    result = degrees.copy()
    result[..., 0] -= 360 * np.round((degrees[..., 0] - degrees[..., :1, 0]) / 360)
    return result


def _pairwise(function: Callable[..., Any], *arrays: np.ndarray, **options: bool) -> list[np.ndarray]:
    # pyproj takes an array of one element for a scalar, which NumPy warns of; a list has no such path.
    flat = [a.ravel() if a.size > 1 else a.ravel().tolist() for a in arrays]
    return [np.asarray(result, dtype=float).reshape(arrays[0].shape) for result in function(*flat, **options)]


@dataclass(frozen=True)
class Projection:
    """The stereographic projection about one point, in km.

    It is conformal, keeps circles (so a Delaunay triangulation in it is the one on the globe), and has no seam
    at the 180th meridian or the poles. Its scale is 1 at the centre and 1.025 at 2,000 km, so lengths that are
    reported are always measured on the ellipsoid.
    """

    longitude: float
    latitude: float

    @classmethod
    def fitted(cls, longitude: ArrayLike, latitude: ArrayLike) -> "Projection":
        """The projection about the middle of the points' extent."""
        lon = np.radians(np.ravel(longitude))
        lat = np.radians(np.ravel(latitude))
        unit = np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
        x, y, z = unit.min(axis=1) + unit.max(axis=1)
        centre = np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))])
        return cls(round(float(centre[0]), 3), round(float(centre[1]), 3))

    @property
    def definition(self) -> str:
        return f"+proj=stere +lon_0={self.longitude} +lat_0={self.latitude} +datum=WGS84 +units=km +no_defs"

    @cached_property
    def _proj(self) -> Proj:
        return Proj(self.definition)

    def to_km(self, longitude: ArrayLike, latitude: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        x, y = _pairwise(self._proj, np.asarray(longitude, dtype=float), np.asarray(latitude, dtype=float))
        return x, y

    def to_degrees(self, x_km: ArrayLike, y_km: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        lon, lat = _pairwise(self._proj, np.asarray(x_km, dtype=float), np.asarray(y_km, dtype=float), inverse=True)
        return lon, lat
