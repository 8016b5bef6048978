"""The sinks one by one, where each is opened and drilled at a cost, or must be told from the others of its node."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from .part import (
    Bounds,
    Constraints,
    Cost,
    Sites,
    Timing,
    Values,
    Variable,
    never_falls,
    running_max,
    times,
    whole_units,
)
from .table import MASS, MONEY, MONEY_PER_MASS, column

if TYPE_CHECKING:
    from .needs import Needs
    from .problem import Problem


@dataclass(frozen=True, kw_only=True, eq=False)
class Stores(Sites):
    """`well_rate_mtpa` is infinite where wells are not counted, and an open store then has one.

    `committed_wells` have been paid for by that year, and keep their store open.
    """

    DIMENSION = "store"
    VARIABLES = (
        # o: whether the store has been opened by that year. w: the wells drilled by then. i: what it injects.
        Variable("opened", is_integer=True, switches="injected"),
        Variable("wells", is_integer=True),
        Variable("injected", MASS),
    )

    capacity_mt: np.ndarray = column(unit=MASS)
    capital_cost: np.ndarray = column(default=0, unit=MONEY)
    fixed_cost: np.ndarray = column(default=0, unit=MONEY)
    cost_per_t: np.ndarray = column(default=0, unit=MONEY_PER_MASS)
    credit_per_t: np.ndarray = column(default=0, unit=MONEY_PER_MASS)
    well_rate_mtpa: np.ndarray = column(default=np.inf, unit=MASS)
    well_cost: np.ndarray = column(default=0, unit=MONEY)
    well_fixed_cost: np.ndarray = column(default=0, unit=MONEY)
    max_mtpa: np.ndarray = column(unit=MASS, by_year=True)
    committed_wells: np.ndarray = column(default=0, by_year=True)

    def bounds(self, problem: "Problem", needs: "Needs") -> dict[str, Bounds]:
        max_injected = self._max_injected(problem, needs)
        is_committed = self.committed_wells > 0
        is_counted = needs.touches("opened", "wells", rows=len(self))
        # A side constraint may want a store open before there is any use for it.
        is_wanted = (max_injected > 0) | (is_counted[:, None] & (self.max_mtpa > 0))
        may_open = running_max(is_committed | is_wanted)
        max_wells = running_max(np.maximum(self._new_wells_for(max_injected), may_open & ~is_committed))
        if "wells" in needs.demanded:
            max_wells = running_max(np.maximum(max_wells, np.ceil(needs.demanded["wells"]) * may_open))
        # What costs nothing is there.
        wells_are_free = ~problem.objective["wells"].any(axis=1) & ~needs.touches("wells", rows=len(self))
        is_free = wells_are_free & ~problem.objective["opened"].any(axis=1) & ~is_counted
        return {
            "opened": Bounds(1.0 * (is_committed | (may_open & is_free[:, None])), 1.0 * may_open),
            "wells": Bounds(max_wells * wells_are_free[:, None], max_wells),
            "injected": Bounds(0, max_injected),
        }

    def _max_injected(self, problem: "Problem", needs: "Needs") -> np.ndarray:
        return np.minimum(problem.horizon.within_capacity(self.max_mtpa, self.capacity_mt), needs.total_mtpa[self.node])

    def _new_wells_for(self, injected_mtpa: np.ndarray) -> np.ndarray:
        return running_max(
            np.maximum(whole_units(injected_mtpa, self.well_rate_mtpa[:, None]) - self.committed_wells, 0)
        )

    def constraints(self, problem: "Problem", x: Values, needs: "Needs") -> Constraints:
        injected = x["injected"]
        wells = x["wells"] + self.committed_wells
        spans = problem.horizon.span_years
        max_injected = self._max_injected(problem, needs)
        well_rate = np.minimum(self.well_rate_mtpa, np.maximum(max_injected.max(axis=1), 1e-3))
        room_mt = np.minimum(self.capacity_mt, max_injected @ spans)
        # Only an open store injects, and no more than its wells can.
        yield "injection_needs_a_store", injected <= times(max_injected, x["opened"])
        yield "injection_needs_wells", injected <= times(well_rate[:, None], wells)
        yield "store_has_a_well", x["opened"] <= wells
        # Over the years, a store takes no more than it holds.
        yield "injection_within_capacity", injected @ spans <= times(room_mt, x["opened"][:, -1])
        yield from never_falls("opened", x)
        yield from never_falls("wells", x)

    def costs(self, problem: "Problem") -> list[Cost]:
        well_fixed_cost = self.well_fixed_cost[:, None]
        return [
            Cost("investment", "opened", self.capital_cost[:, None], Timing.INCREASE),
            Cost("investment", "wells", self.well_cost[:, None], Timing.INCREASE),
            Cost("running_cost", "opened", self.fixed_cost[:, None] + well_fixed_cost * self.committed_wells),
            Cost("running_cost", "wells", well_fixed_cost),
            Cost("running_cost", "injected", self.cost_per_t[:, None]),
            Cost("income", "injected", self.credit_per_t[:, None]),
        ]

    def trimmed(self, problem: "Problem", x: Values) -> dict[str, np.ndarray]:
        """A store is opened, and a well drilled, when that is first needed."""
        wells = self._new_wells_for(x["injected"])
        return {"opened": 1.0 * (wells + self.committed_wells > 0), "wells": wells}
