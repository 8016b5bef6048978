"""Spurs: short straight links that join each node to the graph, so that routes run from node to node."""

from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from infraccs.terrain.land import SEA, SEVERAL

from .ground import HOME_CELLS, Ground

REACH_CELLS = 3
MOST_NEIGHBOURS = 12


class Spur(NamedTuple):
    source: int
    target: int
    cost: float
    country: str


def vertex(node: np.ndarray) -> np.ndarray:
    """Nodes are the graph's vertices below zero. The same function turns a vertex back into its node."""
    return -1 - node


def make_spurs(ground: Ground, neighbours: np.ndarray) -> list[Spur]:
    """From each node to the open cells around it, and straight to those of its `neighbours` that are near."""
    nodes = np.arange(len(ground.places))
    spurs = _to_cells(ground, nodes, REACH_CELLS)
    # A node in a narrow strip between barred land and the sea may need a longer way out.
    linked = vertex(np.array([spur.source for spur in spurs], dtype=int))
    spurs += _to_cells(ground, np.setdiff1d(nodes, linked), 2 * HOME_CELLS)

    _, nearest = KDTree(ground.places).query(ground.places, [*range(1, min(MOST_NEIGHBOURS, len(nodes)) + 1)])
    pairs = np.sort(np.column_stack([nodes.repeat(nearest.shape[1]), nearest.ravel()]), axis=1)
    pairs = np.unique(np.concatenate([pairs[pairs[:, 0] != pairs[:, 1]], neighbours]), axis=0)
    pairs = pairs[np.linalg.norm(np.diff(ground.places[pairs], axis=1)[:, 0], axis=1) <= 2 * REACH_CELLS]
    return spurs + _priced(ground, pairs, vertex(pairs[:, 1]), ground.places[pairs[:, 1]])


def _to_cells(ground: Ground, nodes: np.ndarray, reach: int) -> list[Spur]:
    grid = ground.surface.grid
    span = np.arange(-reach, reach + 1)
    offsets = np.array([(x, y) for x in span for y in span if x * x + y * y <= reach * reach])
    around = (ground.places[nodes, None] + offsets).reshape(-1, 2)
    node, cell = np.unique(np.column_stack([nodes.repeat(len(offsets)), grid.cells_at(around)]), axis=0).T
    is_open = ground.surface.open.ravel()[cell]
    node, cell = node[is_open], cell[is_open]
    return _priced(ground, np.column_stack([node, node]), cell, grid.centres(cell))


def _priced(ground: Ground, ends: np.ndarray, target: np.ndarray, end: np.ndarray) -> list[Spur]:
    if not len(ends):
        return []
    start = ground.places[ends[:, 0]]
    crossed = ground.countries_crossed(shapely.linestrings(np.stack([start, end], axis=1)), ends)
    costs = ground.surface.effective_km(start, end)
    return [
        Spur(a, b, cost, SEVERAL if len(countries) > 1 else next(iter(countries), SEA))
        for a, b, cost, countries in zip(
            vertex(ends[:, 0]).tolist(), target.tolist(), costs.tolist(), crossed, strict=True
        )
        if not ground.is_barred(countries)
    ]
