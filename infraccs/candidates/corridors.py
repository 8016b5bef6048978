"""Routing on a fine grid: pgRouting first on the coarse graph, then on the cells along those paths."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import shapely

from infraccs.database.arrays import read_arrays
from infraccs.database.bulk import copy_arrays
from infraccs.database.connection import Database
from infraccs.database.outputs import Output
from infraccs.runtime import progress
from infraccs.terrain.blocks import Patches, block_side
from infraccs.terrain.drawing import burn, enlarged
from infraccs.terrain.graph_size import check_links
from infraccs.terrain.line_cost import line_costs
from infraccs.terrain.links import count_links, make_links

from .ground import Ground
from .routing import SQL, Paths, Router
from .spurs import Spur, to_cells

# A narrow way may be as good as its estimate, or much worse. The corridor holds the best path for either case.
DOUBTS = (1, 1.5)
REACH_BLOCKS = 0.6
MAX_CELLS_AT_ONCE = 200_000

Pair = tuple[int, int]


class CorridorRouter(Router):
    _in_corridors = True

    def __init__(
        self,
        db: Database,
        graph: Output,
        ground: Ground,
        gates: np.ndarray,
        spurs: list[Spur],
        through_nodes: bool,
        neighbours: int,
    ) -> None:
        super().__init__(db, graph, ground, gates, spurs, through_nodes)
        patches = Patches(**read_arrays(db, graph.id))
        self._neighbours = neighbours
        self._side = block_side(ground.surface.grid)
        self._blocks = patches.main.shape
        self._coarse_spurs = self._to_own_patches(patches) + self._to_nearby_blocks(patches)

    def paths(self, pairs: np.ndarray, within: str | None = None) -> Paths:
        if not len(pairs):
            return {}
        sketches = self._sketch(pairs, within, DOUBTS)
        found = self._refine(sketches, within)
        # Straight links know their countries only roughly. Those between touching patches cannot mislead.
        missed = np.array([pair for pair in sketches if pair not in found])
        return found | self._refine(self._sketch(missed, within, (None,)), within)

    def _sketch(
        self, pairs: np.ndarray, within: str | None, doubts: tuple[float | None, ...]
    ) -> dict[Pair, np.ndarray]:
        """The blocks of each pair's corridor."""
        if not len(pairs):
            return {}
        self._use(self._coarse_spurs, self._graph_links)
        lines = defaultdict(list)
        for doubt in doubts:
            for pair, places in self._ask(pairs, within, self._graph_id, doubt).items():
                lines[pair].append(shapely.LineString(places / self._side))
        return {
            pair: np.flatnonzero(
                burn(shapely.buffer(np.array(own), REACH_BLOCKS, quad_segs=2), self._blocks, touched=True)
            )
            for pair, own in lines.items()
        }

    def _refine(self, sketches: dict[Pair, np.ndarray], within: str | None) -> Paths:
        found: Paths = {}
        for pairs, blocks in self._batches(sketches):
            progress.status(f"candidates: {len(found):,} of {len(sketches):,} routes refined")
            links = self._write_corridor(blocks)
            self._use(self._spurs, links)
            found |= self._ask(np.array(pairs), within, None)
        return found

    def _batches(self, sketches: dict[Pair, np.ndarray]) -> Iterator[tuple[list[Pair], np.ndarray]]:
        """Neighbouring pairs, which share cells, and the blocks of their corridors."""
        strip = 2 * np.sqrt(MAX_CELLS_AT_ONCE)
        middles = {pair: self._gates[list(pair)].mean(axis=0) for pair in sketches}
        pairs = list[Pair]()
        blocks = np.zeros(self._blocks, dtype=bool)
        for pair in sorted(sketches, key=lambda pair: (middles[pair][1] // strip, middles[pair][0])):
            pairs.append(pair)
            blocks.ravel()[sketches[pair]] = True
            if np.count_nonzero(blocks) * self._side**2 > MAX_CELLS_AT_ONCE:
                yield pairs, blocks
                pairs = []
                blocks = np.zeros_like(blocks)
        if pairs:
            yield pairs, blocks

    def _write_corridor(self, blocks: np.ndarray) -> int:
        """Gives the number of its links."""
        surface = self._ground.surface
        side = self._side
        top, left = np.argwhere(blocks).min(axis=0)
        bottom, right = np.argwhere(blocks).max(axis=0) + 1
        rows = slice(top * side, min(bottom * side, surface.grid.rows))
        columns = slice(left * side, min(right * side, surface.grid.columns))
        wanted = enlarged(blocks[top:bottom, left:right], side)[
            : rows.stop - rows.start, : columns.stop - columns.start
        ]
        part = surface.window(rows, columns, wanted)
        count = count_links(part.open, self._neighbours)
        check_links(count, surface.grid.cell_km, in_corridors=True)
        self._db.execute(SQL["clear_corridor"])
        for links in make_links(part, self._neighbours):
            row, column = np.divmod([links.source, links.target], part.grid.columns)
            source, target = (row + rows.start) * surface.grid.columns + column + columns.start
            copy_arrays(self._db, "pg_temp.corridor", links._replace(source=source, target=target).columns())
        return count

    def _to_own_patches(self, patches: Patches) -> list[Spur]:
        """Each spur, carried on to the vertex of its cell's patch."""
        surface = self._ground.surface
        best = dict[tuple[int, int, str], Spur]()
        onto_cells = [spur for spur in self._spurs if spur.target >= 0]
        cells = np.array([spur.target for spur in onto_cells], dtype=int)
        ends = patches.vertex.ravel()[cells]
        onward = surface.factor.ravel()[cells] * surface.grid.lengths_km(*surface.grid.centres(np.array([cells, ends])))
        for spur, end, km in zip(onto_cells, ends.tolist(), onward.tolist(), strict=True):
            longer = spur._replace(target=end, cost=spur.cost + km)
            key = (spur.source, end, spur.country)
            best[key] = min(best.get(key, longer), longer)
        return [*best.values(), *(spur for spur in self._spurs if spur.target < 0)]

    def _to_nearby_blocks(self, patches: Patches) -> list[Spur]:
        surface = self._ground.surface
        span = np.arange(-2, 3)
        column, row = (self._gates // self._side).astype(int).T + 2
        main = np.pad(patches.main, 2, constant_values=-1)[
            row[:, None, None] + span[:, None], column[:, None, None] + span
        ]
        node = np.nonzero(main >= 0)[0]
        cell = main[main >= 0]
        clear = line_costs(surface.view, self._gates[node], surface.grid.centres(cell)) < np.inf
        return to_cells(self._ground, self._gates, node[clear], cell[clear])
