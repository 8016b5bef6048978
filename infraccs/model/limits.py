"""A study's limits: budgets, build rates, and caps or floors on capture, storage, imports and plants."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from .part import Constraints, Part, Values, among, times
from .table import column

if TYPE_CHECKING:
    from .problem import Problem

SIDES = ("at_least", "at_most")
ROUNDING = 1e-9  # of a sum of given amounts


@dataclass(frozen=True, kw_only=True, eq=False)
class Limits(Part):
    """`countries`, `sectors` and `groups` hold sets, or None for all. A side is infinite in a year that is free.

    The values are in the study's own units, whatever the problem is scaled to.
    """

    DIMENSION = "limit"

    position: np.ndarray = column(int)
    name: np.ndarray = column(object, None)
    quantity: np.ndarray = column(object)
    countries: np.ndarray = column(object, None)
    sectors: np.ndarray = column(object, None)
    groups: np.ndarray = column(object, None)
    at_least: np.ndarray = column(default=-np.inf, by_year=True)
    at_most: np.ndarray = column(default=np.inf, by_year=True)

    def labels(self, problem: "Problem") -> list[tuple[Any, ...]]:
        return list(zip(self.position))

    def constraint_name(self, row: int, side: str, year: int) -> str:
        return f"limit_{self.position[row]}_{side}({year})"

    def side_constraints(self, problem: "Problem", x: Values) -> Constraints:
        for row in range(len(self)):
            used = self.used(problem, row, x)
            # What depends on no variable is compared here, without a solver's tolerance.
            slack = ROUNDING * np.abs(used) if isinstance(used, np.ndarray) else np.zeros(problem.steps)
            at_least = self.at_least[row] - slack
            at_most = self.at_most[row] + slack
            for t, year in enumerate(problem.years):
                if np.isfinite(at_least[t]):
                    yield self.constraint_name(row, "at_least", year), used[t] >= at_least[t]
                if np.isfinite(at_most[t]):
                    yield self.constraint_name(row, "at_most", year), used[t] <= at_most[t]

    def used(self, problem: "Problem", row: int, x: Values) -> Any:
        """By year."""
        return getattr(self, f"_{self.quantity[row]}")(problem, row, x)

    def _investment(self, problem: "Problem", row: int, x: Values) -> Any:
        return self._share(problem, row, problem.crossings.cost_share) @ problem.money(problem.links, "investment", x)

    def _pipeline_km(self, problem: "Problem", row: int, x: Values) -> Any:
        links = problem.links
        new_km = links.length_km * (links.has("is_new_pipe") & ~links.is_committed)
        return (new_km * self._share(problem, row, problem.crossings.length_share)) @ x["built"]

    def _captured_mtpa(self, problem: "Problem", row: int, x: Values) -> Any:
        """Given capture has no sector and no group."""
        is_by_place = self.sectors[row] is None and self.groups[row] is None
        given = self._nodes(problem, row) @ problem.nodes.capture_mtpa * is_by_place
        return given + self._plants_of(problem, row) @ x["chosen"]

    def _plants(self, problem: "Problem", row: int, x: Values) -> Any:
        return self._plants_of(problem, row) @ times(problem.plants.in_life, x["equipped"])

    def _stored_mtpa(self, problem: "Problem", row: int, x: Values) -> Any:
        nodes = self._nodes(problem, row)
        if self.groups[row] is None:
            return nodes @ x["stored"]
        return (nodes[problem.stores.node] * among(problem.stores.group, self.groups[row])) @ x["injected"]

    def _imported_mtpa(self, problem: "Problem", row: int, x: Values) -> Any:
        """A cap is on all that comes in. A floor is net of what goes out, or CO₂ could meet it by going in a circle."""
        inward = problem.incidence.T @ self._nodes(problem, row)
        if np.isfinite(self.at_least[row]).any():
            return inward @ (x["forward"] - x["backward"])
        return np.maximum(inward, 0) @ x["forward"] + np.maximum(-inward, 0) @ x["backward"]

    def _nodes(self, problem: "Problem", row: int) -> np.ndarray:
        return 1.0 * among(problem.nodes.country, self.countries[row])

    def _plants_of(self, problem: "Problem", row: int) -> np.ndarray:
        plants = problem.plants
        of_kind = among(plants.sector, self.sectors[row]) & among(plants.group, self.groups[row])
        return self._nodes(problem, row)[plants.node] * of_kind

    def _share(self, problem: "Problem", row: int, shares: np.ndarray) -> np.ndarray:
        """Of each link, in the limit's countries."""
        if self.countries[row] is None:
            return np.ones(len(problem.links))
        counted = shares * among(problem.crossings.country, self.countries[row])
        return np.bincount(problem.crossings.link, counted, len(problem.links)).astype(float)
