"""What clustering leaves out. All sites lie on the equator, on flat land unless they are east of 6°."""

import json
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

import infraccs
from infraccs.candidates.triangulation import delaunay_pairs
from infraccs.results.caveats import caveats_of
from infraccs.results.unpriced.curve import CostCurve
from infraccs.results.unpriced.rerouting import Flow, reroute
from tests.studies import KM_PER_DEGREE, PLAIN, write_network, write_study

# The two plants' node is at 1°. Site by site, 2 Mt/y go half a degree further, and 2 Mt/y half a degree less far.
PAIR = "id,emissions_mtpa,lon,lat\nwest,2,0.5,0\neast,2,1.5,0\n"
CLUSTERED = PLAIN | {"years": [2030], "capture.total_mtpa": 4, "clustering.max_rms_km": 500}
HALF_KM = KM_PER_DEGREE / 2
FIXED = 0.533
BY_SIZE = 0.019


def unpriced(folder, keys=None, **tables):
    [run] = infraccs.run(write_study(folder, CLUSTERED | (keys or {}), **{"sources": PAIR} | tables))
    return run.unpriced_km, run.unpriced_investment


def piece(fixed, slope, min_mtpa=0, max_mtpa=None):
    return SimpleNamespace(fixed_cost_per_km=fixed, capacity_cost_per_km=slope, min_mtpa=min_mtpa, max_mtpa=max_mtpa)


def test_a_plant_on_the_route_needs_no_pipe_and_one_behind_its_node_does(url, tmp_path, caplog):
    assert unpriced(tmp_path) == approx((HALF_KM, HALF_KM * FIXED), rel=0.01)
    # The plan is 2.5 degrees of (0.533 + 4 × 0.019).
    assert "would add about 56 km, and 30 million EUR, or 18%, to the investment" in caplog.text


def test_it_is_nothing_where_every_site_is_a_node(url, tmp_path, caplog):
    assert unpriced(tmp_path, {"clustering.max_rms_km": 0}) == (0, 0)
    network = infraccs.solve(write_network(tmp_path / "network.json"), overrides=PLAIN)
    assert (network.unpriced_km, network.unpriced_investment) == (0, 0)
    assert "unpriced" not in caplog.text


def test_under_two_percent_there_is_no_warning(url, tmp_path, caplog):
    close = "id,emissions_mtpa,lon,lat\nwest,2,0.96,0\neast,2,1.04,0\n"
    assert unpriced(tmp_path, sources=close)[0] == approx(0.04 * KM_PER_DEGREE, rel=0.01)
    assert "unpriced" not in caplog.text


def test_only_plants_that_capture_count(url, tmp_path):
    by_site = {"capture.total_mtpa": None, "capture.by_site": "rates.csv"}
    assert unpriced(tmp_path, by_site, rates="id,2030\neast,2\n") == (0, 0)  # nearer than its node
    expected = approx((HALF_KM, HALF_KM * (FIXED + 2 * BY_SIZE)), rel=0.01)
    assert unpriced(tmp_path, by_site, rates="id,2030\nwest,2\n") == expected
    costs = "id,emissions_mtpa,lon,lat,cost_per_t\nwest,2,0.5,0,10\neast,2,1.5,0,20\n"
    assert unpriced(tmp_path, {"capture.total_mtpa": None, "capture.target_mtpa": 2}, sources=costs) == expected
    first = "id,emissions_mtpa,lon,lat\na,2,0.5,0\nb,2,1.5,0\n"
    assert unpriced(tmp_path, {"capture.total_mtpa": 2, "capture.whole_plants": True}, sources=first) == expected


def test_a_plant_that_captures_only_in_a_quiet_year_counts(url, tmp_path):
    keys = {"years": [2030, 2040], "capture.total_mtpa": None, "capture.by_site": "rates.csv"}
    assert unpriced(tmp_path, keys, rates="id,2030,2040\nwest,1,0\neast,0,2\n")[0] == approx(HALF_KM, rel=0.01)


def test_stores_that_are_needed_are_connected_at_the_price_of_the_sea(url, tmp_path):
    one = "id,emissions_mtpa,lon,lat\nplant,4,5.5,0\n"
    stores = "id,country,capacity_mt,injectivity_mtpa,lon,lat\nnear,CZ,500,{0},6.3,0\nfar,CZ,500,{0},6.9,0\n"
    km = 0.3 * KM_PER_DEGREE
    assert unpriced(tmp_path, sources=one, sinks=stores.format(2)) == approx((km, km * 2 * FIXED), rel=0.02)
    assert unpriced(tmp_path, sources=one, sinks=stores.format(4)) == (0, 0)


def test_a_reused_pipeline_and_unstored_capture_leave_the_estimate_whole(url, tmp_path):
    reused = {"pipelines.existing": [{"points": [[2, 0], [3.5, 0]], "capacity_mtpa": 10}]}
    assert unpriced(tmp_path, reused) == approx((HALF_KM, HALF_KM * FIXED), rel=0.02)
    assert unpriced(tmp_path, {"capture.shortfall_cost_per_t": 1e-3}) == (0, 0)


def test_the_curve_takes_the_cheapest_piece_and_parallel_pipes():
    curve = CostCurve.of([piece(1, 0.5, 1, 2), piece(1.8, 0.1, 2, 10)], 30)
    flows = np.array([0, 0.2, -1.5, 6, 15])
    assert curve.cost(flows) == approx([0, 1.5, 1.75, 2.4, 2 * 1.8 + 1.5])
    assert curve.pipes(flows).tolist() == [0, 1, 1, 1, 2]


@pytest.mark.parametrize("seed", range(10))
def test_rerouting_keeps_the_balances_and_the_stores_limits_and_saves(seed):
    random = np.random.default_rng(seed)
    places = random.random((25, 2))
    star = np.column_stack([np.zeros(24, dtype=int), np.arange(1, 25)])
    pairs = np.unique(np.vstack([star, delaunay_pairs(*places.T)]), axis=0)
    km = np.linalg.norm(places[pairs[:, 0]] - places[pairs[:, 1]], axis=1)
    supply = np.r_[np.zeros(4), random.random(21)]
    stored = np.r_[supply.sum(), np.zeros(24)]
    spare = np.r_[0, 3 * random.random(3), np.zeros(21)]
    start = np.where(pairs[:, 0] == 0, -supply[pairs[:, 1]], 0)
    curve = CostCurve.of([piece(FIXED, BY_SIZE)], supply.sum())

    flow = reroute(Flow(pairs, km, start, stored, spare), curve)
    left = supply + np.bincount(pairs[:, 1], flow, 25) - np.bincount(pairs[:, 0], flow, 25)
    assert ((left > -1e-8) & (left < stored + spare + 1e-8)).all()
    assert curve.cost(flow) @ km < 0.6 * curve.cost(start) @ km


@pytest.mark.slow
def test_an_earlier_run_gets_its_estimate_from_an_upgrade(db, tmp_path, cli):
    done = cli("run", write_study(tmp_path, CLUSTERED, sources=PAIR), "--json")
    [printed] = json.loads(done.stdout)
    assert "Warning: Scenario base: Clustering leaves pipes unpriced" in done.stderr
    db.execute("alter table result.unpriced disable trigger user; delete from result.unpriced")
    earlier = infraccs.get_run(printed["run_id"])
    assert earlier.unpriced_km is None
    assert "infraccs db upgrade" in caveats_of(db, earlier)[0]
    assert cli("db", "upgrade").returncode == 0
    assert infraccs.get_run(earlier.run_id).unpriced_km == approx(printed["unpriced_km"]) == approx(HALF_KM, rel=0.01)
