"""Weighted Steiner points on the terrain: where some pipes meet most cheaply, each at its own cost per km."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .sketch import Edge, Sketch

MIN_SAVING = 0.002  # of the edges that are redrawn: less is not worth a node, which slows the solver
TURNINGS = 8  # places along an edge at which an arm may leave it
PRECISION = 0.003  # of the star's size
MAX_STEPS = 40
HEXAGON = np.array([(np.cos(angle), np.sin(angle)) for angle in np.arange(6) * np.pi / 3])


class Arm(NamedTuple):
    """It follows one of the `ways` from its node for a while, and then runs straight to the centre, with this flow."""

    ways: Sequence[Edge]
    flow_mtpa: np.ndarray

    @property
    def node(self) -> int:
        return self.ways[0].start


def redraw_as_star(sketch: Sketch, old: list[Edge], arms: list[Arm], others: Sequence[Edge] = ()) -> bool:
    """Puts a star and the `others` in place of the `old` edges, if that is cheaper and allowed. Says whether it did."""
    nodes = [arm.node for arm in arms]
    if len(set(nodes)) < len(nodes):
        return False
    star = _Star(sketch, arms)
    budget = sketch.cost_of(old) - sketch.cost_of(others)
    margin = MIN_SAVING * min(sketch.cost_of(old), budget)
    centre, cost = star.best_centre()
    if not cost < budget - margin or margin <= 0:
        return False
    at_nodes = star.costs(star.corners)
    if at_nodes.min() < min(cost + margin, budget - margin):
        hub = nodes[at_nodes.argmin()]
    else:
        hub = sketch.add_node(centre, nodes)
    paths = star.paths(sketch.places[hub])
    new = [sketch.drawn(arm.node, hub, path, arm.flow_mtpa) for arm, path in zip(arms, paths, strict=True)]
    return sketch.redraw(old, [*(edge for edge in new if edge.start != hub), *others])


class _Star:
    def __init__(self, sketch: Sketch, arms: list[Arm]) -> None:
        self._picture = sketch.ground.picture
        self._weights = np.array([sketch.weight(arm.flow_mtpa) for arm in arms])
        self._turnings = [(way, k) for arm in arms for way in arm.ways for k in _turnings(way)]
        self._exits = np.array([way.path[k] for way, k in self._turnings])
        self._so_far = np.array([way.cost[k] for way, k in self._turnings])
        self._arm = np.array([[arm.node for arm in arms].index(way.start) for way, _ in self._turnings])
        self._firsts = np.searchsorted(self._arm, range(len(arms)))
        self.corners = np.array([sketch.places[arm.node] for arm in arms])

    def costs(self, centres: np.ndarray) -> np.ndarray:
        """Infinite for a centre that some arm cannot reach."""
        arms = np.minimum.reduceat(self._by_exit(centres), self._firsts, axis=1)
        is_reached = arms.max(axis=1) < np.inf
        return np.where(is_reached, np.where(is_reached[:, None], arms, 0) @ self._weights, np.inf)

    def _by_exit(self, centres: np.ndarray) -> np.ndarray:
        return self._so_far + self._picture.costs(self._exits, centres[:, None])

    def best_centre(self) -> tuple[np.ndarray, float]:
        """A pattern search from the best of the exits and the point that even ground would give."""
        centres = np.vstack([weber_point(self.corners, self._weights), self._exits])
        costs = self.costs(centres)
        centre = centres[costs.argmin()]
        cost = costs.min()
        size = np.ptp(self.corners, axis=0).max()
        step = size / 8
        for k in range(MAX_STEPS):
            if step <= PRECISION * size:
                break
            centres = centre + step * (HEXAGON if k % 2 else HEXAGON[:, ::-1])
            costs = self.costs(centres)
            if costs.min() < cost:
                centre = centres[costs.argmin()]
                cost = costs.min()
            else:
                step /= 2
        return centre, float(cost)

    def paths(self, centre: np.ndarray) -> list[np.ndarray]:
        [costs] = self._by_exit(centre[None])
        best = (np.where(self._arm == arm, costs, np.inf).argmin() for arm in range(len(self.corners)))
        return [np.vstack([way.path[: k + 1], centre]) for way, k in (self._turnings[index] for index in best)]


def _turnings(way: Edge) -> list[int]:
    return sorted({round(k * (len(way.path) - 1) / TURNINGS) for k in range(TURNINGS + 1)})


def weber_point(corners: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Where the weighted distances to the corners have their least sum, by Weiszfeld's iteration."""
    point = corners.mean(axis=0)
    for _ in range(15):
        pulls = (weights + 1e-12) / (np.hypot(*(corners - point).T) + 1e-9)
        point = pulls @ corners / pulls.sum()
    return point
