"""The flat sheet on which the page's map is drawn. The browser sees only its coordinates, never degrees."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
import shapely

from infraccs.geo.bounds import KM_PER_DEGREE, Bounds
from infraccs.geo.projection import ELLIPSOID, Projection, distance_km

MIN_REACH_KM = 60
MAX_STEREOGRAPHIC_KM = 6_000
MAX_RADIUS_KM = 9_500  # under a quarter of the globe's girth, so the sheet holds at most one pole
SURROUNDINGS = 2.6  # the sheet's radius over that of the nodes
STEPS_IN_REACH = 20_000


@dataclass(frozen=True)
class Plane:
    """Stereographic about the nodes; or, if they span more than a continent, plain longitude and latitude."""

    centre: Projection
    reach_km: float

    @classmethod
    def around(cls, degrees: np.ndarray) -> Self:
        centre = Projection.fitted(*degrees.T)
        reach_km = max(float(distance_km(centre.longitude, centre.latitude, *degrees.T).max()), MIN_REACH_KM)
        if reach_km > MAX_STEREOGRAPHIC_KM:
            bounds = Bounds.around(degrees.tolist())
            centre = Projection(bounds.west + bounds.width / 2, 0)
        return cls(centre, reach_km)

    @property
    def is_world(self) -> bool:
        return self.reach_km > MAX_STEREOGRAPHIC_KM

    @property
    def step_km(self) -> float:
        """Coordinates on the page are whole multiples of this."""
        return self.reach_km / STEPS_IN_REACH

    def to_steps(self, degrees: np.ndarray) -> np.ndarray:
        """East and north, for longitude and latitude on the last axis."""
        longitude = degrees[..., 0]
        latitude = degrees[..., 1]
        if self.is_world:
            km = self._east_of_centre(longitude) * KM_PER_DEGREE, latitude * KM_PER_DEGREE
        else:
            km = self.centre.to_km(longitude, latitude)
        return np.stack(km, axis=-1) / self.step_km

    def to_degrees(self, steps: np.ndarray) -> np.ndarray:
        km = steps * self.step_km
        if self.is_world:
            return km / KM_PER_DEGREE + (self.centre.longitude, 0)
        return np.stack(self.centre.to_degrees(km[..., 0], km[..., 1]), axis=-1)

    def sheet(self) -> shapely.Polygon:
        """The part of the globe that is drawn, in degrees whose longitudes run on past ±180."""
        middle = self.centre.longitude
        west = middle - 179.9999
        east = middle + 179.9999
        if self.is_world:
            return shapely.box(west, -90, east, 90)
        longitude, latitude = self._rim().T
        rim = np.column_stack([middle + self._east_of_centre(longitude), latitude])
        pole = math.copysign(90, self.centre.latitude)
        if distance_km(middle, self.centre.latitude, middle, pole) > self._radius_km:
            return shapely.Polygon(rim)
        rim = rim[rim[:, 0].argsort()]
        return shapely.Polygon([(west, pole), (west, rim[0, 1]), *rim, (east, rim[-1, 1]), (east, pole)])

    def outline(self) -> np.ndarray:
        """The edge of the sheet, in steps."""
        return self.to_steps(shapely.get_coordinates(self.sheet()) if self.is_world else self._rim())

    @property
    def _radius_km(self) -> float:
        return min(SURROUNDINGS * self.reach_km, MAX_RADIUS_KM)

    def _rim(self) -> np.ndarray:
        bearing = np.arange(0.5, 360)
        ones = np.ones(360)
        start = self.centre.longitude * ones, self.centre.latitude * ones
        return np.column_stack(ELLIPSOID.fwd(*start, bearing, 1000 * self._radius_km * ones)[:2])

    def _east_of_centre(self, longitude: np.ndarray) -> np.ndarray:
        return (longitude - self.centre.longitude + 180) % 360 - 180


def packed(steps: np.ndarray) -> list[int]:
    """A line as its first point and then the moves from point to point, which are short to write."""
    return np.diff(np.rint(steps).astype(np.int64), axis=0, prepend=0).ravel().tolist()
