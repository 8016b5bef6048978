"""Builds the candidates from what is in the database, and writes them there."""

from typing import Any

import numpy as np

from infraccs.database.bulk import copy_rows, line
from infraccs.database.connection import Database
from infraccs.database.outputs import Details, Output
from infraccs.database.statements import statements_beside
from infraccs.terrain.storage import read_land, read_surface
from infraccs.wording import counted, some_of

from .choice import choose_routes, parts_of
from .ground import Ground
from .routing import Route, Router
from .spurs import make_spurs
from .triangulation import delaunay_pairs

SQL = statements_beside(__file__)


def write_candidates(db: Database, output_id: int, nodes: Output, surface: Output, graph: Output) -> Details:
    rows = db.execute(SQL["nodes"], {"nodes_id": nodes.id}).fetchall()
    cost_surface, countries = read_surface(db, surface), surface.details["countries"]
    ground = Ground(
        cost_surface,
        read_land(db, surface, cost_surface.grid),
        frozenset(countries) if countries else None,
        np.array([(row.longitude, row.latitude) for row in rows]),
        [row.country for row in rows],
    )
    edges = delaunay_pairs(*ground.degrees.T)
    routes = choose_routes(ground, edges, Router(db, graph.id, ground, make_spurs(ground, edges)))
    copy_rows(
        db,
        "stage.candidates",
        "pipe_id position from_node to_node length_km effective_km countries geom",
        (
            (
                f"p{k}",
                k,
                rows[r.start].node_id,
                rows[r.end].node_id,
                r.length_km,
                r.effective_km,
                sorted(r.countries),
                line(r.degrees),
            )
            for k, r in enumerate(routes, start=1)
        ),
        output_id=output_id,
    )
    mean_km = sum(route.length_km for route in routes) / max(len(routes), 1)
    return {
        "summary": f"{counted(len(routes), 'route')}, {mean_km:.0f} km on average",
        "warnings": _cut_off(rows, routes),
    }


def _cut_off(nodes: list[Any], routes: list[Route]) -> list[str]:
    _, *others = sorted(parts_of(range(len(nodes)), routes).subsets(), key=len, reverse=True)
    names = [f"{nodes[k].node_id} ({nodes[k].name}, {nodes[k].country})" for part in others for k in sorted(part)]
    advice = "Land outside region.countries, or the edge of region.bounds, is in the way."
    return [f"No route joins {some_of(names)} to the other nodes. {advice}"] if names else []
