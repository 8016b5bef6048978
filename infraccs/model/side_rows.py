"""Side constraints as rows of a matrix: limits, a user's own constraints, and decisions that problems share."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

import numpy as np
from scipy import sparse

from .part import Values

AUXILIARY = "auxiliary"
TOLERANCE = 1e-7  # of the size of a row's terms


class Auxiliaries(NamedTuple):
    """Variables that only side constraints use: a user's own, and those that cvxpy makes for the likes of `abs`."""

    lower: np.ndarray = np.zeros(0)
    upper: np.ndarray = np.zeros(0)
    integer: np.ndarray = np.zeros(0, dtype=bool)


@dataclass(frozen=True, eq=False)
class SideRows:
    """Σ terms[name] · x[name] ≥ lower, over the variables' names, with each variable flattened row by row.

    An equation is two rows. The rows of one constraint have its name.
    """

    names: np.ndarray = field(default_factory=lambda: np.zeros(0, dtype=object))
    lower: np.ndarray = field(default_factory=lambda: np.zeros(0))
    terms: Mapping[str, sparse.csr_array] = field(default_factory=dict)
    auxiliaries: Auxiliaries = field(default_factory=Auxiliaries)

    def __len__(self) -> int:
        return len(self.lower)

    def select(self, rows: np.ndarray) -> Self:
        terms = {name: matrix[rows] for name, matrix in self.terms.items()}
        return replace(self, names=self.names[rows], lower=self.lower[rows], terms=terms)

    def activity(self, x: Values) -> np.ndarray:
        return sum((matrix @ x[name].ravel() for name, matrix in self.terms.items()), np.zeros(len(self)))

    def size(self, x: Values) -> np.ndarray:
        """The sum of the sizes of a row's terms and of its bound."""
        return sum((abs(matrix) @ np.abs(x[name]).ravel() for name, matrix in self.terms.items()), np.abs(self.lower))

    def broken(self, x: Values) -> np.ndarray:
        return self.activity(x) < self.lower - TOLERANCE * (self.size(x) + 1e-2 * self.typical_factor())

    def hold(self, x: Values) -> bool:
        return not (self and self.broken(x).any())

    def typical_factor(self) -> np.ndarray:
        """The geometric mean of each row's factors, or 1 where it has none."""
        logs = np.zeros(len(self))
        counts = np.zeros(len(self))
        for matrix in self.terms.values():
            entries = matrix.tocoo()
            logs += np.bincount(entries.row, np.log(np.abs(entries.data)), len(self))
            counts += np.diff(matrix.indptr)
        return np.exp(logs / np.maximum(counts, 1))

    def scaled(self, factors: Mapping[str, float]) -> Self:
        """For variables that are these factors larger. Each row is brought to factors of about 1."""
        rows = replace(self, terms={name: matrix / factors.get(name, 1.0) for name, matrix in self.terms.items()})
        by_row = 2.0 ** -np.round(np.log2(rows.typical_factor()))
        terms = {name: sparse.csr_array(matrix * by_row[:, None]) for name, matrix in rows.terms.items()}
        return replace(rows, lower=rows.lower * by_row, terms=terms)

    def pushed(self) -> dict[str, np.ndarray]:
        """Marks, flat, the entries that a row may need to be above zero."""
        can_be_needed = self.lower > 0
        for name, matrix in self.terms.items():
            can_be_needed |= (matrix != 0 if name == AUXILIARY else matrix < 0).sum(axis=1) > 0
        return {name: (matrix[can_be_needed] > 0).sum(axis=0) > 0 for name, matrix in self.terms.items()}

    def demanded(self, name: str, upper: Mapping[str, np.ndarray]) -> np.ndarray:
        """By entry, flat: enough to meet each of its rows alone, with the variables against it at their `upper`."""
        against = self.lower.copy()
        for other, matrix in self.terms.items():
            if other == AUXILIARY:
                against += abs(matrix) @ np.maximum(np.abs(self.auxiliaries.lower), np.abs(self.auxiliaries.upper))
            else:
                against -= sparse.csr_array(matrix.multiply(matrix < 0)) @ upper[other].ravel()
        entries = self.terms[name].tocoo()
        demanded = np.zeros(entries.shape[1])
        np.maximum.at(demanded, entries.col, np.where(entries.data > 0, against[entries.row] / entries.data, 0))
        return demanded

    def placed(self, first: Mapping[str, int], sizes: Mapping[str, int]) -> Self:
        """Within larger variables of these sizes, where this one's entries begin at `first`."""
        terms = {
            name: sparse.csr_array((m.data, m.indices + first.get(name, 0), m.indptr), shape=(len(self), sizes[name]))
            for name, m in self.terms.items()
            if name != AUXILIARY
        }
        return replace(self, terms={**self.terms, **terms})

    @classmethod
    def stacked(cls, parts: Sequence["SideRows"]) -> "SideRows":
        """Each part keeps its own auxiliary variables."""
        if not (parts := [part for part in parts if part]):
            return cls()
        widths = {name: matrix.shape[1] for part in parts for name, matrix in part.terms.items()}
        terms = {}
        for name, width in widths.items():
            is_own = name == AUXILIARY
            blocks = [
                part.terms.get(name, sparse.csr_array((len(part), len(part.auxiliaries.lower) if is_own else width)))
                for part in parts
            ]
            terms[name] = sparse.csr_array(sparse.block_diag(blocks) if is_own else sparse.vstack(blocks))
        return cls(
            np.concatenate([part.names for part in parts]),
            np.concatenate([part.lower for part in parts]),
            terms,
            Auxiliaries(*map(np.concatenate, zip(*(part.auxiliaries for part in parts), strict=True))),
        )
