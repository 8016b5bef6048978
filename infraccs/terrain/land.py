"""The countries' land as polygons on a grid."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import shapely
from affine import Affine
from rasterio.features import rasterize

from infraccs.database.connection import Database
from infraccs.database.statements import statements_beside
from infraccs.geo.bounds import Bounds
from infraccs.geo.grid import MARGIN_CELLS, Grid

SQL = statements_beside(__file__)

SEA = "--"
SEVERAL = "**"
# A border is straight in longitude and latitude, so it is cut this fine before it is projected.
LONGEST_EDGE_DEGREES = 0.05
# In cells. Covers what projecting shifts, so that a route beside a border is beside it in any program.
CLEARANCE = 0.002


@dataclass(frozen=True)
class Land:
    grid: Grid
    polygons: np.ndarray
    countries: np.ndarray

    @classmethod
    def read(cls, db: Database, borders_id: int, grid: Grid, bounds: Bounds) -> Self:
        rows = []
        for box in bounds.widened(4 * MARGIN_CELLS * grid.cell_km).boxes():
            values = {"borders_id": borders_id, "box": [float(edge) for edge in box], "longest": LONGEST_EDGE_DEGREES}
            rows += db.execute(SQL["land"], values, binary=True).fetchall()
        polygons = shapely.transform(shapely.from_wkb([row.wkb for row in rows]), grid.from_degrees)
        polygons = shapely.make_valid(polygons, method="structure", keep_collapsed=False)
        countries = np.array([row.country for row in rows], dtype="U2")
        kept = ~shapely.is_empty(polygons)
        return cls(grid, polygons[kept], countries[kept])

    @cached_property
    def _index(self) -> shapely.STRtree:
        shapely.prepare(self.polygons)
        return shapely.STRtree(self.polygons)

    def under_centres(self) -> np.ndarray:
        """Whether each cell's centre is on land."""
        return self._burn(self.polygons, np.ones(len(self.polygons)), all_touched=False) > 0

    def touching(self) -> np.ndarray:
        """For each cell: the one country with land in it, SEA, or SEVERAL."""
        codes, number = np.unique(self.countries, return_inverse=True)
        order = np.argsort(number)
        highest, lowest = (self._burn(self.polygons[o], number[o] + 1, all_touched=True) for o in (order, order[::-1]))
        return np.where(highest == lowest, np.array([SEA, *codes])[highest], SEVERAL)

    def touched_by_others(self, countries: Collection[str]) -> np.ndarray:
        """Whether each cell holds any land of a country not listed."""
        others = self.polygons[~np.isin(self.countries, list(countries))]
        widened = shapely.buffer(others, CLEARANCE, quad_segs=1)
        return self._burn(widened, np.ones(len(others)), all_touched=True) > 0

    def _burn(self, polygons: np.ndarray, values: np.ndarray, all_touched: bool) -> np.ndarray:
        if not len(polygons):
            return np.zeros(self.grid.shape, dtype=np.int16)
        # Rasterio takes the identity for "no transform", so the polygons and the grid are both doubled.
        shapes = zip(shapely.transform(polygons, lambda xy: 2 * xy), values, strict=True)
        return rasterize(shapes, self.grid.shape, transform=Affine.scale(2), all_touched=all_touched, dtype=np.int16)

    def countries_met(self, shapes: np.ndarray) -> list[set[str]]:
        """For each shape, the countries whose land it touches."""
        shape, polygon = self._index.query(shapes)
        hit = shapely.intersects(self.polygons[polygon], shapes[shape])
        met: list[set[str]] = [set() for _ in shapes]
        for k, country in zip(shape[hit].tolist(), self.countries[polygon[hit]].tolist(), strict=True):
            met[k].add(country)
        return met
