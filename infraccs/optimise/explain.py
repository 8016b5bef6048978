"""Says in the user's words why there is no plan, and what would mend it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from infraccs.database.connection import Database
from infraccs.database.statements import statements_beside
from infraccs.geo.countries import country_name
from infraccs.geo.projection import distance_km
from infraccs.messages.wording import some_of
from infraccs.model.modes import MODES
from infraccs.model.problem import Problem
from infraccs.model.storage import Stores
from infraccs.solvers.shortage import Balance, Shortage, find_shortages, sinks_of

from .enlarge import Enlarger
from .views import table_from

SQL = statements_beside(__file__)

MAX_SHOWN = 10


class Route(NamedTuple):
    """Each year is that until which one rule holds the route back, or 0."""

    name: str | None
    cross_border: bool
    own_year: int
    ban_year: int = 0
    mode_year: int = 0


class Background(NamedTuple):
    """What the advice needs beyond the problem: a route for each link, a study's sinks, and those among them that
    can store. `is_study` tells whether it may name a study's keys.
    """

    routes: list[Route]
    sites: list[Any]
    stores: list[Any]
    is_study: bool

    @classmethod
    def read(cls, db: Database, problem_id: int, problem: Problem) -> "Background":
        pipes, sites, stores = (
            db.execute(SQL[name], {"problem_id": problem_id}).fetchall() for name in ("pipes", "sinks", "stores")
        )
        by_id = {row.pipe_id: Route(*row[1:]) for row in pipes}
        return cls([by_id[pipe_id] for pipe_id in problem.links.pipe_id], sites, stores, is_study=True)

    @classmethod
    def of_network(cls, problem: Problem) -> "Background":
        links = problem.links
        ends = zip(problem.nodes.country[links.from_node], problem.nodes.country[links.to_node], strict=True)
        crosses = [len({*countries} - {None}) > 1 for countries in ends]
        routes = [Route(None, *terms) for terms in zip(crosses, links.first_year.tolist(), strict=True)]
        return cls(routes, [], [], is_study=False)


def explain(problem: Problem, balance: Balance, background: Background) -> str:
    if not problem.stores and any(site.shares_node for site in background.sites):
        # Advice is followed at a site, which cannot draw on the volume or the wells of the others in its node.
        index = {node_id: k for k, node_id in enumerate(problem.nodes.node_id)}
        nodes = [index[row.node_id] for row in background.stores]
        problem = replace(problem, stores=table_from(Stores, background.stores, problem.steps, node=nodes))
        balance = find_shortages(problem)
    enlarger = Enlarger(problem, balance.stored_mtpa)
    teller = _Teller(problem, balance.spare_mtpa, enlarger, background.routes, background.sites, background.is_study)
    lines = [f"- {teller.who(shortage)} {teller.why(shortage)}" for shortage in balance.shortages[:MAX_SHOWN]]
    if rest := balance.shortages[MAX_SHOWN:]:
        years = sorted({int(problem.years[shortage.step]) for shortage in rest})
        lines.append(f"- There are {len(rest):,} more such shortages, in {some_of(years)}.")
    if background.is_study:
        lines.append("To plan all the same, and see what stays unstored, set capture.shortfall_cost_per_t.")
    goal = "meet the target" if all(s.target is not None for s in balance.shortages) else "store all that is captured"
    return "\n".join([f"No plan can {goal}.", *lines])


def _amount(value: float) -> str:
    """To four digits, rounded up: a change of this size must be enough."""
    unit = 10 ** (np.floor(np.log10(value)) - 3) if value > 0 else 1
    return f"{np.ceil(value / unit - 1e-6) * unit:,.10g}"


@dataclass(frozen=True)
class _Teller:
    problem: Problem
    spare_mtpa: np.ndarray
    enlarger: Enlarger
    pipes: list[Route]
    sites: list[Any]
    is_study: bool

    def who(self, shortage: Shortage) -> str:
        if (targets := self.problem.targets) and shortage.target is not None:
            country = targets.country[shortage.target]
            target = targets.target_mtpa[shortage.target, shortage.step]
            return (
                f"In {self.problem.years[shortage.step]}, {country_name(country) if country else 'the region'} falls "
                f"{_amount(shortage.mtpa)} Mt/y short of its target of {target:,.6g} Mt/y."
            )
        captured = self.problem.nodes.capture_mtpa[:, shortage.step]
        sources = self._largest(shortage.nodes, captured)
        countries = [
            *dict.fromkeys(
                country_name(self.problem.nodes.country[n]) for n in sources if self.problem.nodes.country[n]
            )
        ]
        return (
            f"In {self.problem.years[shortage.step]}, {_amount(shortage.mtpa)} of the "
            f"{_amount(captured[sources].sum())} Mt/y captured{f' in {some_of(countries, 5)}' if countries else ''} "
            f"cannot be stored (from {some_of([self._name(n) for n in sources], 4)})."
        )

    def why(self, shortage: Shortage) -> str:
        if not len(shortage.nodes):
            targets = self.problem.targets
            if targets and not any(self.problem.nodes.kind[targets.counts(self.problem)[shortage.target]] == "source"):
                return "Cause: it has no source in this scenario. Remove it from capture.target_mtpa, or add sources."
            return (
                "Cause: its sources cannot capture that much. Lower capture.target_mtpa, or raise capture.max_share, "
                "or check the sources' max_capture_mtpa, first_year and last_year."
            )
        causes = (self._closed_routes, self._full_pipelines, self._missing_route)
        return next(filter(None, (cause(shortage) for cause in causes)), None) or self._too_little_storage(shortage)

    def _leaving(self, shortage: Shortage) -> np.ndarray:
        """The open links with one end in reach, and one out of it. Each is full, or runs the other way."""
        start, end = (
            np.isin(ends, shortage.nodes) for ends in (self.problem.links.from_node, self.problem.links.to_node)
        )
        return (start != end) & self.problem.may_build[:, shortage.step]

    def _full_pipelines(self, shortage: Shortage) -> str | None:
        problem = self.problem
        links = self.problem.links
        if not len(np.setdiff1d(np.flatnonzero(self.spare_mtpa[:, shortage.step]), shortage.nodes)):
            return None
        faults = [
            f"{self._route(p)} runs the other way"
            if links.one_way[p] and problem.links.to_node[p] in shortage.nodes
            else f"{self._route(p)} is full at {links.max_mtpa[p]:,.6g} Mt/y"
            for p in np.flatnonzero(self._leaving(shortage) & links.once).tolist()
        ]
        return (
            (
                f"Cause: only existing pipelines lead to storage with room, and {some_of(faults, 3)}. Change their "
                "capacity or direction in pipelines.existing, or allow a new route beside them."
            )
            if faults
            else None
        )

    def _closed_routes(self, shortage: Shortage) -> str | None:
        problem = self.problem
        year = self.problem.years[shortage.step]
        spare = self.spare_mtpa[:, shortage.step]
        closed = ~problem.may_build[:, shortage.step]
        # The fewest closed routes first, and then the shortest way.
        weights = 1e7 * closed + problem.links.effective_km + 1e-6
        order = np.argsort(-weights)
        best = dict[tuple[int, int], int]()
        for p in order[~self._leaving(shortage)[order]].tolist():
            a = int(problem.links.from_node[p])
            z = int(problem.links.to_node[p])
            best |= {(a, z): p} if problem.links.one_way[p] else {(a, z): p, (z, a): p}
        arcs = weights[list(best.values())], tuple(np.array(list(best), dtype=int).reshape(-1, 2).T)
        graph = sparse.csr_array(arcs, shape=(len(spare),) * 2)
        far, before, _ = dijkstra(graph, indices=shortage.nodes, min_only=True, return_predecessors=True)
        sinks = [n for n in np.argsort(far).tolist() if spare[n] > 0 and far[n] < np.inf]

        def closed_on_the_way(order: list[int]) -> tuple[float, list[int]]:
            """What is left after filling sinks in this order, and the closed routes to them."""
            needed = set[int]()
            left = shortage.mtpa
            for node in order:
                if left <= 0:
                    break
                left -= spare[node]
                while before[node] >= 0:
                    needed.add(best[before[node], node])
                    node = int(before[node])
            return max(left, 0), sorted(p for p in needed if closed[p])

        # The nearest sinks, or the nearest one that is large enough by itself.
        choices = map(closed_on_the_way, (sinks, [n for n in sinks if spare[n] >= shortage.mtpa]))
        left, late = min(choices, key=lambda choice: (choice[0], len(choice[1])))
        if not late:
            return None
        mends = left <= 1e-9 * shortage.mtpa
        text = f"Cause: {' Also '.join(self._rules_against(late, year, mends))}"
        return text if mends else f"{text} That still leaves {_amount(left)} Mt/y without storage."

    def _rules_against(self, late: list[int], year: int, mends: bool) -> Iterator[str]:
        """Several rules may hold back one route, and each must be changed."""
        banned, of_modes, own = (
            {p: until for p in late if (until := getattr(self.pipes[p], rule)) > year}
            for rule in ("ban_year", "mode_year", "own_year")
        )
        change = f"Set pipelines.cross_border_from to {year}"
        # A network file has no key for the ban; there, it is what holds back a pipe between two countries.
        if not self.is_study and all(self.pipes[p].cross_border for p in late):
            banned |= own
            own = {}
            change = f"Set first_year to {year} there"
        if banned:
            effect = "is enough" if mends and not of_modes and not own else "helps"
            yield (
                f"the ban on cross-border pipes until {max(banned.values())}. It {effect} to open "
                f"{some_of([self._route(p) for p in banned], 3)}. {change}."
            )
        for family, until in {MODES[self.problem.links.mode[p]].family: until for p, until in of_modes.items()}.items():
            yield f"there is no {family.activity} until {until}. Set {family.section}.first_year to {year}."
        if own:
            yield (
                f"routes that may not be built until {max(own.values())}. Set first_year to {year} for "
                f"{some_of([self._route(p) for p in own], 3)}."
            )

    def _missing_route(self, shortage: Shortage) -> str | None:
        spare = self.spare_mtpa[:, shortage.step]
        if not len(sinks := np.setdiff1d(np.flatnonzero(spare), shortage.nodes)):
            return None
        places = np.c_[self.problem.nodes.longitude, self.problem.nodes.latitude]
        starts = np.array(self._largest(shortage.nodes, self.problem.potential_mtpa[:, shortage.step])[:200])
        km = distance_km(*places[starts].T[:, :, None], *places[sinks].T)
        start, sink = np.unravel_index(km.argmin(), km.shape)
        change = "Check the warnings about barriers, and region.countries" if self.is_study else "Add a pipe towards it"
        return (
            f"Cause: a missing route. The nearest storage with room is {self._name(sinks[sink])}, with "
            f"{spare[sinks[sink]]:.4g} Mt/y, {km.min():,.0f} km from {self._name(starts[start])}. {change}."
        )

    def _too_little_storage(self, shortage: Shortage) -> str:
        problem = self.problem
        step = shortage.step
        every = sinks_of(self.problem)
        in_reach = np.flatnonzero(np.isin(every.node, shortage.nodes))
        rates = every.injectivity_mtpa[:, step]
        sinks = self._largest(in_reach, rates)
        keys = ", or check storage.exclude" if self.is_study else ""
        span = problem.horizon.span_years[step]
        whole = f"{_amount(shortage.mtpa)} Mt/y"
        opens = self._opens_later(shortage)
        if not sinks:
            volume = f" with room for {_amount(shortage.mtpa * span)} Mt" if span else ""
            return f"Cause: no storage in reach has any injectivity that year. Add {whole}{volume}{keys}.{opens}"
        more = self.enlarger.enlarge(shortage, sinks)
        causes = []
        if more.mtpa.any():
            causes.append(
                f"injectivity, of which {rates[in_reach].sum():,.4g} Mt/y is in reach. "
                f"Add {_amount(more.mtpa.sum())} Mt/y {self._where(more.mtpa)}."
            )
        if more.mt.any():
            causes.append(
                f"capacity, which runs out. Add {_amount(more.mt.sum())} Mt for these {span:g} years "
                f"{self._where(more.mt)}."
            )
        return f"Cause: {' Also '.join(causes)} Or capture {whole} less.{opens}"

    def _opens_later(self, shortage: Shortage) -> str:
        """Read from the sites, since the model does not know of a year beyond its last step."""
        year = self.problem.years[shortage.step]
        in_reach = {self.problem.nodes.node_id[n]: n for n in shortage.nodes}
        for site in self.sites:
            if site.may_store and site.node_id in in_reach and (site.first_year or 0) > year:
                name = f"The site {site.site_id}" if site.shares_node else self._name(in_reach[site.node_id])
                return f" {name} opens only later: check its first_year, {site.first_year}."
        return ""

    def _where(self, amounts: np.ndarray) -> str:
        sinks = self._largest(np.flatnonzero(amounts), amounts)
        if len(sinks) == 1:
            return f"at {self._sink(sinks[0])}"
        return f"in all: {some_of([f'{_amount(amounts[n])} at {self._sink(n)}' for n in sinks], 5)}"

    def _largest(self, nodes: np.ndarray, sizes: np.ndarray) -> list[int]:
        return [n for n in nodes[np.argsort(-sizes[nodes], kind="stable")].tolist() if sizes[n] > 0]

    def _name(self, node: int) -> str:
        nodes = self.problem.nodes
        return f"{nodes.name[node]} ({nodes.node_id[node]})" if nodes.name[node] else nodes.node_id[node]

    def _sink(self, sink: int) -> str:
        if not (stores := self.problem.stores):
            return self._name(sink)
        # A node is named after its largest site, which may be one that can store nothing.
        shares_node = any(site.shares_node for site in self.sites if site.site_id == stores.site_id[sink])
        return f"the site {stores.site_id[sink]}" if shares_node else self._name(stores.node[sink])

    def _route(self, pipe: int) -> str:
        start = self.problem.links.from_node[pipe]
        end = self.problem.links.to_node[pipe]
        mode = MODES[self.problem.links.mode[pipe]]
        kind = f"pipeline {self.pipes[pipe].name}, {mode.noun}" if mode.is_existing else mode.noun
        return f"{kind} {self.problem.links.pipe_id[pipe]} from {self._name(start)} to {self._name(end)}"
