"""Spurs: short straight links that join each node's gate to the graph, so that routes run from node to node."""

from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from infraccs.terrain.land import SEA, SEVERAL

from .ground import Ground

FARTHEST_CELLS = 8
MAX_NEIGHBOURS = 12


class Spur(NamedTuple):
    source: int
    target: int
    cost: float
    country: str


def vertex(node: np.ndarray) -> np.ndarray:
    """Nodes are the graph's vertices below zero. The same function turns a vertex back into its node."""
    return -1 - node


def make_spurs(ground: Ground, gates: np.ndarray, neighbours: np.ndarray, reach: int) -> list[Spur]:
    """From each node to the open cells within `reach`, and straight to those of its `neighbours` that are near."""
    nodes = np.arange(len(gates))
    node, cell = cells_in_sight(ground, gates, reach)
    # A node among barriers may need a longer way out.
    among_barriers = node[ground.surface.obstructed.ravel()[cell]]
    hemmed_in = np.union1d(np.setdiff1d(nodes, node), among_barriers)
    further, further_cell = cells_in_sight(ground, gates[hemmed_in], FARTHEST_CELLS)
    spurs = to_cells(ground, gates, np.r_[node, hemmed_in[further]], np.r_[cell, further_cell])

    _, nearest = KDTree(gates).query(gates, [*range(1, min(MAX_NEIGHBOURS, len(nodes)) + 1)])
    pairs = np.sort(np.column_stack([nodes.repeat(nearest.shape[1]), nearest.ravel()]), axis=1)
    pairs = np.unique(np.concatenate([pairs[pairs[:, 0] != pairs[:, 1]], neighbours]), axis=0)
    pairs = pairs[np.linalg.norm(np.diff(gates[pairs], axis=1)[:, 0], axis=1) <= 2 * reach]
    start = gates[pairs[:, 0]]
    end = gates[pairs[:, 1]]
    pairs = pairs[(ground.picture.costs(start, end) < np.inf) | (start == end).all(axis=1)]
    return spurs + _priced(ground, pairs, gates[pairs[:, 0]], gates[pairs[:, 1]], vertex(pairs[:, 1]))


def cells_in_sight(ground: Ground, places: np.ndarray, reach: int) -> tuple[np.ndarray, np.ndarray]:
    """Pairs of a place's index and an open cell near it whose centre a straight line reaches."""
    grid = ground.surface.grid
    span = np.arange(-reach, reach + 1)
    offsets = np.array([(x, y) for x in span for y in span if x * x + y * y <= max(reach * reach, 2)])
    cells = grid.cells_at(places[:, None] + offsets)
    index, which = np.nonzero(ground.surface.open.ravel()[cells])
    cells = cells[index, which]
    clear = ground.picture.costs(places[index], grid.centres(cells)) < np.inf
    return index[clear], cells[clear]


def to_cells(ground: Ground, gates: np.ndarray, node: np.ndarray, cell: np.ndarray) -> list[Spur]:
    return _priced(ground, np.column_stack([node, node]), gates[node], ground.surface.grid.centres(cell), cell)


def _priced(ground: Ground, ends: np.ndarray, start: np.ndarray, end: np.ndarray, target: np.ndarray) -> list[Spur]:
    if not len(ends):
        return []
    crossed = ground.countries_crossed(shapely.linestrings(np.stack([start, end], axis=1)), ends)
    codes = [SEVERAL if len(countries) > 1 else next(iter(countries), SEA) for countries in crossed]
    costs = ground.surface.effective_km(start, end)
    return list(map(Spur, vertex(ends[:, 0]).tolist(), target.tolist(), costs.tolist(), codes))
