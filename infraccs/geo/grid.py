"""A square grid in a conformal projection. Cells are numbered row by row from the north-west corner."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from affine import Affine

from infraccs.geo.bounds import Bounds, RegionTooLargeError
from infraccs.geo.projection import Projection, distance_km

MAX_CELLS = 50_000_000
MAX_PIXELS = 80_000_000
MAX_PIXELS_ACROSS_A_CELL = 8
FARTHEST_KM = 9_000  # from the centre; the projection's scale is 1.7 there
EARTH_RADIUS_KM = 6371
MARGIN_CELLS = 2  # around the bounds, so that a node on their edge has cells on all sides


@dataclass(frozen=True)
class Grid:
    """Places on it are (column, row) in cells: the first cell spans 0 to 1 in each."""

    projection: Projection
    left_km: float
    top_km: float
    cell_km: float
    rows: int
    columns: int

    @classmethod
    def covering(cls, bounds: Bounds, cell_km: float) -> Self:
        steps = np.linspace(0, 1, 65)
        lon, lat = np.meshgrid(bounds.west + bounds.width * steps, bounds.south + (bounds.north - bounds.south) * steps)
        projection = Projection.fitted(lon, lat)
        if distance_km(projection.longitude, projection.latitude, lon, lat).max() > FARTHEST_KM:
            raise RegionTooLargeError(
                f"The region {list(bounds)} spans more than a continent. "
                "Set region.bounds to the part that you plan for, and check the sites' coordinates."
            )
        x, y = (km / cell_km for km in projection.to_km(lon, lat))
        left = math.floor(x.min()) - MARGIN_CELLS
        top = math.ceil(y.max()) + MARGIN_CELLS
        rows = top - math.floor(y.min()) + MARGIN_CELLS
        columns = math.ceil(x.max()) + MARGIN_CELLS - left
        if rows * columns > MAX_CELLS:
            raise RegionTooLargeError(
                f"The region {list(bounds)} has {rows * columns:,} cells of {cell_km:g} km; "
                f"the limit is {MAX_CELLS:,}. "
                f"Set terrain.cell_km to {1.06 * cell_km * math.sqrt(rows * columns / MAX_CELLS):.2g} or more, "
                "or narrow region.bounds."
            )
        return cls(projection, left * cell_km, top * cell_km, cell_km, rows, columns)

    @property
    def shape(self) -> tuple[int, int]:
        return self.rows, self.columns

    @property
    def detail(self) -> int:
        """The pixels across a cell, in which the terrain is drawn."""
        return max(1, min(MAX_PIXELS_ACROSS_A_CELL, math.isqrt(MAX_PIXELS // (self.rows * self.columns))))

    @property
    def pixels(self) -> Self:
        n = self.detail
        return replace(self, cell_km=self.cell_km / n, rows=self.rows * n, columns=self.columns * n)

    def window(self, rows: slice, columns: slice) -> Self:
        return replace(
            self,
            left_km=self.left_km + columns.start * self.cell_km,
            top_km=self.top_km - rows.start * self.cell_km,
            rows=rows.stop - rows.start,
            columns=columns.stop - columns.start,
        )

    def around(self, places: np.ndarray, cells: float) -> tuple[slice, slice]:
        """The rows and columns that hold these places, with a margin."""
        (left, top), (right, bottom) = (
            np.clip(np.floor(edge), 0, (self.columns - 1, self.rows - 1)).astype(int).tolist()
            for edge in (places.min(axis=0) - cells, places.max(axis=0) + cells)
        )
        return slice(top, bottom + 1), slice(left, right + 1)

    @property
    def centre(self) -> np.ndarray:
        """The place where the projection is true to scale."""
        return np.array([-self.left_km, self.top_km]) / self.cell_km

    @property
    def stretching(self) -> float:
        """At d cells from the centre, the projection stretches lengths by about 1 + this · d²."""
        return (self.cell_km / (2 * EARTH_RADIUS_KM)) ** 2

    @property
    def transform(self) -> Affine:
        return Affine(self.cell_km, 0, self.left_km, 0, -self.cell_km, self.top_km)

    def from_degrees(self, degrees: np.ndarray) -> np.ndarray:
        """Places for (longitude, latitude) on the last axis."""
        x, y = self.projection.to_km(degrees[..., 0], degrees[..., 1])
        return np.stack([x - self.left_km, self.top_km - y], axis=-1) / self.cell_km

    def to_degrees(self, places: np.ndarray) -> np.ndarray:
        x = self.left_km + places[..., 0] * self.cell_km
        y = self.top_km - places[..., 1] * self.cell_km
        return np.stack(self.projection.to_degrees(x, y), axis=-1)

    def centres(self, cells: np.ndarray | None = None) -> np.ndarray:
        """The places of these cells' centres; of all, by row and column, if none are given."""
        if cells is None:
            cells = np.arange(self.rows * self.columns).reshape(self.shape)
        return np.stack([cells % self.columns, cells // self.columns], axis=-1) + 0.5

    def cells_at(self, places: np.ndarray) -> np.ndarray:
        """The cell of each place, or the nearest one where it is off the grid."""
        column = np.clip(np.floor(places[..., 0]), 0, self.columns - 1).astype(np.int64)
        return np.clip(np.floor(places[..., 1]), 0, self.rows - 1).astype(np.int64) * self.columns + column

    def lengths_km(self, start: np.ndarray, end: np.ndarray) -> np.ndarray:
        """Distances on the ellipsoid between places."""
        a = self.to_degrees(start)
        b = self.to_degrees(end)
        return distance_km(a[..., 0], a[..., 1], b[..., 0], b[..., 1])


def crossings(start: np.ndarray, end: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Cuts straight lines where they pass from cell to cell.

    For each piece: the index of its line, its midpoint, and its share of the line's length.
    """
    lines = np.arange(len(start))
    owners = [lines, lines]
    cuts = [np.zeros(len(start)), np.ones(len(start))]
    for a, b in zip(start.T, end.T, strict=True):
        first = np.floor(np.minimum(a, b)) + 1
        counts = np.maximum(np.ceil(np.maximum(a, b)) - first, 0).astype(int)
        owner = np.repeat(lines, counts)
        edge = first[owner] + np.arange(len(owner)) - np.repeat(counts.cumsum() - counts, counts)
        owners.append(owner)
        cuts.append((edge - a[owner]) / (b - a)[owner])
    owner = np.concatenate(owners)
    cut = np.concatenate(cuts)
    order = np.lexsort((cut, owner))
    owner = owner[order]
    cut = cut[order]
    share = np.diff(cut)
    piece = share > 1e-12  # drops the step from one line to the next, and corners that are only touched
    owner = owner[:-1][piece]
    middle = (cut[:-1] + share / 2)[piece]
    return owner, start[owner] + middle[:, None] * (end - start)[owner], share[piece]
