"""A model as matrices: minimise cost · x, with row_lower ≤ rows · x ≤ row_upper and lower ≤ x ≤ upper."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse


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

    def with_cuts(self, cuts: sparse.csr_array) -> "Matrices":
        """With the further rows cuts · x ≥ 1."""
        ones = np.ones(cuts.shape[0])
        rows = sparse.vstack([self.rows, cuts], "csr")
        return replace(
            self, rows=rows, row_lower=np.r_[self.row_lower, ones], row_upper=np.r_[self.row_upper, ones * np.inf]
        )
