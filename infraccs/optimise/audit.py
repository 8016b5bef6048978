"""Checks a plan against every rule, in plain Python that shares nothing with the model."""

import math
from collections.abc import Iterator

from infraccs.errors import InfraCCSError
from infraccs.wording import some_of

from .network import Network, Plan, Solution

TOLERANCE_MTPA = 1e-6  # a tonne a year


def audit(network: Network, solution: Solution) -> None:
    if faults := list(broken_rules(network, solution)):
        raise InfraCCSError(
            f"The solver's plan failed its audit, and was not stored: {some_of(faults, 5)}. "
            "This is a fault in InfraCCS; please report it with the study."
        )


def broken_rules(network: Network, solution: Solution) -> Iterator[str]:
    # Each test is written as "not (the rule holds)", so that NaN fails it.
    yield from _pipes(network, solution.plan)
    yield from _nodes(network, solution.plan)
    yield from _money(network, solution)


def _pipes(network: Network, plan: Plan) -> Iterator[str]:
    for p, pipe in enumerate(network.pipe_ids):
        capacity = 0.0
        by_year = zip(network.years, plan.added_mtpa[p], plan.flow_mtpa[p], network.forced_mtpa[p], strict=True)
        for year, added, flow, forced in by_year:
            capacity += added
            if forced and not capacity >= forced - TOLERANCE_MTPA:
                yield f"pipe {pipe} has {capacity:g} Mt/y in {year} where {forced:g} are forced"
            if not added >= 0 or (added > 0 and year < network.first_year[p]):
                yield f"pipe {pipe} may not be laid with {added:g} Mt/y in {year}"
            if not abs(flow) <= (capacity + TOLERANCE_MTPA if capacity else 0):
                yield f"pipe {pipe} carries {abs(flow):g} Mt/y in {year} with a capacity of {capacity:g}"


def _nodes(network: Network, plan: Plan) -> Iterator[str]:
    arriving = network.capture_mtpa - plan.unstored_mtpa
    for start, end, flow in zip(network.from_node, network.to_node, plan.flow_mtpa, strict=True):
        arriving[start] -= flow
        arriving[end] += flow
    for n, node in enumerate(network.node_ids):
        total_mt = 0.0
        for t, year in enumerate(network.years):
            stored, limit = plan.stored_mtpa[n, t], network.injectivity_mtpa[n, t]
            total_mt += stored * network.span_years[t]
            allowed = 0 if network.shortfall_cost is None else network.capture_mtpa[n, t] + TOLERANCE_MTPA
            if not 0 <= plan.unstored_mtpa[n, t] <= allowed:
                yield f"node {node} may not leave {plan.unstored_mtpa[n, t]:g} Mt/y unstored in {year}"
            if not abs(arriving[n, t] - stored) <= TOLERANCE_MTPA:
                yield f"node {node} is left with {arriving[n, t]:g} Mt/y in {year} but stores {stored:g}"
            if not 0 <= stored <= limit + TOLERANCE_MTPA:
                yield f"node {node} stores {stored:g} Mt/y in {year} with an injectivity of {limit:g}"
        if not total_mt <= network.capacity_mt[n] + TOLERANCE_MTPA * network.span_years.sum():
            yield f"node {node} stores {total_mt:g} Mt with a capacity of {network.capacity_mt[n]:g}"


def _money(network: Network, solution: Solution) -> Iterator[str]:
    cost = math.fsum(
        (network.fixed_cost_per_km + network.capacity_cost_per_km * added) * km * factor
        for km, sizes in zip(network.effective_km, solution.plan.added_mtpa, strict=True)
        for added, factor in zip(sizes, network.discount_factor, strict=True)
        if added > 0
    )
    if network.shortfall_cost is not None:
        cost += math.fsum(map(math.fsum, solution.plan.unstored_mtpa * network.shortfall_cost))
    if not math.isclose(cost, solution.objective, rel_tol=1e-9, abs_tol=1e-12):
        yield f"the plan costs {cost:.9g}, not {solution.objective:.9g}"
    if not solution.bound <= solution.objective:
        yield f"the bound of {solution.bound:.9g} is above the plan's cost of {solution.objective:.9g}"
