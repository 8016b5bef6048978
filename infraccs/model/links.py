"""Transport. A link is a candidate route with one straight piece of its cost curve."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from scipy import sparse

from .modes import MODES
from .part import (
    ALMOST_ONE,
    NOISE_MTPA,
    Bounds,
    Constraints,
    Cost,
    Part,
    Timing,
    Values,
    Variable,
    running_max,
    times,
    to_date,
    whole_units,
)
from .table import MASS, MONEY, MONEY_PER_MASS, Table, column

if TYPE_CHECKING:
    from .needs import Needs
    from .problem import Problem


class _Sizes(NamedTuple):
    """The largest that a cheapest plan needs, by link and year: `one_pipe` is the big M."""

    needed: np.ndarray
    one_pipe: np.ndarray


@dataclass(frozen=True, kw_only=True, eq=False)
class Links(Part):
    """One pipe of `min_mtpa` to `max_mtpa` costs `fixed_cost`, and `cost_per_mtpa` for its size.

    The pieces of a route follow each other, from 1. Terminals, sea legs and existing pipelines are links too.
    `forced_mtpa` is the capacity that a route must have, in the row of its first link. A link that `is_committed`
    was paid for before: it is there from its first year, with `max_mtpa`, and costs only its `running_cost`.
    """

    DIMENSION = "link"
    VARIABLES = (
        # δ: how many pipes are laid. Q: their capacity.
        Variable("built", is_integer=True, switches="added"),
        Variable("added", MASS),
        # q = forward − backward: the flow, which may change direction from year to year unless the link is one-way.
        Variable("forward", MASS),
        Variable("backward", MASS),
    )

    pipe_id: np.ndarray = column(object)
    piece: np.ndarray = column(int, 1)
    mode: np.ndarray = column(object, "pipe")
    from_node: np.ndarray = column(int, refers_to="node")
    to_node: np.ndarray = column(int, refers_to="node")
    length_km: np.ndarray = column()
    effective_km: np.ndarray = column()
    first_year: np.ndarray = column(int, 0)
    one_way: np.ndarray = column(bool, False)
    min_mtpa: np.ndarray = column(default=0, unit=MASS)
    max_mtpa: np.ndarray = column(default=np.inf, unit=MASS)
    fixed_cost: np.ndarray = column(default=0, unit=MONEY)
    cost_per_mtpa: np.ndarray = column(default=0, unit=MONEY_PER_MASS)
    operating_share: np.ndarray = column(default=0)
    running_cost: np.ndarray = column(default=0, unit=MONEY)
    cost_per_t: np.ndarray = column(default=0, unit=MONEY_PER_MASS)
    is_committed: np.ndarray = column(bool, False)
    forced_mtpa: np.ndarray = column(default=0, unit=MASS, by_year=True)

    def labels(self, problem: "Problem") -> list[tuple[Any, ...]]:
        pieces = [self.piece] if self.piece.max() > 1 else []
        return list(zip(self.pipe_id, *pieces, strict=True))

    def bounds(self, problem: "Problem", needs: "Needs") -> dict[str, Bounds]:
        may_build = problem.may_build
        sizes = self._sizes(problem, needs)
        smallest = self.min_mtpa[:, None]
        count = np.maximum(whole_units(sizes.needed, self.max_mtpa[:, None]), 1)
        count = np.where(self.fixed_cost[:, None] < 0, self.count_for(sizes.needed + smallest), count)
        count = np.where(self.once[:, None], 1, count) * may_build
        # What is free is there from its first year, unless a side constraint might rather do without it.
        is_there = self.is_committed | (self.is_free & ~needs.touches("built", "added", rows=len(self)))
        given = is_there[:, None] & (may_build.cumsum(axis=1) == 1)
        count = np.where(is_there[:, None], given, count)
        if not needs.is_tight:
            backward = np.where(self.one_way[:, None], 0, np.inf)
            amounts = {"added": Bounds(0, np.inf), "forward": Bounds(0, np.inf), "backward": Bounds(0, backward)}
            return {"built": Bounds(1.0 * given, count), **amounts}
        max_added = np.minimum(sizes.needed + smallest, count * sizes.one_pipe)
        # A cheapest plan needs no flow in a circle, so no link carries more than is captured that year.
        max_flow = np.minimum(needs.total_mtpa[self.from_node], self.max_on_route) * may_build
        return {
            "built": Bounds(1.0 * given, count),
            "added": Bounds(given * max_added, max_added),
            "forward": Bounds(0, max_flow),
            "backward": Bounds(0, max_flow * ~self.one_way[:, None]),
        }

    def _sizes(self, problem: "Problem", needs: "Needs") -> _Sizes:
        total = needs.total_mtpa[self.from_node]
        demanded = needs.demanded.get("added", 0)
        forced = self.forced_mtpa[self.lead].max(axis=1, keepdims=True)
        largest = np.maximum(total.max(axis=1, keepdims=True), self.forced_mtpa.max(initial=0))
        needed = np.maximum(running_max(total[:, ::-1])[:, ::-1], forced) if needs.is_tight else largest + 0 * total
        one_pipe = np.minimum(self.max_mtpa[:, None], np.maximum(largest, demanded) + self.min_mtpa[:, None])
        return _Sizes(np.maximum(needed, demanded), one_pipe)

    def supply(self, problem: "Problem", x: Values) -> Any:
        return problem.incidence @ (x["forward"] - x["backward"])

    def constraints(self, problem: "Problem", x: Values, needs: "Needs") -> Constraints:
        built = x["built"]
        added = x["added"]
        so_far = to_date(problem.steps)
        # A link carries no more than the pipes laid on it so far.
        yield "flow_within_capacity", x["forward"] + x["backward"] <= added @ so_far
        # Capacity comes only with a pipe, and so with its fixed cost.
        yield "capacity_needs_a_pipe", added <= times(self._sizes(problem, needs).one_pipe, built)
        if self.min_mtpa.any():
            # A piece of the cost curve holds only from its own smallest size.
            yield "pipe_within_its_piece", added >= times(self.min_mtpa[:, None], built)
        if self.once.any():
            # An existing pipeline cannot be had twice.
            yield "converted_once", times(self.once, built @ np.ones(problem.steps)) <= 1
        if self.forced_mtpa.any():
            # A route that the study forces has at least that capacity, and so a pipe.
            yield "forced_capacity", self.by_route(added) @ so_far >= self.forced_mtpa
            yield "forced_pipe", self.by_route(built) @ so_far >= 1.0 * (self.forced_mtpa > 0)

    def costs(self, problem: "Problem") -> list[Cost]:
        fixed = self.fixed_cost[:, None]
        per_mtpa = self.cost_per_mtpa[:, None]
        share = self.operating_share[:, None]
        return [
            Cost("investment", "built", fixed),
            Cost("investment", "added", per_mtpa),
            Cost("running_cost", "built", share * fixed + self.running_cost[:, None], Timing.TO_DATE),
            Cost("running_cost", "added", share * per_mtpa, Timing.TO_DATE),
            Cost("running_cost", "forward", self.cost_per_t[:, None]),
            Cost("running_cost", "backward", self.cost_per_t[:, None]),
        ]

    def trimmed(self, problem: "Problem", x: Values) -> dict[str, np.ndarray]:
        """Where size costs nothing, a solver may give any."""
        added = x["added"].copy()
        is_flat = self.cost_per_mtpa == 0
        forced = np.minimum(self.forced_mtpa[self.lead], added.cumsum(axis=1))
        needed = np.maximum(x["forward"] + x["backward"], forced)
        for t in reversed(range(problem.steps if is_flat.any() else 0)):
            by_others = np.where(np.arange(problem.steps) == t, 0, added).cumsum(axis=1)
            size = (needed - by_others)[:, t:].max(axis=1, keepdims=True)
            size = self.size_for(np.where(size > NOISE_MTPA / 2, size, 0))
            added[is_flat, t] = np.minimum(added[:, t], size[:, 0])[is_flat]
        built = np.where(self.is_committed[:, None], x["built"], self.count_for(added))
        return {"built": built, "added": self.size_for(added)}

    def has(self, trait: str) -> np.ndarray:
        """Marks the links whose mode has this trait."""
        return np.isin(self.mode, [name for name, mode in MODES.items() if getattr(mode, trait)])

    @cached_property
    def lead(self) -> np.ndarray:
        """The first link of each one's route."""
        return np.arange(len(self)) - self.piece + 1

    @cached_property
    def once(self) -> np.ndarray:
        return self.has("is_existing") | self.is_committed

    @cached_property
    def is_free(self) -> np.ndarray:
        """There is nothing to build, though there may be a cost for each tonne."""
        return self.is_committed | (~self.has("is_new_pipe") & (self.fixed_cost == 0) & (self.cost_per_mtpa == 0))

    @cached_property
    def is_concave(self) -> np.ndarray:
        """Marks the links of routes whose cost, up to the largest size, is the lowest of their pieces' lines."""
        before = np.arange(len(self)) - 1
        at_bend = (self.fixed_cost - self.fixed_cost[before]) + (
            self.cost_per_mtpa - self.cost_per_mtpa[before]
        ) * self.min_mtpa
        goes_on = (np.abs(at_bend) <= 1e-5 * self.fixed_cost) & (self.cost_per_mtpa <= self.cost_per_mtpa[before])
        goes_on &= self.min_mtpa == self.max_mtpa[before]
        fits = np.where(self.piece == 1, (self.min_mtpa == 0) & (self.fixed_cost >= 0), goes_on)
        return self.by_route(1.0 * ~fits)[self.lead] == 0

    @cached_property
    def max_on_route(self) -> np.ndarray:
        """As a column. Only what is there already has a limit: elsewhere, more pipes can be laid."""
        return np.where(self.once, self.max_mtpa, np.inf)[:, None]

    @cached_property
    def _on_route(self) -> sparse.csr_array:
        return sparse.csr_array((np.ones(len(self)), (self.lead, np.arange(len(self)))), shape=(len(self),) * 2)

    def by_route(self, values: Any) -> Any:
        """Each route's sum, in the row of its first link."""
        return self._on_route @ values

    def count_for(self, mtpa: np.ndarray) -> np.ndarray:
        """By link and year: the cheapest number of pipes for this capacity. Below a fixed cost of 0, that is many."""
        many = np.floor(mtpa / np.where(self.fixed_cost < 0, self.min_mtpa * ALMOST_ONE, np.inf)[:, None])
        count = np.maximum(whole_units(mtpa, self.max_mtpa[:, None]), many)
        return np.where(self.once[:, None], mtpa > 0, count)

    def size_for(self, mtpa: np.ndarray) -> np.ndarray:
        return np.maximum(mtpa, self.count_for(mtpa) * self.min_mtpa[:, None])


@dataclass(frozen=True, kw_only=True, eq=False)
class Crossings(Table):
    """The shares of a link's length and of its cost that lie in a country."""

    DIMENSION = "crossing"

    link: np.ndarray = column(int, refers_to="link")
    country: np.ndarray = column(object)
    length_share: np.ndarray = column()
    cost_share: np.ndarray = column()
