"""CO₂ that may stay unstored, at a price."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from .part import Bounds, Cost, PartAtNodes, Values, Variable
from .table import MASS, MONEY_PER_MASS, column

if TYPE_CHECKING:
    from .needs import Needs
    from .problem import Problem


@dataclass(frozen=True, kw_only=True, eq=False)
class Shortfalls(PartAtNodes):
    """A row for each node that need not store all of its given capture."""

    DIMENSION = "shortfall"
    # u: what stays unstored.
    VARIABLES = (Variable("unstored", MASS),)

    cost_per_t: np.ndarray = column(unit=MONEY_PER_MASS, by_year=True)

    def labels(self, problem: "Problem") -> list[tuple[Any, ...]]:
        return list(zip(problem.nodes.node_id[self.node]))

    def bounds(self, problem: "Problem", needs: "Needs") -> dict[str, Bounds]:
        return {"unstored": Bounds(0, problem.nodes.capture_mtpa[self.node])}

    def supply(self, problem: "Problem", x: Values) -> Any:
        return -(self.by_node(problem) @ x["unstored"])

    def costs(self, problem: "Problem") -> list[Cost]:
        return [Cost("running_cost", "unstored", self.cost_per_t)]
