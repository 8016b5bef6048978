"""Large-neighbourhood search: HiGHS solves the model again for some of its variables, with the others fixed."""

from typing import Any

import numpy as np

from infraccs.model.part import Sites
from infraccs.model.plan import Plan
from infraccs.solvers import highs
from infraccs.solvers.rounding import plan_from, values_of
from infraccs.solvers.workers.state import WorkerState

SECONDS_EACH = 2.0
FIRST_SIZE = 40  # routes that are free to change; adapts to what can be solved in the time
MIN_SIZE = 8
FAVOURED = 0.02  # how much of a pipe the relaxation must lay on a route to put it on offer
OPTIONS: dict[str, Any] = {"mip_rel_gap": 1e-4, "mip_pscost_minreliable": 0, "mip_allow_restart": False}


class Neighbourhoods:
    def __init__(self, state: WorkerState) -> None:
        self._state = state
        self._problem = state.job.problem
        self._model = state.job.model
        self._size = float(FIRST_SIZE)
        self._repaired: Plan | None = None
        self._repair_s = SECONDS_EACH

    def improve(self) -> bool:
        """Around a place where the incumbent and the relaxation disagree. Gives whether it has both."""
        state = self._state
        if state.plan is None or state.relaxed is None:
            return False
        links = self._problem.links
        columns = self._model.columns
        values = values_of(self._model, state.plan)
        difference = np.abs(values - state.relaxed.values)
        km = self._km_from_a_disagreement(difference * np.abs(self._model.cost))
        offered = self._routes_of(values, 0) | self._routes_of(state.relaxed.values, FAVOURED)
        order = np.argsort(np.minimum(km[links.from_node], km[links.to_node]))
        nearest = order[offered[order] & ~links.is_free[order]]
        size = int(self._size)
        always = np.flatnonzero(links.is_free)

        # Around the free routes, pipes stay but may change size. Further out, nothing changes.
        fixed = [np.delete(columns["built"], np.r_[nearest[:size], always], axis=0)]
        resized = np.r_[nearest[: 3 * size], always]
        fixed += [np.delete(columns[name], resized, axis=0) for name in ("forward", "backward", "added")]
        for sites, names in self._sites():
            differs = sum(difference[columns[name]].sum(axis=1) for name in names) > FAVOURED
            ranking = np.argsort(km[sites.node] * np.where(differs, 1, 10) + state.rng.random(len(sites)) - differs)
            fixed += [columns[name][ranking[size:]] for name in names]
        is_solved = self._solve(np.concatenate(fixed).ravel(), values, values, SECONDS_EACH)
        everything = max([len(links), *(len(sites) for sites, _ in self._sites())])
        self._size = max(min(self._size * (1.15 if is_solved else 0.75), everything), MIN_SIZE)
        return True

    def repair(self, trial: Plan | None) -> bool:
        """On the routes of a plan that may break side constraints, and of the incumbent. Gives whether it was new.

        While there is no plan, each try has more time and, every other time, the relaxation's routes as well.
        """
        state = self._state
        if trial is None or trial is self._repaired:
            return False
        self._repaired = trial
        links = self._problem.links
        offered = links.is_free | (links.by_route(trial["built"]).any(axis=1))[links.lead]
        start = None
        if state.plan is not None:
            start = values_of(self._model, state.plan)
            offered |= self._routes_of(start, 0)
            self._repair_s = SECONDS_EACH
        else:
            self._repair_s *= 1.2
            if state.relaxed is not None and state.rng.random() < 0.5:
                offered |= self._routes_of(state.relaxed.values, FAVOURED)
        closed = self._model.columns["built"][~offered].ravel()
        self._solve(closed, np.zeros(len(self._model.cost)), start, self._repair_s)
        return True

    def _solve(self, fixed: np.ndarray, values: np.ndarray, start: np.ndarray | None, seconds: float) -> bool:
        """Offers any better plan with these columns fixed at their values. Gives whether HiGHS finished in time."""
        state = self._state
        lower = self._model.lower.copy()
        upper = self._model.upper.copy()
        lower[fixed] = upper[fixed] = values[fixed]
        whole = self._model.with_bounds(lower, upper)
        program, is_free = (whole if state.cuts is None else whole.with_cuts(state.cuts)).without_fixed()
        solver = highs.load(program, integer=True, time_limit=min(seconds, state.seconds_left), **OPTIONS)
        if start is not None:
            solver.setSolution(len(program.cost), np.arange(len(program.cost), dtype=np.int32), start[is_free])
        solver.cbMipInterrupt += lambda event: setattr(event.data_in, "user_interrupt", state.is_over)
        solver.run()
        if (moved := highs.solution(solver)) is not None:
            found = whole.lower.copy()
            found[is_free] = moved
            if start is None or whole.cost @ (start - found) > 1e-7 * abs(state.cost):
                state.offer(plan_from(self._problem, self._model, found))
        return solver.getModelStatus() == highs.Status.kOptimal

    def _routes_of(self, values: np.ndarray, more_than: float) -> np.ndarray:
        """Marks all links of the routes on which more than so many pipes are laid."""
        links = self._problem.links
        return links.by_route(values[self._model.columns["built"]].sum(axis=1))[links.lead] > more_than

    def _sites(self) -> list[tuple[Sites, list[str]]]:
        """Each kind of site that there is, with its whole numbers."""
        kinds = [part for part in self._problem.parts if isinstance(part, Sites)]
        return [(sites, [variable.name for variable in sites.VARIABLES if variable.is_integer]) for sites in kinds]

    def _km_from_a_disagreement(self, disagreement: np.ndarray) -> np.ndarray:
        """By node. Under a target or a side constraint, something may have to move between two places."""
        problem = self._problem
        rng = self._state.rng
        kinds = [(np.c_[problem.links.from_node, problem.links.to_node], "built")]
        kinds += [(np.c_[sites.node, sites.node], name) for sites, names in self._sites() for name in names]
        chances = np.concatenate([disagreement[self._model.columns[name]].sum(axis=1) for _, name in kinds]) + 1e-12
        count = rng.integers(1, 3) if problem.targets or problem.side_rows else 1
        centres = rng.choice(len(chances), count, p=chances / chances.sum())
        return problem.km_from(np.vstack([ends for ends, _ in kinds])[centres].ravel().tolist())
