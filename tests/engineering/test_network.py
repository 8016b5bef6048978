"""Designs of small layouts, against hand calculation, CoolProp and brute force. Each also passes the audit."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from fluids.friction import Colebrook
from pytest import approx

from infraccs.engineering.cost_equations import pipe_cost_per_km
from infraccs.engineering.network.design import UnworkableError
from infraccs.engineering.pipes import pipe_of
from infraccs.settings.transport import USUAL_DIAMETERS_IN
from tests.layouts import YEARS_IN_A_STEP, audited, ground, layout, random_routes, route

KG_S = 1e9 / (8760 * 3600) / 0.85  # at the peak, for each Mt/y


def co2(name, bar, celsius=15):
    return PropsSI(name, "P", bar * 1e5, "T", celsius + 273.15, "CO2")


def inlet_bar(outlet_bar, kg_s, bore_m, km, rise_m=0, celsius=15, parts=20):
    """Marches up the pipe."""
    bar = outlet_bar
    for _ in range(parts):
        density = co2("D", bar, celsius)
        darcy = Colebrook(4 * kg_s / (np.pi * bore_m * co2("V", bar, celsius)), 50e-6 / bore_m)
        friction = 8 * darcy * km * 1000 * kg_s**2 / (np.pi**2 * density * bore_m**5)
        bar += (friction + density * 9.80665 * rise_m) / parts / 1e5
    return bar


def sea(km, depth_m=50):
    return ground((0, 0), (1, -depth_m), (km, -depth_m))


def test_one_pipe_by_hand():
    # 16 in is 406.4 mm. The wall is 406.4 × 16.5 / (2 × 500 × 0.72) + 1 = 10.3 mm, rounded up. 186.5 kg/s at
    # 885 kg/m³ is 1.806 m/s, and with f = 0.0129 the drop is 0.0129 × 50,000 / 0.3854 × 885 × 1.806² / 2 = 24.2 bar.
    design = audited(layout(route(0, 1, 50, 5), sizes=[16]))
    [piping] = design.piping
    assert (piping.pipes.wall_m[0], piping.pipes.bore_m[0], piping.rating_bar) == approx((0.0105, 0.3854, 150))
    assert design.node_bar[:, 0] == approx([109.2, 85], abs=0.4)
    assert design.passages[0].kg_s == approx([186.5], abs=0.1)
    steel = np.pi * 0.0105 * (0.4064 - 0.0105) * 7900 * 1.49
    assert design.cost == approx((1.25 * (steel + 825 * 0.4064) + 83) * 50_000 / 1e6)
    assert not design.stations


@pytest.mark.parametrize(("mtpa", "km"), [(0.3, 40), (2, 120), (5, 60), (12, 300), (30, 150)])
def test_without_pumps_the_size_is_the_smallest_that_works(mtpa, km):
    given = layout(route(0, 1, km, mtpa), electricity_per_mwh=1e5)
    bores = {inches: float(pipe_of(inches, 150, False, given.hydraulics).bore_m) for inches in USUAL_DIAMETERS_IN}
    slow_enough = (inches for inches, bore in bores.items() if mtpa * KG_S / (0.7854 * bore**2 * 876) <= 6)
    # Sizes are chosen with a bar to spare at each end.
    best = next(inches for inches in slow_enough if inlet_bar(86, mtpa * KG_S, bores[inches], km) <= 149)
    assert audited(given).piping[0].pipes.nominal_in == [best]


@pytest.mark.parametrize(("mtpa", "km"), [(1, 600), (10, 800)])
def test_with_pumps_no_other_size_is_much_cheaper(mtpa, km):
    costs = []
    for inches in USUAL_DIAMETERS_IN:
        try:
            costs.append(audited(layout(route(0, 1, km, mtpa), sizes=[inches])).cost)
        except UnworkableError:
            assert not costs
    assert audited(layout(route(0, 1, km, mtpa))).cost <= 1.03 * min(costs)


def test_a_pump_makes_up_what_the_plant_cannot_give():
    given = layout(route(0, 1, 200, 5), sizes=[16])
    design = audited(given)
    [station] = design.stations
    assert station.lift_bar[0] == approx(inlet_bar(85, 5 * KG_S, 0.3854, 100) * 2 - 170 - 65, abs=2)
    kw = 5 * KG_S * station.lift_bar[0] * 100 / 895 / 0.75
    assert station.kw[0] == approx(kw, rel=0.025)
    investment = 0.0743 * station.kw[0] ** 0.58
    yearly = 0.04 * investment + station.kw[0] * 8.76 * 0.85 * 100 / 1e6
    pipe = 200 * pipe_cost_per_km(design.piping[0].pipes, given.hydraulics)[0]
    assert design.cost == approx(pipe + investment + YEARS_IN_A_STEP * yearly)


def test_parallel_pipes_of_unlike_sizes_lose_the_same_pressure():
    design = audited(layout(route(0, 1, 80, [1, 13], pipes=[(0, 1), (1, 12)])))
    bore_m = design.piping[0].pipes.bore_m
    first, second = design.passages
    assert bore_m[1] > 1.5 * bore_m[0]
    assert first.kg_s == approx([KG_S, 0])
    assert second.kg_s.sum() == approx(13 * KG_S)
    inlet, outlet = design.node_bar[:, 1]
    for kg_s, bore in zip(second.kg_s, bore_m, strict=True):
        assert inlet_bar(outlet, kg_s, bore, 80) - outlet == approx(inlet - outlet, rel=0.01)


def test_a_reversed_flow_climbs_where_the_other_fell():
    design = audited(layout(route(0, 1, ground((0, 200), (60, 0)), [5, -5]), sizes=[16]))
    assert design.node_bar[0, 0] == approx(inlet_bar(design.node_bar[1, 0], 5 * KG_S, 0.3854, 60, -200), abs=0.2)
    assert design.node_bar[1, 1] == approx(inlet_bar(design.node_bar[0, 1], 5 * KG_S, 0.3854, 60, 200), abs=0.3)


def test_a_valve_holds_the_flows_of_a_loop():
    design = audited(layout(route(0, 1, 40, 4), route(1, 2, 40, 4), route(0, 2, 50, 1), sizes=[16]))
    drop = design.node_bar[0, 0] - design.node_bar[2, 0]
    assert drop == approx(inlet_bar(85, 4 * KG_S, 0.3854, 80) - 85, rel=0.01)
    short = design.passages[2]
    throttled = (short.arriving_bar - short.leaving_bar).sum()
    assert throttled == approx(drop - (inlet_bar(85, KG_S, 0.3854, 50) - 85), abs=0.2)


def test_a_summit_sets_the_pressure():
    design = audited(layout(route(0, 1, ground((0, 0), (20, 500), (40, 0)), 2), sizes=[16]))
    assert design.passages[0].arriving_bar[design.piping[0].profile.height_m.argmax()] == approx(85, abs=0.05)
    assert design.node_bar[0, 0] == approx(inlet_bar(85, 2 * KG_S, 0.3854, 20, 500), abs=0.2)
    assert not design.stations


def test_a_high_summit_takes_pumps_and_the_way_down_takes_valves():
    design = audited(layout(route(0, 1, ground((0, 0), (30, 2500), (60, 0)), 2), sizes=[16]))
    [passage] = design.passages
    top = design.piping[0].profile.height_m.argmax()
    steps = passage.leaving_bar - passage.arriving_bar
    head = 2500 * 9.80665 * 900 / 1e5
    assert steps[: top + 1].sum() == approx(head + 2.4 - 65, rel=0.03)
    assert -steps[top + 1 :].sum() == approx(head - 2.4 - 65, rel=0.03)
    assert 85 <= passage.arriving_bar.min() < passage.arriving_bar.max() <= 150


def test_deep_water_takes_a_thicker_wall():
    design = audited(layout(route(0, 1, ground((0, 0), (1, -10), (40, -1800)), 2), sizes=[16]))
    [piping] = design.piping
    bottom = design.node_bar[1, 0]
    assert design.node_bar[0, 0] == approx(inlet_bar(bottom, 2 * KG_S, piping.pipes.bore_m[0], 40, -1800, 4), abs=1)
    assert 250 < bottom <= piping.rating_bar <= bottom + 6
    assert piping.pipes.wall_m[0] > 0.016


def test_a_pump_at_the_landfall_drives_the_whole_way_under_the_sea():
    design = audited(layout(route(0, 1, 20, 5), route(1, 2, sea(300), 5), sizes=[16]))
    land, wet = design.piping
    [station] = design.stations
    assert (station.route, station.point) == (1, 0)
    needed = inlet_bar(85, 5 * KG_S, wet.pipes.bore_m[0], 300, -50, 4, parts=100)
    assert design.passages[1].leaving_bar[0] == approx(needed, abs=0.6)
    assert land.rating_bar == 150 < needed <= wet.rating_bar
    assert wet.pipes.wall_m > land.pipes.wall_m


def test_an_existing_pipeline_keeps_its_bore_and_costs_only_its_pumps():
    design = audited(layout(route(0, 1, 200, 5, existing_bore_m=0.3854)))
    [station] = design.stations
    assert design.piping[0].pipes.bore_m == [0.3854]
    assert design.cost == approx(station.investment[0] + YEARS_IN_A_STEP * (station.upkeep + station.energy_cost)[0])


@pytest.mark.parametrize("others", [[], [route(1, 2, 30, 1)]])
def test_a_forced_route_without_flow_holds_its_capacity(others):
    # 10 Mt/y at 2 m/s and 900 kg/m³ needs a bore of 0.514 m.
    design = audited(layout(route(0, 1, 50, 0, pipes=[(0, 10)], forced_mtpa=10), *others))
    assert design.piping[0].pipes.nominal_in == [22]
    assert np.isnan(design.node_bar[0, 0])


def test_a_route_of_no_length_is_free_and_loses_nothing():
    design = audited(layout(route(0, 1, 0, 5)))
    assert design.cost == 0
    assert design.node_bar[:, 0] == approx([85, 85], abs=0.05)
    assert design.piping[0].pipes.nominal_in == [10]  # 8 in would take 6.2 m/s


def test_a_plan_without_pipes_costs_nothing():
    design = audited(layout(route(0, 1, 10, 1))._replace(routes=[]))
    assert (design.cost, design.piping, np.isnan(design.node_bar).all()) == (0, [], True)


def test_a_narrow_band_takes_many_stations():
    design = audited(layout(route(0, 1, ground((0, 0), (100, 400), (200, 0)), 3), sizes=[16], max_bar=95))
    [passage] = design.passages
    assert len(design.stations) >= 4
    assert 85 <= passage.arriving_bar.min() < passage.leaving_bar.max() <= 95


def test_warm_ground_takes_more_pressure():
    design = audited(layout(route(0, 1, 50, 5), sizes=[16], temperature_c=35, min_bar=100))
    assert design.node_bar[0, 0] == approx(inlet_bar(100, 5 * KG_S, 0.3854, 50, celsius=35), abs=0.2)


def test_plants_and_stores_have_their_own_pressures():
    design = audited(layout(route(0, 1, 50, 5), sizes=[16], inlet_bar=100, arrival_bar=130))
    assert design.node_bar[:, 0] == approx([100, 130], abs=0.05)
    assert sum(station.lift_bar[0] for station in design.stations) == approx(30 + 24, abs=1)


def unworkable(given):
    with pytest.raises(UnworkableError) as caught:
        audited(given)
    return caught.value.routes, caught.value.hopeless


def test_a_flow_that_is_too_fast_in_every_size_is_refused():
    assert unworkable(layout(route(0, 1, 5, 1), route(1, 2, 5, 30), sizes=[8, 12])) == ([1], [])


def test_as_much_of_a_sea_line_is_blamed_as_its_shortage_needs():
    # At 0.55 bar a km, 20 routes of 26 km lack 66 bar, and easing one saves at least 7.
    wet = [route(k, k + 1, ground((0, -50), (26, -50)), 5) for k in range(2, 21)]
    line = [route(0, 1, 50, 5), route(1, 2, sea(26), 5), *wet]
    blamed, hopeless = unworkable(layout(*line, sizes=[16]))
    assert (0 in blamed, hopeless) == (False, [])
    assert len(blamed) <= 10
    for k in blamed:
        line[k] = route(k, k + 1, line[k].profile, 5, pipes=[(0, 2.5), (0, 2.5)])
    assert audited(layout(*line, sizes=[16])).node_bar[-1, 0] >= 85


def test_a_trench_that_no_number_of_pipes_could_cross_is_hopeless():
    trench = ground((0, -50), (20, -2000), (40, -50))
    assert unworkable(layout(route(0, 1, sea(10), 1), route(1, 2, trench, 1), arrival_bar=140)) == ([1], [1])


def test_a_wall_is_not_thinned_where_the_wider_bore_would_overload_it():
    rng = np.random.default_rng(175)
    rng.integers(2, size=5)  # as in the search that found this case
    routes = random_routes(rng, 6, 3, sea_share=0.5, max_km=300, max_height_m=100, max_depth_m=1500, max_mtpa=20)
    design = audited(layout(*routes, max_velocity_m_s=2, electricity_per_mwh=0))
    assert sorted(piping.rating_bar for piping in design.piping)[-2:] < [300, 300]
    assert design.piping[5].rating_bar == 300


KEYS = [
    {},
    {"max_bar": 100, "max_sea_bar": 160},
    {"temperature_c": 32, "min_bar": 95, "cost_equation": "brown"},
    {"inlet_bar": 100, "arrival_bar": 120},
    {"max_sea_bar": 140},
    {"max_velocity_m_s": 2, "electricity_per_mwh": 0},
]


@pytest.mark.parametrize("seed", range(24))
def test_a_random_network_passes_the_audit_or_fails_for_a_reason(seed):
    rng = np.random.default_rng(seed)
    routes = random_routes(rng, 8, 3, sea_share=rng.choice([0, 0.5]), max_km=300, max_depth_m=1000, max_mtpa=4)
    sizes = USUAL_DIAMETERS_IN[: rng.choice([6, 21, 21])]
    keys = KEYS[seed % len(KEYS)]
    try:
        design = audited(layout(*routes, sizes=sizes, **keys))
    except UnworkableError as error:
        assert error.routes
        assert any(routes[k].profile.has_sea for k in error.routes) or len(sizes) == 6
        unworkable(layout(*routes, sizes=sizes[-1:], **keys))
        if error.hopeless:
            unworkable(layout(*routes, sizes=[200], **keys))
    else:
        assert len(design.passages) == sum(np.count_nonzero(each.flow_mtpa) for each in routes)
