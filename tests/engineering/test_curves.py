"""The optimiser's cost curves, and the hauls that they are made for."""

import numpy as np
import pytest
from pytest import approx

from infraccs.engineering.curves import Basis, Hauls, cheapest_lines, cost_curves
from infraccs.errors import InputError
from infraccs.optimise.hauls import hauls_of
from infraccs.settings.hydraulics import Hydraulics
from infraccs.settings.transport import USUAL_DIAMETERS_IN
from tests.layouts import YEARS_IN_A_STEP, audited, ground, layout, route

KEYS = Hydraulics(enabled=True)
BASIS = Basis(Hauls(400, 200), tuple(USUAL_DIAMETERS_IN), 1 / YEARS_IN_A_STEP, 0, 1, 1, None)


def by_piece(curve, mtpa):
    return curve.fixed_cost + curve.cost_per_mtpa * np.asarray(mtpa)[..., None]


@pytest.mark.parametrize("at_sea", [False, True])
def test_a_curve_is_concave_and_follows_the_cheapest_lines(at_sea):
    curves = cost_curves(KEYS, BASIS)
    curve = curves.sea if at_sea else curves.land
    assert (np.diff(curve.cost_per_mtpa) <= 0).all()
    assert (curve.fixed_cost > 0).all()
    at_bends = by_piece(curve, curves.ends[1:-1])
    assert at_bends.diagonal() == approx(at_bends.diagonal(1))
    mtpa = np.geomspace(0.05, curves.ends[-1], 77)
    yearly = by_piece(curve, mtpa).min(axis=1) * (BASIS.recovery_factor + curve.operating_share)
    errors = yearly / cheapest_lines(mtpa, at_sea, KEYS, BASIS).yearly_cost - 1
    assert np.abs(errors).max() < 0.125  # the steps between sizes
    assert abs(errors.mean()) < 0.01


@pytest.mark.parametrize("mtpa", [0.5, 4, 25])
def test_the_cheapest_line_costs_what_its_design_does(mtpa):
    [on_land], [at_sea] = (cheapest_lines(np.array([mtpa]), wet, KEYS, BASIS).yearly_cost for wet in (False, True))
    assert audited(layout(route(0, 1, 400, mtpa))).cost == approx(on_land * 400 * YEARS_IN_A_STEP, rel=0.04)
    wet = route(0, 1, ground((0, 0), (0.1, -1), (200, -1)), mtpa)
    spent = layout(wet)._replace(hydraulics=KEYS.model_copy(update={"inlet_bar": 85.02}))
    assert audited(spent).cost == approx(at_sea * 200 * YEARS_IN_A_STEP, rel=0.04)


def test_the_largest_pipe_works_and_beats_two_of_half_its_flow():
    few = BASIS._replace(sizes_in=(6, 12))
    largest = cost_curves(KEYS, few).ends[-1]
    assert 1 < largest < 6 * 876 * np.pi / 4 * 0.307**2 * 0.85 * 8760 * 3600 / 1e9  # 12 in at 6 m/s
    is_single = [
        np.less_equal(*cheapest_lines(np.array([mtpa, mtpa / 2]), at_sea, KEYS, few).yearly_cost * [1, 2.02])
        for mtpa in (largest, 1.2 * largest)
        for at_sea in (False, True)
    ]
    assert all(is_single[:2])
    assert not all(is_single[2:])
    assert cost_curves(KEYS, few._replace(max_mtpa=0.5)).ends[-1] == 0.5


def test_sizes_in_metres_are_refused():
    with pytest.raises(InputError, match="Give the sizes in inches"):
        cost_curves(KEYS, BASIS._replace(sizes_in=(0.2, 0.3)))


@pytest.mark.parametrize(
    ("room", "expected"),
    [
        ([0, 0, 0, 9], Hauls(501, 316)),  # (3 × 100 + 4 × 100 + 4 × 320) / 4 = 495
        ([0, 0, 2, 9], Hauls(316, 316)),  # (300 + 400 + 2 × 320) / 4 = 335
        ([0, 9, 0, 9], Hauls(79, 20)),  # 300 / 4, and nothing at sea
        ([0, 1, 0, 0], Hauls(20, 20)),  # what finds no room goes nowhere
    ],
)
def test_hauls_by_hand_to_a_tenth_of_a_decade(room, expected):
    ends = np.array([(0, 1), (2, 1), (2, 3)])
    km = np.array([100.0, 100, 320])
    assert hauls_of(ends, km, km, np.array([0, 0, 320]), np.array([3.0, 1, 0, 0]), np.array(room, float)) == expected
