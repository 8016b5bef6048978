"""Finds cuts that a solution of the relaxation breaks."""

import numpy as np
from scipy import sparse

from infraccs.model.problem import Problem
from infraccs.solvers.fast.arcs import Arcs
from infraccs.solvers.matrices import Matrices, Rows

from .cuts import ADDED, EXCESS, MIN_EXCESS_MTPA, NEEDS_ROWS, Cuts, measure, write_rows
from .cutset_forms import CutSetForm, forms_of, gated_nodes
from .sets import MAX_FLIPS, improve_by_flips, widen_to_bottleneck

MIN_BREACH = 0.005
MIN_SEEDS = 150  # in each round and form, unless the network is tiny


class Separator:
    def __init__(self, problem: Problem, model: Matrices, rng: np.random.Generator) -> None:
        self._rng = rng
        self._forms = forms_of(problem, model)
        self._arcs = Arcs.with_leaves(problem, gated_nodes(problem))
        self._max_mtpa = np.r_[problem.links.max_mtpa, np.full(len(gated_nodes(problem)), np.inf)]
        self._nodes, self._steps = self._forms[0].room.shape
        self._needs = np.zeros((2 * NEEDS_ROWS, self._steps))
        self._ints = np.zeros((7, self._nodes + len(self._arcs.pipe) + MAX_FLIPS), dtype=np.int64)
        self._floats = np.zeros((2, self._nodes + len(self._arcs.pipe)))
        self._noise_mtpa = 1e-3 * problem.typical_mtpa

    def no_cuts(self) -> Cuts:
        return Cuts(np.zeros((0, self._nodes), dtype=bool), *np.zeros((3, 0), dtype=int))

    def separate(self, values: np.ndarray, binding: Cuts) -> tuple[Cuts, Rows]:
        """New cuts and their rows. The search starts from single nodes and from the binding cuts."""
        found = [self._separate(k, form, values, binding.only(binding.form == k)) for k, form in enumerate(self._forms)]
        cuts, rows = zip(*found, strict=True)
        return Cuts.joined(*cuts), Rows.joined(*rows)

    def _separate(self, number: int, form: CutSetForm, values: np.ndarray, binding: Cuts) -> tuple[Cuts, Rows]:
        nodes, point, relieved, linear, constant = form.at(values, self._rng)
        arcs = self._arcs.only(point[:, :, ADDED].sum(axis=1) > self._noise_mtpa)
        singles = self._single_nodes(number, nodes[:, :, EXCESS])
        count = len(singles.step)
        seeds = Cuts.joined(singles, self._varied(self._some_of(binding, count)))
        widened = Cuts.joined(seeds)
        widen_to_bottleneck(arcs, nodes, point, widened, self._needs, self._ints, self._floats)
        improved = self._some_of(Cuts.joined(seeds, widened), count)
        improve_by_flips(
            arcs, nodes, point, improved, self._needs, self._ints, self._floats, int(self._rng.integers(2**31))
        )

        cuts = Cuts.joined(binding, singles, widened, improved)
        met = np.zeros(len(cuts.step))
        terms = np.zeros(len(cuts.step), dtype=np.int64)
        measure(self._arcs, nodes, point, relieved, cuts, self._needs, met, terms)
        cuts = cuts.only(met < 1 - MIN_BREACH)
        size = terms[met < 1 - MIN_BREACH].sum()
        ends = np.zeros(len(cuts.step) + 1, dtype=np.int64)
        entries = np.zeros(size, np.int64)
        weights = np.zeros(size)
        write_rows(self._arcs, nodes, point, relieved, cuts, self._needs, self._max_mtpa, ends, entries, weights)
        read = sparse.csr_array((weights[: ends[-1]], entries[: ends[-1]], ends), (len(cuts.step), len(constant)))
        rows = Rows(read @ linear, 1 - read @ constant)
        best = self._most_useful(rows, values)[: 2 * count]
        return cuts.only(best), rows.only(best)

    def _most_useful(self, rows: Rows, values: np.ndarray) -> np.ndarray:
        # Several names can give one row, and equal rows have equal products with a random vector.
        distinct = np.unique(rows.matrix @ self._rng.random(len(values)), return_index=True)[1]
        breach = (rows.lower - rows.matrix @ values)[distinct]
        order = np.argsort(-breach / np.sqrt(1 + np.diff(rows.matrix.indptr)[distinct]))
        return distinct[order[breach[order] > MIN_BREACH]]

    def _single_nodes(self, form: int, excess: np.ndarray) -> Cuts:
        node, step = np.nonzero(excess > MIN_EXCESS_MTPA)
        count = min(4 * len(node), max(MIN_SEEDS, len(node) // 2))
        chosen = self._rng.permutation(4 * len(node))[:count] // 4
        inside = node[chosen, None] == np.arange(self._nodes)
        return Cuts(inside, step[chosen], self._earlier(count), np.full(count, form))

    def _varied(self, cuts: Cuts) -> Cuts:
        """The same sets, some with other earlier steps or for a neighbouring year."""
        count = len(cuts.step)
        step = np.clip(cuts.step + self._rng.choice([-1, 0, 1], count, p=[0.1, 0.8, 0.1]), 0, self._steps - 1)
        earlier = np.where(self._rng.random(count) < 0.5, cuts.earlier, self._earlier(count))
        return cuts._replace(step=step, earlier=earlier)

    def _earlier(self, count: int) -> np.ndarray:
        """No earlier step, all of them, or a random choice."""
        kind = self._rng.integers(3, size=count)
        return np.where(kind == 2, self._rng.integers(2**62, size=count), -kind)

    def _some_of(self, cuts: Cuts, count: int) -> Cuts:
        return cuts.only(self._rng.permutation(len(cuts.step))[:count])
