"""The fluid, friction, walls, pumps and costs, against hand calculations and CoolProp itself."""

import math
from typing import get_args

import numpy as np
import pytest
from pydantic import ValidationError

from infraccs.engineering.cost_equations import PRICES, currency_warning, pipe_cost, pipe_cost_per_km, station_cost
from infraccs.engineering.fluid import check_dense, fluid_at
from infraccs.engineering.friction import gradient_pa_m, peak_kg_s
from infraccs.engineering.pipes import pipe_of
from infraccs.engineering.pumps import energy_cost, pump_kw
from infraccs.errors import InputError
from infraccs.settings.cost_regions import REGIONS
from infraccs.settings.hydraulics import Hydraulics

USUAL = Hydraulics()
EQUATIONS = get_args(Hydraulics.model_fields["cost_equation"].annotation)


@pytest.mark.parametrize("celsius", [-20, 4, 15, 30, 31, 40, 60])
def test_the_fluids_table_agrees_with_coolprop(celsius):
    from CoolProp.CoolProp import PropsSI

    fluid = fluid_at(celsius)
    bar = np.geomspace(fluid.bar[0] + 0.3, 1000, 23)
    assert fluid.density(bar) == pytest.approx(PropsSI("D", "T", celsius + 273.15, "P", bar * 1e5, "CO2"), rel=1e-3)
    assert fluid.viscosity(bar) == pytest.approx(PropsSI("V", "T", celsius + 273.15, "P", bar * 1e5, "CO2"), rel=2e-3)


@pytest.mark.parametrize("key", ["temperature_c", "sea_temperature_c"])
def test_warm_co2_needs_a_higher_least_pressure(key):
    with pytest.raises(InputError, match=rf"Raise hydraulics.min_bar to 115 or more, or lower hydraulics.{key}"):
        check_dense(Hydraulics(**{key: 40}))
    check_dense(Hydraulics(**{key: 40}, min_bar=115))


def test_friction_follows_colebrook_and_poiseuille():
    reynolds = 4 * 100 / (math.pi * 0.3 * 1e-4)
    darcy = 0.02
    for _ in range(30):
        darcy = (-2 * math.log10(5e-5 / 0.3 / 3.7 + 2.51 / reynolds / darcy**0.5)) ** -2
    turbulent = 8 * darcy * 100**2 / (math.pi**2 * 900 * 0.3**5)
    laminar = 128 * 1e-4 * 0.01 / (math.pi * 900 * 0.3**4)
    assert gradient_pa_m([100, 0.01, 0], 0.3, 900, 1e-4, 5e-5) == pytest.approx([turbulent, laminar, 0])


def test_walls():
    # 609.6 mm * 16.5 MPa / 720 MPa + 1 mm is 14.97. The least walls are 6.096 on land and 15.24 at sea.
    pipes = pipe_of([24, 24, 24, 12], [150, 20, 150, 150], [False, False, True, False], USUAL)
    assert pipes.wall_m * 1000 == pytest.approx([15, 6.5, 15.5, 8.5])
    assert pipes.bore_m[-1] == pytest.approx(0.32385 - 0.017)


def test_a_pumps_power_and_electricity():
    assert peak_kg_s(3.1536, 0.5) == pytest.approx(200)
    assert pump_kw(90, 60, 900, 0.75) == pytest.approx(800)
    assert energy_cost(1000, USUAL) == pytest.approx(0.876 * 0.85)


def test_knoopes_costs():
    pipe = pipe_of(24, 150, False, USUAL)
    laid_per_m = 1.25 * (math.pi * 0.015 * 0.5946 * 7900 * 1.49 + 825 * 0.6096)
    assert pipe_cost_per_km(pipe, USUAL) == pytest.approx((laid_per_m + 83) / 1000)
    assert pipe_cost(pipe, 200, USUAL, at_sea=True) == pytest.approx(laid_per_m / 5 + 1.25 * 35)
    expected = [0, 0.0743 * 2000**0.58, 0.0743 * 1500**0.58 * 2**0.9]
    assert station_cost([0, 2000, 3000], USUAL) == pytest.approx(expected)


def test_netls_pumps():
    assert station_cost([0, 1000], Hydraulics(cost_equation="rui")) == pytest.approx([0, 1.18 * 1.194 * 1.15])


@pytest.mark.parametrize("equation", EQUATIONS)
def test_every_equation_prices_arrays_and_rises_with_size(equation):
    sizes = np.array([2, 4, 8, 12, 14, 16, 20, 24, 36, 56])
    assert equation in PRICES
    for region in ["average", *REGIONS.get(equation, {})]:
        hydraulics = Hydraulics(cost_equation=equation, cost_region=region)
        costs = pipe_cost_per_km(pipe_of(sizes, [[100], [200]], False, hydraulics), hydraulics)
        assert costs.shape == (2, len(sizes))
        assert (np.diff(costs[:, 1:]) > 0).all()
        assert costs[1, 6] == pytest.approx(pipe_cost_per_km(pipe_of(20, 200, False, hydraulics), hydraulics))


@pytest.mark.parametrize(
    ("equation", "fitting", "others"),
    [("knoope", ["EUR", "€", "euros of 2010"], ["USD", "NOK"]), ("brown", ["USD", "$", "US$"], ["EUR", "C$", "CAD"])],
)
def test_another_currency_is_warned_of(equation, fitting, others):
    hydraulics = Hydraulics(enabled=True, cost_equation=equation)
    assert not any(currency_warning(hydraulics, label) for label in fitting)
    assert all(f"finance.currency is {label}" in currency_warning(hydraulics, label) for label in others)
    assert currency_warning(Hydraulics(cost_equation=equation), "NOK") is None


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"max_bar": 90}, "max_bar must be at least 10 bar above min_bar"),
        ({"max_sea_bar": 90}, "max_sea_bar must be at least"),
        ({"inlet_bar": 90}, "inlet_bar must be at least"),
        ({"arrival_bar": 145}, "arrival_bar must lie between min_bar and 140"),
        ({"min_velocity_m_s": 6}, "must be below max_velocity_m_s"),
        ({"steel": "X1"}, "X42"),
        ({"cost_region": "southeast"}, "has no regions"),
        ({"cost_equation": "mccoy", "cost_region": "RM"}, "not a region of mccoy's equation: use northeast, "),
        ({"cost_equation": "parker", "cost_region": "canada"}, "not a region of parker's"),
        ({"cost_equation": "nobody", "cost_region": "west"}, "1 validation error"),
    ],
)
def test_bad_keys(keys, message):
    with pytest.raises(ValidationError, match=message):
        Hydraulics(**keys)


@pytest.mark.parametrize(("equation", "name"), [("brown", "new_england"), ("rui", "northeast"), ("parker", "average")])
def test_a_regions_code_is_recorded_as_its_name(equation, name):
    hydraulics = Hydraulics(cost_equation=equation, cost_region="NE")
    assert hydraulics.cost_region == name
    assert Hydraulics(**hydraulics.model_dump()) == hydraulics
