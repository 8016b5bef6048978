"""Joins every site to the plan, lets the flow find cheaper ways, and prices the difference."""

from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from infraccs.terrain.picture import Picture

from .curve import NO_FLOW_MTPA, CostCurve
from .lines import draw_lines
from .rerouting import Flow, reroute
from .snapshot import Site, Snapshot

MIN_ROUTE_POINTS = 50  # where a branch may join a planned route; otherwise there are about as many as sites


class Unpriced(NamedTuple):
    length_km: float = 0
    investment: float = 0


def estimate(plan: Snapshot, picture: Picture) -> Unpriced:
    """The search knows no years, limits or bans, so it finds savings that the plan could not have made.

    It finds them too with the sites at their nodes, and they cancel in the difference.
    """
    if not any(site.captured_mtpa or site.stored_mtpa for site in plan.sites):
        return Unpriced()
    route_points = max(len(plan.sites), MIN_ROUTE_POINTS)
    by_site = _redrawn(plan, picture, route_points)
    by_node = _redrawn(_at_nodes(plan), picture, route_points)
    return Unpriced(*np.maximum(by_site - by_node, 0).tolist())


def _at_nodes(plan: Snapshot) -> Snapshot:
    merged = []
    for node, sites in groupby(plan.sites, key=lambda site: site.node):
        amounts = np.sum([(site.captured_mtpa, site.stored_mtpa, site.max_stored_mtpa) for site in sites], axis=0)
        merged.append(Site(node, *plan.node_degrees[node], *amounts))
    return replace(plan, sites=merged)


def _redrawn(plan: Snapshot, picture: Picture, route_points: int) -> np.ndarray:
    """The km and the investment of the cheapest network that the search finds."""
    lines = draw_lines(plan, picture, route_points)
    tails, heads = lines.pairs.T
    inflow = np.bincount(heads, lines.flow_mtpa, lines.vertices) - np.bincount(tails, lines.flow_mtpa, lines.vertices)
    stored = np.where(inflow > NO_FLOW_MTPA, inflow, 0)
    spare = np.zeros(lines.vertices)
    sites = len(plan.node_degrees) + np.arange(len(plan.sites))
    spare[sites] = [site.max_stored_mtpa - site.stored_mtpa for site in plan.sites]

    land, sea = (CostCurve.of(plan.prices, max(stored.sum(), NO_FLOW_MTPA), at_sea) for at_sea in (False, True))
    sea_km = lines.sea_share * lines.effective_km
    # The search has one curve, so there the sea's prices lengthen a line by their mean excess.
    excess = sea.cost_per_km.sum() / land.cost_per_km.sum() - 1 if land.cost_per_km.any() else 0
    flow = reroute(Flow(lines.pairs, lines.effective_km + excess * sea_km, lines.flow_mtpa, stored, spare), land)
    investment = land.cost(flow) @ lines.effective_km + (sea.cost(flow) - land.cost(flow)) @ sea_km
    return np.array([land.pipes(flow) @ lines.length_km, investment])
