"""A model as matrices: minimise cost · x, with row_lower ≤ rows · x ≤ row_upper and lower ≤ x ≤ upper."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

IN_USE = ("forward", "backward", "used_forward", "used_backward")
OF_LINKS = ("built", "added", *IN_USE)
FEASIBILITY = 1e-7  # as in HiGHS


class Rows(NamedTuple):
    """matrix · x ≥ lower"""

    matrix: sparse.csr_array
    lower: np.ndarray

    def only(self, chosen: np.ndarray) -> "Rows":
        return Rows(self.matrix[chosen], self.lower[chosen])

    @classmethod
    def joined(cls, *parts: "Rows") -> "Rows":
        return cls(
            sparse.vstack([part.matrix for part in parts], "csr"), np.concatenate([part.lower for part in parts])
        )


@dataclass(frozen=True)
class Matrices:
    """`columns` gives, for each variable of the model, the places of its entries in x;
    `named_rows` does so for each constraint. `side_rows` are the places of the side constraints.
    """

    cost: np.ndarray
    rows: sparse.csr_array
    row_lower: np.ndarray
    row_upper: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    integer: np.ndarray
    columns: dict[str, np.ndarray]
    named_rows: dict[str, np.ndarray]
    side_rows: np.ndarray = field(default_factory=lambda: np.zeros(0, dtype=int))

    def picking(self, name: str) -> sparse.csr_array:
        """Times x, it gives the variable's entries, row by row."""
        return sparse.eye_array(len(self.cost), format="csr")[self.columns[name].ravel()]

    def with_costs(self, costs: Mapping[str, np.ndarray]) -> "Matrices":
        cost = self.cost.copy()
        for name, values in costs.items():
            cost[self.columns[name]] = values
        return replace(self, cost=cost)

    def without(self, rows: np.ndarray) -> "Matrices":
        """These rows keep their places, but hold nothing back."""
        row_lower = self.row_lower.copy()
        row_upper = self.row_upper.copy()
        row_lower[rows] = -np.inf
        row_upper[rows] = np.inf
        return replace(self, row_lower=row_lower, row_upper=row_upper)

    def with_bounds(self, lower: np.ndarray, upper: np.ndarray) -> "Matrices":
        """Narrower ones. Where they allow a link no pipe to date, its other variables are held at 0 too."""
        upper = upper.copy()
        may_build = upper[self.columns["built"]] > 0
        upper[self.columns["added"][~may_build]] = 0
        for name in set(IN_USE) & set(self.columns):
            upper[self.columns[name][may_build.cumsum(axis=1) == 0]] = 0
        return replace(self, lower=lower, upper=upper)

    def without_fixed(self) -> tuple["Matrices", np.ndarray]:
        """The program of the columns that are free to move, and their marks. A solver loads it far sooner."""
        is_free = self.lower != self.upper
        is_free[0] = True  # HiGHS does not solve an empty program
        given = self.rows @ np.where(is_free, 0, self.lower)
        rows = self.rows[:, is_free]
        row_lower = self.row_lower - given
        row_upper = self.row_upper - given
        matters = np.flatnonzero((np.diff(rows.indptr) > 0) | (row_lower > FEASIBILITY) | (row_upper < -FEASIBILITY))
        columns = self.lower[is_free], self.upper[is_free], self.integer[is_free]
        return Matrices(
            self.cost[is_free], rows[matters], row_lower[matters], row_upper[matters], *columns, {}, {}
        ), is_free

    def with_cuts(self, cuts: Rows) -> "Matrices":
        return replace(
            self,
            rows=sparse.vstack([self.rows, cuts.matrix], "csr"),
            row_lower=np.r_[self.row_lower, cuts.lower],
            row_upper=np.r_[self.row_upper, np.full(len(cuts.lower), np.inf)],
        )
