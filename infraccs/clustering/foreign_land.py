"""Tells whether points lie on another country's land. Clustering asks thousands of times, so this is in memory."""

from collections.abc import Sequence

import numpy as np
import shapely


class ForeignLand:
    def __init__(self, borders: Sequence[tuple[str, bytes]]) -> None:
        self._countries = np.array([country for country, _ in borders])
        self._polygons = shapely.from_wkb([wkb for _, wkb in borders])
        self._index = shapely.STRtree(self._polygons)
        shapely.prepare(self._polygons)

    def __call__(self, country: str, longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
        point, polygon = self._index.query(shapely.points(longitude, latitude))
        hit = shapely.intersects_xy(self._polygons[polygon], longitude[point], latitude[point])
        foreign = np.zeros(len(longitude), dtype=bool)
        foreign[point[hit & (self._countries[polygon] != country)]] = True
        return foreign
