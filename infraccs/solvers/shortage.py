"""The least that must stay unstored, and by which targets must be missed, whatever the costs and side constraints.

That is the model's own relaxation, with every shortfall allowed and nothing else priced. A pipe can be any size, so
a spanning forest stands for all the links but those that have a limit or a direction, and it is solved in a moment.
"""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.cluster.hierarchy import DisjointSet
from scipy.sparse.csgraph import dijkstra

from infraccs.errors import InfraCCSError
from infraccs.model.links import Links
from infraccs.model.plan import Plan
from infraccs.model.problem import Problem
from infraccs.model.shortfall import Shortfalls
from infraccs.model.side_rows import SideRows
from infraccs.model.table import Scale

from .compile import compile_problem
from .highs import solve_linear
from .scaling import power_of_two

TOLERANCE = 1e-9  # of the largest yearly capture


class Shortage(NamedTuple):
    """`nodes` are all that the CO₂ can still reach in that step: none, if the plants fall short of the `target`."""

    step: int
    nodes: np.ndarray
    mtpa: float
    target: int | None = None


class Balance(NamedTuple):
    """`spare_mtpa` is what each node could take on top, by year. `stored_mtpa` is by row of `sinks_of`."""

    shortages: list[Shortage]
    spare_mtpa: np.ndarray
    stored_mtpa: np.ndarray

    def can_be_borne(self, problem: Problem) -> bool:
        """Whether the problem has a price for each shortage."""
        return all(
            bool(problem.shortfalls) if each.target is None else problem.targets.may_be_missed[each.target]
            for each in self.shortages
        )


class Sinks(NamedTuple):
    node: np.ndarray
    injectivity_mtpa: np.ndarray
    capacity_mt: np.ndarray


def sinks_of(problem: Problem) -> Sinks:
    """What has limits of its own: the stores if they are kept apart, and else the nodes."""
    if stores := problem.stores:
        return Sinks(stores.node, stores.max_mtpa, stores.capacity_mt)
    return Sinks(np.arange(len(problem.nodes)), problem.nodes.injectivity_mtpa, problem.nodes.capacity_mt)


def find_shortages(problem: Problem) -> Balance:
    lacking = problem.targets.lacking_mtpa(problem)
    largest_mtpa = (problem.nodes.capture_mtpa.sum(axis=0) + lacking.sum(axis=0)).max() or 1.0
    relaxed = _relaxed(problem)
    plan = _with_least_shortfall(relaxed, power_of_two(1, largest_mtpa))
    noise = TOLERANCE * largest_mtpa
    stored = plan["injected" if problem.stores else "stored"]
    return Balance(_shortages(relaxed, plan, noise), _spare_mtpa(problem, stored, noise), stored)


def _relaxed(problem: Problem) -> Problem:
    """Where a sink could be filled sooner or later, it is filled sooner, so that a shortage shows when it is full."""
    steps = problem.steps
    urgency = np.maximum(problem.horizon.span_years, 1) * (1 + 1e-3 * (steps - np.arange(steps)))
    is_wanted = problem.targets.counts(problem).T @ problem.targets.lacking_mtpa(problem) > 0
    shortfalls = Shortfalls.of(len(problem.nodes), steps, node=np.arange(len(problem.nodes)), cost_per_t=urgency)
    links = _spanning_links(problem)
    horizon = problem.horizon.changed(yearly_weight=1)
    relaxed = replace(problem, horizon=horizon, links=links, shortfalls=shortfalls).with_rows(SideRows())
    return relaxed.changed(
        plants={"max_mtpa": problem.plants.max_mtpa * is_wanted[problem.plants.node], "price_per_t": 0},
        stores={"credit_per_t": 0},
        targets={"may_be_missed": True, "cost_per_t": 0.9 * urgency},
    )


def _spanning_links(problem: Problem) -> Links:
    """Kruskal's algorithm by first year, so that in each year they connect what all the links do."""
    links = problem.links
    kept = links.one_way | links.once
    connected = DisjointSet(range(len(problem.nodes)))
    for k in np.argsort(links.first_year, kind="stable"):
        kept[k] = kept[k] or connected.merge(links.from_node[k], links.to_node[k])
    return links.changed(piece=1, min_mtpa=0, max_mtpa=links.max_on_route[:, 0], fixed_cost=0, forced_mtpa=0).select(
        kept
    )


def _with_least_shortfall(relaxed: Problem, mass: float) -> Plan:
    model = compile_problem(relaxed.scaled(Scale(mass, mass)), tight=True)
    model = model.with_costs({name: np.zeros(()) for name in model.columns if name not in ("unstored", "missed")})
    values = solve_linear(model, primal_feasibility_tolerance=1e-10)
    if values is None:
        raise InfraCCSError("Capture could not be compared with storage. Please report this with the study.")
    return Plan({name: values[model.columns[name]] for name in relaxed.variables}).scaled(relaxed, Scale(1 / mass))


def _shortages(relaxed: Problem, plan: Plan, noise: float) -> list[Shortage]:
    found: dict[tuple[int, tuple[int, ...], int | None], float] = defaultdict(float)
    plants = relaxed.plants
    lacking = relaxed.targets.lacking_mtpa(relaxed)
    counts = relaxed.targets.counts(relaxed)[:, plants.node]
    for t in range(relaxed.steps):
        graph = _residual_graph(relaxed, plan, t, noise)
        _, group = sparse.csgraph.connected_components(graph, connection="strong")
        unstored = np.bincount(group, plan["unstored"][:, t])
        for label in np.flatnonzero(unstored > noise):
            found[t, _reach(graph, np.flatnonzero(group == label)), None] += unstored[label]
        is_idle = plants.max_mtpa[:, t] - plan["chosen"][:, t] > noise
        for k in np.flatnonzero(plan["missed"][:, t] > noise).tolist():
            beyond_plants = max(lacking[k, t] - plants.max_mtpa[counts[k], t].sum(), 0)
            found[t, (), k] += beyond_plants
            found[t, _reach(graph, plants.node[counts[k] & is_idle]), k] += plan["missed"][k, t] - beyond_plants
    shortages = [
        Shortage(t, np.array(nodes, dtype=int), float(mtpa), target)
        for (t, nodes, target), mtpa in found.items()
        if mtpa > noise / 2
    ]
    return sorted(shortages, key=lambda shortage: (shortage.step, -shortage.mtpa))


def _residual_graph(relaxed: Problem, plan: Plan, t: int, noise: float) -> sparse.csr_array:
    """The ways in which more CO₂ could go."""
    links = relaxed.links
    flow = plan.flow_mtpa[:, t]
    forward = relaxed.may_build[:, t] & (links.max_mtpa - flow > noise)
    backward = relaxed.may_build[:, t] & (np.where(links.one_way, 0, links.max_mtpa) + flow > noise)
    tails = np.r_[links.from_node[forward], links.to_node[backward]]
    heads = np.r_[links.to_node[forward], links.from_node[backward]]
    return sparse.csr_array((np.ones(len(tails)), (tails, heads)), shape=(len(relaxed.nodes),) * 2)


def _reach(graph: sparse.csr_array, starts: np.ndarray) -> tuple[int, ...]:
    return tuple(np.flatnonzero(dijkstra(graph, indices=starts, min_only=True) < np.inf)) if len(starts) else ()


def _spare_mtpa(problem: Problem, stored: np.ndarray, noise: float) -> np.ndarray:
    sinks = sinks_of(problem)
    empty_mt = sinks.capacity_mt - stored @ problem.horizon.span_years
    spare = problem.horizon.within_capacity(sinks.injectivity_mtpa - stored, empty_mt)
    by_node = np.zeros(problem.shapes["stored"])
    np.add.at(by_node, sinks.node, np.where(spare > noise, spare, 0))
    return by_node
