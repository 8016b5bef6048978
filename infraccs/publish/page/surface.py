"""The cost surfaces of runs, as pictures on the page's sheet."""

import base64
import io
import logging
from typing import Any

import numpy as np
from psycopg.errors import InsufficientPrivilege

from infraccs.database.connection import Database
from infraccs.database.outputs import read_output
from infraccs.database.statements import statements_beside
from infraccs.terrain.persistence import read_surface
from infraccs.terrain.surface import Surface

from .plane import Plane

log = logging.getLogger(__name__)
SQL = statements_beside(__file__)

MAX_PIXELS_ACROSS = 900
CHEAP_TO_DEAR = ["#fffdf0", "#e4d9e6", "#bdb4da"]
BARRED = "#7d7d7d"
SHADES = 32


def draw_surfaces(db: Database, run_ids: list[int], plane: Plane) -> dict[int, dict[str, Any]]:
    """By run id. A ready network has none."""
    try:
        with db.transaction():
            ids = dict(db.execute(SQL["surfaces"], {"run_ids": run_ids}).fetchall())
            pictures = {id_: _picture(read_surface(db, read_output(db, id_)), plane) for id_ in set(ids.values())}
    except InsufficientPrivilege:
        log.warning("The page has no cost surface, as this login may read only the report views.")
        return {}
    return {run_id: pictures[id_] for run_id, id_ in ids.items()}


def _picture(surface: Surface, plane: Plane) -> dict[str, Any]:
    from matplotlib.colors import LinearSegmentedColormap, to_rgba
    from matplotlib.image import imsave

    grid = surface.grid
    net = np.stack(np.meshgrid(np.linspace(0, grid.columns, 33), np.linspace(0, grid.rows, 33)), axis=-1)
    corners = plane.to_steps(grid.to_degrees(net)).reshape(-1, 2)
    west, south = corners.min(axis=0)
    east, north = corners.max(axis=0)
    pixel = max(east - west, north - south) / min(MAX_PIXELS_ACROSS, 4 * max(grid.shape))
    x = np.arange(west + pixel / 2, east, pixel)
    y = np.arange(north - pixel / 2, south, -pixel)
    places = grid.from_degrees(plane.to_degrees(np.stack(np.meshgrid(x, y), axis=-1)))
    on_grid = np.asarray(((places >= 0) & (places < (grid.columns, grid.rows))).all(axis=-1))
    cells = grid.cells_at(np.where(on_grid[..., None], places, 0))

    factors = surface.factor[surface.open]
    min_factor, max_factor = (float(factors.min()), float(factors.max())) if factors.size else (1.0, 1.0)
    share = np.log(surface.factor.ravel()[cells].clip(min_factor, max_factor) / min_factor) / (
        np.log(max_factor / min_factor) or 1
    )
    colours = LinearSegmentedColormap.from_list("cost", CHEAP_TO_DEAR, SHADES)(share)
    colours[surface.barred.ravel()[cells]] = to_rgba(BARRED, 0.6)
    colours[~(on_grid & surface.in_region.ravel()[cells])] = 0
    png = io.BytesIO()
    imsave(png, colours, format="png")
    return {
        "url": f"data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}",
        "bounds": [[north - pixel * len(y), west], [north, west + pixel * len(x)]],
        "min_factor": min_factor,
        "max_factor": max_factor,
        "colours": CHEAP_TO_DEAR,
        "barred": BARRED,
    }
