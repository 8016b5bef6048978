"""Solves for a plan that can be built: designs it, and where that fails, restricts the routes at fault and goes on."""

import logging
import time
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from infraccs.engineering.fluid import GRAVITY_M_S2, PA_PER_BAR, fluid_at
from infraccs.engineering.network.audit import audit_design
from infraccs.engineering.network.design import Design, UnworkableError
from infraccs.engineering.network.designer import design_network
from infraccs.engineering.network.layout import Layout, Route
from infraccs.errors import InfeasibleError
from infraccs.messages.wording import counted, some_of
from infraccs.model.operations import NEVER
from infraccs.model.plan import Plan, Solution
from infraccs.model.problem import Problem
from infraccs.runtime import progress
from infraccs.runtime.interruption import interruptions_noted
from infraccs.settings.hydraulics import Hydraulics
from infraccs.settings.schema import Solver
from infraccs.settings.transport import Pipelines
from infraccs.solvers.coordinator import Start
from infraccs.solvers.solve import solve, with_time
from infraccs.terrain.profiles import Relief

from .layouts import layout_of

log = logging.getLogger(__name__)

DERATING = 0.7  # of what each of a failing route's pipes was to carry
MAX_DERATINGS = 4  # of one route, after which it is closed
MAX_ROUNDS = 12
LOCAL_ROUNDS = 4  # after these, a restriction at sea holds for all routes there
MIN_TIME_SHARE = 0.15  # of the time limit, for each further solve

TOO_DEEP = "too deep"
PRESSURE = "pressure"


class Restriction(NamedTuple):
    """The most that one pipe on a route may carry. At 0, the route is closed."""

    max_mtpa: float
    reason: str
    deratings: int = 0


@dataclass(frozen=True, kw_only=True)
class DesignedSolution(Solution):
    """Its bound holds under the `restrictions`, which are by `pipe_id`."""

    layout: Layout
    design: Design
    designed_cost: float
    restrictions: Mapping[str, Restriction]
    relief: Relief


class Engineer(NamedTuple):
    """What a design needs beside the plan."""

    relief: Relief
    pipelines: Pipelines
    hydraulics: Hydraulics

    def solve(
        self,
        problem: Problem,
        solver: Solver,
        start: Start | None = None,
        must_finish: bool = False,
        known: Plan | None = None,
    ) -> DesignedSolution:
        started = time.monotonic()
        restrictions = dict.fromkeys(sorted(self.relief.deeper_than(self.max_depth_m)), Restriction(0, TOO_DEEP))
        seconds = solver.time_limit_s
        for attempt in range(1, MAX_ROUNDS + 1):
            allowed = restricted(problem, restrictions)
            known = known if known is not None and _keeps_to(allowed, known, restrictions) else None
            try:
                solution = solve(allowed, with_time(solver, seconds), start, must_finish, known)
            except InfeasibleError as error:
                if not restrictions:
                    raise
                raise InfeasibleError(f"{error}\n{self._advice(problem, restrictions)}") from None
            progress.status("designing the network")
            with interruptions_noted() as interrupted:
                layout = layout_of(problem, solution.plan, self.relief, self.pipelines, self.hydraulics)
                design = _audited_design(layout, problem.years.tolist())
            if interrupted.is_set():
                solution = replace(solution, status="interrupted")
            if solution.status == "interrupted" and (must_finish or isinstance(design, UnworkableError)):
                raise KeyboardInterrupt
            if isinstance(design, UnworkableError):
                log.info("No design works on %s, so the plan is changed", counted(len(design.routes), "route"))
                failing = [layout.routes[k] for k in design.routes]
                restrictions |= {route.name: _tighter(route, restrictions.get(route.name)) for route in failing}
                restrictions |= {layout.routes[k].name: Restriction(0, PRESSURE) for k in design.hopeless}
                if attempt >= LOCAL_ROUNDS:
                    restrictions |= self._all_at_sea(problem, failing, restrictions)
                start = {"built": solution.plan["built"] > 0}
                seconds = max(solver.time_limit_s - (time.monotonic() - started), MIN_TIME_SHARE * solver.time_limit_s)
                continue
            if restrictions:
                log.warning("%s See report.restricted_routes.", self._advice(problem, restrictions))
            return DesignedSolution(
                **vars(replace(solution, seconds=time.monotonic() - started)),
                layout=layout,
                design=design,
                designed_cost=solution.objective - _cost_by_curves(problem, solution) + design.cost,
                restrictions=restrictions,
                relief=self.relief,
            )
        raise InfeasibleError(
            f"None of {MAX_ROUNDS} plans could be made to keep within the pressures.\n"
            f"{self._advice(problem, restrictions)}"
        )

    @property
    def max_depth_m(self) -> float:
        """Where a still column of CO₂, at the least pressure on top, comes to the greatest."""
        keys = self.hydraulics
        density = fluid_at(keys.sea_temperature_c).density((keys.min_bar + keys.max_sea_bar) / 2)
        return float((keys.max_sea_bar - keys.min_bar) * PA_PER_BAR / (density * GRAVITY_M_S2))

    def _all_at_sea(
        self, problem: Problem, failing: list[Route], restrictions: Mapping[str, Restriction]
    ) -> dict[str, Restriction]:
        """Otherwise each plan might dodge the last restriction by the next route, which fails in the same way."""
        links = problem.links
        new = dict.fromkeys(links.pipe_id[links.has("is_new_pipe")])
        caps = [restrictions[route.name].max_mtpa for route in failing if route.name in new and route.profile.has_sea]
        if not (cap := max(caps, default=0)):
            return {}
        before = {pipe_id: restrictions.get(pipe_id, Restriction(np.inf, PRESSURE)) for pipe_id in new}
        return {
            pipe_id: each._replace(max_mtpa=cap)
            for pipe_id, each in before.items()
            if each.max_mtpa > cap and self.relief.profile(pipe_id).has_sea
        }

    def _advice(self, problem: Problem, restrictions: Mapping[str, Restriction]) -> str:
        links = problem.links
        nodes = problem.nodes
        names = [name or node_id for name, node_id in zip(nodes.name, nodes.node_id, strict=True)]
        ends = zip(links.pipe_id, links.from_node, links.to_node, strict=True)
        routes = {pipe_id: f"{pipe_id} ({names[start]} to {names[end]})" for pipe_id, start, end in ends}
        deep, failed = (
            [routes[pipe_id] for pipe_id, each in restrictions.items() if each.reason == reason]
            for reason in (TOO_DEEP, PRESSURE)
        )
        sentences = []
        if deep:
            sentences.append(
                f"No pipe may lie deeper than {self.max_depth_m:,.0f} m, where the CO₂'s own weight would exceed "
                f"hydraulics.max_sea_bar. That closes {counted(len(deep), 'route')}: {some_of(deep, 3)}."
            )
        if failed:
            sentences.append(
                f"No size kept the CO₂ within its pressures and speed on {some_of(failed, 3)}, so each pipe there was "
                "held to less, or the route closed. A wider size in pipelines.diameters_in, or a higher "
                "hydraulics.max_sea_bar, may help."
            )
        return " ".join(sentences)


def restricted(problem: Problem, restrictions: Mapping[str, Restriction]) -> Problem:
    """A piece of the cost curve that is cut down lies above the curve, which is concave, so nothing gets cheaper."""
    if not restrictions:
        return problem
    links = problem.links
    cap = np.array([restrictions[pipe_id].max_mtpa if pipe_id in restrictions else np.inf for pipe_id in links.pipe_id])
    is_closed = cap == 0
    cap = np.where(is_closed, np.inf, cap)
    sizes = {"min_mtpa": np.minimum(links.min_mtpa, cap), "max_mtpa": np.minimum(links.max_mtpa, cap)}
    return problem.changed(links=sizes | {"first_year": np.where(is_closed, NEVER, links.first_year)})


def _keeps_to(problem: Problem, plan: Plan, restrictions: Mapping[str, Restriction]) -> bool:
    """For a plan that holds but for the restrictions, which `problem` has."""
    link, step = np.nonzero(plan["built"] * np.isin(problem.links.pipe_id, list(restrictions))[:, None])
    fits = plan["added"][link, step] <= problem.links.max_mtpa[link] * plan["built"][link, step]
    return bool((fits & problem.may_build[link, step]).all())


def _audited_design(layout: Layout, years: list[int]) -> Design | UnworkableError:
    try:
        design = design_network(layout)
    except UnworkableError as error:
        return error
    audit_design(layout, design, years)
    return design


def _tighter(route: Route, before: Restriction | None) -> Restriction:
    deratings = before.deratings if before else 0
    if deratings == MAX_DERATINGS:
        return Restriction(0, PRESSURE, deratings)
    pipes = (route.laid_in <= np.arange(len(route.flow_mtpa))[:, None]).sum(axis=1)
    return Restriction(
        DERATING * float((np.abs(route.flow_mtpa) / np.maximum(pipes, 1)).max()), PRESSURE, deratings + 1
    )


def _cost_by_curves(problem: Problem, solution: Solution) -> float:
    is_new = problem.links.has("is_new_pipe")
    names = (variable.name for variable in problem.links.VARIABLES)
    return float(sum((problem.objective[name] * solution.plan[name])[is_new].sum() for name in names))
