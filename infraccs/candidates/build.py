"""The steps from nodes to candidates."""

from collections.abc import Callable
from functools import partial

import numpy as np

from infraccs.database.connection import Database
from infraccs.database.outputs import Details, Output
from infraccs.messages.wording import counted
from infraccs.runtime import progress
from infraccs.settings.routing import Hub, OwnRoute
from infraccs.settings.schema import Settings
from infraccs.terrain.stage import uses_corridors

from .choice import choose_routes
from .finder import Finder
from .gates import Gates
from .ground import Ground
from .junctions import add_junctions
from .obstacles import obstacle_warnings
from .optional_nodes import option_edges, option_routes
from .own_routes import route_requests, with_own_places, with_own_routes
from .persistence import Berth, Link, read_ground, read_lines, write_candidates
from .reuse import lay_existing
from .routes import Route
from .ships.lanes import ship_links, summary_of
from .ships.ports import find_calls
from .ships.sea import Sea
from .triangulation import delaunay_pairs


def build_candidates(
    db: Database,
    output_id: int,
    nodes: Output,
    surface: Output,
    graph: Output,
    settings: Settings,
    ends: list[list[int]],
    existing: Output | None,
) -> Details:
    terrain = settings.terrain
    own = settings.candidates
    plain, rows = read_ground(db, nodes, surface, uses_corridors(surface, terrain))
    given = len(rows)
    names = [f"{row.node_id} ({row.name}, {row.country})" for row in rows]
    first_port = given + len(own.hubs) + len(own.landfalls)

    sea = Sea(db, plain) if settings.ships.in_use else None
    calls, of_ships = find_calls(plain, rows, sea, settings.ships) if sea else ([], [])
    ports = [call.at for call in calls if isinstance(call.at, Hub)]
    own = own.model_copy(update={"landfalls": [*own.landfalls, *ports]})
    ground = with_own_places(plain, own)
    at_ports = range(first_port, len(ground.country))
    reuse = lay_existing(ground, read_lines(db, existing), given)
    ground = reuse.ground
    hubs = [*(hub.name for hub in (*own.hubs, *own.landfalls)), *reuse.names]
    count = len(ground.country)

    own_routes = list(zip(own.routes, ends, strict=True))
    finder = partial(Finder, db, surface, graph, terrain)
    of_given, of_options, gates = _find_routes(finder, plain, ground, reuse.tie_ins, own_routes)
    routes = of_given + of_options
    warnings = obstacle_warnings(ground, gates, routes, [*names, *hubs], terrain)
    mean_km = np.mean([route.length_km for route in routes] or 0)
    summary = f"{counted(len(routes), 'route')}, {mean_km:.0f} km on average"

    if own.junctions:
        progress.status("candidates: junctions")
        restricted = [request.pair for request in route_requests(own_routes, count) if request.is_restricted]
        usable = of_given + [route for route in of_options if max(route.start, route.end) >= given]
        ground, more = add_junctions(ground, given, range(given, first_port), usable, restricted, terrain.straighten)
        routes += more
        summary += f"; {len(more):,} more by {counted(len(ground.country) - count, 'junction')}" if more else ""

    berths = list[Berth]()
    links = list[Link]()
    if sea:
        progress.status("candidates: ships")
        berths, links = ship_links(ground, sea, calls, at_ports)

    layers = [layer.title for layer in terrain.layers]
    given_ids = [row.node_id for row in rows]
    write_candidates(db, output_id, ground, given_ids, hubs, routes, layers, berths, [*reuse.stretches, *links])
    summary += reuse.summary + summary_of(berths, links)
    return {"summary": summary, "warnings": [*reuse.warnings, *warnings, *of_ships]}


def _find_routes(
    finder: Callable[..., Finder],
    plain: Ground,
    ground: Ground,
    tie_ins: list[tuple[int, int]],
    own_routes: list[tuple[OwnRoute, list[int]]],
) -> tuple[list[Route], list[Route], Gates]:
    """The routes between the given nodes of `plain`, those that the optional nodes of `ground` add, and the gates.

    The given nodes are routed alone first, so that no option changes or removes a candidate between them.
    """
    given = len(plain.country)
    forbidden = {frozenset(pair) for route, pair in own_routes if route.forbid}

    edges = delaunay_pairs(*plain.degrees.T)
    requests = route_requests([(route, pair) for route, pair in own_routes if max(pair) < given], given)
    find = finder(plain, edges, requests, through_nodes=True)
    found = choose_routes(plain, edges, find, forbidden)
    of_given = with_own_routes(find.ground, found, requests, find)

    edges = option_edges(ground, given, tie_ins, of_given)
    if not len(edges):
        return of_given, [], find.gates
    requests = route_requests([(route, pair) for route, pair in own_routes if max(pair) >= given], len(ground.country))
    find = finder(ground, edges, requests, through_nodes=False)
    found = option_routes(ground, given, edges, of_given, find, forbidden)
    return of_given, with_own_routes(find.ground, found, requests, find), find.gates
