"""What each part of the model provides. Pricing, scaling, MPS names and the stored costs are derived from this."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from typing import TYPE_CHECKING, Any, ClassVar, Literal, NamedTuple

import numpy as np
from scipy import sparse

from .table import NUMBER, Table, Unit, column

if TYPE_CHECKING:
    from .needs import Needs
    from .problem import Problem

NOISE_MTPA = 1e-9  # less than this is no flow
ALMOST_ONE = 1 - 1e-9

# By name, and each by row and year: cvxpy's variables when the model is stated, or a plan's arrays when it is measured.
Values = Mapping[str, Any]
Constraints = Iterator[tuple[str, Any]]


class Variable(NamedTuple):
    """It has an entry for each row of its part and each year. Where it is 0, so is the amount that it `switches`."""

    name: str
    unit: Unit = NUMBER
    is_integer: bool = False
    switches: str | None = None


class Bounds(NamedTuple):
    lower: np.ndarray | float
    upper: np.ndarray | float


class Timing(Enum):
    """What a price is paid on in a step."""

    LEVEL = auto()  # the variable's value
    INCREASE = auto()  # its rise since the step before
    TO_DATE = auto()  # its sum over the steps so far


CostKind = Literal["investment", "running_cost", "income"]


class Cost(NamedTuple):
    """`price` is in millions, or millions a year, for a unit of the variable. `weight` replaces the horizon's."""

    kind: CostKind
    variable: str
    price: np.ndarray
    timing: Timing = Timing.LEVEL
    weight: np.ndarray | None = None

    def amount(self, values: Values) -> Any:
        """Undiscounted, by row and year."""
        value = values[self.variable]
        return times(self.price, value if self.timing is Timing.LEVEL else value @ self._mixing(value.shape[1]))

    def coefficients(self, weight: np.ndarray) -> np.ndarray:
        """What a unit of each of the variable's entries adds to the objective."""
        weighted = self.price * (weight if self.weight is None else self.weight)
        return (-1 if self.kind == "income" else 1) * weighted @ self._mixing(len(weight)).T

    def _mixing(self, steps: int) -> np.ndarray:
        if self.timing is Timing.TO_DATE:
            return to_date(steps)
        return np.eye(steps) - np.eye(steps, k=1) if self.timing is Timing.INCREASE else np.eye(steps)


@dataclass(frozen=True, kw_only=True, eq=False)
class Part(Table):
    """A table with its share of the model. A part without rows is left out of it."""

    VARIABLES: ClassVar[tuple[Variable, ...]] = ()

    def labels(self, problem: "Problem") -> list[tuple[Any, ...]]:
        """What names each row, in an MPS file."""
        raise NotImplementedError

    def bounds(self, problem: "Problem", needs: "Needs") -> dict[str, Bounds]:
        """Of each variable. They are finite, and some cheapest plan keeps to them."""
        return {}

    def supply(self, problem: "Problem", x: Values) -> Any:
        """What the part brings to the mass balance, by node and year."""
        return 0

    def constraints(self, problem: "Problem", x: Values, needs: "Needs") -> Constraints:
        """The equations that the fast method is built around. Each has a row for each of the part's rows."""
        return iter(())

    def side_constraints(self, problem: "Problem", x: Values) -> Constraints:
        """Any further linear constraints, in the study's own units. The solvers need to be told nothing about them."""
        return iter(())

    def costs(self, problem: "Problem") -> list[Cost]:
        return []

    def trimmed(self, problem: "Problem", x: Values) -> dict[str, np.ndarray]:
        """New values for some variables, without what a solver has left there for no use. Flows stay as they are."""
        return {}


@dataclass(frozen=True, kw_only=True, eq=False)
class PartAtNodes(Part):
    node: np.ndarray = column(int, refers_to="node")

    def by_node(self, problem: "Problem") -> sparse.csr_array:
        """Nodes × rows: times the rows' amounts, it gives the nodes'."""
        entries = np.ones(len(self)), (self.node, np.arange(len(self)))
        return sparse.csr_array(entries, shape=(len(problem.nodes), len(self)))


@dataclass(frozen=True, kw_only=True, eq=False)
class Sites(PartAtNodes):
    """Plants or stores. Money is in millions, or millions a year."""

    site_id: np.ndarray = column(object)
    name: np.ndarray = column(object, None)
    group: np.ndarray = column(object, None)

    def labels(self, problem: "Problem") -> list[tuple[Any, ...]]:
        return list(zip(self.site_id))


def times(factors: Any, values: Any) -> Any:
    """Entry by entry, for arrays and for cvxpy's expressions alike."""
    if isinstance(values, np.ndarray):
        return factors * values
    import cvxpy

    return cvxpy.multiply(np.broadcast_to(factors, values.shape), values)


def to_date(steps: int) -> np.ndarray:
    """Amounts by year, times this, give their sums so far."""
    return np.triu(np.ones((steps, steps)))


def running_max(amounts: np.ndarray) -> np.ndarray:
    return np.maximum.accumulate(amounts, axis=-1)


def whole_units(amount: np.ndarray, unit: np.ndarray) -> np.ndarray:
    """How many it takes to hold the amount; one, if they have no limit."""
    return np.maximum(np.ceil(amount / unit * ALMOST_ONE), amount > 0)


def never_falls(name: str, x: Values) -> Constraints:
    if x[name].shape[1] > 1:
        yield f"{name}_to_stay", x[name][:, :-1] <= x[name][:, 1:]


def among(labels: np.ndarray, wanted: Any) -> np.ndarray:
    """Marks the rows with one of the wanted labels, or all of them where `wanted` is None."""
    return np.array([wanted is None or label in wanted for label in labels], dtype=bool)
