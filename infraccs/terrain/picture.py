"""The terrain in pixels, finer than the cells. Routes are straightened and priced on it."""

from dataclasses import dataclass

import numpy as np

from infraccs.geo.grid import Grid, crossings
from infraccs.settings.routing import Terrain

from .layers import Effect
from .line_cost import View, line_costs

# The bits of `marks`. Each layer has one from FIRST_LAYER on.
AT_SEA, MOUNTAIN, OUTSIDE_BOUNDS, OUTSIDE_COUNTRIES, WITHOUT_FACTOR, FIRST_LAYER = range(6)


@dataclass(frozen=True)
class Picture:
    """Arrays by pixel, for the cells of `grid`.

    A barred pixel has its factor negated: a node on it still needs a price for its way out. `owner` indexes the
    land's codes. `marks` says what lies on a pixel, and `bars` what bars it.
    """

    grid: Grid
    factor: np.ndarray
    owner: np.ndarray
    marks: np.ndarray
    bars: np.ndarray

    @classmethod
    def plain(cls, grid: Grid, owner: np.ndarray, high: np.ndarray, settings: Terrain) -> "Picture":
        """Flat land, mountains and sea."""
        marks = np.zeros(owner.shape, dtype=np.min_scalar_type(1 << FIRST_LAYER + len(settings.layers)))
        picture = cls(grid, np.ones(owner.shape, dtype=np.float32), owner, marks, marks.copy())
        picture.apply(AT_SEA, Effect(owner == 0, settings.offshore_factor))
        picture.apply(MOUNTAIN, Effect(high & (owner != 0), settings.mountain_factor))
        return picture

    def apply(self, bit: int, effect: Effect) -> None:
        """Factors multiply, and what any layer bars stays barred."""
        where = effect.where
        mark = self.marks.dtype.type(1 << bit)
        before = self.factor[where]
        self.factor[where] = np.where(np.asarray(effect.factor) < 0, -np.abs(before), before * effect.factor)
        self.marks[where] |= mark
        self.bars[where] |= mark * (np.asarray(effect.factor) < 0)

    @property
    def view(self) -> View:
        return View.of(self.factor, self.grid, self.grid.detail)

    def costs(self, start: np.ndarray, end: np.ndarray) -> np.ndarray:
        """Of straight lines between places, in cells and roughly; infinite for one that meets a barred pixel."""
        return line_costs(self.view, start, end)

    def at(self, values: np.ndarray, places: np.ndarray) -> np.ndarray:
        return values.ravel()[self.grid.pixels.cells_at(places * self.grid.detail)]

    def pieces(self, start: np.ndarray, end: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Short straight lines, cut at the pixels: each piece's line, its pixel, and its km on the ellipsoid."""
        line, middle, share = crossings(start * self.grid.detail, end * self.grid.detail)
        return line, self.grid.pixels.cells_at(middle), share * self.grid.lengths_km(start, end)[line]
