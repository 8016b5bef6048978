"""A model as matrices: minimise cost · x, with row_lower ≤ rows · x ≤ row_upper and lower ≤ x ≤ upper."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse


@dataclass(frozen=True)
class Matrices:
    """`columns` gives, for each variable of the model, the places of its entries in x."""

    cost: np.ndarray
    rows: sparse.csr_array
    row_lower: np.ndarray
    row_upper: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    integer: np.ndarray
    columns: dict[str, np.ndarray]
