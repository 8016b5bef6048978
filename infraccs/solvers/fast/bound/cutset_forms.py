"""The forms of the cut-set inequality, each as a linear map from the model's variables to the terms of `cuts.py`.

The inequality needs only this: CO₂ that a set of nodes has in excess leaves it by pipes, or is relieved within it.
- That holds for the rates of each year, and for their averages to date.
- It holds outwards, for capture, which leaves or stays unstored. It also holds inwards, for the room in sinks, which
  is filled by pipes or stays spare.
- A plant may be counted at its full rate, and what it does not capture is then a relief.
- Where stores cost money to open, a node's room lies on a leaf behind a link of its own, which opening one lays.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from infraccs.model.problem import Problem
from infraccs.solvers.matrices import Matrices

from .cuts import ADDED, KINDS, SWITCH

WELL_FILLED = 0.5


class Affine(NamedTuple):
    """matrix · x + constant"""

    matrix: sparse.csr_array
    constant: np.ndarray

    def at(self, values: np.ndarray) -> np.ndarray:
        return self.matrix @ values + self.constant

    @classmethod
    def stacked(cls, *parts: "Affine") -> "Affine":
        return cls(sparse.vstack([part.matrix for part in parts], "csr"), np.concatenate([p.constant for p in parts]))


class Terms(NamedTuple):
    """Each node's excess and relief by step; the point; and which of the nodes' steps have a relief.

    `linear` · x + `constant` gives the point, flat, and then the reliefs.
    """

    nodes: np.ndarray
    point: np.ndarray
    relieved: np.ndarray
    linear: sparse.csr_array
    constant: np.ndarray


class PlantRates(NamedTuple):
    """By plant and step, flat: `chosen` · x of at most `max_mtpa`. `by_node` sums them by node and step."""

    chosen: sparse.csr_array
    max_mtpa: np.ndarray
    by_node: sparse.csr_array


@dataclass(frozen=True)
class CutSetForm:
    """`captured` and `room` are by node and step. The `relief` is spare room inwards, and unstored CO₂ outwards."""

    point: Affine
    relief: Affine
    captured: np.ndarray
    room: np.ndarray
    inwards: bool
    may_leave: bool
    plants: PlantRates | None

    def at(self, values: np.ndarray, rng: np.random.Generator) -> Terms:
        """Any sinks and plants may be counted, so those are chosen that make a cut likely at these values."""
        shape = self.room.shape
        relief = self.relief
        if self.inwards:
            counted = relief.at(values).reshape(shape) < (1 - WELL_FILLED) * self.room
            counted &= self.room > 0
            excess = counted * self.room - self.captured
        else:
            counted = (self.captured > 0) & self.may_leave
            excess = self.captured - self.room
        relief = Affine(sparse.diags_array(1.0 * counted.ravel()) @ relief.matrix, counted.ravel() * relief.constant)
        if self.plants:
            chosen, max_mtpa, by_node = self.plants
            is_full = chosen @ values > rng.uniform(0.02, 0.7) * max_mtpa
            in_full = by_node @ (max_mtpa * is_full)
            # Outwards, a full plant relieves by what it does not capture. Inwards, any other does by what it captures.
            signs = 1.0 * ~is_full if self.inwards else -1.0 * is_full
            by_plants = by_node @ sparse.diags_array(signs * (max_mtpa > 0)) @ chosen
            relief = Affine(relief.matrix + by_plants, relief.constant + (0 if self.inwards else in_full))
            excess = excess + (-in_full if self.inwards else in_full).reshape(shape)
            counted = counted | (by_node @ np.abs(signs) > 0).reshape(shape)
        nodes = np.stack([excess, np.maximum(relief.at(values), 0).reshape(shape)], axis=-1)
        point = self.point.at(values).reshape(-1, shape[1], len(KINDS))
        return Terms(
            np.ascontiguousarray(nodes), point, np.ascontiguousarray(counted), *Affine.stacked(self.point, relief)
        )


def gated_nodes(problem: Problem) -> np.ndarray:
    """Those where every store costs money to open."""
    stores = problem.stores
    is_free = ~(problem.objective["opened"] + problem.objective["wells"]).any(axis=1)
    return np.setdiff1d(stores.node, stores.node[is_free])


def forms_of(problem: Problem, model: Matrices) -> list[CutSetForm]:
    spans = problem.horizon.span_years
    periods = [_Period(problem, model, np.eye(problem.steps), problem.max_stored_mtpa)]
    # Averages to date say more only where some sink's capacity runs out before its injectivity does.
    years_so_far = np.maximum(spans.cumsum(), 1e-9)
    average = np.tri(problem.steps) * spans / years_so_far[:, None]
    by_injectivity = problem.max_stored_mtpa @ average.T
    by_capacity = problem.nodes.capacity_mt[:, None] / years_so_far
    if problem.steps > 1 and (by_capacity < 0.9 * by_injectivity).any():
        periods.append(_Period(problem, model, average, np.minimum(by_injectivity, by_capacity)))
    return [period.form(inwards) for period in periods for inwards in (False, True)]


class _Period:
    """`mix` says how much of each year's rates goes into each step's, and `room` what the nodes can store on those."""

    def __init__(self, problem: Problem, model: Matrices, mix: np.ndarray, room: np.ndarray) -> None:
        self._problem = problem
        self._model = model
        self._mix = mix
        self._same = np.eye(len(mix))
        gated = gated_nodes(problem)
        each_node = sparse.eye_array(len(problem.nodes), format="csr")
        is_gated = np.isin(np.arange(len(problem.nodes)), gated)
        self._gated = each_node[gated]
        # From the nodes to the nodes and then the leaves. Capture stays where it is, and a gated node's room moves.
        self._staying = sparse.vstack([each_node, 0 * self._gated], "csr")
        self._moving = sparse.vstack([sparse.diags_array(1.0 * ~is_gated), self._gated], "csr")
        self._room = self._moving @ room

    def form(self, inwards: bool) -> CutSetForm:
        problem = self._problem
        point = Affine.stacked(self._on_links(inwards), *([self._on_leaves(inwards)] if self._gated.shape[0] else []))
        if inwards:
            relief = Affine(-self._rows("stored", self._mix, self._moving), self._room.ravel())
        else:
            by_node = self._staying @ problem.shortfalls.by_node(problem)
            relief = Affine(self._rows("unstored", self._mix, by_node), np.zeros(self._room.size))
        captured = self._staying @ problem.nodes.capture_mtpa @ self._mix.T
        return CutSetForm(point, relief, captured, self._room, inwards, bool(problem.shortfalls), self._plant_rates())

    def _on_links(self, inwards: bool) -> Affine:
        ways = ["backward", "forward"] if inwards else ["forward", "backward"]
        amounts = [*(self._rows(way, self._mix) for way in ways), self._rows("added", self._same)]
        switches = [
            *(self._rows(f"used_{way}", 1.0 * (self._mix > 0)) for way in ways),
            self._rows("built", self._same),
        ]
        matrix = _interleaved(amounts + switches)
        return Affine(matrix, np.zeros(matrix.shape[0]))

    def _on_leaves(self, inwards: bool) -> Affine:
        """The link to a leaf carries what is stored, has any size, and is laid when a store is opened."""
        stores = self._gated @ self._problem.stores.by_node(self._problem)
        by_kind = [self._rows("stored", 0 * self._mix, self._gated)] * len(KINDS)
        by_kind[inwards] = self._rows("stored", self._mix, self._gated)
        by_kind[inwards + SWITCH] = self._rows("opened", self._same, stores)
        by_kind[ADDED + SWITCH] = self._rows("opened", self._same - np.eye(len(self._mix), k=-1), stores)
        any_size = 2 * (self._problem.potential_mtpa.sum() + self._room.sum())
        return Affine(_interleaved(by_kind), np.tile((np.arange(len(KINDS)) == ADDED) * any_size, by_kind[0].shape[0]))

    def _plant_rates(self) -> PlantRates | None:
        if not (plants := self._problem.plants):
            return None
        max_mtpa = self._model.upper[self._model.columns["chosen"]] @ self._mix.T
        by_node = sparse.kron(self._staying @ plants.by_node(self._problem), sparse.csr_array(self._same), "csr")
        return PlantRates(self._rows("chosen", self._mix), max_mtpa.ravel(), by_node)

    def _rows(self, name: str, by_step: np.ndarray, by_row: sparse.csr_array | None = None) -> sparse.csr_array:
        """Times x, they give by_row · variable · by_stepᵀ, flat."""
        by_row = sparse.eye_array(len(self._model.columns[name]), format="csr") if by_row is None else by_row
        return sparse.csr_array(sparse.kron(by_row, sparse.csr_array(by_step), "csr") @ self._model.picking(name))


def _interleaved(by_kind: list[sparse.csr_array]) -> sparse.csr_array:
    """In the order of the point: by link, then step, then kind."""
    rows = sparse.vstack(by_kind, "csr")
    return rows[np.arange(rows.shape[0]).reshape(len(KINDS), -1).T.ravel()]
