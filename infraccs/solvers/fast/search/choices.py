"""What each plant captures, as the annealer changes it and changes it back."""

from typing import NamedTuple

import numpy as np

from infraccs.model.finance import from_then_on
from infraccs.model.part import NOISE_MTPA
from infraccs.model.problem import Problem
from infraccs.runtime.kernels import inner

from .facts import Prices


class Choices(NamedTuple):
    """By plant and step: `opening` is the cost of being equipped from then on, and `per_mtpa` that of capture and of
    the cheapest storage. Node n's plants are `at_node[first[n] : first[n + 1]]`. `surplus` is by target and step.

    The plants changed by a move are listed in `changed`, after their count, and their old rates are in `before`.
    """

    node: np.ndarray
    first: np.ndarray
    at_node: np.ndarray
    max_mtpa: np.ndarray
    opening: np.ndarray
    per_mtpa: np.ndarray
    weight: np.ndarray
    counts: np.ndarray
    rate: np.ndarray
    surplus: np.ndarray
    before: np.ndarray
    changed: np.ndarray
    is_changed: np.ndarray

    @classmethod
    def of(cls, problem: Problem, prices: Prices, chosen_mtpa: np.ndarray, nodes: int) -> "Choices":
        """`nodes` is their number with the leaves."""
        plants = problem.plants
        order = np.argsort(plants.node, kind="stable")
        counts = problem.targets.counts(problem)
        stores = problem.stores
        storage = prices["injected"] + prices["stored"][stores.node] if stores else prices["stored"]
        weight = problem.horizon.yearly_weight
        parts = cls(
            node=plants.node,
            first=np.searchsorted(plants.node[order], np.arange(nodes + 1)),
            at_node=order,
            max_mtpa=plants.max_mtpa,
            opening=from_then_on(prices["equipped"] * ~plants.is_committed),
            per_mtpa=prices["chosen"] + storage.min(axis=0),
            weight=weight / (weight.max() or 1) + 1e-9,
            counts=counts[:, plants.node],
            rate=chosen_mtpa,
            surplus=np.maximum(counts @ problem.captured_mtpa(chosen_mtpa) - problem.targets.target_mtpa, 0),
            before=chosen_mtpa,
            changed=np.zeros(len(plants) + 1, dtype=np.int64),
            is_changed=np.zeros(len(plants), dtype=bool),
        )
        return cls(*(np.array(part, order="C") for part in parts))

    @property
    def cost(self) -> float:
        runs = self.rate > 0
        opening = self.opening[np.arange(len(runs)), runs.argmax(axis=1)] @ runs.any(axis=1)
        return float(opening + (self.per_mtpa * self.rate).sum())


@inner
def opening_cost(choices: Choices, rates: np.ndarray, plant: int, by: int) -> float:
    """To be equipped when these rates first need it, and at the latest in the step `by`, if there is one."""
    for t in range(rates.shape[1]):
        if t == by or rates[plant, t] > 0:
            return choices.opening[plant, t]
    return 0.0


@inner
def choose(choices: Choices, plant: int, t: int, rate: float) -> None:
    if not choices.is_changed[plant]:
        choices.is_changed[plant] = True
        choices.changed[0] += 1
        choices.changed[choices.changed[0]] = plant
        for step in range(len(choices.weight)):
            choices.before[plant, step] = choices.rate[plant, step]
    rate = rate if rate > NOISE_MTPA else 0.0
    for target in range(len(choices.counts)):
        if choices.counts[target, plant]:
            choices.surplus[target, t] += rate - choices.rate[plant, t]
    choices.rate[plant, t] = rate


@inner
def rise_in(choices: Choices) -> float:
    rise = 0.0
    never = len(choices.weight)
    for k in range(1, choices.changed[0] + 1):
        plant = choices.changed[k]
        rise += opening_cost(choices, choices.rate, plant, never) - opening_cost(choices, choices.before, plant, never)
        for t in range(never):
            rise += choices.per_mtpa[plant, t] * (choices.rate[plant, t] - choices.before[plant, t])
    return rise


@inner
def close(choices: Choices, capture: np.ndarray, keep: bool) -> None:
    """Adds the changes to the nodes' `capture`, or undoes them."""
    for k in range(1, choices.changed[0] + 1):
        plant = choices.changed[k]
        for t in range(len(choices.weight)):
            if keep:
                capture[choices.node[plant], t] += choices.rate[plant, t] - choices.before[plant, t]
            else:
                choose(choices, plant, t, choices.before[plant, t])
        choices.is_changed[plant] = False
    choices.changed[0] = 0
