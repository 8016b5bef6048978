"""Warnings about nodes in barred areas, and about those that barriers cut off."""

from collections.abc import Sequence

import numpy as np
from scipy import ndimage

from infraccs.messages.wording import some_of
from infraccs.settings.routing import Terrain
from infraccs.terrain.drawing import enlarged
from infraccs.terrain.picture import FIRST_LAYER, OUTSIDE_BOUNDS, OUTSIDE_COUNTRIES, WITHOUT_FACTOR

from .choice import parts_of
from .gates import Gates
from .ground import Ground
from .routes import Route
from .spurs import FARTHEST_CELLS, cells_in_sight

RIM_CELLS = 2


def obstacle_warnings(
    ground: Ground, gates: Gates, routes: list[Route], names: Sequence[str], terrain: Terrain
) -> list[str]:
    causes = {FIRST_LAYER + k: f"the barred layer {layer.title}" for k, layer in enumerate(terrain.layers)}
    causes |= {
        WITHOUT_FACTOR: f"ground without data in {terrain.factors}",
        OUTSIDE_COUNTRIES: "land outside region.countries",
        OUTSIDE_BOUNDS: "the edge of region.bounds",
    }
    warnings = []
    for bit, cause in causes.items():
        if inside := [name for name, bits in zip(names, gates.within, strict=False) if bits >> bit & 1]:
            warnings.append(
                f"Inside {cause}: {some_of(inside, 20)}. Pipes leave each by the shortest way out, if one is near."
            )
    parts = [sorted(part) for part in parts_of(range(len(names)), routes).subsets()]
    if len(parts) > 1:
        areas = _areas(ground, gates, parts)
        # The rest of the network is the part with the most open ground.
        order = sorted(range(len(parts)), key=lambda k: (len(areas[k]), len(parts[k])))
        by_cause: dict[str, list[str]] = {}
        for k in order[:-1]:
            bits = 0 if np.isin(areas[k][-1], areas[order[-1]]) else _bars_around(ground, areas[k])
            cause = " and ".join(text for bit, text in causes.items() if bits >> bit & 1) or "candidates.routes"
            by_cause.setdefault(cause, []).extend(names[node] for node in parts[k])
        warnings += [
            f"No route joins {some_of(cut_off, 20)} to the other nodes. In the way: {cause}. "
            "If there is a narrow gap, lower terrain.cell_km."
            for cause, cut_off in by_cause.items()
        ]
    return warnings


def _areas(ground: Ground, gates: Gates, parts: list[list[int]]) -> list[np.ndarray]:
    """The cells that each part's nodes can reach, as flat indices."""
    surface = ground.surface
    # An obstructed cell may or may not let a route through; taking it for closed finds the nearest barrier.
    grid = surface.grid
    label, _ = ndimage.label(surface.open & ~surface.obstructed)
    areas = []
    for part in parts:
        _, cells = cells_in_sight(ground, gates.places[part], FARTHEST_CELLS)
        reached = np.flatnonzero(np.isin(label, np.setdiff1d(label.ravel()[cells], 0)))
        areas.append(np.r_[grid.cells_at(gates.places[part]), reached])
    return areas


def _bars_around(ground: Ground, cells: np.ndarray) -> int:
    grid = ground.surface.grid
    n = ground.surface.grid.detail
    rows, columns = grid.around(grid.centres(cells), RIM_CELLS)
    area = np.zeros((rows.stop - rows.start, columns.stop - columns.start), dtype=bool)
    area[cells // grid.columns - rows.start, cells % grid.columns - columns.start] = True
    rim = enlarged(ndimage.binary_dilation(area, iterations=RIM_CELLS), n)
    bars = ground.picture.bars[rows.start * n : rows.stop * n, columns.start * n : columns.stop * n]
    return int(np.bitwise_or.reduce(bars[rim]))
