"""Layouts to design, without a plan or a database."""

import numpy as np

from infraccs.engineering.network.audit import audit_design
from infraccs.engineering.network.designer import design_network
from infraccs.engineering.network.layout import Layout, Profile, Route
from infraccs.settings.hydraulics import Hydraulics
from infraccs.settings.transport import USUAL_DIAMETERS_IN

YEARS_IN_A_STEP = 10


def ground(*points):
    """From points of (km, height). Below 0 m is sea."""
    km, height_m = np.array(points, dtype=float).T
    return Profile(km, height_m, height_m < 0)


def route(start, end, profile, mtpa, pipes=None, **more):
    """`profile` may be the km of flat land. `pipes` are (step, capacity); by default one, for the largest flow."""
    profile = profile if isinstance(profile, Profile) else ground((0, 0), (profile, 0))
    flow = np.atleast_1d(mtpa).astype(float)
    laid_in, capacity = map(np.array, zip(*(pipes or [(0, np.abs(flow).max())]), strict=True))
    return Route(f"{start}-{end}", start, end, profile, profile.km[-1], laid_in, capacity, flow, **more)


def layout(*routes, sizes=USUAL_DIAMETERS_IN, **keys):
    """Nothing is discounted. CO₂ enters and leaves where the flows do not balance."""
    steps = len(routes[0].flow_mtpa)
    arriving = np.zeros((1 + max(max(each.start, each.end) for each in routes), steps))
    for each in routes:
        arriving[each.start] -= each.flow_mtpa
        arriving[each.end] += each.flow_mtpa
    weights = np.ones(steps), np.full(steps, float(YEARS_IN_A_STEP))
    hydraulics = Hydraulics(enabled=True, **keys)
    return Layout(list(routes), arriving < -1e-9, arriving > 1e-9, *weights, hydraulics, np.array(sizes, dtype=float))


def audited(layout):
    design = design_network(layout)
    audit_design(layout, design, range(len(layout.capital_weight)))
    return design


def random_routes(rng, count, steps, sea_share=0.2, max_km=150, max_height_m=1200, max_depth_m=600, max_mtpa=1.0):
    """A tree that drains to node 0, over rough ground. Plants open in any step, and some flows take a second pipe."""
    parent = [0, *(rng.integers(max(node - 30, 0), node) for node in range(1, count + 1))]
    at_sea = rng.random(count + 1) < sea_share
    height_m = np.where(at_sea, -rng.uniform(10, max_depth_m, count + 1), max_height_m * rng.random(count + 1) ** 2)
    is_open = rng.integers(0, steps, (count + 1, 1)) <= np.arange(steps)
    flow = max_mtpa * rng.uniform(0.02, 1, (count + 1, 1)) * is_open * ~at_sea[:, None]
    routes = []
    for node in range(count, 0, -1):
        flow[parent[node]] += flow[node]
        km = np.linspace(0, rng.uniform(1, max_km), rng.integers(2, 10))
        heights = np.linspace(height_m[node], height_m[parent[node]], len(km))
        heights[1:-1] *= rng.uniform(0.5, 1.5, len(km) - 2)
        first = int((flow[node] > 0).argmax())
        pipes = [(first, flow[node, -1])]
        if flow[node, -1] > 1.5 * flow[node, first] > 0 and rng.random() < 0.3:
            pipes = [(first, flow[node, first]), (int((flow[node] > flow[node, first]).argmax()), np.ptp(flow[node]))]
        if rng.random() < 0.5:
            routes.append(route(node, parent[node], ground(*zip(km, heights, strict=True)), flow[node], pipes))
        else:
            routes.append(route(parent[node], node, ground(*zip(km, heights[::-1], strict=True)), -flow[node], pipes))
    return routes
