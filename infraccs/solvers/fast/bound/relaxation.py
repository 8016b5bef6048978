"""The tight model with its binaries relaxed, and the cuts that bind it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import sparse

from infraccs.model.problem import Problem
from infraccs.model.table import MASS
from infraccs.solvers.fast.without_transport import without_transport
from infraccs.solvers.matrices import Matrices, Rows
from infraccs.solvers.workers.messages import Relaxed

from .duality import bound_from, with_margin
from .first_order import FirstOrder
from .separation import Separator

IDLE_ROUNDS = 2  # a cut is dropped once it has not bound for so long
WEIGHT_RANGE = 5
WEIGHT_FOR_BOUNDS = 0.05  # a low weight mends the multipliers' errors first
STALLED_SPELLS = 3


class Relaxation:
    def __init__(self, problem: Problem, model: Matrices, rng: np.random.Generator) -> None:
        self._model = with_finite_bounds(model)
        self._variables = problem.variables
        self._unit_mtpa = problem.typical_mtpa
        self._separator = Separator(problem, model, rng)
        self._cuts = self._separator.no_cuts()
        self._rows = Rows(sparse.csr_array((0, len(model.cost))), np.zeros(0))
        self._idle = np.zeros(0, dtype=int)
        self._own_rows = model.rows.shape[0]
        self.values, self._multipliers = without_transport(problem, self._model)
        self._mean: np.ndarray | None = None
        of_pipes = np.r_[model.columns["built"], model.columns["added"]]
        self._weight = self._first_weight = _typical((model.cost * self._sizes())[of_pipes])
        self._prepare()

    @property
    def estimate(self) -> float:
        """What the bound will come to with these cuts. It is not proven.

        It is the Lagrangian, since the cost alone swings widely while the values still break some rows.
        """
        program = self._program
        y = self._multipliers
        side = np.where(y > 0, program.row_lower, program.row_upper)
        lacking = np.where(np.isfinite(side), side - program.rows @ self.values, 0)
        return float(program.cost @ self.values + y @ lacking)

    @property
    def transport(self) -> float:
        """The part of the estimate that the cuts can raise, and so the measure of their progress."""
        names = "built", "added", "forward", "backward", "opened", "wells", "unstored"
        places = np.concatenate([self._model.columns[name].ravel() for name in names])
        return float(self._model.cost[places] @ self.values[places])

    @property
    def solution(self) -> Relaxed:
        return Relaxed(self.values, self._multipliers[self._model.side_rows])

    def improve(self, roughly: bool = False) -> None:
        spell = self._solver.improve_working_set if roughly else self._solver.improve
        self.values, self._multipliers, weight = spell(self.values, self._multipliers, self._weight)
        # Near the optimum, the multipliers wander among equally good ones, which would run the weight away.
        self._weight = float(np.clip(weight, self._first_weight / WEIGHT_RANGE, self._first_weight * WEIGHT_RANGE))

    def add_cuts(self) -> int:
        """Drops the idle cuts, and adds broken ones. Gives their number."""
        of_cuts = self._multipliers[self._own_rows :]
        self._idle = np.where(of_cuts > 0, 0, self._idle + 1)
        kept = np.flatnonzero(self._idle < IDLE_ROUNDS)
        # Cuts that a mean of the last solutions breaks are less easily dodged than those of the last alone.
        self._mean = self.values if self._mean is None else (self._mean + self.values) / 2
        cuts, rows = self._separator.separate(self._mean, self._cuts.only(self._idle == 0))
        fresh = np.zeros(len(cuts.step), dtype=int)
        self._cuts = cuts.joined(self._cuts.only(kept), cuts)
        self._rows = Rows.joined(self._rows.only(kept), rows)
        self._idle = np.r_[self._idle[kept], fresh]
        self._multipliers = np.r_[self._multipliers[: self._own_rows], of_cuts[kept], fresh]
        self._prepare()
        return len(fresh)

    def binding_rows(self) -> Rows:
        return self._rows.only(np.flatnonzero(self._multipliers[self._own_rows :] > 0))

    def bounds(self, margin: float) -> Iterator[float]:
        """Proven bounds, one for each short spell of work, until they are about as high as the margin lets them be."""
        cheaper = with_margin(self._program, margin)
        solver = FirstOrder(cheaper, self._sizes())
        x = self.values
        y = self._multipliers
        best = -np.inf
        stalled = 0
        scale = self.transport
        while stalled < STALLED_SPELLS:
            x, y, _ = solver.improve(x, y, self._weight * WEIGHT_FOR_BOUNDS)
            bound = bound_from(self._program, y)
            stalled = 0 if bound > best + 0.05 * margin * scale else stalled + 1
            best = max(best, bound)
            yield best

    def _prepare(self) -> None:
        self._program = self._model.with_cuts(self._rows)
        self._solver = FirstOrder(self._program, self._sizes())

    def _sizes(self) -> np.ndarray:
        """Switches are about 1. Amounts span orders of magnitude, so each is sized between a typical one and itself."""
        columns = self._model.columns
        unit = self._unit_mtpa
        sizes = np.ones(len(self.values))
        for name, variable in self._variables.items():
            if variable.unit == MASS:
                sizes[columns[name]] = np.sqrt(unit * np.maximum(self.values[columns[name]], unit))
        flow = self.values[columns["forward"]] + self.values[columns["backward"]]
        for name in ("forward", "backward", "added"):
            sizes[columns[name]] = np.sqrt(unit * np.maximum(flow, unit))
        sizes[columns["chosen"]] = np.maximum(self._model.upper[columns["chosen"]], 1e-2 * unit)
        return sizes


def with_finite_bounds(model: Matrices) -> Matrices:
    """Weak duality needs them. Auxiliary variables may lack one, and the rows that have such are left to HiGHS."""
    is_unbounded = ~(np.isfinite(model.lower) & np.isfinite(model.upper))
    if not is_unbounded.any():
        return model
    fewer = model.without(np.flatnonzero(abs(model.rows) @ is_unbounded))
    return replace(fewer, lower=np.where(is_unbounded, 0, model.lower), upper=np.where(is_unbounded, 0, model.upper))


def _typical(values: np.ndarray) -> float:
    return float(np.median(values[values > 0])) if (values > 0).any() else 1.0
