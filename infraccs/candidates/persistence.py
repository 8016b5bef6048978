"""The candidates' inputs and outputs in the database."""

from collections.abc import Sequence, Set
from typing import Any, NamedTuple

import numpy as np
import shapely

from infraccs.database.bulk import copy_rows, line, point
from infraccs.database.connection import Database
from infraccs.database.outputs import Output
from infraccs.database.statements import statements_beside
from infraccs.model.modes import PIPE, Mode
from infraccs.terrain.persistence import read_land, read_picture, read_surface

from .ground import Ground
from .lengths import km_by_aspect
from .routes import Route

SQL = statements_beside(__file__)

NODE_COLUMNS = "node_id position name country offshore geom"
COURSE_COLUMNS = "pipe_id position from_node to_node countries geom"


class Berth(NamedTuple):
    name: str
    country: str
    degrees: np.ndarray


class Link(NamedTuple):
    """A candidate that is no new pipe. Its ends index the ground's nodes, and after them the berths."""

    mode: Mode
    start: int
    end: int
    degrees: np.ndarray
    length_km: float
    countries: Set[str]
    line_id: str | None = None
    line_share: float | None = None
    route: Route | None = None


class Line(NamedTuple):
    """One of the study's own lines: a candidate route, or an existing pipeline."""

    line_id: str
    name: str
    first_year: int | None
    effective_km: float | None
    tie_in_km: float | None
    degrees: np.ndarray


def read_lines(db: Database, lines: Output | None) -> list[Line]:
    rows = db.execute(SQL["lines"], {"lines_id": lines.id}).fetchall() if lines else []
    return [Line._make([*row[:-1], shapely.get_coordinates(shapely.from_wkb(row.wkb))]) for row in rows]


def read_ground(db: Database, nodes: Output, surface: Output, for_corridors: bool) -> tuple[Ground, list[Any]]:
    """The ground, and the rows of its nodes."""
    rows = db.execute(SQL["nodes"], {"nodes_id": nodes.id}).fetchall()
    countries = surface.details["countries"]
    ground = Ground(
        read_surface(db, surface, for_corridors),
        read_picture(db, surface),
        read_land(db, surface),
        frozenset(countries) if countries else None,
        np.array([(row.longitude, row.latitude) for row in rows]),
        [row.country for row in rows],
    )
    return ground, rows


def write_candidates(
    db: Database,
    output_id: int,
    ground: Ground,
    given_ids: Sequence[str],
    hubs: Sequence[str | None],
    routes: list[Route],
    layers: list[str],
    berths: Sequence[Berth] = (),
    links: Sequence[Link] = (),
) -> None:
    """The first nodes are stored already, under `given_ids`; the hubs and junctions follow them."""
    ids = _write_nodes(db, output_id, ground, given_ids, hubs, berths)
    write_routes(db, output_id, ground, routes, ids, layers, first=1)

    others = (_link_row(position, link, ids) for position, link in enumerate(links, start=len(routes) + 1))
    columns = f"{COURSE_COLUMNS} length_km effective_km mode line_id line_share"
    copy_rows(db, "stage.candidates", columns, others, output_id=output_id)
    _write_km(db, output_id, ground, [link.route for link in links], layers, first=len(routes) + 1)


def write_routes(
    db: Database, output_id: int, ground: Ground, routes: list[Route], ids: list[str], layers: list[str], first: int
) -> list[str]:
    """As candidates for new pipes, from the position `first` on. `ids` are the nodes'. Gives the routes' own."""
    pipes = [_pipe_row(position, route, ids) for position, route in enumerate(routes, start=first)]
    columns = f"{COURSE_COLUMNS} length_km effective_km first_year forced_mtpa forced_by"
    copy_rows(db, "stage.candidates", columns, pipes, output_id=output_id, mode=PIPE.name)
    _write_km(db, output_id, ground, routes, layers, first)
    return [pipe[0] for pipe in pipes]


def write_junctions(db: Database, output_id: int, ground: Ground, nodes: list[int], known: list[str]) -> list[str]:
    """Some of the ground's nodes, as junctions that follow the nodes with the `known` ids. Gives their own ids."""
    before = sum(node_id.startswith("j") for node_id in known)
    on_land = ground.land.countries_met(shapely.points(ground.places))
    rows = [
        (f"j{before + number}", len(known) + number, None, ground.country[k], not on_land[k], point(*ground.degrees[k]))
        for number, k in enumerate(nodes, start=1)
    ]
    copy_rows(db, "stage.nodes", NODE_COLUMNS, rows, output_id=output_id, kind="junction", capacity_mt=0)
    return [row[0] for row in rows]


def _write_km(
    db: Database, output_id: int, ground: Ground, routes: Sequence[Route | None], layers: list[str], first: int
) -> None:
    on_ground = enumerate(routes, start=first)
    parts = ((f"p{k}", *part) for k, route in on_ground if route for part in km_by_aspect(ground, route, layers))
    copy_rows(db, "stage.candidate_km", "pipe_id aspect name length_km effective_km", parts, output_id=output_id)


def _write_nodes(
    db: Database,
    output_id: int,
    ground: Ground,
    given_ids: Sequence[str],
    hubs: Sequence[str | None],
    berths: Sequence[Berth],
) -> list[str]:
    """Gives the ids of all nodes, by index."""
    ids = list(given_ids)
    given = len(ids)
    on_land = ground.land.countries_met(shapely.points(ground.places))
    names = dict(enumerate(hubs, start=given))
    rows = []
    for k in range(given, len(ground.country)):
        ids.append(f"j{k - given + 1}")
        rows.append((ids[-1], len(ids), names.get(k), ground.country[k], not on_land[k], point(*ground.degrees[k])))
    for number, berth in enumerate(berths, start=1):
        ids.append(f"b{number}")
        rows.append((ids[-1], len(ids), berth.name, berth.country, True, point(*berth.degrees)))
    copy_rows(db, "stage.nodes", NODE_COLUMNS, rows, output_id=output_id, kind="junction", capacity_mt=0)
    return ids


def _course(position: int, way: Route | Link, ids: list[str]) -> tuple[Any, ...]:
    return f"p{position}", position, ids[way.start], ids[way.end], sorted(way.countries), line(way.degrees)


def _pipe_row(position: int, route: Route, ids: list[str]) -> tuple[Any, ...]:
    terms = (route.first_year, route.forced_mtpa, route.forced_by)
    return *_course(position, route, ids), route.length_km, route.effective_km, *terms


def _link_row(position: int, link: Link, ids: list[str]) -> tuple[Any, ...]:
    return *_course(position, link, ids), link.length_km, link.length_km, link.mode.name, link.line_id, link.line_share
