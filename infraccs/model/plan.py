"""A plan is a value for each of a problem's variables. A solution is a plan with its proof."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .problem import Problem
from .side_rows import AUXILIARY
from .table import Scale


@dataclass(frozen=True, eq=False)
class Plan(Mapping[str, np.ndarray]):
    """By the variables' names. At most one of a link's `forward` and `backward` is above zero in a year."""

    arrays: Mapping[str, np.ndarray]

    @classmethod
    def of(cls, problem: Problem, flow: Any = None, **values: Any) -> "Plan":
        """What is left out is zero. `flow` is positive from a link's `from_node`."""
        if flow is not None:
            values |= {"forward": np.maximum(flow, 0), "backward": np.maximum(np.negative(flow), 0)}
        zeros = {name: np.zeros(shape) for name, shape in problem.shapes.items()}
        return cls(zeros | {name: np.array(value, dtype=float) for name, value in values.items()})

    def __getitem__(self, name: str) -> np.ndarray:
        return self.arrays[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.arrays)

    def __len__(self) -> int:
        return len(self.arrays)

    @property
    def flow_mtpa(self) -> np.ndarray:
        return self["forward"] - self["backward"]

    def unstored_mtpa(self, problem: Problem) -> np.ndarray:
        """By node."""
        return problem.shortfalls.by_node(problem) @ self["unstored"]

    def cost(self, problem: Problem) -> float:
        return float(sum((prices * self[name]).sum() for name, prices in problem.objective.items()))

    def scaled(self, problem: Problem, scale: Scale) -> "Plan":
        factors = {name: scale.of(variable.unit) for name, variable in problem.variables.items()} | {AUXILIARY: 1.0}
        return Plan({name: values * factors[name] for name, values in self.items()})


class Moment(NamedTuple):
    seconds: float
    objective: float
    bound: float


@dataclass(frozen=True)
class Solution:
    """`bound` is proven: no plan costs less. `status` says why the search stopped.

    `binding` names the side constraints that hold the plan back, where that has been looked into.
    """

    plan: Plan
    objective: float
    bound: float
    status: str
    seconds: float
    progress: tuple[Moment, ...] = ()
    binding: frozenset[str] = frozenset()


def gap(objective: float, bound: float) -> float:
    """Where doing nothing is the best plan so far, and another might pay, the gap is the whole."""
    return (objective - bound) / abs(objective) if objective else float(bound < 0)


def is_below(cost: float, other: float, share: float) -> bool:
    """Whether by more than this share, whatever their signs."""
    return cost < other * (1 - share if other > 0 else 1 + share)
