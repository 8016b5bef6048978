"""The lines that a plan for every site could use: the planned routes, and straight lines between neighbours."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from infraccs.candidates.triangulation import delaunay_pairs
from infraccs.terrain.picture import Picture

from .snapshot import Snapshot

LINES_AT_ONCE = 2000


class Lines(NamedTuple):
    """The vertices are the nodes, then the sites, then points along the routes. Flows run from the first of a pair.

    `flow_mtpa` is the plan's flow, carried on along a straight stub between each site and its node. `sea_share` is
    that of the effective km.
    """

    vertices: int
    pairs: np.ndarray
    length_km: np.ndarray
    effective_km: np.ndarray
    sea_share: np.ndarray
    flow_mtpa: np.ndarray


def draw_lines(plan: Snapshot, picture: Picture, route_points: int) -> Lines:
    grid = picture.grid
    nodes = len(plan.node_degrees)
    site_degrees = np.array([(site.longitude, site.latitude) for site in plan.sites])
    places = [grid.from_degrees(np.vstack([plan.node_degrees, site_degrees]))]
    count = len(places[0])

    spacing_km = sum(route.length_km for route in plan.routes) / route_points or 1
    chains = []
    for route in plan.routes:
        shares = np.linspace(0, 1, 2 + int(route.length_km / spacing_km))[1:-1]
        course = shapely.transform(shapely.from_wkb(route.wkb), grid.from_degrees)
        places.append(shapely.get_coordinates(shapely.line_interpolate_point(course, shares, normalized=True)))
        chains.append([route.start, *range(count, count + len(shares)), route.end])
        count += len(shares)
    place = np.vstack(places)

    stretches = [pair for chain in chains for pair in pairwise(chain)]
    stubs = [(nodes + k, site.node) for k, site in enumerate(plan.sites)]
    given = np.array(stretches + stubs)
    in_use = np.unique(given)
    pairs = np.vstack([given, in_use[delaunay_pairs(*grid.to_degrees(place[in_use]).T)]])
    length_km, effective_km, sea_km, is_barred = _measure(picture, place[pairs[:, 0]], place[pairs[:, 1]])
    sea_share = sea_km / np.where(effective_km > 0, effective_km, 1)

    # A route's stretches share its true length and cost, in the proportions of their chords.
    flow = np.zeros(len(pairs))
    first = 0
    for route, chain in zip(plan.routes, chains, strict=True):
        own = slice(first, first + len(chain) - 1)
        first = own.stop
        length_km[own] = route.length_km / (len(chain) - 1)
        effective_km[own] *= route.effective_km / (effective_km[own].sum() or 1)
        flow[own] = route.flow_mtpa
    flow[first : len(given)] = [site.captured_mtpa - site.stored_mtpa for site in plan.sites]

    is_open = ~is_barred | (np.arange(len(pairs)) < len(given))
    flow *= np.sign(pairs[:, 1] - pairs[:, 0])
    distinct, kept, same = np.unique(np.sort(pairs[is_open]), axis=0, return_index=True, return_inverse=True)
    flow_mtpa = np.bincount(same.ravel(), flow[is_open])
    km, effective, at_sea = (values[is_open][kept] for values in (length_km, effective_km, sea_share))
    return Lines(count, distinct, km, effective, at_sea, flow_mtpa)


def _measure(picture: Picture, start: np.ndarray, end: np.ndarray) -> tuple[np.ndarray, ...]:
    """Straight lines' km, effective km, those at sea, and whether each crosses barred ground between open places."""
    sums = np.zeros((4, len(start)))
    for first in range(0, len(start), LINES_AT_ONCE):
        some = slice(first, first + LINES_AT_ONCE)
        line, pixel, km = picture.pieces(start[some], end[some])
        factor = picture.factor.ravel()[pixel]
        weights = 1, np.abs(factor), np.abs(factor) * (picture.owner.ravel()[pixel] == 0), factor < 0
        sums[:, some] = [np.bincount(line, km * by, len(start[some])) for by in weights]
    has_open_ends = (picture.at(picture.factor, start) >= 0) & (picture.at(picture.factor, end) >= 0)
    return sums[0], sums[1], sums[2], (sums[3] > 0) & has_open_ends
