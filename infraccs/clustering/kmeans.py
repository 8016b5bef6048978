"""Sites to nodes: weighted k-means within each kind, country and side of the coast."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from infraccs.clustering.node_limit import check_node_count, check_reachable
from infraccs.clustering.places import Places
from infraccs.clustering.split import minimise_error, minimise_nodes
from infraccs.geo.projection import distance_km

Locate = Callable[[str, np.ndarray, np.ndarray], np.ndarray]

# Keeps the limit true however the errors are summed.
ROUNDING_MARGIN = 1 - 1e-12


@dataclass(frozen=True)
class Clusters:
    """`label` is the node of each site. Nodes are ordered by kind, country, offshore, longitude and latitude."""

    label: np.ndarray
    longitude: np.ndarray
    latitude: np.ndarray
    rms_km: float


def cluster_sites(
    longitude: ArrayLike,
    latitude: ArrayLike,
    size: ArrayLike,
    kind: ArrayLike,
    country: ArrayLike,
    offshore: ArrayLike,
    *,
    max_rms_km: float | None,
    max_nodes: int = 100,
    seed: int = 0,
    locate: Locate | None = None,
) -> Clusters:
    """The fewest nodes within `max_rms_km` of the sites or, if that is None, the best `max_nodes` at most.

    `size` is a site's emissions or capacity. A limit of 0 keeps every site. `locate(country, longitude,
    latitude)` tells where points lie, as `Lies`. A centre abroad moves to one of its sites, and so does a centre
    at sea whose sites are mostly on land.
    """
    lon = np.asarray(longitude, dtype=float)
    lat = np.asarray(latitude, dtype=float)
    kinds = np.asarray(kind, dtype=str)
    countries = np.asarray(country, dtype=str)
    group = _rank_rows(kinds, countries, np.asarray(offshore, dtype=bool))
    weight = site_weights(np.asarray(size, dtype=float), kinds)
    if max_rms_km == 0:
        check_node_count(lon.size, max_rms_km)
    if not lon.size or max_rms_km == 0 or (max_rms_km is None and lon.size <= max_nodes):
        return _ordered(Clusters(np.arange(lon.size), lon, lat, 0.0), group)

    place = _rank_rows(group, lon, lat)
    first = np.unique(place, return_index=True)[1]
    place_weight = np.bincount(place, weight)
    groups = []
    for members in np.split(np.arange(first.size), np.flatnonzero(np.diff(group[first])) + 1):
        sites = first[members]
        in_group = partial(locate, str(countries[sites[0]])) if locate else None
        groups.append(Places(lon[sites], lat[sites], place_weight[members], in_group))
    if max_rms_km is not None:
        check_reachable(groups, max_rms_km)
    place_label, node_lon, node_lat = _cluster_groups(groups, max_rms_km, max_nodes, seed)
    label = place_label[place]
    rms_km = float(np.sqrt(np.sum(weight * distance_km(lon, lat, node_lon[label], node_lat[label]) ** 2)))
    return _ordered(Clusters(label, node_lon, node_lat, rms_km), group)


def site_weights(size: np.ndarray, kind: np.ndarray) -> np.ndarray:
    """Weights by size that sum to 1, the same for each kind. Where a kind has no sizes, its sites weigh alike."""
    kinds, index = np.unique(kind, return_inverse=True)
    size = np.where(np.bincount(index, size)[index] > 0, size, 1.0)
    return size / np.bincount(index, size)[index] / len(kinds)


def _cluster_groups(
    groups: list[Places], max_rms_km: float | None, max_nodes: int, seed: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The node of each place, group after group, and the nodes' longitudes and latitudes."""
    # scikit-learn takes a second or more to import, which a study that keeps all its sites is spared.
    from threadpoolctl import threadpool_limits

    from infraccs.clustering.curve import KMeansCurve

    # Threads would add up in varying order, and the last bit can decide between two clusterings.
    with threadpool_limits(limits=1):
        curves = [KMeansCurve(places, seed % 2**32) for places in groups]
        if max_rms_km is None:
            counts = minimise_error(curves, max_nodes)
        else:
            check = partial(check_node_count, max_rms_km=max_rms_km)
            counts = minimise_nodes(curves, max_rms_km**2 * ROUNDING_MARGIN, check)
        chosen = [curve.nodes(count) for curve, count in zip(curves, counts, strict=True)]
    starts = np.cumsum(counts) - counts
    return (
        np.concatenate([nodes.label + start for nodes, start in zip(chosen, starts, strict=True)]),
        np.concatenate([nodes.longitude for nodes in chosen]),
        np.concatenate([nodes.latitude for nodes in chosen]),
    )


def _rank_rows(*columns: np.ndarray) -> np.ndarray:
    """Each row's rank among the distinct rows, sorted by the first column, then the second, and so on."""
    rank = np.zeros(len(columns[0]), dtype=np.int64)
    for column in columns:
        values, index = np.unique(column, return_inverse=True)
        rank = np.unique(rank * len(values) + index, return_inverse=True)[1]
    return rank


def _ordered(clusters: Clusters, site_group: np.ndarray) -> Clusters:
    node_group = np.empty(len(clusters.longitude), dtype=int)
    node_group[clusters.label] = site_group
    order = np.lexsort((clusters.latitude, clusters.longitude, node_group))
    label = np.argsort(order)[clusters.label]
    return Clusters(label, clusters.longitude[order], clusters.latitude[order], clusters.rms_km)
