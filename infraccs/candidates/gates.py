"""Gates: where each node's routes begin. That is the node itself or, on a barred pixel, the nearest way out."""

from typing import NamedTuple

import numpy as np
import shapely

from infraccs.terrain.picture import OUTSIDE_COUNTRIES

from .ground import Ground
from .spurs import FARTHEST_CELLS, cells_in_sight

MAX_TRIED = 150
FARTHEST_KM = 100


class Gates(NamedTuple):
    """By node. `within` has the bits of the barred areas that it truly stands in, rather than just beside."""

    places: np.ndarray
    within: list[int]


def find_gates(ground: Ground, barriers: dict[int, np.ndarray]) -> Gates:
    """A node without a way out stays its own gate, and gets no route."""
    picture = ground.picture
    places = ground.places.copy()
    trees = {bit: shapely.STRtree(shapes) for bit, shapes in barriers.items()}
    bars = picture.at(picture.bars, places).tolist()
    within = [0] * len(places)
    for node in np.flatnonzero(bars).tolist():
        point = shapely.Point(places[node])
        beside = [bit for bit, tree in trees.items() if not len(tree.query(point, predicate="intersects"))]
        within[node] = bars[node] & ~sum(1 << bit for bit in beside) & ~(1 << OUTSIDE_COUNTRIES)
        # Where exact shapes are known they decide; elsewhere, the way out may cross only the bars that it starts on.
        crossable = bars[node] | 1 << OUTSIDE_COUNTRIES | sum(1 << bit for bit in trees)
        gate = _way_out(ground, node, crossable, [trees[bit] for bit in beside])
        places[node] = places[node] if gate is None else gate
    return Gates(places, within)


def _way_out(ground: Ground, node: int, crossable: int, barriers: list[shapely.STRtree]) -> np.ndarray | None:
    picture = ground.picture
    place = ground.places[node]
    grid = picture.grid
    inner = 0.0
    outer = 2 / picture.grid.detail
    while inner < max(FARTHEST_KM / grid.cell_km, FARTHEST_CELLS):
        rows, columns = grid.pixels.around(place[None] * grid.detail, outer * grid.detail)
        open_pixels = np.argwhere(picture.factor[rows, columns] > 0)[:, ::-1] + (columns.start, rows.start)
        ends = (open_pixels + 0.5) / grid.detail
        distance = np.hypot(*(ends - place).T)
        order = np.argsort(distance, kind="stable")
        order = order[(distance[order] >= inner) & (distance[order] < outer)]
        ends = ends[order[:: 1 + len(order) // MAX_TRIED]]
        ends = ends[np.unique(cells_in_sight(ground, ends, FARTHEST_CELLS // 2)[0])]
        for end in ends:
            stub = shapely.LineString([place, end])
            met = np.bitwise_or.reduce(picture.bars.ravel()[picture.pieces(place[None], end[None])[1]], initial=0)
            if int(met) & ~crossable or any(len(tree.query(stub, predicate="intersects")) for tree in barriers):
                continue
            if not ground.is_barred(*ground.countries_crossed(np.array([stub]), np.array([[node, node]]))):
                return end
        inner = outer
        outer = 1.5 * outer
    return None
