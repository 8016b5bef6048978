"""The cost surface: what a km of pipe costs in each cell, as a multiple of flat land."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Self

import numpy as np

from infraccs.geo.bounds import Bounds
from infraccs.geo.grid import Grid, crossings

from .drawing import by_block
from .line_cost import View
from .picture import OUTSIDE_BOUNDS, OUTSIDE_COUNTRIES, Picture

ROWS_AT_ONCE = 256


@dataclass(frozen=True)
class Surface:
    """Arrays by row and column. A cell has the mean factor of its pixels.

    It is barred if its centre is, or if it holds any land outside the region. A cell with other barred pixels is
    `obstructed`: links through it are checked on the pixels.
    """

    grid: Grid
    factor: np.ndarray
    barred: np.ndarray
    in_region: np.ndarray
    country: np.ndarray
    obstructed: np.ndarray

    @classmethod
    def of(cls, picture: Picture, in_region: np.ndarray, country: np.ndarray) -> Self:
        n = picture.grid.detail
        pixels = picture.factor
        bands = (pixels[top : top + n * ROWS_AT_ONCE] for top in range(0, len(pixels), n * ROWS_AT_ONCE))
        mean = np.vstack([by_block(np.add, np.abs(band, dtype=float), n) / n**2 for band in bands], dtype=np.float32)
        bars = by_block(np.bitwise_or, picture.bars, n)
        barred = bars & (1 << OUTSIDE_BOUNDS | 1 << OUTSIDE_COUNTRIES) > 0
        for row, column in product({(n - 1) // 2, n // 2}, repeat=2):
            barred |= pixels[row::n, column::n] < 0
        return cls(picture.grid, mean, barred, in_region, country, (bars > 0) & ~barred)

    def in_whole_cells(self) -> Self:
        """With the obstructed cells barred too."""
        return replace(self, barred=self.barred | self.obstructed, obstructed=np.zeros_like(self.barred))

    @cached_property
    def open(self) -> np.ndarray:
        return self.in_region & ~self.barred

    @cached_property
    def view(self) -> View:
        factor = np.where(self.open, self.factor, -1).astype(np.float32)
        return View.of(factor, self.grid, 1)

    def window(self, rows: slice, columns: slice, wanted: np.ndarray) -> Self:
        """A part of it, in which only the wanted cells are open."""
        parts = {name: getattr(self, name)[rows, columns] for name in ("factor", "barred", "country", "obstructed")}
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
