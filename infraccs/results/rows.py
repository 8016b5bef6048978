"""A plan as the rows of the `result` tables. The money in them is the parts' own."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from infraccs.costs.hydraulics import commercial_diameter_in, diameter_m
from infraccs.model.limits import SIDES
from infraccs.model.part import Sites
from infraccs.model.plan import Plan, Solution
from infraccs.model.problem import Problem
from infraccs.settings.transport import Pipelines

from .sharing import deliveries

Row = tuple[Any, ...]
MONEY = "investment annuity running_cost income"


class Table(NamedTuple):
    name: str
    columns: str
    rows: Iterable[Row]


def tables_of(problem: Problem, solution: Solution, pipelines: Pipelines) -> Iterator[Table]:
    plan = solution.plan
    as_built = _as_built(problem, plan)
    sizes = "capacity_mtpa diameter_m commercial_diameter_in"
    yield Table("builds", f"pipe_id year number mode {sizes} investment", _builds(problem, as_built, pipelines))
    flows = _flows(problem, as_built, pipelines)
    yield Table("flows", "pipe_id year flow_mtpa commercial_diameter_in running_cost", flows)
    yield Table("storage", "node_id year stored_mtpa", _by_node(problem, plan["stored"]))
    yield Table("unstored", "node_id year unstored_mtpa", _by_node(problem, plan.unstored_mtpa(problem)))
    yield Table("plants", f"site_id node_id year captured_mtpa {MONEY}", _plants(problem, plan))
    yield Table("stores", f"site_id node_id year wells stored_mtpa {MONEY}", _stores(problem, plan))
    yield Table("deliveries", "source_node sink_node year delivered_mtpa", _deliveries(problem, plan))
    yield Table("limits", "position year used binds", _limits(problem, solution))


def _as_built(problem: Problem, plan: Plan) -> Plan:
    """What is free counts from its first use, and an existing pipeline with all its capacity. No cost changes."""
    links = problem.links
    is_used = plan.flow_mtpa != 0
    first_use = is_used & (is_used.cumsum(axis=1) == 1)
    waits = (links.is_free & ~links.is_committed)[:, None]
    built = np.where(waits, first_use, plan["built"])
    added = np.where(waits, first_use * plan["added"].sum(axis=1, keepdims=True), plan["added"])
    added = np.where((built > 0) & links.once[:, None], links.max_on_route, added)
    return Plan({**plan, "built": built, "added": added})


def _builds(problem: Problem, plan: Plan, pipelines: Pipelines) -> Iterator[Row]:
    """Pipes that are laid together share the capacity evenly."""
    links = problem.links
    counts = plan["built"].astype(int) * ~links.has("is_voyage")[:, None]
    investment = problem.money(links, "investment", plan)
    is_pipe = links.has("is_new_pipe")
    laid = sorted((links.lead[p], t, p) for p, t in np.argwhere(counts))
    for _, on_route in groupby(laid, key=lambda build: build[0]):
        each = [(p, t) for _, t, p in on_route for _ in range(counts[p, t])]
        for number, (p, t) in enumerate(each, start=1):
            mtpa = plan["added"][p, t] / counts[p, t]
            widths = (
                (diameter_m(mtpa, pipelines), commercial_diameter_in(mtpa, pipelines)) if is_pipe[p] else (None, None)
            )
            year = int(problem.years[t])
            yield links.pipe_id[p], year, number, links.mode[p], mtpa, *widths, investment[p, t] / counts[p, t]


def _flows(problem: Problem, plan: Plan, pipelines: Pipelines) -> Iterator[Row]:
    """What is built has a row even when it is idle, but a voyage only while it is made."""
    links = problem.links
    running = links.by_route(problem.money(links, "running_cost", plan))
    flows = links.by_route(plan.flow_mtpa)
    is_there = np.where(links.has("is_voyage")[:, None], flows, links.by_route(plan["built"]).cumsum(axis=1))
    is_pipe = links.has("is_new_pipe")
    for p, t in np.argwhere(is_there):
        inches = commercial_diameter_in(abs(flows[p, t]), pipelines) if is_pipe[p] and flows[p, t] else None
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
