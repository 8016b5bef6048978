"""A stored plan as one steady flow, with each node's amounts handed to its sites."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from infraccs.capture.allocation import share_by_size
from infraccs.database.connection import Database
from infraccs.database.statements import statements_beside

from .curve import NO_FLOW_MTPA

SQL = statements_beside(__file__)

# Pipes are sized for the busiest year. The others count just enough that their sites must be connected too.
OTHER_YEARS_WEIGHT = 1e-3


class Site(NamedTuple):
    """`max_stored_mtpa` is what it could take if the plan were redrawn."""

    node: int
    longitude: float
    latitude: float
    captured_mtpa: float = 0
    stored_mtpa: float = 0
    max_stored_mtpa: float = 0


class Route(NamedTuple):
    start: int
    end: int
    length_km: float
    effective_km: float
    wkb: bytes
    flow_mtpa: float


@dataclass(frozen=True)
class Snapshot:
    """The sites are in the order of their nodes.

    Only new pipes are routes. Ships and existing pipelines show as flow that ends or starts at a node.
    """

    node_degrees: np.ndarray
    sites: list[Site]
    routes: list[Route]
    prices: list[Any]


def read_run(db: Database, run_id: int) -> Any:
    [run] = db.execute(SQL["run"], {"run_id": run_id})
    return run


def read_snapshot(db: Database, run: Any) -> Snapshot:
    values = run._asdict()
    nodes = db.execute(SQL["nodes"], values).fetchall()
    total_mtpa = np.sum([node.stored_mtpa for node in nodes], axis=0)
    weight = np.where(np.arange(len(run.years)) == total_mtpa.argmax(), 1, OTHER_YEARS_WEIGHT)
    # A store that takes its share of the busiest year in every year fills as if in this many such years.
    full_years = total_mtpa @ run.span_years / max(total_mtpa.max(), NO_FLOW_MTPA)

    known = defaultdict[tuple[bool, str], np.ndarray](lambda: np.zeros(len(run.years)))
    for row in db.execute(SQL["site_rates"], values):
        known[row.is_source, row.site_id][run.years.index(row.year)] = row.mtpa
    members = defaultdict[str, list[Any]](list)
    for row in db.execute(SQL["sites"], values):
        members[row.node_id].append(row)

    sites = []
    for index, node in enumerate(nodes):
        if not (rows := members[node.node_id]):
            continue
        rates = np.array([known[row.is_source, row.site_id] for row in rows])
        if rows[0].is_source:
            captured = _captured(node, rows, rates, run) @ weight
            stored = max_stored = np.zeros(len(rows))
        else:
            captured = np.zeros(len(rows))
            max_stored = _max_stored(node, rows, total_mtpa.argmax(), full_years)
            stored = rates @ weight if rates.any() else _fill(weight @ node.stored_mtpa, max_stored)
            # Which stores are worth their costs was the plan's choice.
            max_stored = stored if run.storage_has_costs else np.maximum(max_stored, stored)
        sites += [
            Site(index, row.longitude, row.latitude, *amounts)
            for row, *amounts in zip(rows, captured, stored, max_stored, strict=True)
            if max(amounts) > NO_FLOW_MTPA
        ]

    position = {node.node_id: index for index, node in enumerate(nodes)}
    routes = [
        Route(position[r.from_node], position[r.to_node], r.length_km, r.effective_km, r.wkb, weight @ r.flow_mtpa)
        for r in db.execute(SQL["routes"], values)
    ]
    degrees = np.array([(node.longitude, node.latitude) for node in nodes])
    return Snapshot(degrees, sites, routes, db.execute(SQL["prices"], values).fetchall())


def _captured(node: Any, sites: list[Any], known_mtpa: np.ndarray, run: Any) -> np.ndarray:
    """By site and year, less what stays unstored. A total is shared as it would be if the sites were nodes."""
    captured = np.array(node.captured_mtpa)
    of_sites = np.maximum(captured - node.project_mtpa, 0)
    if not known_mtpa.any():
        sizes = np.array([site.size for site in sites])
        min_mtpa = run.min_node_mtpa * run.scale
        known_mtpa = np.column_stack([share_by_size(mtpa, sizes, np.zeros(len(sites)), min_mtpa) for mtpa in of_sites])
    shares = known_mtpa / np.maximum(known_mtpa.sum(axis=0), NO_FLOW_MTPA)
    return shares * of_sites * (1 - node.unstored_mtpa / np.maximum(captured, NO_FLOW_MTPA))


def _max_stored(node: Any, sites: list[Any], step: int, full_years: float) -> np.ndarray:
    """By each site's own limits where the run lists them, and else by its share of the node's capacity."""
    if any(site.max_mtpa for site in sites):
        injectivity = np.array([site.max_mtpa[step] if site.max_mtpa else 0 for site in sites])
        capacity = np.array([site.capacity_mt or 0 for site in sites])
    else:
        sizes = np.array([site.size for site in sites])
        shares = sizes / (sizes.sum() or 1)
        injectivity = shares * node.injectivity_mtpa[step]
        capacity = shares * node.capacity_mt
    return np.minimum(injectivity, capacity / full_years) if full_years else injectivity


def _fill(mtpa: float, max_mtpa: np.ndarray) -> np.ndarray:
    """Fills the largest sites first. Any more than they all can take is shared evenly."""
    order = np.argsort(-max_mtpa, kind="stable")
    stored = np.zeros(len(max_mtpa))
    stored[order] = np.clip(mtpa - (np.cumsum(max_mtpa[order]) - max_mtpa[order]), 0, max_mtpa[order])
    return stored + (mtpa - stored.sum()) / len(stored)
