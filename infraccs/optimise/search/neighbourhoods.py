"""Solves the model again for one part of the network, with the pipes elsewhere as they are."""

from dataclasses import replace
from typing import Any

import numpy as np

from infraccs.optimise import highs
from infraccs.optimise.matrices import Rows
from infraccs.optimise.network import Plan
from infraccs.optimise.rounding import plan_from, values_of
from infraccs.optimise.workers.desk import Desk

SECONDS_EACH = 2.0
FIRST_SIZE = 40  # routes that are free to change; adapts to what can be solved in the time
FAVOURED = 0.02  # how much of a pipe the relaxation must lay on a route to put it on offer


class Neighbourhoods:
    def __init__(self, desk: Desk) -> None:
        self._desk, self._size = desk, float(FIRST_SIZE)

    def improve(self, plan: Plan, relaxed: np.ndarray, cuts: Rows) -> None:
        desk, model = self._desk, self._desk.job.model
        values, built = values_of(model, plan), model.columns["built"]
        laid = values[built].any(axis=1)
        offered = laid | (relaxed[built].sum(axis=1) > FAVOURED)
        nearest = self._nearest_first(np.abs(values - relaxed)[built] * model.cost[built], offered)
        free, resized = nearest[: int(self._size)], nearest[: 3 * int(self._size)]

        # Around the free routes, pipes stay but may change size. Further out, nothing changes.
        lower, upper = model.lower.copy(), model.upper.copy()
        held = np.r_[
            np.delete(built, free, axis=0).ravel(),
            *(np.delete(model.columns[name], resized, axis=0).ravel() for name in ("forward", "backward", "added")),
        ]
        lower[held] = upper[held] = values[held]
        program = replace(model, lower=lower, upper=upper).with_cuts(cuts)
        options: dict[str, Any] = {"mip_rel_gap": 1e-5, "mip_pscost_minreliable": 0, "mip_allow_restart": False}
        solver = highs.load(program, integer=True, time_limit=min(SECONDS_EACH, desk.seconds_left), **options)
        solver.setSolution(len(values), np.arange(len(values), dtype=np.int32), values)
        solver.cbMipInterrupt += lambda event: setattr(event.data_in, "user_interrupt", desk.is_over)
        solver.run()
        solved = solver.getModelStatus() == highs.Status.kOptimal
        self._size = float(np.clip(self._size * (1.15 if solved else 0.75), 8, len(laid)))
        if (better := highs.solution(solver)) is not None and model.cost @ (values - better) > 1e-7 * desk.cost:
            desk.offer(plan_from(model, better))

    def _nearest_first(self, disagreement: np.ndarray, offered: np.ndarray) -> np.ndarray:
        """The routes on offer, by distance from one where the plan and the relaxation differ."""
        network, chances = self._desk.job.network, disagreement.sum(axis=1) + 1e-12
        centre = self._desk.rng.choice(len(chances), p=chances / chances.sum())
        km = network.km_from([network.from_node[centre], network.to_node[centre]])
        order = np.argsort(np.minimum(km[network.from_node], km[network.to_node]))
        return order[offered[order]]
