"""Turns clusters into nodes, with what each captures and can store in each year."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from infraccs.database.bulk import copy_rows, point
from infraccs.database.connection import Database
from infraccs.database.outputs import Details, Output, digest
from infraccs.database.statements import statements_beside
from infraccs.errors import InputError
from infraccs.messages.wording import counted
from infraccs.settings.schema import Settings
from infraccs.snapshot.stage import Snapshot

from .allocation import place_projects, share_by_country, share_region
from .sites import PLAUSIBLE_GROWTH, write_sites
from .whole_plants import named_nodes, write_whole_plants

SQL = statements_beside(__file__)


@dataclass
class Node:
    """The arrays are by year. `capture_mtpa` starts as the sum over the node's sites."""

    node_id: str
    name: str | None
    kind: str
    country: str
    offshore: bool
    longitude: float
    latitude: float
    emissions_mtpa: float
    capacity_mt: float
    capture_mtpa: np.ndarray
    injectivity_mtpa: np.ndarray


def write_nodes(db: Database, output_id: int, snapshot: Snapshot, clusters: Output, settings: Settings) -> Details:
    values = {
        "sites_id": snapshot.sites.id,
        "rates_id": snapshot.rates.id,
        "clusters_id": clusters.id,
        "years": settings.years,
        "years_to_fill": settings.storage.years_to_fill,
        "capacity_scale": settings.storage.capacity_scale,
        "injectivity_scale": settings.storage.injectivity_scale,
        "exclude": settings.storage.exclude,
        "max_share": settings.capture.max_share,
    }
    db.execute(SQL["see_sites"], values)
    nodes = [
        Node(*row[:-2], np.array(row.capture_mtpa), np.array(row.injectivity_mtpa))  # type: ignore[call-arg]
        for row in db.execute(SQL["clusters"], values)
    ]
    projects = db.execute(SQL["projects"], values).fetchall()
    by_plant = settings.capture.is_chosen or settings.capture.goes_to_whole_plants
    from_projects = _place(nodes, projects, np.array(settings.years), may_move=not by_plant)
    national = {row.country: np.array(row.capture_mtpa) for row in db.execute(SQL["national"], values)}
    with _naming_the_total(settings):
        if settings.capture.goes_to_whole_plants:
            from_plants, warnings = write_whole_plants(db, output_id, projects, national, settings)
            scaled = {node_id: mtpa * settings.capture.scale for node_id, mtpa in from_projects.items()}
            nodes = _in_use(db, nodes, from_plants | scaled, settings)
        else:
            _share([node for node in nodes if node.kind == "source"], from_projects, national, settings)
            warnings = _beyond_emissions(nodes, from_projects, settings.years)

    places = [(n.node_id, n.country, point(n.longitude, n.latitude)) for n in nodes]
    copy_rows(
        db,
        "stage.nodes",
        "position node_id country geom name kind offshore capacity_mt",
        ((k + 1, *places[k], n.name, n.kind, n.offshore, n.capacity_mt) for k, n in enumerate(nodes)),
        output_id=output_id,
    )
    copy_rows(
        db,
        "stage.node_years",
        "node_id year capture_mtpa injectivity_mtpa",
        (
            (n.node_id, *rates)
            for n in nodes
            for rates in zip(settings.years, n.capture_mtpa.tolist(), n.injectivity_mtpa.tolist(), strict=True)
        ),
        output_id=output_id,
    )
    capturing = sum(bool(n.capture_mtpa.any()) for n in nodes)
    storing = sum(bool(n.capacity_mt and n.injectivity_mtpa.any()) for n in nodes)
    given_mtpa = np.sum([node.capture_mtpa for node in nodes], axis=0)
    sites = write_sites(db, output_id, snapshot.rates.id, given_mtpa, settings)
    choice = f"; {counted(sites['plants'], 'source')} to choose from" if settings.capture.is_chosen else ""
    return sites | {
        "summary": f"{capturing:,} capture and {storing:,} can store{choice}",
        "warnings": warnings + sites["warnings"],
        "places_digest": digest(places),
    }


@contextmanager
def _naming_the_total(settings: Settings) -> Iterator[None]:
    capture = settings.capture
    try:
        yield
    except InputError as error:
        raise InputError(f"{capture.by_country or capture.baseline or 'capture.total_mtpa'}: {error}") from None


def _in_use(db: Database, nodes: list[Node], capture_mtpa: dict[str, np.ndarray], settings: Settings) -> list[Node]:
    """With their capture, and without the source nodes that have none, unless the study's own lines may need them."""
    kept = capture_mtpa.keys() | named_nodes(db, settings.candidates.route_ends())
    return [
        replace(node, capture_mtpa=capture_mtpa.get(node.node_id, node.capture_mtpa))
        for node in nodes
        if node.kind != "source" or node.node_id in kept or settings.candidates.file
    ]


def _beyond_emissions(nodes: list[Node], from_projects: dict[str, np.ndarray], years: list[int]) -> list[str]:
    """Not an error, since emissions may be given only as weights. Projects may be plants yet to be built."""
    emitted_mtpa = sum(node.emissions_mtpa for node in nodes)
    captured_mtpa = np.sum([node.capture_mtpa - from_projects.get(node.node_id, 0) for node in nodes], axis=0)
    if captured_mtpa.max() <= PLAUSIBLE_GROWTH * emitted_mtpa:
        return []
    return [
        f"The sources capture {captured_mtpa.max():,.6g} Mt/y in {years[captured_mtpa.argmax()]}, but emit only "
        f"{emitted_mtpa:,.6g} Mt/y. Check that both are in Mt/y."
    ]


def _place(nodes: list[Node], projects: list[Any], years: np.ndarray, may_move: bool) -> dict[str, np.ndarray]:
    """Moves or adds a node for each project, and gives the projects' capture by node id.

    Where single plants are equipped, none may move: it would be spared its pipe.
    """
    sources = [node for node in nodes if node.kind == "source" and may_move]
    places = [
        np.array([getattr(x, key) for x in xs])
        for xs in (sources, projects)
        for key in ("longitude", "latitude", "country")
    ]
    capture = {}
    nothing = np.zeros(len(years))
    for project, index in zip(projects, place_projects(*places), strict=True):
        if index < 0:
            nodes.append(
                Node(f"n{len(nodes) + 1}", None, "source", project.country, False, 0, 0, 0, 0, nothing, nothing)
            )
        node = nodes[-1] if index < 0 else sources[index]
        node.name = project.name
        node.longitude = project.longitude
        node.latitude = project.latitude
        capture[node.node_id] = project.capture_mtpa * (years >= project.year)
    return capture


def _share(
    sources: list[Node], from_projects: dict[str, np.ndarray], national: dict[str, np.ndarray], settings: Settings
) -> None:
    years = settings.years
    capture = settings.capture
    rule = (
        np.array([node.country for node in sources]),
        np.array([node.emissions_mtpa for node in sources]),
        np.array([from_projects.get(node.node_id, np.zeros(len(years))) for node in sources]),
        capture.min_node_mtpa,
    )
    if (total := settings.region_total_mtpa()) is not None:
        national = share_region(years, np.array(total), national, *rule)
    shares = share_by_country(years, national, *rule)
    for node, share in zip(sources, shares, strict=True):
        node.capture_mtpa = (node.capture_mtpa + share) * capture.scale
