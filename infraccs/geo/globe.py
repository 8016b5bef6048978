"""Points as rows of coordinates in which means and nearest neighbours make sense anywhere on Earth."""

import numpy as np

from infraccs.geo.projection import Projection

# The projection reaches this far 1.5° from the point opposite its centre, which itself it sends to infinity.
EDGE_KM = 1e6


def unit_vectors(longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
    """Points × 3, on the unit sphere."""
    lon = np.radians(longitude)
    lat = np.radians(latitude)
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def to_degrees(vectors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The longitudes and latitudes at which vectors of any length point."""
    x, y, z = vectors.T
    return np.degrees(np.arctan2(y, x)), np.degrees(np.arctan2(z, np.hypot(x, y)))


def plane_km(longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
    """Points × 2, in the projection fitted to them; finite even if they span the globe."""
    xy_km = np.column_stack(Projection.fitted(longitude, latitude).to_km(longitude, latitude))
    return np.clip(np.nan_to_num(xy_km, nan=EDGE_KM), -EDGE_KM, EDGE_KM)
