"""Mountains and slopes, from the heights of the cells."""

import numpy as np
from scipy import ndimage

from infraccs.settings.routing import Terrain

RELIEF_WINDOW_KM = 30


def mountains(elevation_m: np.ndarray, cell_km: float, settings: Terrain) -> np.ndarray:
    """High or rough cells. Depths count as sea level, or every steep coast would be a mountain."""
    height = np.maximum(elevation_m, 0)
    window = max(3, 2 * round((RELIEF_WINDOW_KM / cell_km - 1) / 2) + 1)
    highest = ndimage.maximum_filter(np.where(np.isnan(height), -np.inf, height), window)
    lowest = ndimage.minimum_filter(np.where(np.isnan(height), np.inf, height), window)
    rough = highest >= lowest + settings.mountain_relief_m
    return (height > settings.mountain_elevation_m) | (rough & ~np.isnan(height))


def slope_degrees(elevation_m: np.ndarray, cell_km: float) -> np.ndarray:
    down, across = np.gradient(np.maximum(elevation_m, 0), 1000 * cell_km)
    return np.degrees(np.arctan(np.hypot(down, across)))
