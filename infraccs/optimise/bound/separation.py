"""Finds cuts that a solution of the relaxation breaks."""

import numpy as np
from scipy import sparse

from infraccs.optimise.kernels import Arcs
from infraccs.optimise.matrices import Matrices
from infraccs.optimise.network import Network

from .cuts import ADDED, KINDS, LEAST_EXCESS_MTPA, Cuts, measure, write_rows
from .sets import MOST_FLIPS, improve_by_flips, widen_to_bottleneck

LEAST_BREACH = 0.005


class Separator:
    def __init__(self, network: Network, matrices: Matrices, rng: np.random.Generator) -> None:
        self._rng, self._arcs, self._width = rng, Arcs.of(network), len(matrices.cost)
        self._excess = np.ascontiguousarray(network.capture_mtpa - network.most_stored_mtpa)
        self._columns = np.ascontiguousarray(np.stack([matrices.columns[kind] for kind in KINDS], axis=-1))
        self._needs = np.zeros((6, len(network.years)))
        self._ints = np.zeros((7, len(self._excess) + len(self._arcs.pipe) + MOST_FLIPS), dtype=np.int64)
        self._sent = np.zeros(len(self._excess) + len(network.pipe_ids))
        self._sources, self._source_steps = np.nonzero(self._excess > LEAST_EXCESS_MTPA)
        self._noise_mtpa = (
            1e-3 * np.median(self._excess[self._sources, self._source_steps]) if len(self._sources) else 0
        )
        self._per_round = min(4 * len(self._sources), max(500, len(self._sources)))

    def no_cuts(self) -> Cuts:
        return Cuts(np.zeros((0, len(self._excess)), dtype=bool), np.zeros(0, dtype=int), np.zeros(0, dtype=int))

    def separate(self, values: np.ndarray, binding: Cuts) -> tuple[Cuts, sparse.csr_array]:
        """New cuts and their rows, the most useful first. The search starts from the sources and the binding cuts."""
        point = values[self._columns]
        shared = self._excess, point
        arcs = self._arcs.only(point[:, :, ADDED].sum(axis=1) > self._noise_mtpa)
        seeds = Cuts.joined(self._from_sources(), self._varied(binding))
        widened = seeds.only(np.arange(len(seeds.step)))
        widen_to_bottleneck(arcs, *shared, widened, self._needs, self._ints, self._sent)
        improved = Cuts.joined(seeds, widened).only(self._some_of(2 * len(seeds.step)))
        improve_by_flips(arcs, *shared, improved, self._needs, self._ints, int(self._rng.integers(2**31)))
        return self.broken(values, Cuts.joined(binding, widened, improved))

    def broken(self, values: np.ndarray, cuts: Cuts) -> tuple[Cuts, sparse.csr_array]:
        shared = self._arcs, self._excess, values[self._columns]
        met, terms = np.zeros(len(cuts.step)), np.zeros(len(cuts.step), dtype=np.int64)
        measure(*shared, cuts, self._needs, met, terms)
        cuts, size = cuts.only(met < 1 - LEAST_BREACH), terms[met < 1 - LEAST_BREACH].sum()
        ends, entries, weights = np.zeros(len(cuts.step) + 1, dtype=np.int64), np.zeros(size, np.int64), np.zeros(size)
        write_rows(*shared, cuts, self._needs, ends, entries, weights)
        parts = weights[: ends[-1]], self._columns.ravel()[entries[: ends[-1]]], ends
        rows = sparse.csr_array(parts, shape=(len(cuts.step), self._width))
        # Several names can give one row, and equal rows have equal products with a random vector.
        distinct = np.unique(rows @ self._rng.random(self._width), return_index=True)[1]
        breach = (1 - rows @ values)[distinct]
        order = np.argsort(-breach / np.sqrt(1 + np.diff(ends)[distinct]))
        chosen = distinct[order[breach[order] > LEAST_BREACH]][: 2 * self._per_round]
        return cuts.only(chosen), rows[chosen]

    def _from_sources(self) -> Cuts:
        chosen = self._rng.integers(max(len(self._sources), 1), size=self._per_round)
        inside = self._sources[chosen, None] == np.arange(len(self._excess))
        return Cuts(inside, self._source_steps[chosen], self._earlier(len(chosen)))

    def _varied(self, cuts: Cuts) -> Cuts:
        """Some of the sets again, a few with other earlier steps or for a neighbouring year."""
        cuts = cuts.only(self._some_of(len(cuts.step)))
        count, last = len(cuts.step), self._excess.shape[1] - 1
        step = np.clip(cuts.step + self._rng.choice([-1, 0, 1], count, p=[0.1, 0.8, 0.1]), 0, last)
        return Cuts(cuts.inside, step, np.where(self._rng.random(count) < 0.5, cuts.earlier, self._earlier(count)))

    def _earlier(self, count: int) -> np.ndarray:
        """No earlier step, all of them, or a random choice."""
        kind = self._rng.integers(3, size=count)
        return np.where(kind == 2, self._rng.integers(2**62, size=count), -kind)

    def _some_of(self, count: int) -> np.ndarray:
        return self._rng.permutation(count)[: self._per_round]
