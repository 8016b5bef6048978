"""Tells which points lie on one spot."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from infraccs.geo.globe import unit_vectors
from infraccs.geo.grid import EARTH_RADIUS_KM

SAME_SPOT_KM = 0.1


def nearest_on_spot(known: np.ndarray, degrees: np.ndarray) -> np.ndarray:
    """For each point, the index of the nearest known one, or -1 if none is on its spot."""
    km, index = KDTree(_in_space(known)).query(_in_space(degrees))
    return np.where(km <= SAME_SPOT_KM, index, -1)


def first_on_spot(degrees: np.ndarray) -> np.ndarray:
    """For each point, the index of the first that shares its spot."""
    pairs = KDTree(_in_space(degrees)).query_pairs(SAME_SPOT_KM, output_type="ndarray")
    graph = sparse.csr_array((np.ones(len(pairs)), pairs.T), shape=(len(degrees),) * 2)
    spot = connected_components(graph, directed=False)[1]
    return np.unique(spot, return_index=True)[1][spot]


def _in_space(degrees: np.ndarray) -> np.ndarray:
    return EARTH_RADIUS_KM * unit_vectors(*degrees.T)
