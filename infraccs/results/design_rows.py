"""A network's design as the rows of the `result` tables."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from infraccs.database.bulk import point
from infraccs.engineering.network.design import Passage
from infraccs.model.problem import Problem
from infraccs.optimise.buildable import DesignedSolution

from .rows import Row, Sizes, Table

NO_BAR = 0.005  # a smaller step in the pressure is no valve


def designed_sizes(solution: DesignedSolution) -> Sizes:
    return {
        route.name: list(zip(piping.pipes.bore_m, piping.pipes.nominal_in, route.laid_in, strict=True))
        for route, piping in zip(solution.layout.routes, solution.design.piping, strict=True)
    }


def design_tables(problem: Problem, solution: DesignedSolution) -> Iterator[Table]:
    years = problem.years.tolist()
    node_bar = solution.design.node_bar
    nodes = ((problem.nodes.node_id[n], years[t], node_bar[n, t]) for n, t in np.argwhere(np.isfinite(node_bar)))
    restrictions = ((pipe_id, each.max_mtpa, each.reason) for pipe_id, each in solution.restrictions.items())
    pressures = "inlet_bar outlet_bar min_bar max_bar velocity_m_s shares km height_m pressure_bar"
    money = "investment upkeep energy_cost"
    yield Table("designs", "designed_cost", [(solution.designed_cost,)])
    yield Table("designed_pipes", "pipe_id number bore_m wall_mm rating_bar investment upkeep", _pipes(solution))
    yield Table("pressures", "node_id year pressure_bar", nodes)
    yield Table("pipe_pressures", f"pipe_id year {pressures}", _pipe_pressures(solution, years))
    yield Table("pumps", f"pipe_id point km geom year power_mw lift_bar {money}", _pumps(solution, years))
    yield Table("valves", "pipe_id point km geom year drop_bar", _valves(solution, years))
    yield Table("restricted_routes", "pipe_id max_mtpa reason", restrictions)


def _pipes(solution: DesignedSolution) -> Iterator[Row]:
    for route, piping in zip(solution.layout.routes, solution.design.piping, strict=True):
        pipes = piping.pipes
        for k, investment in enumerate(piping.investment):
            wall_mm = None if route.existing_bore_m else round(1000 * pipes.wall_m[k], 6)
            upkeep = investment * solution.layout.operating_share
            yield route.name, k + 1, pipes.bore_m[k], wall_mm, piping.rating_bar, investment, upkeep


def _pipe_pressures(solution: DesignedSolution, years: list[int]) -> Iterator[Row]:
    for passage in solution.design.passages:
        name = solution.layout.routes[passage.route].name
        km, height_m, bar = _along_the_flow(solution, passage)
        shares = (passage.kg_s / passage.kg_s.sum()).tolist()
        extremes = bar[0], bar[-1], min(bar), max(bar), passage.velocity_m_s.max()
        yield name, years[passage.step], *extremes, shares, km, height_m, bar


def _along_the_flow(solution: DesignedSolution, passage: Passage) -> list[list[float]]:
    """The km from the route's first node, the heights and the pressures. A point with a pump or valve comes twice."""
    profile = solution.design.piping[passage.route].profile
    order = slice(None, None, 1 if solution.layout.routes[passage.route].flow_mtpa[passage.step] > 0 else -1)
    bar = np.c_[passage.arriving_bar, passage.leaving_bar][order]
    kept = np.c_[np.ones(len(bar), dtype=bool), np.abs(bar[:, 1] - bar[:, 0]) > 1e-5]
    twice = (np.c_[values, values][order] for values in (profile.km, profile.height_m))
    return [values[kept].tolist() for values in (*twice, bar)]


def _place(solution: DesignedSolution, route: int, index: int) -> tuple[Any, ...]:
    name = solution.layout.routes[route].name
    km = solution.design.piping[route].profile.km[index]
    return name, index, km, point(*solution.relief.degrees_at(name, km))


def _pumps(solution: DesignedSolution, years: list[int]) -> Iterator[Row]:
    for station in solution.design.stations:
        place = _place(solution, station.route, station.point)
        columns = station.kw / 1000, station.lift_bar, station.investment, station.upkeep, station.energy_cost
        for t in np.flatnonzero(station.kw.cumsum()):
            yield *place, years[t], *(column[t] for column in columns)


def _valves(solution: DesignedSolution, years: list[int]) -> Iterator[Row]:
    for passage in solution.design.passages:
        drops = passage.arriving_bar - passage.leaving_bar
        for index in np.flatnonzero(drops > NO_BAR).tolist():
            yield *_place(solution, passage.route, index), years[passage.step], drops[index]
