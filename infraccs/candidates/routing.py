"""Paths between nodes, found by pgRouting on `stage.graph`."""

from typing import Any

import numpy as np

from infraccs.database.bulk import copy_rows
from infraccs.database.connection import Database
from infraccs.database.outputs import Output
from infraccs.database.statements import statements_beside
from infraccs.terrain.graph_size import check_links

from .ground import Ground
from .spurs import Spur, vertex

SQL = statements_beside(__file__)

DOMESTIC_MARGIN_KM = 200
TOLL_KM = 1e7  # on each end of a spur at a node: the same for all paths of a pair, but for one through a third node

# The places that a path passes, from gate to gate, by its pair of nodes.
Paths = dict[tuple[int, int], np.ndarray]


class Router:
    """Lives within one transaction, as its temporary tables do.

    Without `through_nodes`, a path passes no other node if it can help it, and so does not depend on which there are.
    """

    _in_corridors = False

    def __init__(
        self, db: Database, graph: Output, ground: Ground, gates: np.ndarray, spurs: list[Spur], through_nodes: bool
    ) -> None:
        self._db = db
        self._graph_id = graph.id
        self._ground = ground
        self._gates = gates
        self._spurs = spurs
        self._graph_links = graph.details["links"]
        self._toll_km = 0 if through_nodes else TOLL_KM
        db.execute(SQL["prepare"])

    def paths(self, pairs: np.ndarray, within: str | None = None) -> Paths:
        """For each pair of nodes that has one; `within` keeps to one country's land and the sea."""
        if len(pairs):
            self._use(self._spurs, self._graph_links)
        return self._ask(pairs, within, self._graph_id)

    def _use(self, spurs: list[Spur], links: int) -> None:
        """`links` is the size of the graph that pgRouting is to load with them."""
        check_links(links + len(spurs), self._ground.surface.grid.cell_km, self._in_corridors)
        self._db.execute(SQL["clear_spurs"])
        tolled = (spur._replace(cost=spur.cost + self._toll_km * (1 + (spur.target < 0))) for spur in spurs)
        copy_rows(self._db, "pg_temp.spurs", "source target cost country", tolled)

    def _ask(self, pairs: np.ndarray, within: str | None, graph_id: int | None, doubt: float | None = 1) -> Paths:
        if not len(pairs):
            return {}
        self._db.execute(SQL["clear_wanted"])
        copy_rows(self._db, "pg_temp.wanted", "source target", vertex(pairs).tolist())
        first, last = self._block_of(within) if within and graph_id else (None, None)
        values: dict[str, Any] = {"graph_id": graph_id, "country": within, "doubt": doubt, "first": first, "last": last}
        rows = self._db.execute(SQL["paths"], values | {"columns": self._ground.surface.grid.columns})
        return {(-1 - row.vertices[0], -1 - row.vertices[-1]): self._places(np.array(row.vertices)) for row in rows}

    def _block_of(self, country: str) -> list[int]:
        """The corner cells of the block that holds a country's land and nodes, with room to go round by sea."""
        ground = self._ground
        grid = ground.surface.grid
        land = grid.centres(np.flatnonzero(ground.surface.country == country.encode()))
        places = np.concatenate([land, ground.places[np.array(ground.country) == country]])
        margin = DOMESTIC_MARGIN_KM / grid.cell_km
        return grid.cells_at(np.array([places.min(axis=0) - margin, places.max(axis=0) + margin])).tolist()

    def _places(self, path: np.ndarray) -> np.ndarray:
        places = self._ground.surface.grid.centres(path)
        places[path < 0] = self._gates[vertex(path[path < 0])]
        return places
