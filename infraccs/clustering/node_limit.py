"""Refuses a clustering with too many nodes, as soon as that is certain."""

from collections.abc import Sequence

import numpy as np

from infraccs.clustering.places import Places
from infraccs.errors import InputError
from infraccs.settings.sizes import MAX_NODES

MIN_RADIUS_KM = 6300  # below the Earth's least radius of curvature, so a chord never overstates a distance


def check_node_count(min_nodes: int, max_rms_km: float) -> None:
    if min_nodes > MAX_NODES:
        raise InputError(
            f"clustering.max_rms_km = {max_rms_km:g} leaves at least {min_nodes:,} nodes; the limit is {MAX_NODES:,}. "
            "Raise it, set clustering.max_nodes in its place, or narrow the region."
        )


def check_reachable(groups: Sequence[Places], max_rms_km: float) -> None:
    """Refuses, before any k-means, a distance that is far too small.

    Of a node's places, only one can be nearer to it than half the way to its own nearest neighbour. So with k nodes,
    all but k places add at least that much to the error.
    """
    from scipy.spatial import KDTree

    if (count := sum(map(len, groups))) <= MAX_NODES:
        return
    min_km2 = [
        places.weight * (KDTree(places.unit).query(places.unit, k=2)[0][:, 1] * MIN_RADIUS_KM / 2) ** 2
        for places in groups
        if len(places) > 1
    ]
    errors_km2 = np.cumsum(np.sort(np.concatenate([[], *min_km2])))
    check_node_count(count - int(np.searchsorted(errors_km2, max_rms_km**2, side="right")), max_rms_km)
