"""What each cost layer does to the pixels."""

from typing import NamedTuple

import numpy as np
import shapely

from infraccs.database.arrays import read_arrays
from infraccs.database.connection import Database
from infraccs.database.statements import statements_beside
from infraccs.geo.bounds import Bounds
from infraccs.geo.grid import MARGIN_CELLS, Grid
from infraccs.settings.routing import CostLayer

from .drawing import burn, burn_barrier, enlarged, read_within
from .relief import slope_degrees

SQL = statements_beside(__file__)


class Effect(NamedTuple):
    """Where a layer applies, and its factor there: one for all, or one for each of those pixels. Below 0 is barred."""

    where: np.ndarray
    factor: np.ndarray | float


def read_shapes(db: Database, output_id: int, layer: CostLayer, grid: Grid, bounds: Bounds) -> np.ndarray:
    """The layer's shapes on the grid, with their buffer."""
    reach = bounds.widened(layer.buffer_km + 4 * MARGIN_CELLS * grid.cell_km)
    _, shapes = read_within(db, SQL["shapes"], output_id, grid, reach)
    shapes = shapes[~shapely.is_empty(shapes)]
    if not layer.buffer_km:
        return shapes
    from_centre = shapely.get_coordinates(shapely.centroid(shapes)) - grid.centre
    stretch = 1 + grid.stretching * (from_centre**2).sum(axis=1)
    return shapely.buffer(shapes, stretch * layer.buffer_km / grid.cell_km, quad_segs=16)


def effect_of(
    db: Database,
    layer: CostLayer,
    output_id: int | None,
    grid: Grid,
    bounds: Bounds,
    elevation_m: np.ndarray,
    sea: np.ndarray,
) -> Effect:
    if output_id is None and layer.steeper_than_deg is not None:
        where = enlarged(slope_degrees(elevation_m, grid.cell_km) > layer.steeper_than_deg, grid.detail) & ~sea
    elif output_id is None:
        where = enlarged(-elevation_m > (layer.deeper_than_m or 0), grid.detail) & sea
    elif layer.classes:
        factor = read_arrays(db, output_id)["factor"]
        return Effect(factor != 1, factor[factor != 1])
    else:
        shapes = read_shapes(db, output_id, layer, grid, bounds)
        where = burn_barrier(shapes, grid) if layer.barred else burn(shapes, grid.shape, detail=grid.detail) > 0
    return Effect(where, layer.factor or -1)
