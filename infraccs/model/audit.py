"""Checks a plan against every rule, in plain Python that shares no equation with the model. It adds up the costs too.

Each test is written as "not (the rule holds)", so that NaN fails it.
"""

import math
from collections.abc import Iterator

import numpy as np

from infraccs.errors import InfraCCSError
from infraccs.messages.wording import some_of

from .modes import MODES
from .plan import Plan, Solution
from .problem import Problem
from .side_rows import AUXILIARY

TOLERANCE_MTPA = 1e-6  # a tonne a year
TOLERANCE = 1e-6  # of a limit

Faults = Iterator[str]


def audit(problem: Problem, solution: Solution) -> None:
    if faults := list(broken_rules(problem, solution)):
        raise InfraCCSError(
            f"The solver's plan failed its audit, and was not stored: {some_of(faults, 5)}. "
            "This is a fault in InfraCCS; please report it with the study."
        )


def broken_rules(problem: Problem, solution: Solution) -> Faults:
    books = _Audit(problem, solution.plan)
    yield from books.links()
    yield from books.forced_routes()
    yield from books.plants()
    yield from books.targets()
    yield from books.stores()
    yield from books.nodes()
    yield from books.limits()
    yield from books.extra_rows()
    yield from books.auxiliaries()
    cost = math.fsum(books.costs)
    if not abs(cost - solution.objective) <= 1e-9 * math.fsum(map(abs, books.costs)) + 1e-12:
        yield f"the plan costs {cost:.9g}, not {solution.objective:.9g}"
    if not solution.bound <= solution.objective:
        yield f"the bound of {solution.bound:.9g} is above the plan's cost of {solution.objective:.9g}"


class _Audit:
    """Each check also books its costs, and notes what the later ones need."""

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.problem = problem
        self.plan = plan
        self.years = list(enumerate(problem.years))
        self.costs: list[float] = []
        self.captured = problem.nodes.capture_mtpa.copy()
        self.invested = np.zeros(plan["built"].shape)

    def pay_once(self, amount: float, t: int) -> None:
        self.costs.append(amount * self.problem.horizon.capital_weight[t])

    def pay_yearly(self, amount: float, t: int) -> None:
        self.costs.append(amount * self.problem.horizon.yearly_weight[t])

    def links(self) -> Faults:
        links = self.problem.links
        plan = self.plan
        flows = self.plan.flow_mtpa
        is_used = (plan["built"] != 0) | (plan["added"] != 0) | (flows != 0) | links.is_committed[:, None]
        for p in np.flatnonzero(is_used.any(axis=1)):
            pipe = links.pipe_id[p]
            is_there_once = MODES[links.mode[p]].is_existing or links.is_committed[p]
            capacity = pipes = running_cost = 0.0
            for t, year in self.years:
                count = plan["built"][p, t]
                added = plan["added"][p, t]
                flow = flows[p, t]
                pipes += count
                capacity += added
                slack = TOLERANCE_MTPA * (count > 0)
                smallest = count * links.min_mtpa[p] * (1 - 1e-9) - slack
                largest = count * links.max_mtpa[p] * (1 + 1e-9) + slack if count else 0
                is_allowed = _is_whole(count) and (year >= links.first_year[p] or not count)
                if is_there_once and (count or added) and not (pipes <= 1 and added <= largest):
                    size = links.max_mtpa[p]
                    yield f"pipeline {pipe} of {size:g} Mt/y may not be converted for {added:g} more in {year}"
                elif not (is_allowed and smallest <= added <= largest):
                    yield f"pipe {pipe} may not be laid with {added:g} Mt/y in {year}"
                if links.is_committed[p] and year >= links.first_year[p] and not pipes:
                    yield f"pipe {pipe} is committed, but not there in {year}"
                if not abs(flow) <= (capacity + TOLERANCE_MTPA if capacity else 0):
                    yield f"pipe {pipe} carries {abs(flow):g} Mt/y in {year} with a capacity of {capacity:g}"
                if links.one_way[p] and flow < 0:
                    yield f"pipe {pipe} carries {-flow:g} Mt/y the wrong way in {year}"
                self.invested[p, t] = count * links.fixed_cost[p] + added * links.cost_per_mtpa[p]
                running_cost += self.invested[p, t] * links.operating_share[p] + count * links.running_cost[p]
                self.pay_once(self.invested[p, t], t)
                self.pay_yearly(running_cost + abs(flow) * links.cost_per_t[p], t)

    def forced_routes(self) -> Faults:
        links = self.problem.links
        for p, t in zip(*links.forced_mtpa.nonzero(), strict=True):
            on_route = (links.pipe_id == links.pipe_id[p]) & (links.from_node == links.from_node[p])
            capacity = self.plan["added"][on_route & ~links.is_committed, : t + 1].sum()
            if not capacity >= (forced := links.forced_mtpa[p, t]) - TOLERANCE_MTPA:
                year = self.problem.years[t]
                yield f"pipe {links.pipe_id[p]} has {capacity:g} Mt/y in {year} where {forced:g} are forced"

    def plants(self) -> Faults:
        plants = self.problem.plants
        for k, plant in enumerate(plants.site_id):
            before = 0.0
            for t, year in self.years:
                equipped = self.plan["equipped"][k, t]
                chosen = self.plan["chosen"][k, t]
                limit = plants.max_mtpa[k, t] * equipped
                if equipped not in (0, 1) or equipped < max(before, plants.is_committed[k, t]):
                    yield f"source {plant} does not stay equipped in {year}"
                if not 0 <= chosen <= (limit + TOLERANCE_MTPA if limit else 0):
                    yield f"source {plant} captures {chosen:g} Mt/y in {year} with a limit of {limit:g}"
                if equipped:
                    self.captured[plants.node[k], t] += chosen
                    self.costs.append((equipped - before) * plants.capital_cost[k] * plants.capital_weight[k, t])
                    self.pay_yearly(plants.fixed_cost[k] * plants.in_life[k, t] + chosen * plants.cost_per_t[k], t)
                    self.pay_yearly(-chosen * plants.price_per_t[k, t], t)
                before = equipped

    def targets(self) -> Faults:
        targets = self.problem.targets
        nodes = self.problem.nodes
        for k, country in enumerate(targets.country):
            counted = [country in (None, own) for own in nodes.country] & (nodes.future == targets.future[k])
            for t, year in self.years:
                wanted = targets.target_mtpa[k, t]
                lacking = wanted - math.fsum(self.captured[counted, t])
                if not targets.may_be_missed[k] and not lacking <= TOLERANCE_MTPA:
                    yield f"{country or 'the region'} misses its target of {wanted:g} Mt/y by {lacking:g} in {year}"
                elif targets.may_be_missed[k] and lacking > 1e-9 * (1 + wanted):
                    self.pay_yearly(lacking * targets.cost_per_t[k, t], t)

    def stores(self) -> Faults:
        stores = self.problem.stores
        plan = self.plan
        unplaced = plan["stored"].copy()
        for k, store in enumerate(stores.site_id):
            unplaced[stores.node[k]] -= plan["injected"][k]
            yield from self._sink(f"sink {store}", plan["injected"][k], stores.max_mtpa[k], stores.capacity_mt[k])
            was_open = drilled_before = 0.0
            for t, year in self.years:
                is_open = plan["opened"][k, t]
                drilled = plan["wells"][k, t]
                injected = plan["injected"][k, t]
                wells = drilled + stores.committed_wells[k, t]
                if is_open not in (0, 1) or is_open < max(was_open, stores.committed_wells[k, t] > 0):
                    yield f"sink {store} does not stay open in {year}"
                if not (_is_whole(drilled) and drilled >= drilled_before and wells >= is_open):
                    yield f"sink {store} may not have {wells:g} wells in {year}"
                if not injected <= (wells * stores.well_rate_mtpa[k] + TOLERANCE_MTPA if wells and is_open else 0):
                    yield f"sink {store} injects {injected:g} Mt/y in {year} with {wells * is_open:g} wells in use"
                self.pay_once((is_open - was_open) * stores.capital_cost[k], t)
                self.pay_once((drilled - drilled_before) * stores.well_cost[k], t)
                self.pay_yearly(is_open * stores.fixed_cost[k] + wells * stores.well_fixed_cost[k], t)
                self.pay_yearly(injected * stores.cost_per_t[k], t)
                self.pay_yearly(-injected * stores.credit_per_t[k], t)
                was_open = is_open
                drilled_before = drilled
        for n, t in np.argwhere(~(np.abs(unplaced) <= TOLERANCE_MTPA)) if stores else ():
            node = self.problem.nodes.node_id[n]
            yield f"node {node} stores {unplaced[n, t]:g} Mt/y more than its sinks in {self.problem.years[t]}"

    def nodes(self) -> Faults:
        nodes = self.problem.nodes
        links = self.problem.links
        shortfalls = self.problem.shortfalls
        arriving = self.captured.copy()
        for k, n in enumerate(shortfalls.node):
            for t, year in self.years:
                unstored = self.plan["unstored"][k, t]
                if not 0 <= unstored <= nodes.capture_mtpa[n, t] + TOLERANCE_MTPA:
                    yield f"node {nodes.node_id[n]} may not leave {unstored:g} Mt/y unstored in {year}"
                arriving[n, t] -= unstored
                self.pay_yearly(unstored * shortfalls.cost_per_t[k, t], t)
        for start, end, flow in zip(links.from_node, links.to_node, self.plan.flow_mtpa, strict=True):
            arriving[start] -= flow
            arriving[end] += flow
        for n, node in enumerate(nodes.node_id):
            stored = self.plan["stored"][n]
            for t, year in self.years:
                if not abs(arriving[n, t] - stored[t]) <= TOLERANCE_MTPA:
                    yield f"node {node} is left with {arriving[n, t]:g} Mt/y in {year} but stores {stored[t]:g}"
            yield from self._sink(f"node {node}", stored, nodes.injectivity_mtpa[n], nodes.capacity_mt[n])

    def _sink(self, name: str, rates: np.ndarray, injectivity: np.ndarray, capacity: float) -> Faults:
        spans = self.problem.horizon.span_years
        for t, year in self.years:
            if not 0 <= rates[t] <= injectivity[t] + TOLERANCE_MTPA:
                yield f"{name} stores {rates[t]:g} Mt/y in {year} with an injectivity of {injectivity[t]:g}"
        total_mt = math.fsum(rates * spans)
        if not total_mt <= capacity + TOLERANCE_MTPA * spans.sum():
            yield f"{name} stores {total_mt:g} Mt with a capacity of {capacity:g}"

    def limits(self) -> Faults:
        limits = self.problem.limits
        # With all rows given, the limits count only as far as they are among those.
        for k in range(0 if self.problem.has_all_rows else len(limits)):
            for t, year in self.years:
                terms = list(self._counted_by(k, t))
                used = math.fsum(terms)
                slack = TOLERANCE * (1 + math.fsum(map(abs, terms)))
                if not limits.at_least[k, t] - slack <= used <= limits.at_most[k, t] + slack:
                    yield f"limit {limits.position[k]} is broken by {used:g} of {limits.quantity[k]} in {year}"

    def _counted_by(self, k: int, t: int) -> Iterator[float]:
        problem = self.problem
        plan = self.plan
        limits = problem.limits
        nodes = problem.nodes
        links = problem.links
        plants = problem.plants
        stores = problem.stores
        quantity = limits.quantity[k]
        countries = limits.countries[k]
        sectors = limits.sectors[k]
        groups = limits.groups[k]
        is_home = [countries is None or country in countries for country in nodes.country]
        if quantity in ("investment", "pipeline_km"):
            crossings = problem.crossings
            shares = [(p, None, 1.0, 1.0) for p in range(len(links))]
            if countries is not None:
                columns = crossings.link, crossings.country, crossings.length_share, crossings.cost_share
                shares = [row for row in zip(*columns, strict=True) if row[1] in countries]
            for p, _, of_length, of_cost in shares:
                if quantity == "investment":
                    yield self.invested[p, t] * of_cost
                elif MODES[links.mode[p]].is_new_pipe and not links.is_committed[p]:
                    yield plan["built"][p, t] * links.length_km[p] * of_length
        elif quantity == "captured_mtpa" and sectors is None and groups is None:
            yield from self.captured[is_home, t]
        elif quantity in ("captured_mtpa", "plants"):
            for i, (n, sector, group) in enumerate(zip(plants.node, plants.sector, plants.group, strict=True)):
                if is_home[n] and (sectors is None or sector in sectors) and (groups is None or group in groups):
                    yield (
                        plan["equipped"][i, t] * plants.in_life[i, t] if quantity == "plants" else plan["chosen"][i, t]
                    )
        elif quantity == "stored_mtpa" and groups is None:
            yield from plan["stored"][is_home, t]
        elif quantity == "stored_mtpa":
            for j, (n, group) in enumerate(zip(stores.node, stores.group, strict=True)):
                if is_home[n] and group in groups:
                    yield plan["injected"][j, t]
        else:
            is_net = any(map(math.isfinite, limits.at_least[k]))
            for start, end, flow in zip(links.from_node, links.to_node, plan.flow_mtpa[:, t], strict=True):
                inward = flow * (is_home[end] - is_home[start])
                yield inward if is_net else max(inward, 0)

    def extra_rows(self) -> Faults:
        rows = self.problem.extra_rows
        for k, name in enumerate(rows.names):
            terms = [-rows.lower[k]]
            largest_factor = 0.0
            for variable, matrix in rows.terms.items():
                own = slice(matrix.indptr[k], matrix.indptr[k + 1])
                values = self.plan[variable].ravel()
                if variable == AUXILIARY:  # those of the extra rows come last
                    values = values[-matrix.shape[1] :]
                terms += list(matrix.data[own] * values[matrix.indices[own]])
                largest_factor = np.abs(matrix.data[own]).max(initial=largest_factor)
            if not math.fsum(terms) >= -TOLERANCE * (math.fsum(map(abs, terms)) + largest_factor):
                yield f"{name} is broken by {-math.fsum(terms):g}"

    def auxiliaries(self) -> Faults:
        """An either-or holds only if its switch is whole, and cvxpy keeps a variable's range apart from the rows."""
        lower, upper, is_integer = self.problem.extra_rows.auxiliaries
        for k, value in enumerate(self.plan[AUXILIARY][-len(lower) :] if len(lower) else ()):
            slack = TOLERANCE * (1 + abs(value))
            if not lower[k] - slack <= value <= upper[k] + slack or (is_integer[k] and not _is_whole(abs(value))):
                yield f"a variable of the added constraints may not be {value:g}"


def _is_whole(number: float) -> bool:
    return number >= 0 and float(number).is_integer()
