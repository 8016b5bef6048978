"""Takes the candidates from the study's own file, in place of routing."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from infraccs.database.connection import Database
from infraccs.database.outputs import Details, Output
from infraccs.errors import InputError
from infraccs.geo.projection import distance_km
from infraccs.messages.wording import counted, some_of
from infraccs.settings.routing import Hub
from infraccs.settings.schema import Settings
from infraccs.settings.transport import Ships

from .coincidence import SAME_SPOT_KM, first_on_spot, nearest_on_spot
from .drawn import as_route, in_bounds, with_ends
from .ground import Ground
from .names import Site
from .persistence import Berth, Line, Link, read_ground, read_lines, write_candidates
from .reuse import lay_existing
from .routes import Route
from .ships.lanes import ship_links, summary_of
from .ships.ports import OWN_QUAY_KM, find_calls
from .ships.sea import Sea

_KEY = "candidates.file"


def take_candidates(
    db: Database,
    output_id: int,
    nodes: Output,
    surface: Output,
    file: Output,
    existing: Output | None,
    sites: list[Site],
    settings: Settings,
) -> Details:
    ground, rows = read_ground(db, nodes, surface, for_corridors=False)
    lines, warnings = _within_bounds(ground, read_lines(db, file))
    # A node's own place counts too, so that a project, or the candidates of an earlier run, can be met.
    anchors = [*sites, *(Site(k, row.longitude, row.latitude) for k, row in enumerate(rows))]
    ground, ends = _with_junctions(ground, lines, anchors, settings)
    routes = [
        replace(as_route(ground, (a, b), line.degrees, line.effective_km), first_year=line.first_year)
        for line, (a, b) in zip(lines, ends.tolist(), strict=True)
        if a != b
    ]
    summary = (
        f"{counted(len(routes), 'route')} of the file, with {counted(len(ground.country) - len(rows), 'junction')}"
    )
    hubs: list[str | None] = [None] * (len(ground.country) - len(rows))
    reuse = lay_existing(ground, read_lines(db, existing), len(ground.country), farthest_tie_in_km=0)
    ground = reuse.ground
    hubs = [*hubs, *reuse.names]
    berths, links, of_ships = _ships(db, ground, rows, settings.ships)
    links = [*reuse.stretches, *links]
    linked = [node for link in links for node in (link.start, link.end)]
    warnings += [*_doubts(ground, lines, ends, rows, linked), *reuse.warnings, *of_ships]
    routes += _on_one_spot(ground, anchors)
    warnings += _unreached(rows, [*routes, *links])
    layers = [layer.title for layer in settings.terrain.layers]
    write_candidates(db, output_id, ground, [row.node_id for row in rows], hubs, routes, layers, berths, links)
    return {"summary": summary + reuse.summary + summary_of(berths, links), "warnings": warnings}


def _ships(
    db: Database, ground: Ground, nodes: Sequence[Any], ships: Ships
) -> tuple[list[Berth], list[Link], list[str]]:
    """No pipe is routed to a port, so each must be at a node."""
    if not ships.in_use:
        return [], [], []
    sea = Sea(db, ground)
    calls, warnings = find_calls(
        ground, nodes, sea, ships.model_copy(update={"coast_km": min(ships.reach_km, OWN_QUAY_KM)})
    )
    at_ports = []
    for port in (call.at for call in calls if isinstance(call.at, Hub)):
        [node] = nearest_on_spot(ground.degrees, np.array([[port.longitude, port.latitude]])).tolist()
        if node < 0:
            raise InputError(
                f"ships.ports: no site or end of a line is within {1000 * SAME_SPOT_KM:g} m of {port.name!r}. "
                f"With {_KEY} nothing is routed, so draw a line to the port in that file."
            )
        at_ports.append(node)
    return *ship_links(ground, sea, calls, at_ports), warnings


def _within_bounds(ground: Ground, lines: list[Line]) -> tuple[list[Line], list[str]]:
    inside = [in_bounds(ground, line.degrees).all() for line in lines]
    if not any(inside):
        raise InputError(f"{_KEY}: no line lies within region.bounds. Check both, and the file's coordinate system.")
    outside = [line.name for line, is_inside in zip(lines, inside, strict=True) if not is_inside]
    warning = f"{_KEY}: left out {counted(len(outside), 'line')} not within region.bounds: {some_of(outside)}."
    return [line for line, is_inside in zip(lines, inside, strict=True) if is_inside], [warning] * bool(outside)


def _with_junctions(
    ground: Ground, lines: Sequence[Line], anchors: Sequence[Site], settings: Settings
) -> tuple[Ground, np.ndarray]:
    """The ground with a junction on each spot where lines end and no site is, and each line's two nodes."""
    tips = np.vstack([line.degrees[[0, -1]] for line in lines])
    anchor = nearest_on_spot(np.array([site[1:] for site in anchors]), tips)
    if (anchor < 0).all():
        raise InputError(
            f"{_KEY}: no line of {settings.candidates.file} ends within {1000 * SAME_SPOT_KM:g} m of a site. Snap the "
            "ends to the sites, and check the file's coordinate system and the order of longitude and latitude."
        )
    return with_ends(ground, tips, np.where(anchor < 0, -1, np.array([site.node for site in anchors])[anchor]))


def _on_one_spot(ground: Ground, anchors: Sequence[Site]) -> list[Route]:
    """Pipes of no length and no cost between the nodes whose sites share a spot."""
    degrees = np.array([site[1:] for site in anchors])
    pairs = {
        (min(site.node, anchors[first].node), max(site.node, anchors[first].node)): degrees[[first, first]]
        for site, first in zip(anchors, first_on_spot(degrees), strict=True)
    }
    return [as_route(ground, (a, b), spot) for (a, b), spot in sorted(pairs.items()) if a != b]


def _doubts(
    ground: Ground, lines: Sequence[Line], ends: np.ndarray, nodes: Sequence[Any], linked: Sequence[int]
) -> Iterator[str]:
    tips = np.array([line.degrees[[0, -1]] for line in lines])
    names = np.array([line.name for line in lines])
    loops = ends[:, 0] == ends[:, 1]
    if loops.any():
        yield f"{_KEY}: left out {counted(loops.sum(), 'line')} with both ends in one node: {some_of([*names[loops]])}."
    if (distance_km(*tips.T, *ground.degrees[ends].T) > 10 * SAME_SPOT_KM).any():
        yield (
            f"{_KEY}: clustering or a project has moved nodes away from the sites where lines end, and the lines' "
            "lengths do not count that. To keep every site in its place, set clustering.max_rms_km = 0."
        )
    dead = (ends >= len(nodes)) & (np.bincount(ends.ravel())[ends] == 1) & ~np.isin(ends, linked)
    if dead.any():
        listed = [f"{names[k]} at {tips[k, end, 0]:.4f}, {tips[k, end, 1]:.4f}" for k, end in np.argwhere(dead)]
        yield (
            f"{_KEY}: {counted(len(listed), 'end')} of lines meet no site and no other end: {some_of(listed, 4)}. "
            f"Lines join only at their ends, within {1000 * SAME_SPOT_KM:g} m."
        )


def _unreached(nodes: Sequence[Any], routes: Sequence[Route | Link]) -> Iterator[str]:
    reached = {node for route in routes for node in (route.start, route.end)}
    if names := [f"{node.name} ({node.node_id})" for k, node in enumerate(nodes) if k not in reached]:
        yield (
            f"{_KEY}: no line reaches {counted(len(names), 'node')}: {some_of(names)}. "
            f"A line must end within {1000 * SAME_SPOT_KM:g} m of one of a node's sites."
        )
