"""Several futures as one problem, in which they share their early decisions."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from .plan import Plan
from .problem import TABLES, Problem
from .side_rows import AUXILIARY, SideRows
from .table import Scale

# What is built, with the table whose rows it has and the columns that tell which rows of two futures are the same.
DECISIONS = {
    "built": ("links", ("pipe_id", "piece")),
    "added": ("links", ("pipe_id", "piece")),
    "equipped": ("plants", ("site_id",)),
    "opened": ("stores", ("site_id",)),
    "wells": ("stores", ("site_id",)),
}


@dataclass(frozen=True, eq=False)
class Joint:
    """The futures side by side, each with its costs times its weight. They must have the same horizon.

    All that is built up to and including `until` is the same in each. What one of them lacks cannot be built by then.
    """

    futures: Sequence[Problem]
    weights: Sequence[float]
    until: int

    @cached_property
    def problem(self) -> Problem:
        horizon = self.futures[0].horizon
        for future in self.futures:
            if not all(
                np.array_equal(getattr(horizon, key), getattr(future.horizon, key)) for key, _ in horizon.columns()
            ):
                raise ValueError("The futures differ in their years or in how money is discounted.")
        tables: dict[str, list] = {name: [] for name in TABLES if name != "limits"}
        for k, (future, weight) in enumerate(zip(self.futures, self.weights, strict=True)):
            offsets = {TABLES[name].DIMENSION: sum(map(len, earlier)) for name, earlier in tables.items()}
            for name, earlier in tables.items():
                earlier.append(getattr(future, name).scaled(Scale(money=weight)).shifted(offsets | {"future": k}))
        union = Problem.of(horizon, **{name: TABLES[name].stacked(each) for name, each in tables.items()})
        sizes = {name: rows * steps for name, (rows, steps) in union.shapes.items()}
        own_rows = [
            future.side_rows.placed({name: first[k] * union.steps for name, first in self._first_rows.items()}, sizes)
            for k, future in enumerate(self.futures)
        ]
        return union.with_rows(SideRows.stacked([*own_rows, *(self._shared(name, union) for name in DECISIONS)]))

    def split(self, plan: Plan) -> list[Plan]:
        """A plan of the joint problem, as a plan of each future."""
        parts = {name: np.split(plan[name], first[1:]) for name, first in self._first_rows.items()}
        if AUXILIARY in plan:
            counts = [len(future.side_rows.auxiliaries.lower) for future in self.futures]
            parts[AUXILIARY] = np.split(plan[AUXILIARY], np.cumsum(counts)[:-1])
        return [Plan({name: each[k] for name, each in parts.items()}) for k in range(len(self.futures))]

    @cached_property
    def _first_rows(self) -> dict[str, np.ndarray]:
        """By variable: the row at which each future's entries begin."""
        names = self.futures[0].shapes
        return {name: np.cumsum([0, *(future.shapes[name][0] for future in self.futures[:-1])]) for name in names}

    def _shared(self, name: str, union: Problem) -> SideRows:
        """Non-anticipativity: each future's early entries equal those of the first future that has them."""
        table_name, key_columns = DECISIONS[name]
        table = getattr(union, table_name)
        nowhere = np.zeros(len(table), dtype=bool)
        is_paid_for = table.is_committed if table_name == "links" else nowhere
        is_free = table.is_free if table_name == "links" else nowhere
        same: dict[tuple[object, ...], list[int]] = {}
        for row in np.flatnonzero(~is_paid_for).tolist():
            same.setdefault(tuple(getattr(table, key)[row] for key in key_columns), []).append(row)
        equations = []
        for rows in same.values():
            # A future in which a link is free has it, and has nothing to decide.
            decided = [row for row in rows if not is_free[row]]
            equations += [{row: 1.0, decided[0]: -1.0} for row in decided[1:]]
            if decided and len(rows) < len(self.futures):
                equations.append({decided[0]: 1.0})
        by_row = sparse.lil_array((len(equations), len(table)))
        for k, equation in enumerate(equations):
            by_row[k, list(equation)] = list(equation.values())
        early = sparse.csr_array(np.eye(union.steps)[union.years <= self.until])
        matrix = sparse.csr_array(sparse.kron(by_row, early))
        matrix.eliminate_zeros()
        count = 2 * matrix.shape[0]
        terms = {name: sparse.vstack([matrix, -matrix], "csr")}
        return SideRows(np.full(count, f"{name}_is_shared", dtype=object), np.zeros(count), terms)
