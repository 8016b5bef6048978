"""A model as matrices: minimise cost · x, with row_lower ≤ rows · x ≤ row_upper and lower ≤ x ≤ upper."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import sparse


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
    `named_rows` does so for each constraint.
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

    def with_cuts(self, cuts: Rows) -> "Matrices":
        return replace(
            self,
            rows=sparse.vstack([self.rows, cuts.matrix], "csr"),
            row_lower=np.r_[self.row_lower, cuts.lower],
            row_upper=np.r_[self.row_upper, np.full(len(cuts.lower), np.inf)],
        )
