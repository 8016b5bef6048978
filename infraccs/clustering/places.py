"""The distinct places of one group's sites, and where the nodes of a clustering of them stand."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np

from infraccs.geo.globe import plane_km, to_degrees, unit_vectors
from infraccs.geo.projection import distance_km

# Lets k-means place and move sites of size 0 like any other, without their pulling a node off its other sites.
MIN_PULL = 1e-9


class Lies(IntEnum):
    """Where a point is: on the land of its group's country, on another's, or on none."""

    AT_HOME = 0
    ABROAD = 1
    AT_SEA = 2


@dataclass(frozen=True)
class Nodes:
    """A clustering of places: `label` is by place, the rest by node."""

    label: np.ndarray
    longitude: np.ndarray
    latitude: np.ndarray
    error_km2: np.ndarray


class Places:
    """Distinct points with weights, and a function that tells where any point `Lies`."""

    def __init__(
        self,
        longitude: np.ndarray,
        latitude: np.ndarray,
        weight: np.ndarray,
        locate: Callable[[np.ndarray, np.ndarray], np.ndarray] | None = None,
    ) -> None:
        self.longitude = longitude
        self.latitude = latitude
        self.weight = weight
        self.pull = np.maximum(weight / (weight.max() or 1), MIN_PULL)
        self.xy_km = plane_km(longitude, latitude)
        self.unit = unit_vectors(longitude, latitude)
        self._locate = locate or _all_at_home

    def __len__(self) -> int:
        return len(self.weight)

    def nodes(self, members: np.ndarray, label: np.ndarray) -> Nodes:
        """The nodes of the places `members`, clustered as `label` says. No label may be skipped."""
        # The mean is taken on the globe because a projection's scale would bias it outwards.
        lon, lat = to_degrees(weighted_means(self.unit[members], self.pull[members], label))
        alone = np.bincount(label)[label] == 1
        lon[label[alone]] = self.longitude[members[alone]]
        lat[label[alone]] = self.latitude[members[alone]]
        lies = self._locate(lon, lat)
        for node in np.flatnonzero(lies != Lies.AT_HOME):
            if (refuges := self._refuges(members[label == node], lies[node])).size:
                away_km = distance_km(self.longitude[refuges], self.latitude[refuges], lon[node], lat[node])
                nearest = refuges[np.argmin(away_km)]
                lon[node] = self.longitude[nearest]
                lat[node] = self.latitude[nearest]
        apart_km = distance_km(self.longitude[members], self.latitude[members], lon[label], lat[label])
        return Nodes(label, lon, lat, np.bincount(label, self.weight[members] * apart_km**2))

    @cached_property
    def _lies(self) -> np.ndarray:
        return self._locate(self.longitude, self.latitude)

    def _refuges(self, members: np.ndarray, centre_lies: Lies) -> np.ndarray:
        """The places that a centre which is not at home may move to. With none, it stays."""
        lies = self._lies[members]
        pull = self.pull[members]
        at_home = lies == Lies.AT_HOME
        if pull[at_home].sum() > pull[lies == Lies.AT_SEA].sum():
            return members[at_home]
        return members[lies != Lies.ABROAD] if centre_lies == Lies.ABROAD else members[:0]


def _all_at_home(longitude: np.ndarray, _latitude: np.ndarray) -> np.ndarray:
    return np.full(len(longitude), Lies.AT_HOME)


def weighted_means(points: np.ndarray, weight: np.ndarray, label: np.ndarray) -> np.ndarray:
    """The weighted mean of the points of each label."""
    sums = np.column_stack([np.bincount(label, weight * axis) for axis in points.T])
    return sums / np.bincount(label, weight)[:, None]
