"""Finds routes between the nodes of one ground: gates, spurs, pgRouting and straightening."""

import numpy as np

from infraccs.database.connection import Database
from infraccs.database.outputs import Output
from infraccs.settings.routing import Terrain
from infraccs.terrain.links import REACHES
from infraccs.terrain.persistence import read_barriers
from infraccs.terrain.stage import uses_corridors

from .corridors import CorridorRouter
from .drawn import with_nodes
from .gates import find_gates
from .ground import Ground
from .own_routes import RouteRequest
from .routes import Route, make_routes
from .routing import Router
from .spurs import make_spurs


class Finder:
    """Its `ground` has the points that the requests pass as further nodes. A new finder ends the use of the last."""

    def __init__(
        self,
        db: Database,
        surface: Output,
        graph: Output,
        terrain: Terrain,
        ground: Ground,
        edges: np.ndarray,
        requests: list[RouteRequest],
        through_nodes: bool,
    ) -> None:
        points = np.array([point for request in requests for point in request.settings.via])
        self.ground = with_nodes(ground, points) if len(points) else ground
        self.gates = find_gates(self.ground, read_barriers(db, surface, terrain))
        spurs = make_spurs(self.ground, self.gates.places, edges, REACHES[terrain.neighbours])
        shared = db, graph, self.ground, self.gates.places, spurs, through_nodes
        in_corridors = uses_corridors(surface, terrain)
        self._router = CorridorRouter(*shared, terrain.neighbours) if in_corridors else Router(*shared)
        self._straighten = terrain.straighten

    def __call__(self, pairs: np.ndarray, within: str | None = None) -> list[Route]:
        return make_routes(self.ground, self._router.paths(pairs, within), self._straighten)
