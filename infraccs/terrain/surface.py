"""The cost surface: what a km of pipe costs in each cell, as a multiple of flat land."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from infraccs.geo.bounds import Bounds
from infraccs.geo.grid import Grid, crossings
from infraccs.settings.schema import Terrain

from .land import Land

RELIEF_WINDOW_KM = 30


@dataclass(frozen=True)
class Surface:
    """Arrays by row and column.

    A cell with any barred land in it is barred whole, so no link can cut a corner of that land. It keeps its
    `factor` for the short way out of it that a node near the border needs.
    """

    grid: Grid
    factor: np.ndarray
    barred: np.ndarray
    in_region: np.ndarray
    country: np.ndarray

    @property
    def open(self) -> np.ndarray:
        return self.in_region & ~self.barred

    def effective_km(self, start: np.ndarray, end: np.ndarray) -> np.ndarray:
        """The τ-weighted length of short straight lines between places."""
        line, middle, share = crossings(start, end)
        mean_factor = np.bincount(line, share * self.factor.ravel()[self.grid.cells_at(middle)], len(start))
        return mean_factor * self.grid.lengths_km(start, end)


def make_surface(
    land: Land, bounds: Bounds, elevation_m: np.ndarray, countries: Collection[str] | None, settings: Terrain
) -> Surface:
    grid = land.grid
    on_land = np.where(mountains(elevation_m, grid.cell_km, settings), settings.mountain_factor, 1.0)
    factor = np.where(land.under_centres(), on_land, settings.offshore_factor)
    barred = land.touched_by_others(countries) if countries else np.zeros(grid.shape, dtype=bool)
    return Surface(grid, factor, barred, _within(grid, bounds.widened(grid.cell_km)), land.touching())


def mountains(elevation_m: np.ndarray, cell_km: float, settings: Terrain) -> np.ndarray:
    """High or rough cells. Depths count as sea level, or every steep coast would be a mountain."""
    height = np.maximum(elevation_m, 0)
    window = max(3, 2 * round((RELIEF_WINDOW_KM / cell_km - 1) / 2) + 1)
    highest = ndimage.maximum_filter(np.where(np.isnan(height), -np.inf, height), window)
    lowest = ndimage.minimum_filter(np.where(np.isnan(height), np.inf, height), window)
    rough = highest >= lowest + settings.mountain_relief_m
    return (height > settings.mountain_elevation_m) | (rough & ~np.isnan(height))


def _within(grid: Grid, bounds: Bounds) -> np.ndarray:
    longitude, latitude = np.moveaxis(grid.to_degrees(grid.centres()), -1, 0)
    return ((longitude - bounds.west) % 360 <= bounds.width) & (latitude >= bounds.south) & (latitude <= bounds.north)
