"""The heights and depths along the candidates. They are read before a solve, so that a design needs no database."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import shapely
from scipy import ndimage

from infraccs.database.arrays import read_arrays
from infraccs.database.connection import Database
from infraccs.database.outputs import read_output
from infraccs.database.statements import statements_beside
from infraccs.engineering.network.layout import Profile

from .land import Land
from .persistence import read_land

SQL = statements_beside(__file__)

SAMPLES_PER_CELL = 5
HEIGHT_TOLERANCE_M = 5  # half a bar


@dataclass(frozen=True)
class Relief:
    """`courses` are the candidates' rows, by `pipe_id`."""

    land: Land
    elevation_m: np.ndarray
    courses: dict[str, Any]

    @classmethod
    def read(cls, db: Database, surface_id: int, problem_id: int) -> Self:
        surface = read_output(db, surface_id)
        elevation_m = read_arrays(db, surface.details["maps"]["terrain.elevation"])["elevation_m"]
        courses = {row.pipe_id: row for row in db.execute(SQL["courses"], {"problem_id": problem_id})}
        return cls(read_land(db, surface), np.nan_to_num(elevation_m), courses)

    def deeper_than(self, depth_m: float) -> set[str]:
        if self.elevation_m.min() >= -depth_m:
            return set()
        return {pipe_id for pipe_id in self.courses if self._heights(self._samples(pipe_id)[1]).min() < -depth_m}

    def profile(self, pipe_id: str) -> Profile:
        """From the route's first node. Heights are smoothed over a cell, so each is held to its side of sea level."""
        course = self.courses[pipe_id]
        km, places = self._samples(pipe_id)
        at_sea = np.array([not met for met in self.land.countries_met(shapely.points(places))])
        # A plant on the shore may lie just off the map's coast.
        at_sea[[0, -1]] = course.starts_at_sea, course.ends_at_sea
        heights = self._heights(places)
        heights = np.where(at_sea, np.minimum(heights, 0), np.maximum(heights, 0))
        kept = _telling_points(heights, at_sea)
        return Profile(km[kept], heights[kept], at_sea[kept])

    def degrees_at(self, pipe_id: str, km: float) -> np.ndarray:
        along, places = self._samples(pipe_id)
        return self.land.grid.to_degrees(np.array([np.interp(km, along, axis) for axis in places.T]))

    def _samples(self, pipe_id: str) -> tuple[np.ndarray, np.ndarray]:
        """The km along the route, and the places on the grid."""
        grid = self.land.grid
        course = self.courses[pipe_id]
        places = grid.from_degrees(shapely.get_coordinates(shapely.from_wkb(course.wkb)))
        if np.ptp(places, axis=0).any():
            places = shapely.get_coordinates(shapely.segmentize(shapely.LineString(places), 1 / SAMPLES_PER_CELL))
        km = np.r_[0, (grid.lengths_km(places[:-1], places[1:]) + 1e-12).cumsum()]
        return km * course.length_km / km[-1], places

    def _heights(self, places: np.ndarray) -> np.ndarray:
        return ndimage.map_coordinates(self.elevation_m, places.T[::-1] - 0.5, float, order=1, mode="nearest")


def _telling_points(heights: np.ndarray, at_sea: np.ndarray) -> np.ndarray:
    """The points on both sides of each coast, and those without which the line would be off by the tolerance."""
    kept = []
    for run in np.split(np.arange(len(heights)), np.flatnonzero(np.diff(at_sea)) + 1):
        # Points a million apart are in effect compared by their heights alone.
        line = shapely.linestrings(1e6 * np.r_[run, run[-1]], heights[np.r_[run, run[-1]]])
        kept.append(shapely.get_coordinates(shapely.simplify(line, HEIGHT_TOLERANCE_M, preserve_topology=False))[:, 0])
    ends = 0, len(heights) - 1
    return np.union1d(np.round(np.concatenate(kept) / 1e6).astype(int), ends)
