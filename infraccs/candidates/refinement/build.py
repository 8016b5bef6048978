"""The steps from a plan to further candidates."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import shapely

from infraccs.candidates.finder import Finder
from infraccs.candidates.ground import Ground
from infraccs.candidates.own_routes import route_requests
from infraccs.candidates.persistence import write_junctions, write_routes
from infraccs.database.connection import Database
from infraccs.database.outputs import Details
from infraccs.database.statements import statements_beside
from infraccs.messages.wording import counted
from infraccs.model.modes import PIPE
from infraccs.model.problem import Problem
from infraccs.runtime import progress
from infraccs.settings.schema import Settings

from .laying import Laid, Stored, lay
from .moves import improve, skip_passed_nodes
from .sketch import Edge, Rules, Sketch, costs_along
from .weights import Weights

SQL = statements_beside(__file__)


def build_refined(
    db: Database,
    output_id: int,
    base_id: int,
    ground: Ground,
    finder: Callable[..., Finder],
    problem: Problem,
    flows: dict[str, list[float]],
    settings: Settings,
    ends: list[list[int]],
) -> Details:
    """`ground` has the problem's nodes, and `flows` are its plan's, by route. The answer has them redrawn."""
    ids = {"output_id": output_id, "base_id": base_id}
    for table in ("nodes", "candidates", "candidate_km"):
        db.execute(SQL[f"copy_{table}"], ids)
    rows = db.execute(SQL["candidates"], ids).fetchall()
    stored = _stored(ground, problem, rows)
    edges = [
        Edge(*pipe[:3], costs_along(ground.picture, pipe.path), np.array(flows[key]), pipe.is_domestic, ((key, 1),))
        for key, pipe in stored.items()
        if key in flows
    ]
    links = problem.links
    used = np.flatnonzero(
        np.isin(links.pipe_id, [*stored.keys() & flows]) & (links.piece == 1) & (links.effective_km > 0)
    )
    if not len(used):
        return {"summary": "the plan suggests no more routes", "routes": 0}

    progress.status("candidates: redrawing the plan")
    # Real pipes have other prices at sea than on land. Those of the plan's median route stand for all.
    by_price = used[np.argsort(links.fixed_cost[used] / links.effective_km[used], kind="stable")]
    weights = Weights(problem, by_price[len(used) // 2])
    sketch = Sketch(ground, edges, weights, _rules(problem, settings, ends))
    skip_passed_nodes(sketch)
    direct = sketch.edges
    improve(sketch)
    progress.status("candidates: routing what the plan suggests")
    laid = lay(sketch, list(dict.fromkeys([*sketch.edges, *direct])), stored, finder, settings.terrain.straighten)
    if not laid.routes:
        return {"summary": "the plan suggests no more routes", "routes": 0}

    junctions = [k for k, node in enumerate(laid.nodes) if sketch.is_new(node)]
    known = problem.nodes.node_id.tolist()
    node_ids = [known[node] for node in laid.nodes if not sketch.is_new(node)]
    node_ids += write_junctions(db, output_id, laid.ground, junctions, known)
    layers = [layer.title for layer in settings.terrain.layers]
    pipe_ids = write_routes(db, output_id, laid.ground, laid.routes, node_ids, layers, first=len(rows) + 1)
    kept = {key: flow for key, flow in flows.items() if key not in stored}
    return {
        "summary": f"{counted(len(pipe_ids), 'more route')} and {counted(len(junctions), 'junction')}, from the plan",
        "routes": len(laid.routes),
        "flows": kept | _redrawn_flows(sketch, laid, pipe_ids),
    }


def _stored(ground: Ground, problem: Problem, rows: Sequence[Any]) -> dict[str, Stored]:
    """A route that the study forces or dates stays as it is, like existing pipelines and ships."""
    index = {node_id: k for k, node_id in enumerate(problem.nodes.node_id)}
    return {
        row.pipe_id: Stored(
            index[row.from_node],
            index[row.to_node],
            ground.surface.grid.from_degrees(shapely.get_coordinates(shapely.from_wkb(row.wkb))),
            row.effective_km,
            len(row.countries) == 1,
        )
        for row in rows
        if row.mode == PIPE.name and row.first_year is None and row.forced_mtpa is None
    }


def _rules(problem: Problem, settings: Settings, ends: list[list[int]]) -> Rules:
    nodes = problem.nodes
    requests = route_requests(zip(settings.candidates.routes, ends, strict=True), len(nodes))
    beside = defaultdict[int, set[int]](set)
    for pair in zip(problem.links.from_node.tolist(), problem.links.to_node.tolist(), strict=True):
        for node, other in (pair, pair[::-1]):
            if nodes.kind[node] == "junction" and nodes.name[node] is None:
                beside[node].add(other)
    is_early = problem.years < (settings.pipelines.cross_border_from or 0)
    return Rules(is_early, [request.pair for request in requests if request.is_restricted], dict(beside))


def _redrawn_flows(sketch: Sketch, laid: Laid, pipe_ids: list[str]) -> dict[str, list[float]]:
    """An edge that found no route is left out. The solver then finds that these flows are no plan."""
    names = dict(zip(laid.routes, pipe_ids, strict=True))
    flows = dict[str, np.ndarray]()
    for edge in sketch.edges:
        for way, sign in laid.ways.get(edge, ()):
            key = way if isinstance(way, str) else names[way]
            flows[key] = flows.get(key, 0) + sign * edge.flow_mtpa
    return {key: flow.tolist() for key, flow in flows.items()}
