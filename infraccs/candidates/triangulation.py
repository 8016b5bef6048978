"""Which nodes are neighbours: the edges of their Delaunay triangulation."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import Delaunay, KDTree, QhullError

from infraccs.geo.globe import plane_km, unit_vectors

SAME_PLACE_DECIMALS = 9  # of the Earth's radius: 6 mm
COLLINEAR_WIDTH = 1e-6  # of the nodes' extent: a metre in 1,000 km


def delaunay_pairs(longitude: ArrayLike, latitude: ArrayLike) -> np.ndarray:
    """Pairs × 2 of node indices, i < j, sorted. They always connect all nodes.

    Nodes on one line form a chain. Of nodes at one place, one is triangulated and the others are joined to it.
    """
    lon = np.asarray(longitude, dtype=float)
    lat = np.asarray(latitude, dtype=float)
    if lon.size < 2:
        return np.empty((0, 2), dtype=int)
    unit = unit_vectors(lon, lat)
    distinct = np.unique(unit.round(SAME_PLACE_DECIMALS), axis=0, return_index=True)[1]
    pairs = distinct[_edges(lon[distinct], lat[distinct], unit[distinct])]
    linked = np.unique(pairs) if pairs.size else distinct
    # Qhull also leaves out nodes that it cannot tell from another.
    left_out = np.setdiff1d(np.arange(lon.size), linked)
    twins = np.column_stack([left_out, linked[KDTree(unit[linked]).query(unit[left_out])[1]]])
    return np.unique(np.sort(np.vstack([pairs, twins]), axis=1), axis=0)


def _edges(longitude: np.ndarray, latitude: np.ndarray, unit: np.ndarray) -> np.ndarray:
    if len(unit) < 3:
        return _chain(np.arange(len(unit)))
    # Lines are found on the globe: projected, a meridian bends a little, and would be filled with slivers.
    x, y, across = np.linalg.svd(unit, full_matrices=False)[2] @ unit.T
    if np.abs(across).max() <= COLLINEAR_WIDTH * np.ptp(unit, axis=0).max():
        return _chain(_around_circle(x, y))
    try:
        triangles = Delaunay(plane_km(longitude, latitude)).simplices
    except QhullError:  # flat in the projection, though not on the globe
        return _chain(_around_circle(x, y))
    edges = triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
    return edges[edges.max(axis=1) < len(unit)]  # on nearly flat input, Qhull's point at infinity can show


def _around_circle(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The order of points on a circle about the origin, starting after the widest gap."""
    angle = np.arctan2(y, x)
    order = np.argsort(angle, kind="stable")
    gaps = np.diff(angle[order], prepend=angle.max() - 2 * np.pi)
    return np.roll(order, -np.argmax(gaps))


def _chain(order: np.ndarray) -> np.ndarray:
    return np.column_stack([order[:-1], order[1:]])
