"""Draws the terrain from what is in the database, and keeps it there."""

import numpy as np

from infraccs.database.arrays import read_arrays, write_arrays
from infraccs.database.connection import Database
from infraccs.database.outputs import Details, Output
from infraccs.geo.bounds import Bounds
from infraccs.geo.grid import Grid
from infraccs.load.layers import FACTORS_KEY, layer_key
from infraccs.load.study import Scenario
from infraccs.runtime import progress
from infraccs.settings.routing import Terrain

from .drawing import enlarged
from .land import Land
from .layers import Effect, effect_of, read_shapes
from .picture import FIRST_LAYER, OUTSIDE_BOUNDS, OUTSIDE_COUNTRIES, WITHOUT_FACTOR, Picture
from .relief import mountains
from .surface import Surface, within

# Coasts differ a little from map to map, so a few cells of land without a height are no cause for a warning.
TOLERATED_SHARE_WITHOUT_HEIGHT = 0.02
OF_CELLS = ["factor", "barred", "in_region", "country", "obstructed"]
OF_PIXELS = ["factor", "owner", "marks", "bars"]


def write_surface(db: Database, output_id: int, scenario: Scenario) -> Details:
    settings = scenario.settings
    terrain = scenario.settings.terrain
    maps = scenario.maps
    grid = Grid.covering(scenario.bounds, terrain.cell_km)
    land = Land.read(db, maps["region.borders"], grid, scenario.bounds)
    elevation_m = read_arrays(db, maps["terrain.elevation"])["elevation_m"]
    in_region = within(grid, scenario.bounds.widened(grid.cell_km))

    high = enlarged(mountains(elevation_m, grid.cell_km, terrain), grid.detail)
    picture = Picture.plain(grid, land.under_pixels(), high, terrain)
    if terrain.factors:
        own = read_arrays(db, maps[FACTORS_KEY])["factor"]
        np.abs(own, out=picture.factor)
        picture.apply(WITHOUT_FACTOR, Effect(own < 0, -1))
    warnings = _apply_layers(db, picture, scenario, elevation_m)
    picture.apply(OUTSIDE_BOUNDS, Effect(enlarged(~in_region, grid.detail), -1))
    if settings.region.countries:
        picture.apply(OUTSIDE_COUNTRIES, Effect(land.touched_by_others(settings.region.countries), -1))

    surface = Surface.of(picture, in_region, land.touching())
    write_arrays(db, output_id, **{name: getattr(surface, name) for name in OF_CELLS})
    write_arrays(db, output_id, **{f"pixel {name}": getattr(picture, name) for name in OF_PIXELS})
    middles = slice(grid.detail // 2, None, grid.detail)
    unknown = np.isnan(elevation_m[surface.open & (picture.owner[middles, middles] > 0)])
    if unknown.sum() > TOLERATED_SHARE_WITHOUT_HEIGHT * unknown.size:
        warnings.append(f"terrain.elevation has no height for {unknown.mean():.0%} of the land, which counts as flat")
    return {
        "summary": f"{surface.open.sum():,} open cells of {grid.cell_km:g} km",
        "warnings": warnings,
        "open_cells": int(surface.open.sum()),
        "bounds": scenario.bounds,
        "cell_km": grid.cell_km,
        "maps": maps,
        "countries": settings.region.countries,
    }


def _apply_layers(db: Database, picture: Picture, scenario: Scenario, elevation_m: np.ndarray) -> list[str]:
    """Gives any warnings."""
    warnings = []
    pixel_km = picture.grid.pixels.cell_km
    for index, layer in enumerate(scenario.settings.terrain.layers):
        progress.status(f"surface: {layer.title}")
        output_id = scenario.maps.get(layer_key(index))
        effect = effect_of(db, layer, output_id, picture.grid, scenario.bounds, elevation_m, picture.owner == 0)
        picture.apply(FIRST_LAYER + index, effect)
        if not effect.where.any():
            warnings.append(f"The layer {layer.title} covers nothing of the region, so it has no effect.")
        elif layer.factor and 0 < 2 * layer.buffer_km < pixel_km:
            warnings.append(
                f"The layer {layer.title} has a buffer_km of less than half a pixel of {pixel_km:.3g} km, so its lines "
                "and points are drawn with gaps. Raise it, or lower terrain.cell_km."
            )
    return warnings


def _grid(surface: Output) -> Grid:
    return Grid.covering(Bounds(*surface.details["bounds"]), surface.details["cell_km"])


def read_surface(db: Database, surface: Output, for_corridors: bool = False) -> Surface:
    stored = Surface(_grid(surface), **read_arrays(db, surface.id, OF_CELLS))
    return stored.in_whole_cells() if for_corridors else stored


def read_picture(db: Database, surface: Output) -> Picture:
    arrays = read_arrays(db, surface.id, [f"pixel {name}" for name in OF_PIXELS])
    return Picture(_grid(surface), *(arrays[f"pixel {name}"] for name in OF_PIXELS))


def read_land(db: Database, surface: Output) -> Land:
    return Land.read(db, surface.details["maps"]["region.borders"], _grid(surface), Bounds(*surface.details["bounds"]))


def read_barriers(db: Database, surface: Output, terrain: Terrain) -> dict[int, np.ndarray]:
    """The exact shapes of the barred layers that have some, by their bit."""
    maps = surface.details["maps"]
    bounds = Bounds(*surface.details["bounds"])
    return {
        FIRST_LAYER + index: read_shapes(db, maps[layer_key(index)], layer, _grid(surface), bounds)
        for index, layer in enumerate(terrain.layers)
        if layer.barred and layer.file
    }
