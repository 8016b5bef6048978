"""Simulated annealing on the flows, and on what the plants capture. Each move destroys a few flows and repairs them."""

from typing import NamedTuple

import numpy as np

from infraccs.model.part import NOISE_MTPA, running_max
from infraccs.model.plan import Plan
from infraccs.model.problem import Problem
from infraccs.solvers.fast.arcs import Arcs
from infraccs.solvers.timing import cheapest_years

from .ahead import cost_ahead
from .choices import Choices
from .facts import Facts, Leaves, Prices
from .flows import Flows, Scratch, settle
from .moves import make_moves
from .plant_moves import move_plants


class Snapshot(NamedTuple):
    cost: float
    rate: np.ndarray
    pipe_costs: np.ndarray
    chosen_mtpa: np.ndarray


class Annealer:
    """It minimises at `prices`, which are the problem's own unless others are given."""

    def __init__(self, problem: Problem, rng: np.random.Generator, prices: Prices | None = None) -> None:
        self._problem = problem
        self._rng = rng
        self._prices = prices or problem.objective
        self._leaves = Leaves.of(problem, self._prices)
        self._facts = Facts.of(problem, self._prices, self._leaves)
        self._arcs = Arcs.with_leaves(problem, self._leaves.node).only(self._facts.pieces > 0)
        self._flows = Flows.empty(self._facts)
        self._scratch = Scratch.of(self._facts)
        self._choices: Choices | None = None
        self.cost = np.inf

    @property
    def flow_mtpa(self) -> np.ndarray:
        return self._flows.rate[: len(self._problem.links)].copy()

    @property
    def _to_leaves(self) -> np.ndarray:
        return self._flows.rate[len(self._problem.links) : len(self._facts.km)]

    @property
    def decisions(self) -> dict[str, np.ndarray]:
        """The cheapest pipes for the flows, and the plants and the stores that are in use."""
        decisions = {"built": cheapest_years(self._problem, self.flow_mtpa, self._prices)}
        if self._problem.stores:
            decisions["opened"] = running_max(self._to_leaves > 0)
        if self._choices:
            decisions["equipped"] = running_max(self._choices.rate > 0)
        return decisions

    @property
    def busy_nodes(self) -> np.ndarray:
        """Marks those that CO₂ passes."""
        links = self._problem.links
        busy = np.zeros(len(self._problem.nodes), dtype=bool)
        laid = self._flows.cost[: len(links)] > 0
        busy[links.from_node[laid]] = busy[links.to_node[laid]] = True
        busy[self._leaves.node[self._to_leaves.any(axis=1)]] = True
        return busy

    def typical_pipe_cost(self, among: np.ndarray | None = None) -> float:
        costs = self._flows.cost[: len(self._problem.links)]
        costs = costs[(costs > 0) & (True if among is None else among[self._problem.links.from_node])]
        return float(costs.mean()) if costs.size else 0.0

    def snapshot(self) -> Snapshot:
        chosen = self._choices.rate.copy() if self._choices else np.zeros(0)
        return Snapshot(self.cost, self._flows.rate.copy(), self._flows.cost.copy(), chosen)

    def restore(self, snapshot: Snapshot) -> None:
        self.cost = snapshot.cost
        self._flows.rate[:] = snapshot.rate
        self._flows.cost[:] = snapshot.pipe_costs
        self._choose(snapshot.chosen_mtpa)

    def construct(self, chosen_mtpa: np.ndarray | None = None) -> bool:
        """Connects the capture source by source, largest first. That can fail where storage is tight."""
        self._load(0, 0 * self._problem.plants.max_mtpa if chosen_mtpa is None else chosen_mtpa)
        self._flows.waiting[:] = self._facts.capture
        self._move(np.argsort(-self._facts.capture[: len(self._problem.nodes)] @ self._facts.lasting), np.inf)
        return self.cost < np.inf

    def start_from(self, plan: Plan) -> None:
        on_routes = self._problem.links.by_route(plan.flow_mtpa)
        to_leaves = plan[self._leaves.variable][self._leaves.rows]
        at_nodes = 0 * plan["stored"] if len(to_leaves) else plan["stored"]
        self._load(np.vstack([on_routes, to_leaves, at_nodes, to_leaves]), plan["chosen"])

    def take_over(self, other: "Annealer") -> None:
        """Goes on from the flows of an annealer with other prices, but the same leaves."""
        snapshot = other.snapshot()
        self._load(snapshot.rate, snapshot.chosen_mtpa)

    def _choose(self, chosen_mtpa: np.ndarray) -> None:
        if self._problem.plants:
            self._facts.capture[: len(self._problem.nodes)] = self._problem.captured_mtpa(chosen_mtpa)
            self._choices = Choices.of(self._problem, self._prices, chosen_mtpa, len(self._facts.capture))

    def _load(self, rates: np.ndarray | float, chosen_mtpa: np.ndarray) -> None:
        self._choose(chosen_mtpa)
        self._flows = flows = Flows.empty(self._facts)
        flows.rate[:] = np.where(np.abs(rates) > NOISE_MTPA, rates, 0)
        flows.changed[:] = len(flows.rate), *range(len(flows.rate))
        self.cost = settle(self._facts, flows, np.inf) + (self._choices.cost if self._choices else 0)

    def move(self, count: int, temperature: float, among: np.ndarray | None = None) -> None:
        """Moves around nodes that CO₂ passes, and at plants; `among` marks the nodes to choose from."""
        self._scratch.ahead[:] = cost_ahead(self._facts, self._arcs, self._flows)
        if self._choices:
            self._move_plants(self._choices, count, temperature, among)
        busy = self.busy_nodes
        if (nodes := np.flatnonzero(busy if among is None else busy & among)).size:
            self._move(self._rng.choice(nodes, count), temperature)

    def _move_plants(self, choices: Choices, count: int, temperature: float, among: np.ndarray | None) -> None:
        """Those that run are picked as often as those that do not but might pay."""
        near = True if among is None else among[choices.node]
        runs = choices.rate.any(axis=1)
        groups = [near & runs, near & ~runs & (choices.per_mtpa < 0).any(axis=1)]
        chances = np.sum([group / max(group.sum(), 1) for group in groups], axis=0)
        if chances.any():
            picks = self._rng.choice(len(chances), (count, 3), p=chances / chances.sum())
            state = self._facts, self._arcs, self._flows, self._scratch, choices
            self.cost += move_plants(*state, picks, temperature, self.typical_pipe_cost(), self._seed())

    def _seed(self) -> int:
        return int(self._rng.integers(2**31))

    def _move(self, centres: np.ndarray, temperature: float) -> None:
        self.cost += make_moves(self._facts, self._arcs, self._flows, self._scratch, centres, temperature, self._seed())
