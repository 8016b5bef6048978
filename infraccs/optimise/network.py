"""A problem and a plan, as arrays. Rows are nodes or pipes; columns are years."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

NOISE_MTPA = 1e-9  # less than this is no flow


@dataclass(frozen=True)
class Network:
    years: np.ndarray
    span_years: np.ndarray
    discount_factor: np.ndarray
    fixed_cost_per_km: float
    capacity_cost_per_km: float

    node_ids: list[str]
    capture_mtpa: np.ndarray
    injectivity_mtpa: np.ndarray
    capacity_mt: np.ndarray

    pipe_ids: list[str]
    from_node: np.ndarray
    to_node: np.ndarray
    effective_km: np.ndarray
    first_year: np.ndarray
    forced_mtpa: np.ndarray
    """The capacity that each route must have in each year."""
    shortfall_cost: np.ndarray | None = None
    """What a Mt/y left unstored in each step adds to the objective; None if that is not allowed."""

    @cached_property
    def may_build(self) -> np.ndarray:
        return self.years >= self.first_year[:, None]

    @cached_property
    def weight(self) -> np.ndarray:
        """What a cost per km, spent on a pipe in a year, adds to the objective."""
        return self.effective_km[:, None] * self.discount_factor

    @cached_property
    def typical_mtpa(self) -> float:
        captured = self.capture_mtpa[self.capture_mtpa > 0]
        return float(np.median(captured)) if captured.size else 1.0

    @cached_property
    def most_stored_mtpa(self) -> np.ndarray:
        """The injectivity, or less where one step at that rate would overfill the node."""
        at_once = np.full(self.injectivity_mtpa.shape, np.inf)
        np.divide(self.capacity_mt[:, None], self.span_years, out=at_once, where=self.span_years > 0)
        return np.minimum(self.injectivity_mtpa, at_once)

    @cached_property
    def incidence(self) -> sparse.csr_array:
        """Nodes × pipes: times the flows, it gives each node's inflow less its outflow."""
        pipes = np.arange(len(self.pipe_ids))
        entries = np.repeat([1.0, -1.0], len(pipes)), (np.r_[self.to_node, self.from_node], np.r_[pipes, pipes])
        return sparse.csr_array(entries, shape=(len(self.node_ids), len(pipes)))

    def km_from(self, nodes: Sequence[Any]) -> np.ndarray:
        """Roughly how far each node is from the nearest of these, along the candidates."""
        from scipy.sparse.csgraph import dijkstra

        links = self.effective_km + 1e-9, (self.from_node, self.to_node)
        graph = sparse.csr_array(links, shape=(len(self.node_ids),) * 2)
        return dijkstra(graph, directed=False, indices=nodes, min_only=True)


@dataclass(frozen=True)
class Plan:
    """A pipe is laid wherever `added_mtpa` is above zero. Flow is positive from a pipe's `from_node`."""

    added_mtpa: np.ndarray
    flow_mtpa: np.ndarray
    stored_mtpa: np.ndarray
    unstored_mtpa: np.ndarray

    def investment(self, network: Network) -> np.ndarray:
        """Undiscounted, by pipe and year."""
        per_km = network.fixed_cost_per_km * (self.added_mtpa > 0) + network.capacity_cost_per_km * self.added_mtpa
        return per_km * network.effective_km[:, None]

    def cost(self, network: Network) -> float:
        unstored = 0 if network.shortfall_cost is None else self.unstored_mtpa.sum(axis=0) @ network.shortfall_cost
        return float(self.investment(network).sum(axis=0) @ network.discount_factor + unstored)


class Moment(NamedTuple):
    seconds: float
    objective: float
    bound: float


@dataclass(frozen=True)
class Solution:
    """`bound` is proven: no plan costs less. `status` says why the search stopped."""

    plan: Plan
    objective: float
    bound: float
    status: str
    seconds: float
    progress: tuple[Moment, ...] = ()


def gap(objective: float, bound: float) -> float:
    return (objective - bound) / abs(objective) if objective else 0.0
