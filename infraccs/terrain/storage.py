"""The cost surface and its graph, to and from the database."""

import numpy as np

from infraccs import progress
from infraccs.database.arrays import read_arrays, write_arrays
from infraccs.database.bulk import copy_arrays, geometries
from infraccs.database.connection import Database
from infraccs.database.outputs import Details, Output
from infraccs.database.statements import statements_beside
from infraccs.geo.bounds import Bounds
from infraccs.geo.grid import Grid
from infraccs.geo.projection import without_jumps
from infraccs.load.study import Scenario

from .land import Land
from .links import make_links
from .surface import Surface, make_surface

SQL = statements_beside(__file__)

# Coasts differ a little from map to map, so a few cells of land without a height are no cause for a warning.
TOLERATED_SHARE_WITHOUT_HEIGHT = 0.02


def write_surface(db: Database, output_id: int, scenario: Scenario) -> Details:
    settings, borders_id = scenario.settings, scenario.maps["region.borders"]
    grid = Grid.covering(scenario.bounds, settings.terrain.cell_km)
    land = Land.read(db, borders_id, grid, scenario.bounds)
    elevation_m = read_arrays(db, scenario.maps["terrain.elevation"])["elevation_m"]
    surface = make_surface(land, scenario.bounds, elevation_m, settings.region.countries, settings.terrain)
    write_arrays(db, output_id, **{name: values for name, values in vars(surface).items() if name != "grid"})

    unknown = np.isnan(elevation_m[surface.open & land.under_centres()])
    warnings = []
    if unknown.sum() > TOLERATED_SHARE_WITHOUT_HEIGHT * unknown.size:
        warnings.append(f"terrain.elevation has no height for {unknown.mean():.0%} of the land, which counts as flat")
    return {
        "summary": f"{surface.open.sum():,} open cells of {grid.cell_km:g} km",
        "warnings": warnings,
        "bounds": scenario.bounds,
        "cell_km": grid.cell_km,
        "borders_id": borders_id,
        "countries": settings.region.countries,
    }


def read_surface(db: Database, surface: Output) -> Surface:
    grid = Grid.covering(Bounds(*surface.details["bounds"]), surface.details["cell_km"])
    return Surface(grid, **read_arrays(db, surface.id))


def read_land(db: Database, surface: Output, grid: Grid) -> Land:
    return Land.read(db, surface.details["borders_id"], grid, Bounds(*surface.details["bounds"]))


def write_graph(db: Database, output_id: int, surface: Surface) -> Details:
    grid = surface.grid
    _write_cells(db, output_id, surface)
    centres, count = grid.to_degrees(grid.centres()).reshape(-1, 2), 0
    for links in make_links(surface):
        size = len(links.source)
        columns: dict[str, np.ndarray] = {
            "output_id": np.full(size, output_id, dtype=np.int32),
            "link_id": np.arange(count, count + size, dtype=np.int64) + 1,
            "source": links.source.astype(np.int32),
            "target": links.target.astype(np.int32),
            "cost": links.effective_km,
            "country": links.country,
            "geom": geometries(without_jumps(np.stack([centres[links.source], centres[links.target]], axis=1))),
        }
        copy_arrays(db, "stage.graph", columns)
        count += size
        progress.status(f"graph: {count:,} links")
    db.execute(SQL["index"])
    return {"summary": f"{count:,} links"}


def _write_cells(db: Database, output_id: int, surface: Surface) -> None:
    grid, cells = surface.grid, np.flatnonzero(surface.in_region)
    corners = grid.to_degrees(np.stack(np.meshgrid(np.arange(grid.columns + 1), np.arange(grid.rows + 1)), axis=-1))
    row, column = np.divmod(cells[:, None], grid.columns)
    rings = corners[row + np.array([0, 1, 1, 0, 0]), column + np.array([0, 0, 1, 1, 0])]
    columns = {
        "output_id": np.full(len(cells), output_id, dtype=np.int32),
        "cell_id": cells.astype(np.int32),
        "factor": surface.factor.ravel()[cells],
        "barred": surface.barred.ravel()[cells],
        "geom": geometries(without_jumps(rings), polygons=True),
    }
    copy_arrays(db, "stage.cost_surface", columns)
