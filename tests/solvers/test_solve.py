"""Methods, solvers, workers, warm starts, Ctrl-C and MPS."""

import json
import signal
import subprocess
import sys

import highspy
import psutil
import pyscipopt
import pytest

import infraccs
from benchmarks.networks import Region, make_network
from infraccs.settings.schema import Solver
from infraccs.solvers.solve import solve
from tests.networks import brute_force, network, random_network, sink, source
from tests.studies import write_study


def write(path, region):
    path.write_text(json.dumps(make_network(region)), encoding="utf-8")
    return path


@pytest.mark.parametrize("method", ["fast", "plain"])
@pytest.mark.parametrize("name", ["highs", "scip", "SCIPY"])
@pytest.mark.slow
def test_each_method_and_solver_proves_the_optimum(method, name):
    for seed in (2, 3, 4):
        net = random_network(seed, nodes=12, extra_pipes=10)
        expected = solve(net, Solver(gap=0, method="plain")).objective
        solution = solve(net, Solver(gap=0, method=method, name=name))
        assert (solution.objective, solution.bound) == pytest.approx((expected, expected), rel=1e-5)


def test_another_solver_that_runs_out_of_time_still_leaves_a_plan_and_a_true_gap(url, tmp_path):
    path = write(tmp_path / "net.json", Region(60, 1500))
    good = infraccs.solve(path, time_limit_s=30, gap=0.1)
    run = infraccs.solve(path, time_limit_s=3, gap=0, overrides={"solver.name": "SCIP", "solver.method": "plain"})
    assert run.status == "time_limit"
    assert run.bound <= good.objective and good.bound <= run.objective


def test_an_unknown_solver_is_refused_with_the_known_ones():
    with pytest.raises(infraccs.InputError, match=r"solver\.name.*'CLARABEL'.*HIGHS"):
        solve(random_network(3), Solver(name="clarabel"))


@pytest.mark.parametrize("threads", [1, 3])
def test_any_number_of_threads_gives_the_optimum(threads):
    net = random_network(3, nodes=4, extra_pipes=1, steps=2)
    assert solve(net, Solver(gap=0, threads=threads)).objective == pytest.approx(brute_force(net))


@pytest.mark.parametrize(("mass", "money"), [(1e-8, 1), (1, 1e-9), (1e3, 1e9)])
def test_the_units_do_not_matter(mass, money):
    nodes = {"a": source([10 * mass, 30 * mass]), "s": sink(1e3 * mass, 1e6 * mass)}
    net = network([2030, 2040], nodes, [("a", "s", 100)], 0.1, fixed=money, per_mtpa=0.1 * money / mass)
    solution = solve(net, Solver(gap=0))
    assert (solution.objective / money, solution.status) == (pytest.approx(200 + 300 / 1.1**10), "optimal")


def test_a_previous_plan_that_no_longer_fits_is_only_a_hint():
    net = network([2030], {"a": source(5), "near": sink(), "far": sink()}, [("a", "near", 10), ("a", "far", 100)])
    previous = {"built": solve(net, Solver()).plan["built"]}
    closed = net.changed(nodes={"capacity_mt": net.nodes.capacity_mt * [1, 0, 1]})
    assert solve(closed, Solver(), previous).objective == pytest.approx(150)


def test_a_new_version_starts_from_the_last_even_under_other_ids(url, tmp_path):
    path = write(tmp_path / "net.json", Region(60, 1500))
    first = infraccs.solve(path, time_limit_s=30, gap=0.1)
    content = json.loads(path.read_text(encoding="utf-8"))
    content["pipes"] = [p | {"id": f"new {p['id']}", "from": p["to"], "to": p["from"]} for p in content["pipes"][::-1]]
    path.write_text(json.dumps(content), encoding="utf-8")
    assert infraccs.solve(path, time_limit_s=1e-3).objective <= first.objective * (1 + 1e-9)
    assert infraccs.solve(path, time_limit_s=1e-3, overrides={"solver.warm_start": False}).objective > first.objective

    steps = infraccs.query("select * from report.progress where run_id = %s order by position", [first.run_id])
    costs, bounds, seconds = ([step[key] for step in steps] for key in ("objective", "bound", "seconds"))
    assert costs == sorted(costs, reverse=True) and bounds == sorted(bounds) and seconds == sorted(seconds)
    assert (costs[-1], bounds[-1], steps[-1]["gap"]) == (first.objective, first.bound, first.gap)
    assert costs[0] > costs[-1] and bounds[0] < bounds[-1]


@pytest.fixture
def solving(url, tmp_path):
    """A command in mid-solve, with a plan and a bound, and its workers."""
    path = write(tmp_path / "net.json", Region(120, 1500, room=1.1))
    options = ["--out", tmp_path / "plan.json", "--gap", "0", "--time-limit", "300", "--set", "solver.threads=2"]
    command = [sys.executable, "-m", "infraccs", "solve", path, *options]
    with psutil.Popen(command, stderr=subprocess.PIPE, stdout=subprocess.DEVNULL, encoding="utf-8") as process:
        try:
            assert any("solving: cost" in line and "% or" in line for line in process.stderr)
            yield process, [child for child in process.children() if "workers" in child.cmdline()[-1]]
        finally:
            if process.poll() is None:
                process.kill()


def have_ended(workers):
    _, left = psutil.wait_procs(workers, timeout=60)
    return len(workers) == 2 and all(worker.status() == psutil.STATUS_ZOMBIE for worker in left)


def test_ctrl_c_stores_the_best_plan_running_max(solving, tmp_path):
    process, workers = solving
    process.send_signal(signal.SIGINT)
    assert "Interrupted" in process.stderr.read()
    assert process.wait() == 1
    [run], plan = infraccs.query("runs"), json.loads((tmp_path / "plan.json").read_text(encoding="utf-8"))
    assert run["status"] == plan["status"] == "interrupted"
    assert 0 < plan["bound"] < plan["objective"] == run["objective"]
    assert have_ended(workers)


def test_workers_end_with_a_command_that_is_killed(solving):
    process, workers = solving
    process.kill()
    assert have_ended(workers)
    assert infraccs.query("runs") == []


def test_a_worker_that_dies_is_reported_and_its_plan_is_kept(solving):
    process, workers = solving
    workers[0].kill()
    assert "Its process ended with code -9" in process.stderr.read()
    assert process.wait() == 1
    assert [run["status"] for run in infraccs.query("runs")] == ["interrupted"]


def test_another_solver_reads_the_mps_file_to_the_same_optimum(url, cli, tmp_path):
    path, out = write(tmp_path / "net.json", Region(8, 500, years=(2030, 2040))), tmp_path / "model.mps"
    path.write_text(
        path.read_text(encoding="utf-8").replace('"id": 0, "from"', '"id": "a b", "from"'), encoding="utf-8"
    )
    assert cli("mps", path, "--out", out).returncode == 0
    assert infraccs.query("runs") == []
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(str(out))
    scip.optimize()
    assert scip.getObjVal() == pytest.approx(infraccs.solve(path, gap=0).objective, rel=1e-5)
    [row] = (row for row in scip.getConss(transformed=False) if row.name == "capacity_needs_a_pipe(a%20b,2040)")
    assert set(scip.getValsLinear(row)) == {"added(a%20b,2040)", "built(a%20b,2040)"}


def test_a_study_is_written_as_mps(url, tmp_path):
    study = write_study(tmp_path)
    infraccs.write_mps(study, tmp_path / "model.mps")
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", 1)  # HiGHS allows one thread count in a process
    highs.readModel(str(tmp_path / "model.mps"))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(infraccs.run(study)[0].objective, rel=1e-4)
    with pytest.raises(infraccs.InputError, match=r"ends in \.mps"):
        infraccs.write_mps(study, tmp_path / "model.lp")
