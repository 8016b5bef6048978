"""The links between cells: each cell to the 32 within three steps that no shorter link leads to."""

from collections.abc import Iterator
from itertools import pairwise
from math import gcd
from typing import NamedTuple

import numpy as np

from infraccs.geo.grid import crossings
from infraccs.geo.projection import ELLIPSOID

from .land import SEA, SEVERAL
from .surface import Surface

REACH = 3
ROWS_AT_ONCE = 32  # keeps memory flat, and the table in order of place

# (columns, rows). Links run both ways, so half of the 32 directions are enough.
STEPS = [
    (right, down)
    for down in range(REACH + 1)
    for right in range(-REACH, REACH + 1)
    if gcd(right, down) == 1 and (down, right) > (0, 0)
]


class Links(NamedTuple):
    """`country` is that whose land the link's cells hold, or SEA, or SEVERAL."""

    source: np.ndarray
    target: np.ndarray
    effective_km: np.ndarray
    country: np.ndarray


def make_links(surface: Surface) -> Iterator[Links]:
    """All links that keep to open cells, a band of rows at a time."""
    grid = surface.grid
    codes, code_of = np.unique(np.append(surface.country, [SEA, SEVERAL]), return_inverse=True)
    several, sea = 0, 1  # ** and -- sort before any letter
    width = grid.columns + 2 * REACH
    padded_open, factor = np.pad(surface.open, REACH).ravel(), np.pad(surface.factor, REACH).ravel()
    owner = np.pad(code_of[:-2].reshape(grid.shape).astype(np.int16), REACH).ravel()
    space = _in_space_km(grid.to_degrees(grid.centres()).reshape(-1, 2))
    stencils = [_stencil(step, width) for step in STEPS]

    for top in range(0, grid.rows, ROWS_AT_ONCE):
        row, column = np.nonzero(surface.open[top : top + ROWS_AT_ONCE])
        cells, padded = (row + top) * grid.columns + column, (row + top + REACH) * width + column + REACH
        parts = []
        for (right, down), (offsets, shares) in zip(STEPS, stencils, strict=True):
            passed = padded + offsets[:, None]
            clear = padded_open[passed].all(axis=0)
            passed, source = passed[:, clear], cells[clear]
            target = source + down * grid.columns + right
            owners = owner[passed]
            highest = owners.max(axis=0)
            country = np.where(((owners == highest) | (owners == sea)).all(axis=0), highest, several)
            country[(owners == several).any(axis=0)] = several
            cost = (shares @ factor[passed]) * _arc_km(space[source], space[target])
            parts.append((source, target, cost, country))
        source, target, cost, country = (np.concatenate(column) for column in zip(*parts, strict=True))
        order = np.argsort(source, kind="stable")
        yield Links(source[order], target[order], cost[order], codes.astype("S2")[country[order]])


def _stencil(step: tuple[int, int], width: int) -> tuple[np.ndarray, np.ndarray]:
    """The cells that a link passes, as offsets in a flat array, and the share of its length in each.

    Cells that it touches at a corner are there with a share of 0: it may not slip between two barred ones.
    """
    start = np.array([[0.5, 0.5]])
    _, middles, shares = crossings(start, start + step)
    cells = np.floor(middles).astype(int)
    corners = [
        corner
        for before, after in pairwise(cells)
        if (before != after).all()
        for corner in ((before[0], after[1]), (after[0], before[1]))
    ]
    return np.array([*cells, *corners]) @ [1, width], np.append(shares, np.zeros(len(corners)))


def _in_space_km(degrees: np.ndarray) -> np.ndarray:
    lon, lat = np.radians(degrees.T)
    normal = ELLIPSOID.a / 1000 / np.sqrt(1 - ELLIPSOID.es * np.sin(lat) ** 2)
    across = normal * np.cos(lat)
    return np.stack([across * np.cos(lon), across * np.sin(lon), normal * (1 - ELLIPSOID.es) * np.sin(lat)], axis=-1)


def _arc_km(start: np.ndarray, end: np.ndarray) -> np.ndarray:
    """The geodesic from the chord: right to a part in a million up to 300 km, and far quicker than solving for it."""
    radius_km = 6371
    return 2 * radius_km * np.arcsin(np.linalg.norm(end - start, axis=1) / (2 * radius_km))
