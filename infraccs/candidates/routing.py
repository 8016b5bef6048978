"""Routes between nodes, found by pgRouting on `stage.graph`."""

from dataclasses import dataclass

import numpy as np
import shapely

from infraccs.database.bulk import copy_rows
from infraccs.database.connection import Database
from infraccs.database.statements import statements_beside
from infraccs.geo.projection import distance_km, without_jumps

from .ground import Ground
from .spurs import Spur, vertex

SQL = statements_beside(__file__)

# A line that is straight on the grid bends in longitude and latitude; at this spacing, by a few metres at most.
LONGEST_SEGMENT_KM = 10
DOMESTIC_MARGIN_KM = 200
# Only its own routes may use the spurs of a node on barred land. In an undirected graph, a toll above the cost of
# any detour keeps the others off them.
TOLL_KM = 1e8
# A line of one point is invalid in PostGIS and QGIS, so that between coincident nodes goes 0.1 mm out and back.
NUDGE_DEGREES = 1e-9


@dataclass(frozen=True)
class Route:
    """`countries` are those of its two nodes and of the land that it crosses."""

    start: int
    end: int
    effective_km: float
    length_km: float
    countries: frozenset[str]
    degrees: np.ndarray


class Router:
    """Lives within one transaction, as its temporary tables do."""

    def __init__(self, db: Database, graph_id: int, ground: Ground, spurs: list[Spur]) -> None:
        self._db, self._graph_id, self._ground = db, graph_id, ground
        self._tolled = set(vertex(np.flatnonzero(ground.on_barred_land)).tolist())
        db.execute(SQL["prepare"])
        tolled = (spur._replace(cost=spur.cost + self._toll_km(spur.source, spur.target)) for spur in spurs)
        copy_rows(db, "pg_temp.spurs", "source target cost country", tolled)

    def __call__(self, pairs: np.ndarray, within: str | None = None) -> list[Route]:
        """A route for each pair of nodes that has one; `within` keeps to one country's land and the sea."""
        if not len(pairs):
            return []
        self._db.execute(SQL["clear"])
        copy_rows(self._db, "pg_temp.wanted", "source target", vertex(pairs).tolist())
        first, last = self._block_of(within) if within else (None, None)
        columns = self._ground.surface.grid.columns
        values = {"graph_id": self._graph_id, "country": within, "first": first, "last": last, "columns": columns}
        paths = self._db.execute(SQL["paths"], values).fetchall()
        paths = [path for path in paths if not self._toll_km(*path.vertices[1:-1])]
        costs = [path.cost - self._toll_km(path.vertices[0], path.vertices[-1]) for path in paths]
        return self._routes([np.array(path.vertices) for path in paths], costs)

    def _toll_km(self, *vertices: int) -> float:
        return TOLL_KM * len(self._tolled.intersection(vertices))

    def _block_of(self, country: str) -> list[int]:
        """The corner cells of the block that holds a country's land and nodes, with room to go round by sea."""
        ground = self._ground
        grid = ground.surface.grid
        land = grid.centres(np.flatnonzero(ground.surface.country == country))
        places = np.concatenate([land, ground.places[np.array(ground.country) == country]])
        margin = DOMESTIC_MARGIN_KM / grid.cell_km
        return grid.cells_at(np.array([places.min(axis=0) - margin, places.max(axis=0) + margin])).tolist()

    def _routes(self, paths: list[np.ndarray], costs: list[float]) -> list[Route]:
        if not paths:
            return []
        ground = self._ground
        ends = vertex(np.array([path[[0, -1]] for path in paths]))
        lines = np.array([shapely.linestrings(self._places(path)) for path in paths])
        crossed = ground.countries_crossed(lines, ends)
        routes = []
        for line, (start, end), cost, countries in zip(lines, ends.tolist(), costs, crossed, strict=True):
            degrees = self._in_degrees(line, start, end)
            length_km = float(distance_km(*degrees[:-1].T, *degrees[1:].T).sum())
            if (degrees == degrees[0]).all():
                degrees = degrees[0] + np.array([[0, 0], [NUDGE_DEGREES, 0], [0, 0]])
            countries |= {ground.country[start], ground.country[end]}
            routes.append(Route(start, end, cost, length_km, frozenset(countries), degrees))
        return routes

    def _places(self, path: np.ndarray) -> np.ndarray:
        places = self._ground.surface.grid.centres(path)
        places[path < 0] = self._ground.places[vertex(path[path < 0])]
        return places

    def _in_degrees(self, line: shapely.LineString, start: int, end: int) -> np.ndarray:
        grid = self._ground.surface.grid
        if line.length > 0:
            line = shapely.segmentize(shapely.simplify(line, 1e-9), LONGEST_SEGMENT_KM / grid.cell_km)
        degrees = grid.to_degrees(shapely.get_coordinates(line))
        degrees[[0, -1]] = self._ground.degrees[[start, end]]  # to the last digit, so that GIS tools see them meet
        return without_jumps(degrees)
