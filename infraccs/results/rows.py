"""A plan as the rows of the `result` tables. The money in them is the parts' own."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from infraccs.costs.hydraulics import commercial_diameter_in, diameter_m
from infraccs.model.builds import as_built, builds_of
from infraccs.model.limits import SIDES
from infraccs.model.part import Sites
from infraccs.model.plan import Plan, Solution
from infraccs.model.problem import Problem
from infraccs.settings.transport import Pipelines

from .sharing import deliveries

Row = tuple[Any, ...]
# By route, for each of its pipes as designed: the bore in m, the size in inches, and the step in which it is laid.
Sizes = dict[str, list[tuple[float, float, int]]]
MONEY = "investment annuity running_cost income"


class Table(NamedTuple):
    name: str
    columns: str
    rows: Iterable[Row]


def tables_of(
    problem: Problem, solution: Solution, pipelines: Pipelines | None, designed: Sizes | None = None
) -> Iterator[Table]:
    """Diameters are those `designed`, or else by the rule of `pipelines`. Without either, there are none."""
    plan = solution.plan
    built = as_built(problem, plan)
    sizes = "capacity_mtpa diameter_m commercial_diameter_in"
    yield Table("builds", f"pipe_id year number mode {sizes} investment", _builds(problem, built, pipelines, designed))
    flows = _flows(problem, built, pipelines, designed)
    yield Table("flows", "pipe_id year flow_mtpa commercial_diameter_in running_cost", flows)
    yield Table("storage", "node_id year stored_mtpa", _by_node(problem, plan["stored"]))
    yield Table("unstored", "node_id year unstored_mtpa", _by_node(problem, plan.unstored_mtpa(problem)))
    yield Table("plants", f"site_id node_id year captured_mtpa {MONEY}", _plants(problem, plan))
    yield Table("stores", f"site_id node_id year wells stored_mtpa {MONEY}", _stores(problem, plan))
    yield Table("deliveries", "source_node sink_node year delivered_mtpa", _deliveries(problem, plan))
    yield Table("limits", "position year used binds", _limits(problem, solution))


def _builds(problem: Problem, plan: Plan, pipelines: Pipelines | None, designed: Sizes | None) -> Iterator[Row]:
    links = problem.links
    is_pipe = links.has("is_new_pipe")
    for p, t, number, mtpa, investment in builds_of(problem, plan):
        widths: tuple[float | None, ...] = None, None
        if is_pipe[p] and designed:
            widths = designed[links.pipe_id[p]][number - 1][:2]
        elif is_pipe[p] and pipelines:
            widths = diameter_m(mtpa, pipelines), commercial_diameter_in(mtpa, pipelines)
        yield links.pipe_id[p], int(problem.years[t]), number, links.mode[p], mtpa, *widths, investment


def _flows(problem: Problem, plan: Plan, pipelines: Pipelines | None, designed: Sizes | None) -> Iterator[Row]:
    """What is built has a row even when it is idle, but a voyage only while it is made."""
    links = problem.links
    running = links.by_route(problem.money(links, "running_cost", plan))
    flows = links.by_route(plan.flow_mtpa)
    is_there = np.where(links.has("is_voyage")[:, None], flows, links.by_route(plan["built"]).cumsum(axis=1))
    is_pipe = links.has("is_new_pipe")
    for p, t in np.argwhere(is_there):
        inches = None
        if is_pipe[p] and designed:
            inches = max(size for _, size, step in designed[links.pipe_id[p]] if step <= t)
        elif is_pipe[p] and pipelines and flows[p, t]:
            inches = commercial_diameter_in(abs(flows[p, t]), pipelines)
        yield links.pipe_id[p], int(problem.years[t]), flows[p, t] + 0.0, inches, running[p, t]


def _by_node(problem: Problem, rates: np.ndarray) -> Iterator[Row]:
    return ((problem.nodes.node_id[n], int(problem.years[t]), rates[n, t]) for n, t in np.argwhere(rates))


def _plants(problem: Problem, plan: Plan) -> Iterator[Row]:
    plants = problem.plants
    money = _money(problem, plants, plan, plants.recovery_factor)
    return _by_site(problem, plants, plan["equipped"] * plants.in_life, plan["chosen"], *money)


def _stores(problem: Problem, plan: Plan) -> Iterator[Row]:
    stores = problem.stores
    wells = (plan["wells"] + stores.committed_wells).astype(int).astype(object)
    wells[~np.isfinite(stores.well_rate_mtpa)] = None
    money = _money(problem, stores, plan, problem.horizon.recovery_factor)
    return _by_site(problem, stores, plan["opened"], wells, plan["injected"], *money)


def _money(problem: Problem, sites: Sites, plan: Plan, recovery_factor: np.ndarray) -> list[np.ndarray]:
    investment = problem.money(sites, "investment", plan)
    annuity = (investment * recovery_factor).cumsum(axis=1)
    return [investment, annuity, problem.money(sites, "running_cost", plan), problem.money(sites, "income", plan)]


def _by_site(problem: Problem, sites: Sites, is_listed: np.ndarray, *columns: np.ndarray) -> Iterator[Row]:
    for k, t in np.argwhere(is_listed):
        node_id = problem.nodes.node_id[sites.node[k]]
        yield sites.site_id[k], node_id, int(problem.years[t]), *(column[k, t] for column in columns)


def _deliveries(problem: Problem, plan: Plan) -> Iterator[Row]:
    nodes = problem.nodes.node_id
    for t, year in enumerate(problem.years.tolist()):
        for source, sink, mtpa in deliveries(problem, plan, t):
            yield nodes[source], nodes[sink], year, mtpa


def _limits(problem: Problem, solution: Solution) -> Iterator[Row]:
    limits = problem.limits
    for k in range(len(limits)):
        used = limits.used(problem, k, solution.plan)
        for t in np.flatnonzero(np.isfinite(limits.at_least[k]) | np.isfinite(limits.at_most[k])):
            year = int(problem.years[t])
            binds = any(limits.constraint_name(k, side, year) in solution.binding for side in SIDES)
            yield int(limits.position[k]), year, float(used[t]), binds
