"""A plan's new pipes as a graph on the terrain that can be redrawn. Each node keeps what it puts in or takes out."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import shapely

from infraccs.candidates.ground import Ground
from infraccs.model.part import NOISE_MTPA
from infraccs.terrain.picture import Picture

Leg = tuple[str, int]  # a stored candidate, and 1 if it is followed from its from_node or else -1


@dataclass(frozen=True, eq=False)
class Edge:
    """`path` and `flow_mtpa`, which is by year, run from `start` to `end`. `cost` is that of the path up to each point.

    `legs` are the stored candidates that it follows from end to end, if it does.
    """

    start: int
    end: int
    path: np.ndarray
    cost: np.ndarray
    flow_mtpa: np.ndarray
    is_domestic: bool
    legs: tuple[Leg, ...] = ()

    @cached_property
    def line(self) -> shapely.LineString:
        return shapely.LineString(self.path)

    def other(self, node: int) -> int:
        return self.start + self.end - node

    def leaving(self, node: int) -> "Edge":
        """The same edge, with this end as its start."""
        if node == self.start:
            return self
        legs = tuple((pipe_id, -sign) for pipe_id, sign in reversed(self.legs))
        cost = self.cost[-1] - self.cost[::-1]
        return Edge(node, self.start, self.path[::-1], cost, -self.flow_mtpa, self.is_domestic, legs)

    def carrying(self, flow_mtpa: np.ndarray) -> "Edge":
        return replace(self, flow_mtpa=flow_mtpa)


def costs_along(picture: Picture, path: np.ndarray) -> np.ndarray:
    """A stored route may leave a barred area, or graze one by rounding. Such a piece counts as flat land."""
    costs = picture.costs(path[:-1], path[1:])
    return np.r_[0, np.where(costs < np.inf, costs, np.hypot(*np.diff(path, axis=0).T)).cumsum()]


@dataclass(frozen=True)
class Rules:
    """`is_early` marks the years in which no border may be crossed. `restricted` pairs get no new way between them.

    `beside` has the neighbours of each stored junction among the stored candidates.
    """

    is_early: np.ndarray
    restricted: Sequence[frozenset[int]] = ()
    beside: dict[int, set[int]] = field(default_factory=dict)

    def may_cross(self, flow_mtpa: np.ndarray) -> bool:
        return not (np.abs(flow_mtpa[self.is_early]) > NOISE_MTPA).any()


class Sketch:
    """Nodes are the ground's, and after them the new branching points."""

    def __init__(self, ground: Ground, edges: Iterable[Edge], weight: Callable[[np.ndarray], float], rules: Rules):
        self.ground = ground
        self.weight = weight
        self.rules = rules
        self.places = list(ground.places)
        self.country = list(ground.country)
        self.at = defaultdict[int, list[Edge]](list)
        self._swap([], list(edges))

    @property
    def edges(self) -> list[Edge]:
        return [edge for node in sorted(self.at) for edge in self.at[node] if edge.start == node]

    def is_new(self, node: int) -> bool:
        return node >= len(self.ground.country)

    def is_passed(self, node: int) -> bool:
        """Whether all that these pipes bring leaves by them, in every year."""
        leaving = sum(edge.leaving(node).flow_mtpa for edge in self.at[node])
        return bool(np.all(np.abs(leaving) <= NOISE_MTPA))

    def cost_of(self, edges: Iterable[Edge]) -> float:
        return sum(self.weight(edge.flow_mtpa) * edge.cost[-1] for edge in edges)

    def add_node(self, place: np.ndarray, serves: Sequence[int]) -> int:
        """It is of the country whose land it is on, or at sea of that of most of the nodes that it serves."""
        [on_map] = self.ground.land.countries_met(shapely.points([place]))
        countries = [self.country[node] for node in serves]
        self.places.append(place)
        self.country.append(min(on_map, default=max(countries, key=countries.count)))
        return len(self.places) - 1

    def drawn(self, start: int, end: int, path: np.ndarray, flow_mtpa: np.ndarray) -> Edge:
        [crossed] = self.ground.land.countries_met(np.array([shapely.LineString(path)]))
        is_domestic = len(crossed | {self.country[start], self.country[end]}) == 1
        return Edge(start, end, path, costs_along(self.ground.picture, path), flow_mtpa, is_domestic)

    def redraw(self, old: list[Edge], new: list[Edge]) -> bool:
        """Puts the new edges in place of the old, unless that breaks a rule. Says whether it did."""
        new = [edge for edge in new if (np.abs(edge.flow_mtpa) > NOISE_MTPA).any()]
        if not all(edge.is_domestic or self.rules.may_cross(edge.flow_mtpa) for edge in new):
            return False
        self._swap(old, new)
        if self.rules.restricted and any(self._evades_a_rule(edge) for edge in new if len(edge.legs) != 1):
            self._swap(new, old)
            return False
        return True

    def _swap(self, old: list[Edge], new: list[Edge]) -> None:
        for edge in old:
            self.at[edge.start].remove(edge)
            self.at[edge.end].remove(edge)
        for edge in new:
            self.at[edge.start].append(edge)
            self.at[edge.end].append(edge)

    def _evades_a_rule(self, edge: Edge) -> bool:
        """Whether it joins a restricted pair, directly or by junctions alone."""
        joined = {edge.start, edge.end}
        waiting = list(joined)
        while waiting:
            node = waiting.pop()
            if self.is_new(node) or node in self.rules.beside:
                further = {other.other(node) for other in self.at[node]} - joined
                joined |= further
                waiting += further
        joined = joined.union(*(self.rules.beside.get(node, ()) for node in joined))
        return any(pair <= joined for pair in self.rules.restricted)
