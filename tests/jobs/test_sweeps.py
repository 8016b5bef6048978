"""Sweeps and their views, on the study that tests/sweeps.py works out."""

import json

import pytest
from pytest import approx

from infraccs import pipeline
from infraccs.database.connection import open_connection
from infraccs.errors import InfeasibleError, InfraCCSError, InputError
from infraccs.jobs import sweeps
from infraccs.jobs.freshness import Failures, recompute
from infraccs.results.choice import choose_runs
from infraccs.results.queries import statement_for
from infraccs.settings.study import read_study
from tests.studies import KM_PER_DEGREE as KM
from tests.sweeps import LARGE, SMALL, plan, sweep, write_sweep_study

GRID = "capture.scale=1,2", "pipelines.cost_scale=1,1.5", "finance.annuity_years=20,40"


@pytest.fixture(scope="module")
def swept(new_database, tmp_path_factory):
    with new_database() as url, open_connection(url) as db:
        sweep(db, write_sweep_study(tmp_path_factory.mktemp("sweep")), *GRID)
        yield db


@pytest.fixture
def grid(swept):
    """The eight runs of GRID, which a test may alter."""
    with swept.transaction(force_rollback=True):
        swept.execute("set local session_replication_role = replica")
        yield swept


def check(db, query, *expected):
    near = [[approx(x, rel=1e-4, abs=1e-6) if type(x) in (int, float) else x for x in row] for row in expected]
    assert [list(row) for row in db.execute(query)] == near


def test_the_spread_of_cost_and_length(grid):
    counts = "study, scenario, points, solved, failed, within_gap"
    check(grid, f"select {counts} from report.sweeps", ("tiny", "base", 8, 8, 0, False))
    costs = SMALL * KM, (1.5 * SMALL + LARGE) / 2 * KM, 1.5 * LARGE * KM
    check(grid, "select least_cost, median_cost, greatest_cost from report.sweeps", costs)
    check(grid, "select least_km, median_km, greatest_km from report.sweeps", (KM, 1.5 * KM, 2 * KM))
    values = [("capture.scale", "2", 2), ("finance.annuity_years", "20", 20), ("pipelines.cost_scale", "1.5", 1.5)]
    check(grid, "select key, value, number from report.sweep_values where point = 7 order by key", *values)


def test_which_key_matters_most(grid):
    check(
        grid,
        "select rank, key, cost_effect, km_effect, within_gap from report.sweep_effects order by rank",
        (1, "capture.scale", 1.25 * (LARGE - SMALL) * KM, KM, False),
        (2, "pipelines.cost_scale", 0.5 * (LARGE + SMALL) / 2 * KM, 0, False),
        (3, "finance.annuity_years", 0, 0, True),
    )
    check(grid, "select cheapest_at, dearest_at from report.sweep_effects where rank = 2", ("1", "1.5"))


def test_a_sampled_key_is_judged_by_its_low_and_high_values(grid):
    # Points 1 to 4 have the small capture, and odd and even points cost the same.
    grid.execute("update work.sweep_points set varied = jsonb_build_object('a', point, 'b', point % 2 * 10 + point)")
    check(
        grid,
        "select key, cost_effect, within_gap from report.sweep_effects order by rank",
        ("a", 1.25 * (LARGE - SMALL) * KM, False),
        ("b", 0, True),
    )
    check(grid, "select cheapest_at, dearest_at from report.sweep_effects where key = 'a'", ("1 to 4", "5 to 8"))


@pytest.mark.parametrize(
    ("gap", "cheap_points", "keys", "spread"),
    # The costs are as 0.685, 1.028, 1.484 and 2.226; the mean costs as 1 to 1.5 by price, and 1 to 2.17 by capture.
    [(0.3, 2, 1, False), (0.35, 4, 2, False), (0.55, 6, 3, False), (0.7, 8, 3, True)],
)
def test_differences_under_the_gap_are_marked(grid, gap, cheap_points, keys, spread):
    grid.execute("update result.runs set bound = objective * (1 - %s)", [gap])
    check(grid, "select max(point) from report.sweep_runs where within_gap", (cheap_points,))
    check(grid, "select count(*) from report.sweep_effects where within_gap", (keys,))
    check(grid, "select greatest_gap, within_gap from report.sweeps", (gap, spread))


def test_how_often_each_corridor_is_built(grid):
    columns = "least(one_end, other_end), length_km, runs, built_share, no_regret, least_mtpa, greatest_mtpa, longitude"
    check(
        grid,
        f"select {columns} from report.sweep_corridors order by runs desc",
        ("Near", KM, 8, 1, True, 8, 16, 1),
        ("Far", KM, 4, 0.5, False, 6, 6, 2),
    )


def test_the_ready_queries(grid):
    [pipe] = grid.execute(statement_for("no_regret"))
    assert {pipe.one_end, pipe.other_end} == {"Steel", "Near"}
    keys = [row.key for row in grid.execute(statement_for("what_matters"))]
    assert keys == ["capture.scale", "pipelines.cost_scale", "finance.annuity_years"]


def test_a_reader_sees_the_views(grid):
    grid.execute("create role sweep_reader; grant usage on schema report to sweep_reader")
    grid.execute("grant select on all tables in schema report to sweep_reader; set local role sweep_reader")
    counts = {"sweeps": 1, "sweep_runs": 8, "sweep_values": 24, "sweep_effects": 3, "sweep_corridors": 2}
    assert {view: grid.execute(f"table report.{view}").rowcount for view in counts} == counts


def test_a_sweeps_points_stay_out_of_the_dashboards(grid):
    grid.execute("update input.sources set emissions_mtpa = 9")
    check(grid, "select count(*) from report.sweep_runs where is_stale", (8,))
    check(grid, "select study from report.scenarios union select study from report.current_runs")
    assert list(recompute(grid)) == []
    assert [run.run_id for run in choose_runs(grid)] == [1]


def test_recompute_says_so_when_asked_for_a_study_that_has_only_sweeps(grid, caplog):
    assert (list(recompute(grid)), caplog.text) == ([], "")
    assert list(recompute(grid, "tiny")) == []
    assert "Only sweeps of tiny are loaded" in caplog.text


def test_a_sweep_resumes_and_shares_its_points(db, tmp_path):
    study = write_sweep_study(tmp_path)
    planned = plan(study, "capture.scale=1,2")
    first_id = sweeps.load_sweep(db, planned)
    running = sweeps.run_sweep(db, planned, first_id, Failures())
    next(running)
    running.close()
    check(db, "select points, solved from report.sweeps", (2, 1))

    sweep_id, runs, _ = sweep(db, study, "capture.scale=2,1")
    assert (sweep_id, [run.scenario for run in runs]) == (first_id, ["base (capture.scale=2)"])
    sweep_id, runs, _ = sweep(db, study, "capture.scale=0,1,2")
    assert (sweep_id, [run.objective for run in runs]) == (first_id + 1, [0])
    check(db, "select solved, least_km from report.sweeps order by sweep_id", (2, KM), (3, 0))
    check(db, "select count(*) from report.sweep_corridors where no_regret and sweep_id = 2", (0,))


def test_a_point_without_a_plan_counts_for_nothing_until_it_has_one(db, tmp_path):
    study, vary = write_sweep_study(tmp_path), "storage.capacity_scale=0.5,1"
    _, runs, _ = sweep(db, study, vary)
    # At half, Near takes 5 Mt/y, and the other 3 go on to Far.
    assert [run.objective for run in runs] == approx([(SMALL + 0.533 + 0.019 * 3) * KM, SMALL * KM], rel=1e-4)

    db.execute("update input.sinks set capacity_mt = 1 where site_id = 'far'")
    _, runs, failures = sweep(db, study, vary)
    with pytest.raises(InfeasibleError, match=r"^base \(storage.capacity_scale=0.5\): "):
        failures.raise_if_any()
    check(db, "select solved, failed, greatest_km from report.sweeps", (1, 1, KM))

    db.execute("update input.sinks set capacity_mt = 914 where site_id = 'far'")
    assert sweeps.queue_sweep(db, plan(study, vary)) == 1
    check(db, "select solved, failed, greatest_km from report.sweeps", (2, 0, 2 * KM))


def test_costs_under_two_rules_are_compared_only_if_the_study_names_them(db, tmp_path):
    study = write_sweep_study(tmp_path, {"finance.recovery_factor": 0.1, "storage.tail_years": 1})
    for vary in ("storage.cost_per_t=0,1", "storage.cost_per_t=0", "finance.accounting=investment,annuity"):
        assert sweep(db, study, vary)[2] == []
    header, *rows = (tmp_path / "sinks.csv").read_text().split()
    (tmp_path / "dear.csv").write_text("\n".join([f"{header},cost_per_t", *(f"{row},1" for row in rows)]))
    with pytest.raises(InputError, match=r'^base \(sinks.file="sinks.csv"\): .* --set finance.accounting=annuity'):
        sweep(db, study, "sinks.file=sinks.csv,dear.csv")[2].raise_if_any()
    pipe, annuity, stored = SMALL * KM, 0.1 * SMALL * KM / 1.075, 8 / 1.075
    check(
        db,
        "select solved, failed, least_cost, greatest_cost from report.sweeps order by sweep_id",
        (2, 0, annuity, annuity + stored),
        (1, 0, pipe, pipe),
        (2, 0, annuity, pipe),
        (1, 1, annuity + stored, annuity + stored),
    )


def test_a_solver_that_fails_holds_up_no_other_point_or_scenario(db, tmp_path, monkeypatch):
    def solve(db, origin, *args, real=pipeline.solve_and_store, **keys):
        if origin.settings["capture"]["scale"] == 1:
            raise InfraCCSError("The solver failed.")
        return real(db, origin, *args, **keys)

    monkeypatch.setattr(pipeline, "solve_and_store", solve)
    study = write_sweep_study(tmp_path, {"scenarios.a.capture.scale": 1, "scenarios.b.capture.scale": 2})
    _, _, failures = sweep(db, study, "capture.scale=1,2,9")
    check(db, "select solved, failed, least_cost from report.sweeps", (1, 2, LARGE * KM))
    pipeline.load(db, read_study(study))
    for finish in (failures.raise_if_any, lambda: list(recompute(db))):
        with pytest.raises(InfraCCSError, match="The solver failed") as caught:
            finish()
        assert caught.value.exit_code == 1
    check(db, "select scenario from report.scenarios where is_stale", ("a",))


def test_a_bad_value_is_refused_before_anything_runs(tmp_path):
    with pytest.raises(InputError, match=r"capture\.scale \(from vary\)"):
        plan(write_sweep_study(tmp_path), "capture.scale=1,-1")


def test_the_command_samples_here_or_through_a_worker(db, cli, tmp_path):
    study = write_sweep_study(tmp_path, {"scenarios.a.capture.scale": 1, "scenarios.b.capture.scale": 2})
    command = "sweep", study, "--scenario", "b", "--vary", "pipelines.cost_scale=1..2", "--samples", 2, "--seed", 5
    assert "Sweep 1: queued 2 jobs" in cli(*command, "--queue").stdout
    again = cli(*command, "--queue", "--json")
    assert (json.loads(again.stdout), "queued 0 jobs" in again.stderr) == ([], True)
    assert cli("worker", "--until-empty").returncode == 0
    by_price = "select objective / number from report.sweep_runs join report.sweep_values using (sweep_id, point)"
    check(db, by_price, (LARGE * KM,), (LARGE * KM,))

    done = cli(*command)
    assert done.returncode == 0
    assert done.stdout.startswith("\nSweep 1: 2 of 2 points solved.")
    assert "Built in every run: 2 of 2 corridors, 223 km." in done.stdout
