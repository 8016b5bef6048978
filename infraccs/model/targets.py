"""The least that a country or the region must capture."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import sparse

from .part import NOISE_MTPA, Bounds, Constraints, Cost, Part, Values, Variable
from .table import MASS, MONEY_PER_MASS, column

if TYPE_CHECKING:
    from .needs import Needs
    from .problem import Problem


@dataclass(frozen=True, kw_only=True, eq=False)
class Targets(Part):
    """The country of the whole region's target is None. One that `may_be_missed` costs `cost_per_t` where it is."""

    DIMENSION = "target"
    # m: by how much the target is missed.
    VARIABLES = (Variable("missed", MASS),)

    country: np.ndarray = column(object, None)
    may_be_missed: np.ndarray = column(bool, False)
    target_mtpa: np.ndarray = column(unit=MASS, by_year=True)
    cost_per_t: np.ndarray = column(default=0, unit=MONEY_PER_MASS, by_year=True)
    future: np.ndarray = column(int, 0, refers_to="future")

    def labels(self, problem: "Problem") -> list[tuple[Any, ...]]:
        return [(country or "region",) for country in self.country]

    def counts(self, problem: "Problem") -> np.ndarray:
        """Targets × nodes: whether the node's capture counts."""
        nodes = problem.nodes
        is_regional = np.array([country is None for country in self.country], dtype=bool)
        in_place = is_regional[:, None] | (self.country[:, None] == nodes.country)
        return in_place & (self.future[:, None] == nodes.future)

    def lacking_mtpa(self, problem: "Problem", captured_mtpa: np.ndarray | None = None) -> np.ndarray:
        """With this capture by node, or else with that which is given."""
        captured_mtpa = problem.nodes.capture_mtpa if captured_mtpa is None else captured_mtpa
        return np.maximum(self.target_mtpa - self.counts(problem) @ captured_mtpa, 0)

    def bounds(self, problem: "Problem", needs: "Needs") -> dict[str, Bounds]:
        return {"missed": Bounds(0, self.lacking_mtpa(problem) * self.may_be_missed[:, None])}

    def constraints(self, problem: "Problem", x: Values, needs: "Needs") -> Constraints:
        plants = problem.plants
        chosen = sparse.csr_array(1.0 * self.counts(problem)[:, plants.node]) @ x["chosen"] if plants else 0
        # The plants make up what the given capture lacks.
        yield "target_is_met", x["missed"] + chosen >= self.lacking_mtpa(problem)

    def costs(self, problem: "Problem") -> list[Cost]:
        return [Cost("running_cost", "missed", self.cost_per_t)]

    def trimmed(self, problem: "Problem", x: Values) -> dict[str, np.ndarray]:
        lacking = self.lacking_mtpa(problem, problem.captured_mtpa(x["chosen"]))
        is_missed = self.may_be_missed[:, None] & (lacking > NOISE_MTPA * (1 + self.target_mtpa))
        return {"missed": np.where(is_missed, lacking, 0)}
