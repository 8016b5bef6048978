"""`infraccs pipe` and `infraccs.pipe`."""

import json
import math
import random

import pytest

import infraccs
from infraccs.cli import app


def test_the_least_bore_with_a_rise_is_netls_equation():
    for rise_m in (-300, 0, 300):
        pipe = infraccs.pipe(4.31, 100, pumps=0, rise_m=rise_m)
        kg_s = 4.31e9 / 31_536_000 / 0.85
        bore_m = pipe.least_bore_in * 0.0254
        darcy = 0.02
        for _ in range(30):
            reynolds = 4 * kg_s / (math.pi * bore_m * 99.4e-6)
            darcy = (-2 * math.log10(45.72e-6 / bore_m / 3.7 + 2.51 / reynolds / darcy**0.5)) ** -2
        available_pa = 6_894_757 - 925 * 9.80665 * rise_m
        assert bore_m**5 == pytest.approx(8 * darcy * 1e5 * kg_s**2 / (math.pi**2 * 925 * available_pa), rel=1e-3)


@pytest.mark.parametrize(("mtpa", "km", "method"), [(4.31, 100, "netl"), (12, 500, "netl"), (2, 300, "knoope")])
def test_no_other_number_of_pumps_is_cheaper(mtpa, km, method):
    cheapest = infraccs.pipe(mtpa, km, method=method)
    costs = [infraccs.pipe(mtpa, km, method=method, pumps=pumps).yearly_cost for pumps in range(cheapest.pumps + 3)]
    assert cheapest.yearly_cost == pytest.approx(min(costs))


def test_a_flow_beyond_the_largest_size_takes_parallel_lines():
    one = infraccs.pipe(60, 200, pumps=1)
    two = infraccs.pipe(120, 200, pumps=1)
    assert (one.lines, two.lines, two.diameter_in, two.pump_kw) == (1, 2, one.diameter_in, one.pump_kw)
    assert two.investment == pytest.approx(2 * one.investment - one.equipment_investment)


def test_a_long_descent_is_warned_of(caplog):
    pipe = infraccs.pipe(1, 100, rise_m=-2000, diameters_in=[24])
    assert (pipe.pumps, pipe.reducing_stations) == (0, 2)  # 181 bar gained, in a band of 69
    assert "2 pressure-reducing stations" in caplog.text


def test_a_high_speed_is_warned_of_or_limited(caplog):
    assert infraccs.pipe(4.31, 1, max_velocity_m_s=6).velocity_m_s <= 6
    assert not caplog.text
    assert infraccs.pipe(4.31, 1).velocity_m_s > 6
    assert "above the usual limit" in caplog.text


def test_an_equation_without_a_sea_takes_a_factor():
    land = infraccs.pipe(2, 100, diameters_in=[16]).pipe_investment
    assert infraccs.pipe(2, 100, diameters_in=[16], sea=True).pipe_investment == pytest.approx(2 * land)
    assert infraccs.pipe(2, 100, diameters_in=[16], sea=True, offshore_factor=3).pipe_investment == pytest.approx(
        3 * land
    )


@pytest.mark.slow
def test_random_pipes_keep_within_their_pressures():
    draw = random.Random(1)
    for _ in range(20):
        method = draw.choice(["netl", "knoope"])
        sea = draw.random() < 0.3
        rise_m = draw.uniform(-500, 500) * (1 if sea else 4)
        pipe = infraccs.pipe(10 ** draw.uniform(-3, 2.2), draw.uniform(5, 900), method=method, sea=sea, rise_m=rise_m)
        assert min(pipe.inlet_bar, pipe.outlet_bar) >= 80
        assert max(pipe.inlet_bar, pipe.outlet_bar) <= pipe.rating_bar
        assert 0 < pipe.least_bore_in <= pipe.bore_in
        assert not (sea and pipe.pumps)


@pytest.mark.slow
def test_the_command_needs_no_database(cli):
    arguments = ["pipe", "--mtpa", 12.6, "--km", 505.33, "--capacity-factor", 0.82, "--pumps", 2, "--region", "SE"]
    done = cli(*arguments, "--method", "netl", "--json", url="not a database")
    assert (done.returncode, done.stderr) == (0, "")
    pipe = json.loads(done.stdout)
    assert (pipe["diameter_in"], pipe["pumps"], pipe["currency"], pipe["price_year"]) == (24, 2, "USD", 2011)
    assert (pipe["least_bore_in"], pipe["pump_kw"], pipe["investment"]) == pytest.approx((22.39, 4842, 395), rel=1e-3)


def command(flags):
    app(["pipe", "--mtpa", "4.31", "--km", "100", *flags.split()], standalone_mode=False)


def test_the_command_prints_for_reading(capsys):
    command("--rise-m -50")
    printed = capsys.readouterr().out
    assert "1 station of 1,598 kW" in printed
    assert "million USD of 2011 (brown)" in printed


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--mtpa 0", "--mtpa: must be at least"),
        ("--km nan", "--km: must be a finite number"),
        ("--pumps -1", "--pumps: must be at least 0"),
        ("--method zep", "--method: must be one of 'netl' or 'knoope'"),
        ("--capacity-factor 85", "--capacity-factor: must be at most 1"),
        ("--region mars", "--region: 'mars' is not a region of brown's equation"),
        ("--diameter-in 0", "--diameter-in: must be at least 2"),
        ("--max-bar 85", "--max-bar must be at least 10 bar above --min-bar"),
        ("--temperature-c 40", "Raise --min-bar to 115 or more, or lower --temperature-c"),
        ("--sea --pumps 1", "no pumps at sea"),
        ("--offshore-factor 2", "Add --sea"),
        ("--km 1 --rise-m 2000", "cannot exceed the pipe's length"),
        ("--pumps 0 --rise-m 1000", "with a rise of 1000 m .* allow more --pumps"),
        ("--sea --mtpa 0.01 --rise-m -2000", "with a fall of 2000 m .* raise --max-bar"),
        ("--mtpa 9000 --pumps 0", "nor up to 20 side by side"),
    ],
)
def test_bad_flags(flags, message):
    with pytest.raises(infraccs.InputError, match=message):
        command(flags)


def test_python_hears_of_its_own_names():
    with pytest.raises(infraccs.InputError, match=r"^capacity_factor: must be at most 1"):
        infraccs.pipe(1, 100, capacity_factor=2)
    with pytest.raises(infraccs.InputError, match="region is not a key of one pipe"):
        infraccs.pipe(1, 100, region="SE")
