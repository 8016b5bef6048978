"""The sea as a graph, and the shortest ways over it by pgRouting. No line touches a pixel that holds any land."""

import math
from collections.abc import Collection, Sequence

import numpy as np
from scipy import ndimage, sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from infraccs.candidates.ground import Ground
from infraccs.database.bulk import copy_arrays
from infraccs.database.connection import Database
from infraccs.database.statements import statements_beside
from infraccs.terrain.line_cost import View, line_costs
from infraccs.terrain.picture import OUTSIDE_BOUNDS
from infraccs.terrain.straightening import straightened

SQL = statements_beside(__file__)

MAX_BLOCKS = 100_000
# Water that is smaller than both is a lagoon, or a gap in the map.
MIN_SEA_KM2 = 2000
MIN_SEA_SHARE = 0.1
STEPS = [(0, 1), (1, -1), (1, 0), (1, 1), (1, -2), (1, 2), (2, -1), (2, 1)]  # within 2.8% of any direction


class Sea:
    """Each block of pixels has a vertex in its most open water, so that straits narrower than a block stay open."""

    def __init__(self, db: Database, ground: Ground) -> None:
        self._db = db
        grid = ground.picture.grid
        self._grid = grid
        water = ~ground.land.touched_by_others(()) & (ground.picture.bars >> OUTSIDE_BOUNDS & 1 == 0)
        self._view = View.of(np.where(water, 1, -1).astype(np.float32), grid, grid.detail)
        side = max(math.ceil(math.sqrt(water.size / MAX_BLOCKS)), 3)
        number, self._places = _vertices(water, side, grid.detail)

        padded = np.pad(number, 2, constant_values=-1)
        beside = [np.roll(padded, (-down, -across), axis=(0, 1)) for down, across in STEPS]
        pairs = np.vstack([np.column_stack([padded.ravel(), other.ravel()]) for other in beside])
        pairs = pairs[(pairs >= 0).all(axis=1)]
        costs = line_costs(self._view, *self._places[pairs.T])
        source, target = pairs[costs < np.inf].T.astype(np.int32)
        costs = costs[costs < np.inf]
        db.execute(SQL["prepare"])
        copy_arrays(db, "pg_temp.sea", {"source": source, "target": target, "cost": costs})

        graph = sparse.csr_array((costs, (source, target)), shape=(len(self._places),) * 2)
        self.basin = connected_components(graph, directed=False)[1]  # by vertex
        km2 = np.bincount(self.basin)[self.basin] * (side * grid.pixels.cell_km) ** 2
        self._open = np.flatnonzero(km2 >= min(MIN_SEA_KM2, MIN_SEA_SHARE * km2.max(initial=0)))
        self._index = KDTree(self._places[self._open])

    def berth(self, place: np.ndarray) -> tuple[int, np.ndarray] | None:
        """The nearest vertex, and the point nearest to the place that a ship reaches straight from it."""
        if not len(self._open):
            return None
        vertex = int(self._open[self._index.query(place)[1]])
        start = self._places[vertex]
        stops = np.linspace(start, place, 2 + int(2 * self._grid.detail * np.hypot(*(place - start))))
        return vertex, stops[np.flatnonzero(line_costs(self._view, start, stops) < np.inf)[-1]]

    def distances(self, vertices: Sequence[int]) -> np.ndarray:
        """Between every two, in cells along the graph; infinite where the sea does not join them."""
        distinct, index = np.unique(vertices, return_inverse=True)
        cells = np.where(np.eye(len(distinct), dtype=bool), 0, np.inf)
        rows = np.array(self._db.execute(SQL["distances"], {"vertices": distinct.tolist()}).fetchall()).reshape(-1, 3)
        cells[*np.searchsorted(distinct, rows[:, :2].T)] = rows[:, 2]
        return cells[np.ix_(index, index)]

    def paths(self, pairs: Collection[tuple[int, int]]) -> dict[tuple[int, int], np.ndarray]:
        """The places on the way, for each pair of vertices that the sea joins."""
        rows = self._db.execute(SQL["paths"], {"sources": [a for a, _ in pairs], "targets": [b for _, b in pairs]})
        found = {(way[0], way[-1]): self._places[way] for (way,) in rows}
        return found | {(a, b): self._places[[a]] for a, b in pairs if a == b}

    def straightened(self, path: np.ndarray) -> np.ndarray:
        return straightened(self._view, path)

    def length_km(self, path: np.ndarray) -> float:
        return float(self._grid.lengths_km(path[:-1], path[1:]).sum())


def _vertices(water: np.ndarray, side: int, detail: int) -> tuple[np.ndarray, np.ndarray]:
    """By block, the number of its vertex or -1; and the vertices' places."""
    water = np.pad(water, [(0, -length % side) for length in water.shape])
    rows, columns = (length // side for length in water.shape)
    openness = np.minimum(ndimage.distance_transform_cdt(water), side).astype(np.float32)
    by_block = openness.reshape(rows, side, columns, side).swapaxes(1, 2).reshape(rows, columns, -1)
    off_centre = np.hypot(*(np.indices((side, side)) - (side - 1) / 2)).ravel() / side
    down, across = np.divmod((by_block - off_centre.astype(np.float32)).argmax(axis=2), side)
    row, column = np.nonzero(by_block.any(axis=2))
    number = np.full((rows, columns), -1)
    number[row, column] = np.arange(len(row))
    pixels = np.column_stack([column * side + across[row, column], row * side + down[row, column]])
    return number, (pixels + 0.5) / detail
