"""`candidates.refine`, on flat made-up land near the equator, against the geometry of straight lines."""

import json
from dataclasses import replace

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from pyproj import Geod
from scipy.optimize import minimize

import infraccs
from infraccs import pipeline, refining
from infraccs.candidates.refinement.weights import Weights
from infraccs.database.connection import connect
from infraccs.engineering.network.design import UnworkableError
from infraccs.optimise import buildable
from infraccs.solvers import solve
from infraccs.solvers.coordinator import NoPlanInTime
from tests.database.test_outages import after_the_solve, cut_the_others  # noqa: F401
from tests.studies import PLAIN, load, write_study

pytestmark = pytest.mark.slow

WGS84 = Geod(ellps="WGS84")
KEYS = PLAIN | {"years": [2030], "capture.total_mtpa": None, "capture.by_site": "capture.csv"}
KEYS |= {"candidates.junctions": False, "candidates.refine": True, "terrain.cell_km": 10}
# Sites are name: (longitude, latitude, Mt/y). The idle plants keep `a` and the sink from being neighbours.
BEND = {"a": (0.2, 0, 2), "idle": (1, 0.2, 0), "far": (1, -0.6, 0)}
FORK = {"a": (0.2, 0.5, 30), "b": (0.2, -0.5, 1)}
SINK = (1.8, 0)


def km(start, end):
    return WGS84.inv(*start[:2], *end[:2])[2] / 1000


def per_km(mtpa):
    return 0.533 + 0.019 * mtpa


def study(folder, sites, keys=None, sink=SINK):
    keys = KEYS | (keys or {})
    sources = "".join(f"{name},50,{x},{y}\n" for name, (x, y, _) in sites.items())
    capture = "".join(f"{name},{year},{site[2]}\n" for name, site in sites.items() for year in keys["years"])
    return write_study(
        folder,
        keys,
        sources=f"id,emissions_mtpa,longitude,latitude\n{sources}",
        sinks=f"id,kind,capacity_mt,longitude,latitude\ns,aquifer,90000,{sink[0]},{sink[1]}\n",
        capture=f"id,year,mtpa\n{capture}",
    )


def run(*arguments, **keys):
    [found] = infraccs.run(study(*arguments, **keys))
    return found


def ends_of(found, view="candidates"):
    nodes = found.table("nodes").set_index("node_id")["name"].fillna("+")
    table = found.table(view)
    return sorted("-".join(sorted(pair)) for pair in zip(nodes[table.from_node], nodes[table.to_node], strict=True))


BENT_COST = per_km(2) * (km(BEND["a"], BEND["idle"]) + km(BEND["idle"], SINK))
DIRECT_COST = per_km(2) * km(BEND["a"], SINK)


def test_a_route_does_not_bend_to_a_plant_that_captures_nothing(db, tmp_path):
    plain = run(tmp_path, BEND, {"candidates.refine": None})
    refined = run(tmp_path, BEND)
    assert (plain.objective, refined.objective) == pytest.approx((BENT_COST, DIRECT_COST), rel=1e-3)
    assert (refined.status, refined.bound) == ("optimal", pytest.approx(refined.objective))
    assert ends_of(refined) == sorted([*ends_of(plain), "a-s"])
    old, new = (
        found.table("candidates").drop(columns=["fid", "run_id"]).set_index("pipe_id") for found in (plain, refined)
    )
    assert new.loc[old.index].equals(old)
    assert refined.table("candidate_terrain").length_km.sum() == pytest.approx(new.length_km.sum())
    # The first solve's bound was above the final cost.
    progress = refined.table("progress")
    assert progress.bound.max() <= refined.objective
    assert progress.seconds.is_monotonic_increasing
    assert progress.objective.iloc[[0, -1]].tolist() == pytest.approx([plain.objective, refined.objective])
    stages = refined.table("stages")
    assert stages.stage[~stages.reused].tolist() == ["candidates", "problem"]


@pytest.mark.parametrize("method", ["plain", "fast"])
def test_a_branching_point_is_weighted_by_the_pipes_costs(url, tmp_path, method):
    arms = [(FORK["a"], 30), (FORK["b"], 1), (SINK, 31)]
    best = minimize(lambda point: sum(per_km(q) * km(end, point) for end, q in arms), [1, 0], method="Nelder-Mead")
    found = run(tmp_path, FORK, {"solver.method": method})
    assert found.objective == pytest.approx(best.fun, rel=1e-3)
    [junction] = found.table("nodes").query("kind == 'junction'").itertuples()
    assert km((junction.longitude, junction.latitude), best.x) < 2
    assert (junction.node_id, junction.country, junction.offshore) == ("j1", "AT", False)


@pytest.mark.parametrize("total_mtpa", [[0, 6], [2, 3], [0.5, 19], [40, 40]])
def test_a_weight_is_what_the_solver_pays_for_a_km(db, tmp_path, total_mtpa):
    """Where it does not lay pipes of different sizes side by side in one year."""
    keys = {"years": [2030, 2050], "capture.by_site": None, "capture.total_mtpa": total_mtpa}
    keys |= {"pipelines.cost_curve": [[0, 0.45], [10, 1.2], [20, 1.5]], "pipelines.max_capacity_mtpa": 20}
    scenario = load(db, study(tmp_path, {"a": BEND["a"]}, keys | {"pipelines.operating_share": 0.02}))
    problem = pipeline.feasible_problem(db, pipeline.prepare(db, scenario))
    paid = solve.solve(problem, scenario.settings.solver).objective
    assert Weights(problem, 0)(np.array(total_mtpa, dtype=float)) * problem.links.effective_km[0] == pytest.approx(paid)


def test_a_branch_joins_a_trunk_midway(url, tmp_path):
    sites = {"a": (0.1, 0, 40), "b": (0.9, 0.3, 0.1)}
    found = run(tmp_path, sites)
    assert ends_of(found, "builds") == ["+-a", "+-b", "+-s"]
    assert found.objective < per_km(40.1) * km(sites["a"], SINK) + per_km(0.1) * km(sites["b"], (0.9, 0))


def test_new_routes_go_round_a_barrier(url, tmp_path):
    wall = shapely.box(0.9, -0.9, 1.1, 0.1)
    (tmp_path / "wall.json").write_text(json.dumps(wall.__geo_interface__))
    sites = {"a": (0.2, 0, 2), "idle": (1, 0.5, 0), "far": (1.2, -0.3, 0), "near": (0.8, -0.3, 0)}
    found = run(tmp_path, sites, {"terrain.layers": [{"file": "wall.json", "barred": True}]})
    assert ends_of(found, "builds") == ["a-s"]
    assert not found.table("candidates").intersects(wall).any()
    round_it = km(sites["a"], (0.9, 0.1)) + km((0.9, 0.1), (1.1, 0.1)) + km((1.1, 0.1), SINK)
    assert found.objective == pytest.approx(per_km(2) * round_it, rel=0.01)


@pytest.mark.parametrize("rule", [{"forbid": True}, {"first_year": 2050}])
def test_no_new_route_or_junction_gets_round_a_rule(url, tmp_path, rule):
    found = run(tmp_path, BEND, {"candidates.routes": [{"from": "a", "to": "s", **rule}]})
    assert found.objective == pytest.approx(BENT_COST, rel=1e-3)
    found = run(tmp_path, FORK, {"candidates.routes": [{"from": "a", "to": "b", **rule}]})
    assert ends_of(found, "builds") == ["a-s", "b-s"]


def test_a_forced_route_stays(url, tmp_path):
    found = run(tmp_path, BEND, {"candidates.routes": [{"from": "a", "to": "idle", "force": True}]})
    assert ends_of(found, "builds") == ["a-idle", "idle-s"]


@pytest.mark.parametrize(("opens", "crosses"), [(2030, True), (2040, False)])
def test_a_direct_route_keeps_at_home_while_borders_are_closed(url, tmp_path, opens, crosses):
    sites = {"a": (0.2, 0, 2), "idle": (1, 0.6, 0), "far": (1, -0.9, 0)}
    path = study(tmp_path, sites, {"pipelines.cross_border_from": opens})
    borders = json.loads((tmp_path / "borders.geojson").read_text())
    enclave = shapely.box(0.9, -0.7, 1.1, 0.2)
    borders["features"][0]["geometry"] = (shapely.box(0, -1, 2, 1) - enclave).__geo_interface__
    borders["features"][1]["geometry"] = enclave.__geo_interface__
    (tmp_path / "borders.geojson").write_text(json.dumps(borders))
    [found] = infraccs.run(path)
    assert ends_of(found, "builds") == ["a-s"]
    assert found.table("builds").cross_border.tolist() == [crosses]


def test_the_whole_chain_with_ships_limits_and_an_existing_pipeline(url, tmp_path):
    keys = {"years": [2030, 2040], "capture.by_site": None, "capture.target_mtpa": [10, 70], "ships.enabled": True}
    keys |= {"candidates.junctions": True, "capture.shortfall_cost_per_t": 500, "storage.capital_cost": 10}
    keys |= {
        "pipelines.cost_curve": [[0, 0.45], [10, 1.2], [50, 2.4]],
        "limits": [{"of": "pipeline_km", "at_most": 900}],
    }
    keys |= {"pipelines.existing": [{"points": [[1.8, 0], [3, 0]], "capacity_mtpa": 100}], "solver.gap": 0.001}
    plain = run(tmp_path, FORK | {"c": (1, 0.9, 0)}, keys | {"candidates.refine": None}, sink=(3, 0))
    refined = run(tmp_path, FORK | {"c": (1, 0.9, 0)}, keys, sink=(3, 0))
    assert refined.objective < plain.objective
    assert "reused" in set(refined.table("builds")["mode"])


def test_a_refined_plan_is_designed_and_one_that_cannot_be_gives_way_to_the_first(url, tmp_path, monkeypatch):
    keys = {"hydraulics.enabled": True}
    found = run(tmp_path, BEND, keys)
    assert ends_of(found, "builds") == ["a-s"]
    assert found.table("pipe_pressures").pipe_id.tolist() == found.table("lines").pipe_ids.tolist()
    assert found.table("lines").designed_investment.tolist() == found.table("builds").designed_investment.tolist()

    layouts = []

    def only_the_first(layout, real=buildable.design_network):
        layouts.append(layout)
        if len(layouts) > 1:
            raise UnworkableError(range(len(layout.routes)))
        return real(layout)

    monkeypatch.setattr(buildable, "design_network", only_the_first)
    found = run(tmp_path, BEND, keys)
    assert ends_of(found, "builds") == ["a-idle", "idle-s"]
    assert "a-s" not in ends_of(found)


def test_a_plan_that_suggests_nothing_is_stored_as_it_is(url, tmp_path):
    found = run(tmp_path, {"a": BEND["a"]})
    assert (found.status, ends_of(found)) == ("optimal", ["a-s"])
    assert run(tmp_path, BEND | {"a": (0.2, 0, 0)}).objective == 0


def test_a_second_solve_without_time_is_no_dearer_than_the_first(url, tmp_path, monkeypatch):
    """Even if it is given a start that is no plan."""
    monkeypatch.setattr(refining, "cheapest_years", lambda problem, flows, prices: 0 * flows)
    monkeypatch.setattr(refining, "_after", lambda solver, seconds: solve.with_time(solver, 1e-3))
    plain = run(tmp_path, FORK, {"candidates.refine": None})
    assert run(tmp_path, FORK).objective <= plain.objective * (1 + 1e-9)


def test_the_solves_share_the_time_limit_and_one_without_a_plan_leaves_the_rest(url, tmp_path, monkeypatch, caplog):
    limits = []

    def timed(problem, solver, *others, real=solve.solve):
        limits.append(solver.time_limit_s)
        if len(limits) == 3:
            raise NoPlanInTime
        return replace(real(problem, solver, *others), seconds=10)

    monkeypatch.setattr(solve, "solve", timed)
    assert run(tmp_path, BEND, {"solver.time_limit_s": 100}).solve_seconds == 20
    assert run(tmp_path, BEND, {"solver.time_limit_s": 100}).objective == pytest.approx(BENT_COST, rel=1e-3)
    assert limits == [40, 90, 40, 60]
    assert "candidates are not refined" in caplog.text


def test_ctrl_c_while_refining_keeps_the_first_plan_but_not_for_a_worker(db, tmp_path, monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr("infraccs.candidates.refinement.build.write_routes", interrupt)
    with pytest.raises(KeyboardInterrupt):
        run(tmp_path, BEND)
    with pytest.raises(KeyboardInterrupt), connect() as worker:
        pipeline.run_loaded(worker, "tiny", "base")
    stored = db.execute("select status, objective from report.runs").fetchall()
    assert stored == [("interrupted", pytest.approx(BENT_COST, rel=1e-3))]
    assert db.execute("select from stage.outputs where stage = 'candidates'").rowcount == 1


def test_the_connection_may_be_lost_in_either_solve(db, tmp_path, after_the_solve):  # noqa: F811
    after_the_solve += [lambda: cut_the_others(db)] * 2
    assert run(tmp_path, BEND).objective == pytest.approx(DIRECT_COST, rel=1e-3)


def test_staleness_workers_and_pruning(db, url, tmp_path):
    def in_worker():
        with connect() as worker:
            return pipeline.run_loaded(worker, "tiny", "base")

    def reason():
        return db.execute("select reason from report.scenarios").fetchone().reason

    run(tmp_path, BEND, {"candidates.refine": None})
    with connect() as loader:
        load(loader, study(tmp_path, BEND))
    assert reason() == "Changed: setting candidates.refine."
    assert in_worker().objective == pytest.approx(DIRECT_COST, rel=1e-3)
    assert reason() is None
    db.execute("select pg_advisory_lock(hashtextextended('infraccs outputs', 0))")  # until the others have gone
    assert db.execute("select result.prune('{1}')").rowcount == 1
    db.execute("select pg_advisory_unlock_all()")
    built = db.execute("select stage from report.stages where run_id = %s and not reused", [in_worker().run_id])
    assert built.fetchall() == [("problem",)]  # the first one, which no run refers to


def test_a_file_of_candidates_cannot_be_refined(url, tmp_path):
    with pytest.raises(infraccs.InputError, match="remove refine"):
        run(tmp_path, BEND, {"candidates.file": "routes.json"})


@settings(max_examples=3)
@given(st.integers(0, 10**6))
def test_the_redrawn_plan_is_a_plan_and_no_dearer(new_database, tmp_path_factory, seed):
    """Its flows balance at every node as the first plan's do, and cost no more at these prices."""
    random = np.random.default_rng(seed)
    sites = {f"a{k}": (*random.uniform((0.1, -0.9), (3.9, 0.9)), k % 3 * random.uniform(0, 9)) for k in range(14)}
    with new_database() as url, connect(url) as db:
        scenario = load(db, study(tmp_path_factory.mktemp("random"), sites, {"solver.gap": 0.1}))
        origin = pipeline.prepare(db, scenario)
        problem = pipeline.feasible_problem(db, origin)
        first = solve.solve(problem, scenario.settings.solver)
        second, flows = refining._refined(db, refining.Solved(origin, None, problem, first), False)
    larger = second.problem
    assert larger.incidence @ flows == pytest.approx(larger.incidence @ second.solution.plan.flow_mtpa, abs=1e-6)
    assert larger.links.effective_km @ np.where(flows, per_km(np.abs(flows)), 0) < first.objective
