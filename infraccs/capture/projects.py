"""Which source node each named project takes over."""

import numpy as np
from numpy.typing import ArrayLike

from infraccs.geo.projection import distance_km

NEW_NODE = -1


def place_projects(
    node_longitude: ArrayLike,
    node_latitude: ArrayLike,
    node_country: ArrayLike,
    project_longitude: ArrayLike,
    project_latitude: ArrayLike,
    project_country: ArrayLike,
) -> np.ndarray:
    """By project, the index of its country's nearest source node, or -1 if it needs a node of its own.

    That is so where the country has no source node, or where a nearer project takes it (the first, if as near).
    """
    node_lon = np.asarray(node_longitude, dtype=float)
    node_lat = np.asarray(node_latitude, dtype=float)
    lon = np.asarray(project_longitude, dtype=float)
    lat = np.asarray(project_latitude, dtype=float)
    countries = np.asarray(node_country, dtype=str)
    claims = []
    for project, country in enumerate(np.asarray(project_country, dtype=str)):
        home = np.flatnonzero(countries == country)
        if home.size:
            apart_km = distance_km(node_lon[home], node_lat[home], lon[project], lat[project])
            claims.append((apart_km.min(), project, home[apart_km.argmin()]))
    placed = np.full(lon.size, NEW_NODE)
    for _, project, node in sorted(claims):
        if node not in placed:
            placed[project] = node
    return placed
