"""The countries' land as polygons on a grid."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import shapely

from infraccs.database.connection import Database
from infraccs.database.statements import statements_beside
from infraccs.geo.bounds import Bounds
from infraccs.geo.grid import MARGIN_CELLS, Grid

from .drawing import burn, burn_barrier, read_within

SQL = statements_beside(__file__)

SEA = "--"
SEVERAL = "**"


@dataclass(frozen=True)
class Land:
    grid: Grid
    polygons: np.ndarray
    countries: np.ndarray

    @classmethod
    def read(cls, db: Database, borders_id: int, grid: Grid, bounds: Bounds) -> Self:
        rows, polygons = read_within(db, SQL["land"], borders_id, grid, bounds.widened(4 * MARGIN_CELLS * grid.cell_km))
        kept = ~shapely.is_empty(polygons)
        return cls(grid, polygons[kept], np.array([row.country for row in rows], dtype="U2")[kept])

    @cached_property
    def _index(self) -> shapely.STRtree:
        shapely.prepare(self.polygons)
        return shapely.STRtree(self.polygons)

    @cached_property
    def codes(self) -> np.ndarray:
        """SEA, and then the countries."""
        return np.array([SEA, *np.unique(self.countries)])

    def under_pixels(self) -> np.ndarray:
        """For each pixel's centre, the index in `codes`."""
        return burn(self.polygons, self.grid.shape, np.searchsorted(self.codes, self.countries), self.grid.detail)

    def touching(self) -> np.ndarray:
        """For each cell, as bytes: the one country with land in it, SEA, or SEVERAL."""
        number = np.searchsorted(self.codes, self.countries)
        order = np.argsort(number)
        highest, lowest = (
            burn(self.polygons[o], self.grid.shape, number[o], touched=True) for o in (order, order[::-1])
        )
        return np.where(highest == lowest, self.codes.astype("S2")[highest], SEVERAL.encode())

    def touched_by_others(self, countries: Collection[str]) -> np.ndarray:
        """Whether each pixel holds any land of a country not listed."""
        return burn_barrier(self.polygons[~np.isin(self.countries, list(countries))], self.grid)

    def countries_met(self, shapes: np.ndarray) -> list[set[str]]:
        """For each shape, the countries whose land it touches."""
        shape, polygon = self._index.query(shapes)
        hit = shapely.intersects(self.polygons[polygon], shapes[shape])
        met: list[set[str]] = [set() for _ in shapes]
        for k, country in zip(shape[hit].tolist(), self.countries[polygon[hit]].tolist(), strict=True):
            met[k].add(country)
        return met

    def nearest_coast(self, place: np.ndarray, within_cells: float) -> np.ndarray | None:
        point = shapely.Point(place)
        around = point.buffer(1.5 * within_cells)
        land = shapely.union_all(shapely.intersection(self.polygons[self._index.query(around)], around))
        # Closing the slits between neighbours' polygons leaves the true coast.
        coast = land.buffer(1e-3).buffer(-2e-3).boundary
        if coast is None or coast.is_empty or coast.distance(point) > within_cells:
            return None
        return shapely.get_coordinates(shapely.shortest_line(coast, point))[0]
