"""New problems from old, in memory: starting from what is built, and cut down to some of the sites."""

from dataclasses import replace

import numpy as np

from .limits import Limits
from .links import Links
from .plan import Plan
from .problem import Problem

NEVER = 10_000  # as a first year
TOLERANCE = 1e-6  # of a limit, as in the audit


def starting_from(problem: Problem, plan: Plan, until: int, freeze: bool = False) -> Problem:
    """With what the plan builds, equips and drills up to and including that year there and paid for.

    It still costs what it does to run, and counts towards the limits of its year. With `freeze`, nothing else may be
    built in those years. The plan may be one of another problem with the same rows.
    """
    _refuse_extra_rows(problem)
    is_past = problem.years <= until
    plants = problem.plants
    stores = problem.stores
    is_equipped = np.maximum.accumulate(plants.is_committed | (plan["equipped"] * is_past > 0), axis=1)
    wells = stores.committed_wells + np.maximum.accumulate(plan["wells"] * is_past, axis=1)
    # What is paid for cannot be had for nothing before its time.
    plant_is_fixed = is_equipped[:, -1:] | (freeze & is_past)
    store_is_fixed = (wells[:, -1:] > 0) | (freeze & is_past)
    max_injected = stores.max_mtpa * ~(store_is_fixed & (wells == 0))
    if freeze:
        by_wells = np.where(wells > 0, stores.well_rate_mtpa[:, None], 0) * wells
        max_injected = np.where(is_past, np.minimum(max_injected, by_wells), max_injected)
    links = _links_from(problem, plan, is_past, freeze)
    return replace(problem, links=links, limits=_limits_left(problem, plan, is_past)).changed(
        plants={
            "is_committed": is_equipped,
            "capital_cost": plants.capital_cost * ~is_equipped[:, -1],
            "max_mtpa": plants.max_mtpa * ~(plant_is_fixed & ~is_equipped),
        },
        stores={
            "committed_wells": wells,
            "capital_cost": stores.capital_cost * (wells[:, -1] == 0),
            "max_mtpa": max_injected,
        },
    )


def _links_from(problem: Problem, plan: Plan, is_past: np.ndarray, freeze: bool) -> Links:
    """Each build becomes a committed link beside its route, after the links that there were."""
    links = problem.links
    is_built = (plan["built"] > 0) & is_past & ~links.is_free[:, None]
    link, step = np.nonzero(is_built)
    capacity = np.where(links.once[:, None], links.max_on_route, plan["added"])
    investment = problem.money(links, "investment", plan)
    committed = links.select(link).changed(
        piece=1,
        is_committed=True,
        first_year=problem.years[step],
        min_mtpa=0,
        max_mtpa=capacity[link, step],
        fixed_cost=0,
        cost_per_mtpa=0,
        running_cost=links.operating_share[link] * investment[link, step],
        forced_mtpa=0,
    )
    first_year = np.where(links.once & is_built.any(axis=1), NEVER, links.first_year)
    forced = np.maximum(links.forced_mtpa - links.by_route(np.where(is_built, capacity, 0)).cumsum(axis=1), 0)
    if freeze:
        next_year = problem.years[~is_past].min(initial=NEVER)
        first_year = np.where(links.is_free, first_year, np.maximum(first_year, next_year))
    remaining = links.changed(first_year=first_year, forced_mtpa=np.where(forced > 1e-7, forced, 0))
    return Links.stacked([remaining, committed])


def _limits_left(problem: Problem, plan: Plan, is_past: np.ndarray) -> Limits:
    """Committed links are neither invested in nor laid, so what they used is taken off those limits."""
    limits = problem.limits
    used = np.zeros(limits.at_most.shape)
    for row in np.flatnonzero(np.isin(limits.quantity, ["investment", "pipeline_km"])).tolist():
        used[row] = limits.used(problem, row, plan) * is_past
    lacking = limits.at_least - used
    is_met = (used > 0) & (lacking <= TOLERANCE * used)
    return limits.changed(at_least=np.where(is_met, -np.inf, lacking), at_most=np.maximum(limits.at_most - used, 0))


def with_capture_given(problem: Problem, plan: Plan) -> Problem:
    """The problem of transport and storage alone, for what this plan's plants capture."""
    _refuse_extra_rows(problem)
    nothing = np.zeros(0, dtype=int)
    limits = problem.limits
    return replace(
        problem.changed(nodes={"capture_mtpa": problem.captured_mtpa(plan["chosen"])}),
        plants=problem.plants.select(nothing),
        targets=problem.targets.select(nothing),
        limits=limits.select(~np.isin(limits.quantity, ["captured_mtpa", "plants"])),
    )


def only_sources(problem: Problem, nodes: np.ndarray, plants: np.ndarray | None = None) -> Problem:
    """With capture only at the marked nodes, and there only at the marked plants. Links may still pass the others."""
    kept = nodes[problem.plants.node] & (True if plants is None else plants)
    return problem.changed(
        nodes={"capture_mtpa": problem.nodes.capture_mtpa * nodes[:, None]},
        plants={
            "max_mtpa": problem.plants.max_mtpa * kept[:, None],
            "is_committed": problem.plants.is_committed & kept[:, None],
        },
    )


def only_sinks(problem: Problem, nodes: np.ndarray, stores: np.ndarray | None = None) -> Problem:
    """With storage only at the marked nodes, and there only in the marked stores."""
    kept = nodes[problem.stores.node] & (True if stores is None else stores)
    return problem.changed(
        nodes={
            "capacity_mt": problem.nodes.capacity_mt * nodes,
            "injectivity_mtpa": problem.nodes.injectivity_mtpa * nodes[:, None],
        },
        stores={
            "max_mtpa": problem.stores.max_mtpa * kept[:, None],
            "committed_wells": problem.stores.committed_wells * kept[:, None],
        },
    )


def _refuse_extra_rows(problem: Problem) -> None:
    if problem.extra_rows:
        raise ValueError("This changes the variables' shapes, so it must come before any constraints are added.")
