"""A problem: the horizon, the parts, and what follows from them together."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from scipy import sparse

from .capture import Plants
from .finance import Horizon
from .formulation import rows_of_parts
from .limits import Limits
from .links import Crossings, Links
from .needs import Needs, needs_of
from .nodes import Nodes
from .part import Bounds, CostKind, Part, Values, Variable
from .shortfall import Shortfalls
from .side_rows import SideRows
from .storage import Stores
from .table import Scale, Table
from .targets import Targets

TABLES: dict[str, type[Table]] = {
    "nodes": Nodes,
    "links": Links,
    "crossings": Crossings,
    "shortfalls": Shortfalls,
    "plants": Plants,
    "stores": Stores,
    "targets": Targets,
    "limits": Limits,
}


@dataclass(frozen=True, kw_only=True, eq=False)
class Problem:
    """`options` are the study's keys that are marked for the model, by their dotted names.

    `extra_rows` are side constraints from outside the parts. With `has_all_rows`, they hold the parts' own as well.
    """

    horizon: Horizon
    nodes: Nodes
    links: Links
    crossings: Crossings
    shortfalls: Shortfalls
    plants: Plants
    stores: Stores
    targets: Targets
    limits: Limits
    options: Mapping[str, Any] = field(default_factory=dict)
    extra_rows: SideRows = field(default_factory=SideRows)
    has_all_rows: bool = False

    @classmethod
    def of(cls, horizon: Horizon, **given: Any) -> Self:
        """A table that is left out has no rows."""
        empty: dict[str, Any] = {name: table.of(0, len(horizon)) for name, table in TABLES.items()}
        return cls(horizon=horizon, **empty | given)

    def changed(self, **columns: Mapping[str, Any]) -> Self:
        """A copy with other values in some tables' columns, as in `changed(nodes={"capacity_mt": 0})`."""
        return replace(self, **{name: getattr(self, name).changed(**values) for name, values in columns.items()})

    def with_rows(self, rows: SideRows) -> Self:
        """With these as all of its side constraints."""
        return replace(self, extra_rows=rows, has_all_rows=True)

    def scaled(self, scale: Scale) -> Self:
        tables = {name: getattr(self, name).scaled(scale) for name in TABLES}
        rows = self.side_rows.scaled({name: scale.of(variable.unit) for name, variable in self.variables.items()})
        return replace(self, **tables).with_rows(rows)

    @property
    def years(self) -> np.ndarray:
        return self.horizon.year

    @property
    def steps(self) -> int:
        return len(self.horizon)

    @property
    def parts(self) -> list[Part]:
        """Those that have rows."""
        return [part for part in self._all_parts() if part]

    def _all_parts(self) -> Iterator[Part]:
        return (table for name in TABLES if isinstance(table := getattr(self, name), Part))

    @cached_property
    def variables(self) -> dict[str, Variable]:
        return {variable.name: variable for part in self._all_parts() for variable in part.VARIABLES}

    @cached_property
    def shapes(self) -> dict[str, tuple[int, int]]:
        return {variable.name: (len(part), self.steps) for part in self._all_parts() for variable in part.VARIABLES}

    @cached_property
    def objective(self) -> dict[str, np.ndarray]:
        """What a unit of each entry of each variable costs."""
        coefficients = {name: np.zeros(shape) for name, shape in self.shapes.items()}
        for part in self.parts:
            for cost in part.costs(self):
                weight = self.horizon.capital_weight if cost.kind == "investment" else self.horizon.yearly_weight
                coefficients[cost.variable] += cost.coefficients(weight)
        return coefficients

    def money(self, part: Part, kind: CostKind, x: Values) -> Any:
        """A part's undiscounted costs or income of one kind, by row and year."""
        amounts = (cost.amount(x) for cost in part.costs(self) if cost.kind == kind)
        return sum(amounts, np.zeros((len(part), self.steps)))

    @cached_property
    def side_rows(self) -> SideRows:
        if self.has_all_rows:
            return self.extra_rows
        return SideRows.stacked([rows_of_parts(self), self.extra_rows])

    @cached_property
    def needs(self) -> Needs:
        return needs_of(self)

    def bounds(self, needs: Needs) -> dict[str, Bounds]:
        """Of each variable that has entries, in its shape."""
        return {
            name: Bounds(*(np.broadcast_to(side, self.shapes[name]).astype(float) for side in bounds))
            for part in self.parts
            for name, bounds in part.bounds(self, needs).items()
        }

    @cached_property
    def floor(self) -> float:
        """A first bound: every income, and no cost."""
        bounds = self.bounds(self.needs)
        earning = {cost.variable for part in self.parts for cost in part.costs(self) if cost.kind == "income"}
        return float(sum((np.minimum(self.objective[name], 0) * bounds[name].upper).sum() for name in earning))

    @cached_property
    def may_build(self) -> np.ndarray:
        """By link and year."""
        return self.years >= self.links.first_year[:, None]

    def captured_mtpa(self, chosen_mtpa: np.ndarray) -> np.ndarray:
        """By node: what is given, and what the plants add."""
        return self.nodes.capture_mtpa + self.plants.by_node(self) @ chosen_mtpa

    @cached_property
    def potential_mtpa(self) -> np.ndarray:
        return self.captured_mtpa(self.plants.max_mtpa)

    @cached_property
    def typical_mtpa(self) -> float:
        captured = np.minimum(self.potential_mtpa, self.needs.total_mtpa)
        return float(np.median(captured[captured > 0])) if captured.any() else 1.0

    @cached_property
    def max_stored_mtpa(self) -> np.ndarray:
        return self.horizon.within_capacity(self.nodes.injectivity_mtpa, self.nodes.capacity_mt)

    @cached_property
    def incidence(self) -> sparse.csr_array:
        """Nodes × links: times the flows, it gives each node's inflow less its outflow."""
        links = np.arange(len(self.links))
        places = np.r_[self.links.to_node, self.links.from_node], np.r_[links, links]
        return sparse.csr_array((np.repeat([1.0, -1.0], len(links)), places), shape=(len(self.nodes), len(links)))

    def km_from(self, nodes: Sequence[Any]) -> np.ndarray:
        """Roughly how far each node is from the nearest of these, along the candidates."""
        from scipy.sparse.csgraph import dijkstra

        links = self.links
        lengths = links.effective_km * (links.piece == 1) + 1e-9
        graph = sparse.csr_array((lengths, (links.from_node, links.to_node)), shape=(len(self.nodes),) * 2)
        return dijkstra(graph, directed=False, indices=nodes, min_only=True)
