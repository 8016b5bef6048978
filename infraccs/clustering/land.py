"""Tells whose land points lie on. Clustering asks thousands of times, so this is in memory."""

from collections.abc import Sequence

import numpy as np
import shapely

from infraccs.clustering.places import Lies


class LandMap:
    def __init__(self, borders: Sequence[tuple[str, bytes]]) -> None:
        self._countries = np.array([country for country, _ in borders])
        self._polygons = shapely.from_wkb([wkb for _, wkb in borders])
        self._index = shapely.STRtree(self._polygons)
        shapely.prepare(self._polygons)

    def locate(self, country: str, longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
        """Where each point `Lies`, seen from this country."""
        point, polygon = self._index.query(shapely.points(longitude, latitude))
        hit = shapely.intersects_xy(self._polygons[polygon], longitude[point], latitude[point])
        lies = np.full(len(longitude), Lies.AT_SEA)
        lies[point[hit]] = Lies.AT_HOME
        lies[point[hit & (self._countries[polygon] != country)]] = Lies.ABROAD
        return lies
