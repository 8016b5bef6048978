"""Frees a path from the grid's directions. Each step keeps it or makes it cheaper, and none moves its ends."""

import math

import numpy as np
import shapely

from infraccs.runtime.kernels import inner, kernel

from .line_cost import View, line_cost

SWAYS = (3, 1.5, 0.7, 0.3, 0.12)  # in cells: how far apart the tracks beside the path are
TRACKS = 5
SLACK = 1e-9  # of a cost: a bend that saves less is dropped
GOLDEN_ANGLE = 2.399963


def straightened(view: View, places: np.ndarray) -> np.ndarray:
    path = _cut_short(view, np.array(places, dtype=float))
    for sway in SWAYS:
        if not (path != path[0]).any():
            break
        stations = shapely.get_coordinates(shapely.segmentize(shapely.linestrings(path), 3 * sway))
        along = np.gradient(stations, axis=0)
        aside = along[:, ::-1] * (sway, -sway) / np.maximum(np.hypot(*along.T), 1e-12)[:, None]
        aside[[0, -1]] = 0
        # Rounding can put a new station on a barred pixel that the path only grazes; then the path stays.
        if _sway(view, stations, aside, np.zeros((len(stations), TRACKS)), np.zeros((len(stations), TRACKS), np.int64)):
            path = _cut_short(view, stations)
            _nudge(view, path, 2.0 * sway)
    return _cut_short(view, path)


def _cut_short(view: View, path: np.ndarray) -> np.ndarray:
    while True:
        before = np.zeros(len(path), dtype=np.int64)
        kept = np.zeros(len(path), dtype=np.bool_)
        _skip_corners(view, path, np.zeros(len(path)), before, kept)
        if kept.all():
            return path
        path = path[kept]


@kernel
def _skip_corners(view: View, path: np.ndarray, min_cost: np.ndarray, before: np.ndarray, kept: np.ndarray) -> None:
    """The cheapest way along the path's points, trying leaps of growing length."""
    for j in range(1, len(path)):
        min_cost[j] = np.inf
        before[j] = j - 1
        leap = 1
        while True:
            i = max(j - leap, 0)
            cost = min_cost[i] + line_cost(view, path[i, 0], path[i, 1], path[j, 0], path[j, 1])
            if cost < min_cost[j] * (1 + SLACK):
                min_cost[j] = cost
                before[j] = i
            if i == 0 or (leap > 32 and before[j] > j - leap // 8):
                break
            leap += 1 + leap // 2
    j = len(path) - 1
    kept[0] = True
    while j > 0:
        kept[j] = True
        j = before[j]


@kernel
def _sway(view: View, path: np.ndarray, aside: np.ndarray, min_cost: np.ndarray, before: np.ndarray) -> bool:
    """Moves all points at once to the cheapest of the tracks beside them, by dynamic programming."""
    middle = TRACKS // 2
    for j in range(1, len(path)):
        for track in range(TRACKS):
            x = path[j, 0] + (track - middle) * aside[j, 0]
            y = path[j, 1] + (track - middle) * aside[j, 1]
            min_cost[j, track] = np.inf
            for last in range(TRACKS):
                x0 = path[j - 1, 0] + (last - middle) * aside[j - 1, 0]
                y0 = path[j - 1, 1] + (last - middle) * aside[j - 1, 1]
                cost = min_cost[j - 1, last] + line_cost(view, x0, y0, x, y)
                if cost < min_cost[j, track]:
                    min_cost[j, track] = cost
                    before[j, track] = last
    if min_cost[-1, middle] == np.inf:
        return False
    track = middle
    for j in range(len(path) - 1, 0, -1):
        path[j, 0] += (track - middle) * aside[j, 0]
        path[j, 1] += (track - middle) * aside[j, 1]
        track = before[j, track]
    return True


@kernel
def _nudge(view: View, path: np.ndarray, step: float) -> None:
    """Moves each bend by itself, in ever smaller steps. The directions turn, so that a bend can follow a coast."""
    for turn in range(12):
        for j in range(1, len(path) - 1):
            min_cost = _bend_cost(view, path, j, path[j, 0], path[j, 1])
            for direction in range(6):
                angle = turn * GOLDEN_ANGLE + direction * math.pi / 3
                x = path[j, 0] + step * math.cos(angle)
                y = path[j, 1] + step * math.sin(angle)
                cost = _bend_cost(view, path, j, x, y)
                if cost < min_cost:
                    min_cost = cost
                    path[j, 0] = x
                    path[j, 1] = y
        step *= 0.75


@inner
def _bend_cost(view: View, path: np.ndarray, j: int, x: float, y: float) -> float:
    return line_cost(view, path[j - 1, 0], path[j - 1, 1], x, y) + line_cost(view, x, y, path[j + 1, 0], path[j + 1, 1])
