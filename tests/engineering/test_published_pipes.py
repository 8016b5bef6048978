"""Single pipes against NETL's, Knoope's and ZEP's, and against built lines. docs/method/pipe.md shows the figures."""

import csv

import numpy as np
import pytest

import infraccs
from infraccs.engineering.cost_equations import pipe_cost_per_km
from infraccs.engineering.fluid import fluid_at
from infraccs.engineering.friction import gradient_pa_m
from infraccs.engineering.pipes import pipe_of
from infraccs.settings.hydraulics import Hydraulics

KM_PER_MILE = 1.609344
MTPA_PER_KG_S = 0.031536
SIZES_IN = [4, 6, 8, 10, 12, 16, 20, 24, 30, 36, 42, 48]
KNOOPE_SIZES_IN = {"0.32": 12, "0.41": 16, "0.51": 20, "0.61": 24}
GREEN = {"mtpa": 12.6, "km": 314 * KM_PER_MILE, "capacity_factor": 0.82, "pumps": 2}
GREENCORE = {"mtpa": 11.2, "km": 232 * KM_PER_MILE, "capacity_factor": 0.8, "pumps": 4}


def table(shared, name):
    return list(csv.DictReader((shared / "reference" / name).read_text(encoding="utf-8").splitlines()))


@pytest.mark.parametrize(
    ("line", "equation", "region", "inches", "investment"),
    [
        (GREEN, "parker", "SE", 24, 747),
        (GREEN, "mccoy", "SE", 24, 444),
        (GREEN, "rui", "southeast", 24, 380),
        (GREEN, "brown", "South-East", 24, 395),
        (GREENCORE, "parker", "RM", 20, 447),
        (GREENCORE, "mccoy", "Cen", 20, 188),
        (GREENCORE, "rui", "central", 20, 152),
        (GREENCORE, "brown", "Rocky Mountains", 20, 199),
    ],
)
def test_netls_two_lines(line, equation, region, inches, investment):
    pipe = infraccs.pipe(**line, cost_equation=equation, cost_region=region)
    assert (pipe.diameter_in, pipe.lines, pipe.currency, pipe.price_year) == (inches, 1, "USD", 2011)
    assert pipe.investment == pytest.approx(investment, abs=0.6)  # published in whole millions
    assert pipe.least_bore_in == pytest.approx({24: 22.39, 20: 18.45}[inches], abs=0.01)


def test_netls_default_case():
    cheapest = infraccs.pipe(4.31, 100)
    unpumped = infraccs.pipe(4.31, 100, pumps=0)
    assert (cheapest.diameter_in, cheapest.pumps, unpumped.diameter_in, unpumped.pump_kw) == (12, 1, 16, 0)
    assert (cheapest.least_bore_in, unpumped.least_bore_in) == pytest.approx((11.55, 13.21), abs=0.01)
    assert cheapest.pump_kw == pytest.approx(4.31 / MTPA_PER_KG_S / 0.85 * 6894.76 / (0.75 * 925), rel=1e-3)


def test_netls_tabled_costs(shared):
    rows = table(shared, "netl2024_exhibit4-3.csv")
    assert len(rows) == 168
    for row in rows:
        inches = float(row["diameter_in"])
        published = float(row["usd2011_per_in_mi_with_15pct_contingency"]) * inches / KM_PER_MILE / 1e6
        keys = {"cost_equation": row["equation"].split("_")[0], "cost_length_km": float(row["miles"]) * KM_PER_MILE}
        pipe = pipe_of(inches, 150, False, Hydraulics())
        assert pipe_cost_per_km(pipe, Hydraulics(**keys, wall_factor_on="all")) == pytest.approx(published, rel=1e-4)
        shortfall = 1 - pipe_cost_per_km(pipe, Hydraulics(**keys)) / published
        assert abs(shortfall) < 1e-4 if inches <= 12 else 0.026 < shortfall < 0.064


@pytest.mark.parametrize("case", range(1, 14))
def test_knoopes_liquid_cases(shared, case):
    row = table(shared, "knoope2014_table3.csv")[case - 1]
    sea = row["terrain"] == "offshore"
    kg_s = float(row["kg_s"])
    inches = KNOOPE_SIZES_IN[row["od_m"]]
    keys = {"steel": row["steel"], "design_factor": 0.5 if row["terrain"] == "populated" else 0.72}

    theirs = pipe_of(inches, 10 * float(row["inlet_mpa"]), sea, Hydraulics(**keys))
    fluid = fluid_at(4 if sea else 15)
    gradient = gradient_pa_m(kg_s, theirs.bore_m, fluid.density(80), fluid.viscosity(80), 50e-6)
    assert gradient == pytest.approx(float(row["pa_per_m"]), rel=0.03)

    ours = infraccs.pipe(kg_s * MTPA_PER_KG_S, float(row["km"]), method="knoope", sea=sea, **keys)
    assert ours.diameter_in == inches
    assert ours.gradient_pa_m == pytest.approx(float(row["pa_per_m"]), rel=0.05)
    if row["pumps"] in ("", "0"):
        per_t = ours.investment * (0.1 / (1 - 1.1**-50) + 0.015) / (kg_s * MTPA_PER_KG_S)
        assert per_t == pytest.approx(float(row["eur2010_per_t_transport"]), rel=0.055 if case == 11 else 0.01)


@pytest.mark.slow
def test_zeps_sizes_are_within_one_step(shared):
    rows = table(shared, "zep2011_annex3_pipelines.csv")
    assert len(rows) == 24
    for row in rows:
        ours = infraccs.pipe(float(row["mtpa"]), float(row["km"]), method="knoope", sea=row["terrain"] == "offshore")
        step = np.interp(float(row["diameter_in"]), SIZES_IN, range(len(SIZES_IN)))
        assert abs(SIZES_IN.index(ours.diameter_in) - step) <= 1, row
        assert 0.36 < ours.investment / float(row["capex_meur2009"]) < 0.96, row


@pytest.mark.parametrize(
    ("line", "built_in", "knoope_in"),
    [
        pytest.param({"mtpa": 20, "km": 803}, 30, 30, id="Cortez"),
        pytest.param({"mtpa": 1.8, "km": 330, "pumps": 0}, 12, 10, id="Weyburn"),
        pytest.param({"mtpa": 0.7, "km": 151, "sea": True}, 8, 6, id="Snohvit"),
    ],
)
def test_built_lines(line, built_in, knoope_in):
    assert infraccs.pipe(**line).diameter_in == built_in
    assert infraccs.pipe(**line, method="knoope").diameter_in == knoope_in
