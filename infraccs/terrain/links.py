"""The links between cells: each cell to those within one, two or three steps that no shorter link leads to."""

from collections.abc import Iterator
from itertools import pairwise, product
from math import gcd
from typing import NamedTuple

import numpy as np

from infraccs.geo.grid import EARTH_RADIUS_KM, crossings
from infraccs.geo.projection import ELLIPSOID

from .land import SEA, SEVERAL
from .picture import Picture
from .surface import Surface

REACH = 3
CELLS_AT_ONCE = 10_000  # keeps memory flat, and the table in order of place

REACHES = {8: 1, 16: 2, 32: 3}


def steps_for(neighbours: int) -> list[tuple[int, int]]:
    """(columns, rows). Links run both ways, so half of the directions are enough."""
    reach = REACHES[neighbours]
    steps = product(range(-reach, reach + 1), range(reach + 1))
    return [(right, down) for right, down in steps if gcd(right, down) == 1 and (down, right) > (0, 0)]


class Links(NamedTuple):
    """`country` is that whose land the link's cells hold, or SEA, or SEVERAL."""

    source: np.ndarray
    target: np.ndarray
    effective_km: np.ndarray
    country: np.ndarray

    def columns(self) -> dict[str, np.ndarray]:
        ends = {"source": self.source.astype(np.int32), "target": self.target.astype(np.int32)}
        return ends | {"cost": self.effective_km.astype(float), "country": self.country}


def country_numbers(codes: np.ndarray) -> np.ndarray:
    """Two-letter codes as numbers, in which SEVERAL and SEA come before any country."""
    return np.ascontiguousarray(codes, dtype="S2").view(">u2").astype(np.uint16)


def country_of(owners: np.ndarray) -> np.ndarray:
    """The code of each column of country numbers."""
    sea, several = country_numbers(np.array([SEA, SEVERAL]))
    highest = owners.max(axis=0)
    return (
        np.where(
            ((owners == highest) | (owners == sea)).all(axis=0) & (owners != several).all(axis=0), highest, several
        )
        .astype(">u2")
        .view("S2")
    )


def make_links(surface: Surface, neighbours: int = 32, picture: Picture | None = None) -> Iterator[Links]:
    """All links that keep to open ground, some thousands of cells at a time.

    Without the picture, that is to open cells. With it, links through obstructed cells are checked on the pixels.
    """
    grid = surface.grid
    steps = steps_for(neighbours)
    width = grid.columns + 2 * REACH
    padded_open, factor, owner = (
        np.pad(values, REACH).ravel() for values in (surface.open, surface.factor, country_numbers(surface.country))
    )
    obstructed = np.pad(surface.obstructed, REACH).ravel()
    open_cells = np.flatnonzero(surface.open)
    rank = np.cumsum(surface.open, dtype=np.int32) - 1
    space = _in_space_km(grid.to_degrees(grid.centres(open_cells)))
    stencils = [_stencil(step, width) for step in steps]

    for first in range(0, len(open_cells), CELLS_AT_ONCE):
        cells = open_cells[first : first + CELLS_AT_ONCE]
        padded = (cells // grid.columns + REACH) * width + cells % grid.columns + REACH
        parts = []
        for (right, down), (offsets, shares) in zip(steps, stencils, strict=True):
            passed = padded + offsets[:, None]
            clear = padded_open[passed].all(axis=0)
            if picture is not None:
                near = clear & obstructed[passed].any(axis=0)
                start = grid.centres(cells[near])
                clear[near] = picture.costs(start, start + np.array([right, down])) < np.inf
            passed = passed[:, clear]
            source = cells[clear]
            target = source + down * grid.columns + right
            cost = (shares @ factor[passed]) * _arc_km(space[rank[source]], space[rank[target]])
            parts.append((source, target, cost, country_of(owner[passed])))
        source, *others = (np.concatenate(column) for column in zip(*parts, strict=True))
        order = np.argsort(source, kind="stable")
        yield Links(source[order], *(column[order] for column in others))


def count_links(is_open: np.ndarray, neighbours: int) -> int:
    """How many `make_links` makes between these cells, without a picture."""
    width = is_open.shape[1] + 2 * REACH
    padded = np.pad(is_open, REACH).ravel()
    first = REACH * width + REACH
    count = 0
    for step in steps_for(neighbours):
        clear = np.ones(padded.size - 2 * first, dtype=bool)
        for offset in _stencil(step, width)[0]:
            clear &= padded[first + offset :][: clear.size]
        count += int(np.count_nonzero(clear))
    return count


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
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.linalg.norm(end - start, axis=1) / (2 * EARTH_RADIUS_KM))
