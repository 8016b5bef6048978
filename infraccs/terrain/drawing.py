"""Shapes from the database, in a grid's coordinates and on its cells."""

from typing import Any

import numpy as np
import shapely
from affine import Affine
from psycopg.sql import SQL
from rasterio.features import rasterize

from infraccs.database.connection import Database
from infraccs.geo.bounds import Bounds
from infraccs.geo.grid import Grid

# An edge is straight in longitude and latitude, so it is cut this fine before it is projected.
LONGEST_EDGE_DEGREES = 0.05
# In cells. Covers what projecting shifts, so that a route beside a barrier is beside it in any program.
CLEARANCE = 0.002


def read_within(db: Database, query: SQL, output_id: int, grid: Grid, bounds: Bounds) -> tuple[list[Any], np.ndarray]:
    """The query's rows, and the valid shape of each."""
    rows = []
    for box in bounds.boxes():
        values = {"output_id": output_id, "box": [float(edge) for edge in box], "longest": LONGEST_EDGE_DEGREES}
        rows += db.execute(query, values, binary=True).fetchall()
    shapes = shapely.transform(shapely.from_wkb([row.wkb for row in rows]), grid.from_degrees)
    return rows, shapely.make_valid(shapes, method="structure", keep_collapsed=False)


def burn(
    shapes: np.ndarray, size: tuple[int, int], values: Any = 1, detail: int = 1, touched: bool = False
) -> np.ndarray:
    """The value of the last shape on each pixel's centre, or on any part of it, with `detail` pixels across a cell."""
    kind = np.min_scalar_type(np.max(values, initial=1))
    shape = (size[0] * detail, size[1] * detail)
    drawn = ~shapely.is_empty(shapes)
    if not drawn.any():
        return np.zeros(shape, dtype=kind)
    # Rasterio takes the identity for "no transform", so the shapes and the grid are both doubled.
    doubled = shapely.transform(shapes[drawn], lambda xy: 2 * detail * xy)
    pairs = zip(doubled, np.broadcast_to(values, len(shapes))[drawn].tolist(), strict=True)
    return rasterize(pairs, shape, transform=Affine.scale(2), all_touched=touched, dtype=kind)


def burn_barrier(shapes: np.ndarray, grid: Grid) -> np.ndarray:
    """The pixels that hold any part of the shapes, however thin."""
    return burn(shapely.buffer(shapes, CLEARANCE, quad_segs=1), grid.shape, detail=grid.detail, touched=True) > 0


def enlarged(cells: np.ndarray, times: int) -> np.ndarray:
    return cells.repeat(times, axis=1).repeat(times, axis=0)


def by_block(combine: np.ufunc, values: np.ndarray, side: int) -> np.ndarray:
    """The values combined over square blocks. Those at the far edges may be smaller."""
    starts = [np.arange(0, length, side) for length in values.shape]
    return combine.reduceat(combine.reduceat(values, starts[1], axis=1), starts[0], axis=0)
