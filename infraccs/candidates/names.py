"""Finds the nodes that the study's own routes mean."""

from collections import defaultdict
from typing import NamedTuple

from infraccs.database.connection import Database
from infraccs.database.statements import statements_beside
from infraccs.errors import InputError
from infraccs.messages.faults import nearest
from infraccs.settings.routing import Candidates

SQL = statements_beside(__file__)


class Site(NamedTuple):
    node: int
    longitude: float
    latitude: float


def read_sites(db: Database, ids: dict[str, int]) -> list[Site]:
    """Where the sites are, each with the index of its node."""
    return [Site(*row) for row in db.execute(SQL["sites"], ids)]


def read_stores_at_sea(db: Database, ids: dict[str, int]) -> list[str]:
    return [row.node_id for row in db.execute(SQL["stores_at_sea"], ids)]


def route_ends(db: Database, ids: dict[str, int], settings: Candidates) -> list[list[int]]:
    """For each route, the indices of its two nodes. Hubs and landfalls come after the other nodes."""
    if not settings.routes:
        return []
    known = defaultdict[str, set[int]](set)
    node_ids = {}
    for name, position, node_id in db.execute(SQL["names"], ids):
        known[name].add(position - 1)
        node_ids[position - 1] = node_id
    count = 1 + max(map(max, known.values()))
    known |= {hub.name: {count + k} for k, hub in enumerate([*settings.hubs, *settings.landfalls])}

    ends = []
    seen = dict[frozenset[int], int]()
    for number, route in enumerate(settings.routes, start=1):
        where = f"candidates.routes, number {number}"
        pair = [_node(known, node_ids, name, where) for name in (route.from_, route.to)]
        if pair[0] == pair[1]:
            raise InputError(
                f"{where}: {route.from_!r} and {route.to!r} are in the same node. "
                "Change an end, or lower clustering.max_rms_km."
            )
        if not route.via and (earlier := seen.setdefault(frozenset(pair), number)) != number:
            raise InputError(f"{where} joins the same two nodes as number {earlier}. Keep one, or give it `via`.")
        ends.append(pair)
    return ends


def _node(known: dict[str, set[int]], node_ids: dict[int, str], name: str, where: str) -> int:
    if name not in known:
        hint = f"Did you mean {meant!r}?" if (meant := nearest(name, known)) else "Check it against report.sites."
        raise InputError(f"{where}: no site, project, hub or node in this scenario is called {name!r}. {hint}")
    if len(known[name]) > 1:
        nodes = " and ".join(node_ids[index] for index in sorted(known[name])[:4])
        raise InputError(f"{where}: {name!r} could mean the nodes {nodes}. Give a name or id that only one site has.")
    return min(known[name])
