"""The nodes: what each is given to capture, what it can store, and the balance of mass."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from .part import Bounds, Constraints, Part, Values, Variable
from .table import MASS, column

if TYPE_CHECKING:
    from .needs import Needs
    from .problem import Problem


@dataclass(frozen=True, kw_only=True, eq=False)
class Nodes(Part):
    """`future` numbers the problems that were joined into this one. No link leads from one to another."""

    DIMENSION = "node"
    # s: what is stored.
    VARIABLES = (Variable("stored", MASS),)

    node_id: np.ndarray = column(object)
    name: np.ndarray = column(object, None)
    kind: np.ndarray = column(object, None)
    country: np.ndarray = column(object, None)
    longitude: np.ndarray = column(default=np.nan)
    latitude: np.ndarray = column(default=np.nan)
    capacity_mt: np.ndarray = column(default=0, unit=MASS)
    capture_mtpa: np.ndarray = column(default=0, unit=MASS, by_year=True)
    injectivity_mtpa: np.ndarray = column(default=0, unit=MASS, by_year=True)
    future: np.ndarray = column(int, 0, refers_to="future")

    def labels(self, problem: "Problem") -> list[tuple[Any, ...]]:
        return list(zip(self.node_id))

    def by_future(self, amounts: np.ndarray, node: np.ndarray | slice = slice(None)) -> np.ndarray:
        """Sums amounts that lie at these nodes."""
        sums = np.zeros((self.future.max() + 1, *amounts.shape[1:]))
        np.add.at(sums, self.future[node], amounts)
        return sums

    def bounds(self, problem: "Problem", needs: "Needs") -> dict[str, Bounds]:
        if not needs.is_tight:
            return {"stored": Bounds(0, self.injectivity_mtpa)}
        return {"stored": Bounds(0, np.minimum(problem.max_stored_mtpa, needs.total_mtpa))}

    def supply(self, problem: "Problem", x: Values) -> Any:
        return self.capture_mtpa

    def constraints(self, problem: "Problem", x: Values, needs: "Needs") -> Constraints:
        # What a node captures or receives, it stores or sends on.
        yield "mass_balance", x["stored"] == sum(part.supply(problem, x) for part in problem.parts)
        # Over the years, a sink takes no more than it holds.
        yield "storage_within_capacity", x["stored"] @ problem.horizon.span_years <= self.capacity_mt
        if problem.stores:
            # Where sinks are kept apart, a node stores what its sinks inject.
            yield "stored_in_stores", x["stored"] == problem.stores.by_node(problem) @ x["injected"]
