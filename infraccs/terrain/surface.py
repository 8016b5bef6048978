"""The cost surface: what a km of pipe costs in each cell, as a multiple of flat land."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from infraccs.geo.bounds import Bounds
from infraccs.geo.grid import Grid, crossings

from .drawing import by_block
from .sight import View

ROWS_AT_ONCE = 256


@dataclass(frozen=True)
class Surface:
    """Arrays by row and column. A cell has the mean factor of its pixels, and is barred if any of them is."""

    grid: Grid
    factor: np.ndarray
    barred: np.ndarray
    in_region: np.ndarray
    country: np.ndarray

    @classmethod
    def of(cls, grid: Grid, pixel_factor: np.ndarray, in_region: np.ndarray, country: np.ndarray) -> Self:
        n = grid.detail
        mean = np.vstack(
            [
                by_block(np.add, np.abs(pixel_factor[top : top + n * ROWS_AT_ONCE], dtype=float), n) / n**2
                for top in range(0, len(pixel_factor), n * ROWS_AT_ONCE)
            ],
            dtype=np.float32,
        )
        return cls(grid, mean, by_block(np.logical_or, pixel_factor < 0, n), in_region, country)

    @cached_property
    def open(self) -> np.ndarray:
        return self.in_region & ~self.barred

    @cached_property
    def view(self) -> View:
        factor = np.where(self.open, self.factor, -1).astype(np.float32)
        return View.of(factor, self.grid, 1)

    def window(self, rows: slice, columns: slice, wanted: np.ndarray) -> Self:
        """A part of it, in which only the wanted cells are open."""
        parts = {name: getattr(self, name)[rows, columns] for name in ("factor", "barred", "country")}
        return replace(self, grid=self.grid.window(rows, columns), in_region=wanted & self.open[rows, columns], **parts)

    def effective_km(self, start: np.ndarray, end: np.ndarray) -> np.ndarray:
        """The τ-weighted length of short straight lines between places."""
        line, middle, share = crossings(start, end)
        mean_factor = np.bincount(line, share * self.factor.ravel()[self.grid.cells_at(middle)], len(start))
        return mean_factor * self.grid.lengths_km(start, end)


def within(grid: Grid, bounds: Bounds) -> np.ndarray:
    """Whether each cell's centre is in the bounds."""
    bands = []
    for top in range(0, grid.rows, ROWS_AT_ONCE):
        cells = np.arange(top * grid.columns, min(top + ROWS_AT_ONCE, grid.rows) * grid.columns)
        lon, lat = grid.to_degrees(grid.centres(cells)).T
        bands.append(((lon - bounds.west) % 360 <= bounds.width) & (lat >= bounds.south) & (lat <= bounds.north))
    return np.concatenate(bands).reshape(grid.shape)
