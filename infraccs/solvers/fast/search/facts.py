"""The problem as the annealer sees it: `capture` is what the nodes capture now, and each sink that has a price lies on
a leaf, at the end of a link of its own.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from infraccs.model.finance import from_then_on
from infraccs.model.problem import Problem

# The kinds of price. A toll is forward, and the next one backward.
FIXED, PER_MTPA, TOLL = range(3)
PLAIN = 0
TOLLED = 1
LIMITED = 2
STEPPED = 4
CONCAVE = 8

Prices = Mapping[str, np.ndarray]


class Leaves(NamedTuple):
    """`variable` is the one that gives the flow to each, in its `rows`. The arrays of prices are by leaf and step."""

    variable: str
    rows: np.ndarray
    node: np.ndarray
    injectivity: np.ndarray
    capacity: np.ndarray
    fixed: np.ndarray
    per_mtpa: np.ndarray
    toll: np.ndarray

    @classmethod
    def of(cls, problem: Problem, prices: Prices) -> "Leaves":
        """Wells are taken as a cost by size. All of a year's flow is stored somewhere, so only differences count."""
        if stores := problem.stores:
            well = np.maximum(from_then_on(prices["wells"]), 0)
            opening = np.maximum(from_then_on(prices["opened"]), 0) + well / 2
            opening *= ~stores.committed_wells.any(axis=1, keepdims=True)
            toll = prices["injected"] + prices["stored"][stores.node]
            costs = opening, well / stores.well_rate_mtpa[:, None], toll - toll.min(axis=0)
            return cls("injected", np.arange(len(stores)), stores.node, stores.max_mtpa, stores.capacity_mt, *costs)
        nodes = problem.nodes
        rows = np.flatnonzero(problem.max_stored_mtpa.any(axis=1) & prices["stored"].any())
        toll = prices["stored"][rows] - prices["stored"].min(axis=0)
        return cls(
            "stored", rows, rows, nodes.injectivity_mtpa[rows], nodes.capacity_mt[rows], 0 * toll, 0 * toll, toll
        )


class Facts(NamedTuple):
    """By link: `prices` by step, weighted; `limit` by way; `traits`, as bits; and the `pieces` of a route's first link,
    which carries all its flow. `km` is set where costs are in proportion to it.

    `lasting` is the share of a cost that falls on each step: its weight less the next one's.
    """

    km: np.ndarray
    first_step: np.ndarray
    forced: np.ndarray
    prices: np.ndarray
    traits: np.ndarray
    pieces: np.ndarray
    sizes: np.ndarray
    limit: np.ndarray
    lasting: np.ndarray
    span: np.ndarray
    capture: np.ndarray
    injectivity: np.ndarray
    capacity: np.ndarray

    @classmethod
    def of(cls, problem: Problem, prices: Prices, leaves: Leaves) -> "Facts":
        links = problem.links
        weight = problem.horizon.capital_weight / (problem.horizon.capital_weight[0] or 1)
        pieces = np.bincount(links.lead, minlength=len(links))
        max_flow = links.max_on_route[:, 0]
        sizes = np.c_[links.min_mtpa, np.where(links.once, np.inf, links.max_mtpa)]
        is_stepped = (pieces > 1) | (sizes[:, 0] > 0) | (sizes[:, 1] < np.inf)
        by_link = _link_prices(problem, prices)
        is_tolled = by_link[:, :, TOLL:].any(axis=(1, 2))
        traits = TOLLED * is_tolled + LIMITED * (links.one_way | links.once)
        facts = cls(
            km=_km_where_proportional(problem, by_link),
            first_step=(~problem.may_build).sum(axis=1),
            forced=links.forced_mtpa,
            prices=by_link,
            traits=traits + STEPPED * is_stepped + CONCAVE * links.is_concave,
            pieces=pieces,
            sizes=sizes,
            limit=np.c_[max_flow, np.where(links.one_way, 0, max_flow)],
            lasting=weight - np.r_[weight[1:], 0] + 0.02 * weight + 1e-12,
            span=problem.horizon.span_years,
            capture=problem.nodes.capture_mtpa,
            injectivity=problem.nodes.injectivity_mtpa,
            capacity=problem.nodes.capacity_mt,
        )
        facts = facts._with_leaves(leaves) if len(leaves.node) else facts
        return cls(*(np.array(part, order="C") for part in facts))

    def _with_leaves(self, leaves: Leaves) -> "Facts":
        one = np.ones(len(leaves.node), dtype=int)
        more = {
            "km": 0 * one,
            "first_step": 0 * one,
            "forced": 0 * leaves.toll,
            "prices": np.stack([leaves.fixed, leaves.per_mtpa, leaves.toll, leaves.toll], axis=-1),
            "traits": (TOLLED + LIMITED) * one,
            "pieces": one,
            "sizes": np.outer(one, [0, np.inf]),
            "limit": np.outer(one, [np.inf, 0]),
            "capture": 0 * leaves.toll,
            "injectivity": leaves.injectivity,
            "capacity": leaves.capacity,
        }
        emptied = self._replace(injectivity=0 * self.injectivity, capacity=0 * self.capacity)
        return self._replace(**{name: np.concatenate([getattr(emptied, name), rows]) for name, rows in more.items()})


def _link_prices(problem: Problem, prices: Prices) -> np.ndarray:
    """The annealer lays a pipe when it is needed. Where an earlier step is cheaper, it pays that step's prices."""
    fixed = prices["built"] * ~problem.links.is_committed[:, None]
    per_mtpa = prices["added"].copy()
    for t in range(1, problem.steps if problem.side_rows else 0):
        size = np.maximum(problem.typical_mtpa, problem.links.min_mtpa)
        is_dearer = fixed[:, t] + per_mtpa[:, t] * size > fixed[:, t - 1] + per_mtpa[:, t - 1] * size
        sooner = is_dearer & problem.may_build[:, t - 1]
        fixed[sooner, t] = fixed[sooner, t - 1]
        per_mtpa[sooner, t] = per_mtpa[sooner, t - 1]
    return np.stack([fixed, per_mtpa, prices["forward"], prices["backward"]], axis=-1)


def _km_where_proportional(problem: Problem, by_link: np.ndarray) -> np.ndarray:
    """The annealer prices one new pipe, and scales that to the others which cost the same for each km."""
    links = problem.links
    km = links.effective_km * (links.has("is_new_pipe") & ~links.once)
    if not (leads := np.flatnonzero((km > 0) & (links.piece == 1))).size:
        return km
    per_km = by_link[leads] / km[leads, None, None]
    is_usual = np.isclose(per_km, np.median(per_km, axis=0), rtol=1e-6, atol=0) | ~problem.may_build[leads, :, None]
    km[leads[~is_usual.all(axis=(1, 2))]] = 0
    return km
