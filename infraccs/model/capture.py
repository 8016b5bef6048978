"""Chosen capture: the plants that may be equipped."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from .part import Bounds, Constraints, Cost, Sites, Timing, Values, Variable, never_falls, running_max, times
from .table import MASS, MONEY, MONEY_PER_MASS, column

if TYPE_CHECKING:
    from .needs import Needs
    from .problem import Problem


@dataclass(frozen=True, kw_only=True, eq=False)
class Plants(Sites):
    """A plant that closes repays its capital sooner, so `recovery_factor` and `capital_weight` are its own. They are
    by the year in which it is equipped. Where it `is_committed`, it has been equipped by that year already.
    """

    DIMENSION = "plant"
    # e: whether the plant has been equipped by that year. c: what it captures.
    VARIABLES = (Variable("equipped", is_integer=True, switches="chosen"), Variable("chosen", MASS))

    sector: np.ndarray = column(object, None)
    capital_cost: np.ndarray = column(default=0, unit=MONEY)
    fixed_cost: np.ndarray = column(default=0, unit=MONEY)
    cost_per_t: np.ndarray = column(default=0, unit=MONEY_PER_MASS)
    max_mtpa: np.ndarray = column(unit=MASS, by_year=True)
    price_per_t: np.ndarray = column(default=0, unit=MONEY_PER_MASS, by_year=True)
    in_life: np.ndarray = column(bool, True, by_year=True)
    recovery_factor: np.ndarray = column(default=0, by_year=True)
    capital_weight: np.ndarray = column(by_year=True)
    is_committed: np.ndarray = column(bool, False, by_year=True)

    def bounds(self, problem: "Problem", needs: "Needs") -> dict[str, Bounds]:
        max_chosen = self._max_chosen(needs)
        is_counted = needs.touches("equipped", rows=len(self))
        # A side constraint may want a plant equipped before there is any use for it.
        is_wanted = (max_chosen > 0) | (is_counted[:, None] & (self.max_mtpa > 0))
        may_equip = running_max(self.is_committed | is_wanted)
        # What costs nothing is there.
        is_free = ~problem.objective["equipped"].any(axis=1) & ~is_counted
        is_there = self.is_committed | (may_equip & is_free[:, None])
        return {"equipped": Bounds(1.0 * is_there, 1.0 * may_equip), "chosen": Bounds(0, max_chosen)}

    def _max_chosen(self, needs: "Needs") -> np.ndarray:
        return np.minimum(self.max_mtpa, needs.total_mtpa[self.node])

    def supply(self, problem: "Problem", x: Values) -> Any:
        return self.by_node(problem) @ x["chosen"]

    def constraints(self, problem: "Problem", x: Values, needs: "Needs") -> Constraints:
        # Only a plant that is equipped captures.
        yield "capture_needs_equipment", x["chosen"] <= times(self._max_chosen(needs), x["equipped"])
        yield from never_falls("equipped", x)

    def costs(self, problem: "Problem") -> list[Cost]:
        return [
            Cost("investment", "equipped", self.capital_cost[:, None], Timing.INCREASE, self.capital_weight),
            Cost("running_cost", "equipped", self.fixed_cost[:, None] * self.in_life),
            Cost("running_cost", "chosen", self.cost_per_t[:, None]),
            Cost("income", "chosen", self.price_per_t),
        ]

    def trimmed(self, problem: "Problem", x: Values) -> dict[str, np.ndarray]:
        """A plant is equipped when that is first needed."""
        return {"equipped": 1.0 * running_max(self.is_committed | (x["chosen"] > 0))}
