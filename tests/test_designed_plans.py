"""Studies with hydraulics, from the files to the views."""

import numpy as np
import pytest
from pytest import approx

import infraccs
from infraccs import pipeline
from infraccs.database.backup.archive import Archive
from infraccs.database.backup.dump import back_up
from infraccs.database.backup.restore import restore
from infraccs.database.connection import open_connection
from infraccs.results.caveats import caveats_of
from infraccs.results.queries import statement_for
from infraccs.settings.study import read_study
from infraccs.settings.transport import USUAL_DIAMETERS_IN
from tests.servers import views
from tests.studies import KM_PER_DEGREE, PLAIN, write_elevation, write_hilly_study, write_study

pytestmark = pytest.mark.slow

REAL = {"hydraulics.enabled": True, "candidates.junctions": False} | PLAIN
# 6 Mt/y go from the coast to a store 4° out at sea. The curves are made for a far shorter way.
FAR_OUT = {"region.bounds": [-1, -1.5, 11, 1.5], "years": [2030], "capture.total_mtpa": 6, "hydraulics.sea_haul_km": 20}
COAST = {"sources": "id,emissions_mtpa,lon,lat\nworks,6,5.5,0\n", "sinks": "id,capacity_mt,lon,lat\nfar,900,10,0\n"}
PORT = "id,emissions_mtpa,lon,lat\nworks,6,5.99,0\n"


def plan(folder, settings=None, **tables):
    [run] = infraccs.run(write_study(folder, REAL | (settings or {}), **tables))
    return run


def assert_costs_agree(run):
    by_curves = run.table("costs").query("item == 'new pipes'").in_objective.sum()
    assert run.designed_cost == approx(run.objective - by_curves + run.table("designed_costs").in_designed_cost.sum())


@pytest.fixture(scope="module")
def hilly_database(new_database, tmp_path_factory):
    with new_database() as url, pytest.MonkeyPatch.context() as patch:
        patch.setenv("INFRACCS_DATABASE_URL", url)
        [run] = infraccs.run(write_hilly_study(tmp_path_factory.mktemp("hilly"), {"pipelines.operating_share": 0.02}))
        patch.undo()
        yield url, run


@pytest.fixture
def hilly(hilly_database, monkeypatch):
    url, run = hilly_database
    monkeypatch.setenv("INFRACCS_DATABASE_URL", url)
    return run


def test_the_costs_add_up(hilly):
    assert_costs_agree(hilly)
    costs = hilly.table("designed_costs").groupby("item").sum()
    assert costs.investment["pipes"] == approx(hilly.table("builds").designed_investment.sum())
    pumps = hilly.table("pumps")
    assert costs.running_cost["energy"] == approx(pumps.power_mw.sum() * 8760 * 0.85 * 100 / 1e6)
    assert costs.investment["pumps"] > 0


def test_the_views_of_pressure_agree(hilly):
    at_node = hilly.table("pressures").set_index(["node_id", "year"]).pressure_bar
    flows = hilly.table("flows").query("flow_mtpa != 0").merge(hilly.table("pipe_pressures"), how="outer")
    profiles = hilly.table("pressure_profiles").sort_values("position").groupby(["pipe_id", "year"])
    shares = hilly.table("pipe_shares").groupby(["pipe_id", "year"]).carried_mtpa.sum()
    assert len(flows) == len(profiles) == 6
    for row in flows.itertuples():
        start, end = (row.from_node, row.to_node)[:: int(np.sign(row.flow_mtpa))]
        points = profiles.get_group((row.pipe_id, row.year))
        bar = points.pressure_bar.to_numpy()
        assert (row.inlet_bar, row.outlet_bar) == approx((at_node[start, row.year], at_node[end, row.year]))
        assert (row.inlet_bar, row.outlet_bar, row.min_bar, row.max_bar) == (bar[0], bar[-1], bar.min(), bar.max())
        assert 85 <= row.min_bar < row.max_bar <= 150
        assert row.velocity_m_s <= 2
        assert points.km.max() == approx(row.length_km)
        assert shares[row.pipe_id, row.year] == approx(abs(row.flow_mtpa))
    steps = profiles.apply(lambda points: points.groupby("km").pressure_bar.diff(), include_groups=False)
    assert steps.clip(lower=0).sum() == approx(hilly.table("pumps").lift_bar.sum())
    assert -steps.clip(upper=0).sum() == approx(hilly.table("valves").drop_bar.sum(), abs=0.05)


def test_pipes_are_on_sale_and_pumps_stand_on_their_routes_on_land(hilly):
    builds = hilly.table("builds")
    assert builds.commercial_diameter_in.isin(USUAL_DIAMETERS_IN).all()
    wide = builds.query("commercial_diameter_in > 12")
    assert list(wide.diameter_m + wide.wall_mm / 500) == approx(list(wide.commercial_diameter_in * 0.0254))
    off = "select max(ST_Distance(p.geom, c.geom)) from report.pumps p join report.candidates c using (run_id, pipe_id)"
    assert infraccs.query(off)[0]["max"] < 1e-3
    pumps = hilly.table("pumps")
    assert (pumps.latitude.abs() < 1).all()
    assert pumps.longitude.between(2.4, 3.51).any()  # on the way up to the store


def test_routes_into_the_abyss_are_closed(hilly):
    closed = hilly.table("restricted_routes").merge(hilly.table("candidates"))
    assert len(closed) > 0
    assert set(zip(closed.max_mtpa, closed.reason, strict=True)) == {(0, "too deep")}
    assert not set(closed.pipe_id) & set(hilly.table("builds").pipe_id)


def test_a_backup_brings_the_design_back(hilly_database, new_database, tmp_path):
    url, _ = hilly_database
    back_up(url, tmp_path / "saved.dump")
    with open_connection(url) as source, new_database(empty=True) as other, open_connection(other) as target:
        restore(target, Archive(tmp_path / "saved.dump"))
        before = views(source)
        after = views(target)
    for name in ("builds", "pressures", "pressure_profiles", "pipe_shares", "pumps", "valves", "restricted_routes"):
        assert after[name] == before[name] != []


def test_a_store_that_is_too_deep_leaves_no_plan(url, tmp_path):
    study = write_hilly_study(tmp_path)
    (tmp_path / "sinks.csv").write_text("id,name,capacity_mt,lon,lat\nabyss,Abyss,914,1.5,2.5\n")
    with pytest.raises(infraccs.InfeasibleError, match=r"deeper than 2,\d+ m.*hydraulics\.max_sea_bar.*Abyss"):
        infraccs.run(study)
    assert not infraccs.query("select run_id from report.runs")
    [run] = infraccs.run(study, overrides={"hydraulics.max_sea_bar": 450})
    assert run.table("builds").rating_bar.max() > 340  # 85 bar, and about 2,700 m of CO₂


def test_an_unworkable_plan_is_changed_and_only_the_new_one_stored(db, tmp_path, caplog):
    run = plan(tmp_path, FAR_OUT | {"pipelines.diameters_in": [8, 16]}, **COAST)
    [held] = run.table("restricted_routes").itertuples()
    assert (held.max_mtpa, held.reason) == (approx(0.7 * 6), "pressure")
    assert list(run.table("builds").commercial_diameter_in) == [16, 16]
    assert len(infraccs.query("select run_id from report.runs")) == 1
    assert "report.restricted_routes" in caplog.text
    assert_costs_agree(run)


def test_a_design_far_from_the_curves_names_the_plans_own_hauls(db, tmp_path):
    wrong = plan(tmp_path, FAR_OUT, **COAST)
    [caveat] = caveats_of(db, wrong)
    assert f"costs {wrong.designed_cost / wrong.objective - 1:.0%} more" in caveat
    assert f"hydraulics.haul_km = {4.5 * KM_PER_DEGREE:.0f} and hydraulics.sea_haul_km = 44" in caveat
    right = plan(tmp_path, FAR_OUT | {"hydraulics.sea_haul_km": 445}, **COAST)
    assert right.designed_cost == approx(right.objective, rel=0.05)
    assert not caveats_of(db, right)


def test_a_flow_above_the_largest_pipe_takes_parallel_lines_each_paid_for(url, tmp_path):
    run = plan(tmp_path, {"pipelines.diameters_in": [6, 10], "years": [2030], "capture.total_mtpa": 12})
    last = run.table("flows").query("carried_mtpa > 11.9").pipe_id.item()
    builds = run.table("builds").query(f"pipe_id == '{last}'")
    assert len(builds) >= 3
    assert (builds.designed_investment > 0.3 * KM_PER_DEGREE).all()
    assert run.table("pipe_pressures").velocity_m_s.max() <= 6


def test_an_existing_pipeline_gets_pressures_and_no_size(url, tmp_path):
    run = plan(tmp_path, {"pipelines.existing": [{"points": [[2.5, 0], [3.5, 0]], "capacity_mtpa": 20}]})
    reused = run.table("builds").query("mode == 'reused'")
    assert reused[["wall_mm", "commercial_diameter_in"]].isna().all(axis=None)
    assert list(reused.designed_investment) == [0]
    assert len(run.table("pipe_pressures").merge(reused[["pipe_id"]])) == 2
    assert_costs_agree(run)


def test_ships_have_no_pressure_and_the_pipe_to_their_port_has(url, tmp_path):
    ships = {"ships.ports": [{"name": "Port", "longitude": 5.9, "latitude": 0}], "ships.cost_scale": 0.01}
    run = plan(tmp_path, FAR_OUT | ships | {"hydraulics.arrival_bar": 120, "hydraulics.inlet_bar": 100}, **COAST)
    assert "ship" in set(run.table("flows")["mode"])
    [piped] = run.table("pipe_pressures").itertuples()
    assert (piped.inlet_bar, piped.outlet_bar) == approx((100, 120), abs=0.05)
    assert_costs_agree(run)


def test_a_plan_by_ship_alone_is_designed_at_its_objective(db, tmp_path):
    run = plan(tmp_path, FAR_OUT | {"ships.enabled": True, "ships.cost_scale": 0.01}, **COAST | {"sources": PORT})
    assert run.designed_cost == approx(run.objective)
    assert run.table("pressures").empty
    assert not caveats_of(db, run)


def test_a_files_own_line_is_designed_over_its_ground_and_priced_by_its_length(db, tmp_path):
    own = 'name,wkt\nline,"LINESTRING(5.5 0, 10 0)"\n'
    study = write_study(
        tmp_path, REAL | FAR_OUT | {"candidates.file": "own.csv", "hydraulics.sea_haul_km": None}, own=own, **COAST
    )
    write_elevation(tmp_path, np.tile(np.where(np.arange(40) > 26, -400, 10), (40, 1)))
    [run] = infraccs.run(study)
    assert run.table("pressure_profiles").height_m.min() == approx(-400)
    [price] = db.execute("select * from stage.prices where min_mtpa < 6 and max_mtpa >= 6")
    on_land = price.fixed_cost_per_km + 6 * price.capacity_cost_per_km
    at_sea = price.sea_fixed_cost_per_km + 6 * price.sea_capacity_cost_per_km
    assert run.table("builds").investment.sum() == approx(KM_PER_DEGREE * (0.5 * on_land + 4 * at_sea), rel=0.005)


def test_only_the_problem_is_rebuilt_and_only_a_key_in_use_makes_a_run_stale(db, tmp_path):
    def stale(settings):
        pipeline.load(db, read_study(write_study(tmp_path, REAL | settings), (), None))
        return [row.reason for row in db.execute(statement_for("stale"))]

    assert plan(tmp_path, {"hydraulics.enabled": None}).designed_cost is None
    assert not stale({"hydraulics.enabled": False, "hydraulics.max_bar": 150})
    assert stale({})
    assert list(plan(tmp_path).table("stages").query("not reused").stage) == ["problem"]
    assert not stale({})
    assert "hydraulics.min_velocity_m_s" in stale({"hydraulics.min_velocity_m_s": 1})[0]


def test_a_sweep_designs_each_point(url, tmp_path):
    infraccs.sweep(write_hilly_study(tmp_path), {"hydraulics.electricity_per_mwh": [50, 200]})
    cheap, dear = infraccs.query("select designed_cost from report.runs order by run_id")
    assert cheap["designed_cost"] < dear["designed_cost"]


def test_a_problem_in_memory_has_the_curves_and_no_diameters(url, tmp_path):
    study = write_study(tmp_path, REAL)
    solution = infraccs.problem(study).solve()
    assert solution.objective == approx(infraccs.run(study)[0].objective)
    assert solution.table("builds")[["diameter_m", "commercial_diameter_in"]].isna().all(axis=None)
    assert solution.table("flows").commercial_diameter_in.isna().all()


def test_what_clustering_leaves_out_at_sea_has_the_seas_prices(url, tmp_path):
    sinks = "id,capacity_mt,injectivity_mtpa,lon,lat\nnorth,900,3,10,0.4\nsouth,900,3,10,-0.4\n"
    keys = FAR_OUT | {"clustering.max_rms_km": 100}
    short, long = (
        plan(tmp_path, keys | {"hydraulics.sea_haul_km": km}, **COAST | {"sinks": sinks}) for km in (100, 900)
    )
    assert short.unpriced_investment > 0
    assert long.unpriced_investment > 1.03 * short.unpriced_investment
