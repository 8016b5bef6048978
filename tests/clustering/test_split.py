from itertools import product

import numpy as np
import pytest

from infraccs.clustering.split import minimise_error, minimise_nodes


class ListedCurve:
    def __init__(self, errors):
        self.whole = errors
        self.errors_km2 = errors[:1]

    def extend(self):
        self.errors_km2.append(self.whole[len(self.errors_km2)])


def outcome(curves, counts):
    return sum(counts), sum(curve[count - 1] for curve, count in zip(curves, counts, strict=True))


def test_a_gain_behind_a_plateau_is_found():
    # Node by node, the second group always gains more.
    curves = [[10, 9.9, 0], [6, 4, 3, 2, 0]]
    assert minimise_error([ListedCurve(curve) for curve in curves], 4) == [3, 1]
    assert minimise_nodes([ListedCurve(curve) for curve in curves], 6) == [3, 1]


@pytest.mark.parametrize("seed", range(30))
def test_splits_equal_brute_force_on_curves_of_any_shape(seed):
    rng = np.random.default_rng(seed)
    curves = [[*rng.integers(1, 50, rng.integers(0, 7)).tolist(), 0] for _ in range(4)]
    if seed % 2:
        curves = [sorted(curve, reverse=True) for curve in curves]
    every = [outcome(curves, counts) for counts in product(*(range(1, len(curve) + 1) for curve in curves))]
    for limit in (0, 10, 40, 90):
        counts = minimise_nodes([ListedCurve(curve) for curve in curves], limit)
        assert outcome(curves, counts) == min(found for found in every if found[1] <= limit)
    for most in (4, 7, 12, 40):
        nodes, error = outcome(curves, minimise_error([ListedCurve(curve) for curve in curves], most))
        assert (error, nodes) == min((error, nodes) for nodes, error in every if nodes <= most)


def test_curves_are_drawn_only_as_far_as_needed():
    curves = [ListedCurve([*(1 / np.arange(1, 1000)), 0]) for _ in range(3)]
    assert minimise_nodes(curves, 0.3001) == [10, 10, 10]
    assert max(len(curve.errors_km2) for curve in curves) < 30
