"""The coarse graph of a fine grid, on which corridors are found.

The grid is cut into blocks, and each block into *patches*: connected open cells of one country, with the largest cheap
part on its own. Each patch has one of its cells as its vertex. Patches that touch are linked, so every gap, pass
and strait of the fine grid is in the graph, and no barrier is jumped. Those links' costs are estimates; straight links
to the vertices of nearby blocks, priced on the fine grid, make the graph accurate in open country.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from infraccs.geo.grid import Grid
from infraccs.runtime.kernels import kernel

from .drawing import by_block, enlarged
from .line_cost import line_costs
from .links import Links, country_numbers, country_of, steps_for
from .surface import Surface

USUAL_BLOCKS = 150_000
MIN_SIDE = 5
CONTRAST = 1.15  # a block with less between its dearest and cheapest cells has no cheap part


def block_side(grid: Grid) -> int:
    """Odd, so that a block has a middle cell."""
    return max(MIN_SIDE, math.ceil(math.sqrt(grid.rows * grid.columns / USUAL_BLOCKS))) | 1


class Patches(NamedTuple):
    """`vertex` is by cell, and `main` (that of the largest patch) by block. Both hold cell ids, or -1."""

    vertex: np.ndarray
    main: np.ndarray

    def vertices(self) -> np.ndarray:
        return np.flatnonzero(self.vertex.ravel() == np.arange(self.vertex.size, dtype=np.int32))


def find_patches(surface: Surface) -> Patches:
    grid = surface.grid
    side = block_side(surface.grid)
    owner = np.where(surface.open, country_numbers(surface.country), 0)
    patch = _label(owner, side)
    cheap = _label(owner * _is_cheap(surface, side), side)
    own_patch = _largest_in_block(cheap, side)
    patch[own_patch] = cheap[own_patch] + patch.max()
    del cheap, owner

    cells = np.flatnonzero(patch).astype(np.int32)
    patch_of = patch.ravel()[cells]
    size = np.bincount(patch_of)
    off_centre = np.zeros(len(cells), dtype=np.float32)
    for along in np.divmod(cells, grid.columns):
        off_centre += (along - (np.bincount(patch_of, along) / np.maximum(size, 1))[patch_of]) ** 2
    nearest = np.full(len(size), np.iinfo(np.int64).max)
    np.minimum.at(nearest, patch_of, (off_centre.astype(np.int64) << 32) + cells)
    vertex_of = np.where(size > 0, nearest & 0xFFFFFFFF, -1).astype(np.int32)

    main = np.full((-(-grid.rows // side), -(-grid.columns // side)), -1, dtype=np.int32)
    rising = vertex_of[np.argsort(size, kind="stable")][(size == 0).sum() :]
    main[rising // grid.columns // side, rising % grid.columns // side] = rising
    return Patches(vertex_of[patch] if len(size) else patch - 1, main)


def _is_cheap(surface: Surface, side: int) -> np.ndarray:
    low = by_block(np.minimum, np.where(surface.open, surface.factor, np.float32(1e12)), side)
    high = by_block(np.maximum, surface.factor * surface.open, side)
    limit = np.where(high > CONTRAST * low, np.minimum(np.sqrt(low * high), CONTRAST**2 * low), 0)
    return surface.factor < enlarged(limit, side)[: surface.grid.rows, : surface.grid.columns]


def _largest_in_block(label: np.ndarray, side: int) -> np.ndarray:
    """Marks each block's largest area, unless that is a speck. On speckled ground, all of them would be too many."""
    size = np.bincount(label.ravel()).astype(np.int32)
    size[0] = 0
    size = size[label]
    largest = np.maximum(by_block(np.maximum, size, side), side // 2 + 1)
    return size == enlarged(largest, side)[: size.shape[0], : size.shape[1]]


def _label(key: np.ndarray, side: int) -> np.ndarray:
    labels = np.zeros(key.shape, dtype=np.int32)
    _flood(key.astype(np.uint16), side, labels, np.zeros((side * side, 2), dtype=np.int64))
    return labels


@kernel
def _flood(key: np.ndarray, side: int, labels: np.ndarray, stack: np.ndarray) -> None:
    """Numbers the connected areas of equal key within each block, from 1. A key of 0 is none."""
    count = 0
    rows, columns = key.shape
    for row in range(rows):
        for column in range(columns):
            if key[row, column] == 0 or labels[row, column]:
                continue
            count += 1
            top = row - row % side
            left = column - column % side
            labels[row, column] = count
            stack[0, 0] = row
            stack[0, 1] = column
            size = 1
            while size:
                size -= 1
                y = stack[size, 0]
                x = stack[size, 1]
                for r, c in ((y - 1, x), (y + 1, x), (y, x - 1), (y, x + 1)):
                    in_block = top <= r < min(top + side, rows) and left <= c < min(left + side, columns)
                    if in_block and not labels[r, c] and key[r, c] == key[row, column]:
                        labels[r, c] = count
                        stack[size, 0] = r
                        stack[size, 1] = c
                        size += 1


def touching_links(surface: Surface, patches: Patches) -> Links:
    vertex = patches.vertex
    grid = surface.grid
    pairs = []
    for one, other in ((vertex[:, :-1], vertex[:, 1:]), (vertex[:-1], vertex[1:])):
        touch = (one != other) & (one >= 0) & (other >= 0)
        one = one[touch].astype(np.int64)
        other = other[touch].astype(np.int64)
        pairs.append(np.unique((np.minimum(one, other) << 32) + np.maximum(one, other)))
    ends = np.array(np.divmod(np.unique(np.concatenate(pairs)), 1 << 32))
    cost = surface.factor.ravel()[ends].mean(axis=0) * grid.lengths_km(*grid.centres(ends))
    return Links(ends[0], ends[1], cost, country_of(country_numbers(surface.country.ravel()[ends])))


def straight_links(surface: Surface, patches: Patches) -> Iterator[Links]:
    """Between the main vertices in 32 directions, and from each other vertex to the main ones around it."""
    grid = surface.grid
    side = block_side(surface.grid)
    main = np.pad(patches.main, 3, constant_values=-1)
    mains = patches.main[patches.main >= 0]
    others = np.setdiff1d(patches.vertices(), mains)
    around = [(right, down) for right in (-1, 0, 1) for down in (-1, 0, 1)]
    for sources, steps in ((mains, steps_for(32)), (others, around)):
        for right, down in steps:
            targets = main[sources // grid.columns // side + 3 + down, sources % grid.columns // side + 3 + right]
            source = sources[targets >= 0]
            target = targets[targets >= 0]
            start = grid.centres(source)
            end = grid.centres(target)
            cost = line_costs(surface.view, start, end) * grid.cell_km
            on_the_way = grid.cells_at(start + np.linspace(0, 1, 9)[:, None, None] * (end - start))
            country = country_of(country_numbers(surface.country.ravel()[on_the_way]))
            yield Links(*(part[cost < np.inf] for part in (source, target, cost, country)))
