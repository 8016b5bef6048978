"""One group's k-means clusterings with 1, 2, 3, … nodes, each grown from the one before."""

import warnings

import numpy as np
from scipy.spatial import KDTree
from sklearn.cluster import KMeans
from sklearn.exceptions import ConvergenceWarning

from infraccs.clustering.places import Nodes, Places, weighted_means
from infraccs.geo.globe import unit_vectors

# A new node hardly moves distant ones, so only this many clusters are redone. That keeps a curve of k points over
# n places to about n·log k work, where whole runs would take n·k².
NEIGHBOURHOOD = 8
# Fresh starts, tried while the neighbourhood is the whole group: a poor local optimum costs most with few nodes.
RESTARTS = 6
SETTLING_ROUNDS = 20


class KMeansCurve:
    """The weighted squared distance from a group's places to its nodes, by the number of nodes."""

    def __init__(self, places: Places, seed: int) -> None:
        self._places = places
        self._seed = seed
        self.errors_km2: list[float] = []
        self._changes: list[tuple[np.ndarray, np.ndarray]] = []  # by step: the places that changed node, and to which
        self._label = np.zeros(len(places), dtype=int)
        self._members: dict[int, np.ndarray] = {}
        self._centre_km = np.zeros((len(places), 2))
        self._error_km2 = np.zeros(len(places))
        self._record(np.array([0]), np.arange(len(places)), places.nodes(np.arange(len(places)), self._label.copy()))

    def extend(self) -> None:
        """Add a node where the error is largest."""
        count = len(self.errors_km2)
        near = self._around_worst(count)
        members = np.concatenate([self._members[node] for node in near])
        label = np.repeat(np.arange(len(near)), [len(self._members[node]) for node in near])
        tries = self._with_one_more(members, label, restart=count <= NEIGHBOURHOOD)
        best = min((self._places.nodes(members, label) for label in tries), key=lambda nodes: nodes.error_km2.sum())
        self._record(np.append(near, count), members, best)

    def nodes(self, count: int) -> Nodes:
        """The clustering with so many nodes. Its error is at most the curve's."""
        label = np.zeros(len(self._places), dtype=int)
        for moved, node in self._changes[:count]:
            label[moved] = node
        return _settle(self._places, label)

    def _around_worst(self, count: int) -> np.ndarray:
        worst = np.argmax(self._error_km2[:count])
        offset_km = self._centre_km[:count] - self._centre_km[worst]
        apart_km2 = np.einsum("ij,ij->i", offset_km, offset_km)
        apart_km2[worst] = -1
        reach_km2 = np.partition(apart_km2, min(count, NEIGHBOURHOOD) - 1)[:NEIGHBOURHOOD].max()
        return np.flatnonzero(apart_km2 <= reach_km2)

    def _with_one_more(self, members: np.ndarray, label: np.ndarray, restart: bool) -> list[np.ndarray]:
        """Ways to cluster these places with one node more than `label` has."""
        xy_km = self._places.xy_km[members]
        pull = self._places.pull[members]
        split = _split_off_worst(xy_km, pull, label)
        count = split.max() + 1
        if count == len(members):
            return [split]
        models = [KMeans(count, init=weighted_means(xy_km, pull, split), n_init=1)]
        if restart:
            models.append(KMeans(count, n_init=RESTARTS, random_state=self._seed))
        with warnings.catch_warnings():
            # Places a hair apart can leave k-means with an empty cluster; such a result is passed over below.
            warnings.simplefilter("ignore", ConvergenceWarning)
            found = [model.fit(xy_km, sample_weight=pull).labels_ for model in models]
        return [label for label in found if _uses_all(label, count)] or [split]

    def _record(self, node_ids: np.ndarray, members: np.ndarray, nodes: Nodes) -> None:
        label = node_ids[nodes.label]
        moved = label != self._label[members]
        self._changes.append((members[moved], label[moved]))
        self._label[members] = label
        self._members.update({node: members[label == node] for node in node_ids})
        self._centre_km[node_ids] = weighted_means(self._places.xy_km[members], self._places.pull[members], nodes.label)
        self._error_km2[node_ids] = nodes.error_km2
        self.errors_km2.append(float(self._error_km2[: len(self._members)].sum()))


def _split_off_worst(xy_km: np.ndarray, pull: np.ndarray, label: np.ndarray) -> np.ndarray:
    """Give a cluster of its own to the place that adds most to the error."""
    error = pull * np.sum((xy_km - weighted_means(xy_km, pull, label)[label]) ** 2, axis=1)
    split = label.copy()
    split[np.argmax(np.where(np.bincount(label)[label] > 1, error, -1))] = label.max() + 1
    return split


def _settle(places: Places, label: np.ndarray) -> Nodes:
    """Hand places to their nearest node while that helps: redoing only neighbourhoods can leave a few astray."""
    everywhere = np.arange(len(places))
    nodes = places.nodes(everywhere, label)
    for _ in range(SETTLING_ROUNDS):
        nearest = KDTree(unit_vectors(nodes.longitude, nodes.latitude)).query(places.unit)[1]
        if np.array_equal(nearest, nodes.label) or not _uses_all(nearest, len(nodes.longitude)):
            break
        settled = places.nodes(everywhere, nearest)
        if settled.error_km2.sum() > nodes.error_km2.sum():
            break
        nodes = settled
    return nodes


def _uses_all(label: np.ndarray, count: int) -> bool:
    return bool(np.bincount(label, minlength=count).all())
