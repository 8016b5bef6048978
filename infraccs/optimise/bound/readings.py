"""The ways of reading a plan that the cuts apply to.

The cuts need only this: CO₂ that a set of nodes has in excess leaves it by pipes, or is relieved within it. That
holds for the flows of each year and for their averages to date, and it holds backwards, for the room in sinks, which
is filled by pipes or else stays spare.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from infraccs.optimise.matrices import Matrices
from infraccs.optimise.network import Network

from .cuts import KINDS

WELL_FILLED = 0.5


@dataclass(frozen=True)
class Reading:
    """`linear` · x + `constant` gives the point, flat, and then each node's relief by step.

    Backwards, the relief is spare room. Outwards, it is what stays unstored, where `may_leave` allows that.
    """

    linear: sparse.csr_array
    constant: np.ndarray
    captured: np.ndarray
    room: np.ndarray
    backwards: bool
    may_leave: bool

    def read(self, values: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Each node's excess and relief by step; the point; and which of the nodes' steps have a relief."""
        flat = self.linear @ values + self.constant
        point = flat[: -self.room.size].reshape(-1, self.room.shape[1], len(KINDS))
        spare = np.maximum(flat[-self.room.size :].reshape(self.room.shape), 0)
        # Any sinks may be counted. Those that are mostly empty would only weaken the cut.
        counted = spare < (1 - WELL_FILLED) * self.room if self.backwards else (self.captured > 0) & self.may_leave
        excess = counted * self.room - self.captured if self.backwards else self.captured - self.room
        return np.ascontiguousarray(np.stack([excess, counted * spare], axis=-1)), point, np.ascontiguousarray(counted)


def readings_of(network: Network, model: Matrices) -> list[Reading]:
    steps, spans = len(network.years), network.span_years
    ways = [(np.eye(steps), network.most_stored_mtpa)]
    years_so_far = np.maximum(spans.cumsum(), 1e-9)
    average = np.tri(steps) * spans / years_so_far[:, None]
    unfilled, filled = network.most_stored_mtpa @ average.T, network.capacity_mt[:, None] / years_so_far
    if steps > 1 and (filled < 0.9 * unfilled).any():
        ways.append((average, np.minimum(unfilled, filled)))
    return [_reading(network, model, mix, room, backwards) for mix, room in ways for backwards in (False, True)]


def _reading(network: Network, model: Matrices, mix: np.ndarray, room: np.ndarray, backwards: bool) -> Reading:
    """`mix` says how much of each year's rates goes into each step's."""

    def rows_for(name: str, weights: np.ndarray) -> sparse.csr_array:
        columns = model.columns[name]
        picked = sparse.eye_array(len(model.cost), format="csr")[columns.ravel()]
        return sparse.kron(sparse.eye_array(len(columns)), sparse.csr_array(weights), "csr") @ picked

    ways = ["backward", "forward"] if backwards else ["forward", "backward"]
    same, ever = np.eye(len(mix)), 1.0 * (mix > 0)
    parts = [*((way, mix) for way in ways), ("added", same), *((f"used_{way}", ever) for way in ways), ("built", same)]
    by_kind = sparse.vstack([rows_for(*part) for part in parts], "csr")
    by_pipe = by_kind[np.arange(by_kind.shape[0]).reshape(len(KINDS), -1).T.ravel()]
    may_leave = "unstored" in model.columns
    relief = rows_for("unstored", mix) if may_leave and not backwards else -rows_for("stored", mix)
    linear = sparse.vstack([by_pipe, relief], "csr")
    constant = np.r_[np.zeros(by_pipe.shape[0]), room.ravel() * backwards]
    return Reading(linear, constant, network.capture_mtpa @ mix.T, room, backwards, may_leave)
