"""The distinct places of one group's sites, and where the nodes of a clustering of them stand."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from infraccs.geo.globe import plane_km, to_degrees, unit_vectors
from infraccs.geo.projection import distance_km

# Lets k-means place and move sites of size 0 like any other, without their pulling a node off its other sites.
LEAST_PULL = 1e-9


@dataclass(frozen=True)
class Nodes:
    """A clustering of places: `label` is by place, the rest by node."""

    label: np.ndarray
    longitude: np.ndarray
    latitude: np.ndarray
    error_km2: np.ndarray


class Places:
    """Distinct points with weights, and a test of whether a point lies on another country's land."""

    def __init__(
        self,
        longitude: np.ndarray,
        latitude: np.ndarray,
        weight: np.ndarray,
        is_foreign: Callable[[np.ndarray, np.ndarray], np.ndarray] | None = None,
    ) -> None:
        self.longitude, self.latitude, self.weight = longitude, latitude, weight
        self.pull = np.maximum(weight / (weight.max() or 1), LEAST_PULL)
        self.xy_km = plane_km(longitude, latitude)
        self.unit = unit_vectors(longitude, latitude)
        self._is_foreign = is_foreign

    def __len__(self) -> int:
        return len(self.weight)

    def nodes(self, members: np.ndarray, label: np.ndarray) -> Nodes:
        """The nodes of the places `members`, clustered as `label` says. No label may be skipped."""
        # The mean is taken on the globe because a projection's scale would bias it outwards.
        lon, lat = to_degrees(weighted_means(self.unit[members], self.pull[members], label))
        alone = np.bincount(label)[label] == 1
        lon[label[alone]], lat[label[alone]] = self.longitude[members[alone]], self.latitude[members[alone]]
        for node in np.flatnonzero(self._foreign(lon, lat)):
            lon[node], lat[node] = self._nearest_at_home(members[label == node], lon[node], lat[node])
        apart_km = distance_km(self.longitude[members], self.latitude[members], lon[label], lat[label])
        return Nodes(label, lon, lat, np.bincount(label, self.weight[members] * apart_km**2))

    def _foreign(self, longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
        if self._is_foreign is None:
            return np.zeros(len(longitude), dtype=bool)
        return np.asarray(self._is_foreign(longitude, latitude), dtype=bool)

    @cached_property
    def _at_home(self) -> np.ndarray:
        return ~self._foreign(self.longitude, self.latitude)

    def _nearest_at_home(self, members: np.ndarray, longitude: float, latitude: float) -> tuple[float, float]:
        home = members[self._at_home[members]]
        if not home.size:
            return longitude, latitude
        nearest = home[np.argmin(distance_km(self.longitude[home], self.latitude[home], longitude, latitude))]
        return self.longitude[nearest], self.latitude[nearest]


def weighted_means(points: np.ndarray, weight: np.ndarray, label: np.ndarray) -> np.ndarray:
    """The weighted mean of the points of each label."""
    sums = np.column_stack([np.bincount(label, weight * axis) for axis in points.T])
    return sums / np.bincount(label, weight)[:, None]
