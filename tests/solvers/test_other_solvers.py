"""The plans, bounds and failures of each solver. `scripts/solvers.sh` installs those that are otherwise skipped."""

import json
import time
from functools import cache
from importlib.util import find_spec

import cvxpy as cp
import numpy as np
import pytest

import infraccs
from benchmarks.networks import Region, make_network
from infraccs.settings.schema import Solver
from infraccs.solvers.branching import branch
from infraccs.solvers.compile import compile_problem
from infraccs.solvers.highs import SolverFailure
from infraccs.solvers.interfaces import INTERFACES
from infraccs.solvers.other_solvers import solve_with_cvxpy
from infraccs.solvers.solve import solve
from infraccs.solvers.workers.messages import Goal, Job
from infraccs.solvers.workers.state import WorkerState
from tests.networks import brute_force, network, random_network, sink, source

# The solvers warn of their free licences, and cvxpy of calls that they deprecate.
pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore")]

PACKAGES = {
    "CBC": "cylp",
    "COPT": "coptpy",
    "CPLEX": "cplex",
    "GUROBI": "gurobipy",
    "MOSEK": "mosek",
    "SCIP": "pyscipopt",
    "SCIPY": "scipy",
    "XPRESS": "xpress",
}
REFUSALS = {
    "COPT": "(?i)licen[sc]e|size limit",
    "CPLEX": "Community Edition",
    "GUROBI": "size-limited license",
    "MOSEK": "License cannot be located",
    "XPRESS": "too many rows and columns",
}


def require(name):
    if not find_spec(PACKAGES[name]):
        pytest.skip(f"{PACKAGES[name]} is not installed; scripts/solvers.sh runs this test")


@cache
def refuses(name, size):
    """Whether the licence here rules out a model of that size, as cvxpy alone finds."""
    x = cp.Variable(size, integer=True, bounds=[0, 3])
    try:
        return not np.isfinite(cp.Problem(cp.Minimize(cp.sum(x)), [x >= 0.5]).solve(name))
    except Exception:
        return True


@pytest.fixture(params=sorted(INTERFACES))
def name(request):
    require(request.param)
    if request.param == "MOSEK" and refuses("MOSEK", 1):
        pytest.skip("MOSEK has no free edition, and finds no licence")
    return request.param


def knapsack():
    """Thirty constraints, too hard to finish. Each item has a value near its weight, and the cost is negative."""
    rng = np.random.default_rng(0)
    weights = rng.integers(1, 1000, (30, 250))
    values = weights.mean(axis=0) + 500 * rng.random(250)
    x = cp.Variable(250, integer=True, bounds=[0, 1])
    problem = cp.Problem(cp.Minimize(-values @ x), [weights @ x <= weights.sum(axis=1) // 4])
    # Taking the most valuable items that still fit gives a cost that no true bound exceeds.
    room = weights.sum(axis=1) // 4
    greedy = 0
    for item in np.argsort(-values / weights.mean(axis=0)):
        if (weights[:, item] <= room).all():
            room -= weights[:, item]
            greedy -= values[item]
    return problem, greedy


def state_for(net, name):
    job = Job(net, compile_problem(net, tight=False), Goal("plain", name, 0), None, time.monotonic() + 300)
    return WorkerState(job, lambda *_: None)


@cache
def small():
    net = random_network(3, nodes=4, extra_pipes=1, steps=2)
    return net, brute_force(net)


@pytest.mark.parametrize("method", ["plain", "fast"])
def test_the_optimum_is_found_and_proved(name, method):
    net, optimum = small()
    solution = solve(net, Solver(gap=0, method=method, name=name, time_limit_s=300))
    assert (solution.objective, solution.bound) == pytest.approx((optimum, optimum), rel=1e-5)
    assert solution.status == "optimal"


def test_a_loose_gap_is_reached_with_a_true_bound(name):
    for seed in (2, 3, 4):
        net = random_network(seed, nodes=12, extra_pipes=10)
        optimum = solve(net, Solver(gap=0, method="plain")).objective
        solution = solve(net, Solver(gap=0.2, method="plain", name=name, time_limit_s=300))
        assert solution.status == "optimal"
        assert 0.8 * solution.objective * (1 - 1e-6) <= solution.bound <= optimum * (1 + 1e-6)


@pytest.mark.parametrize("key", ["absolute_gap", "transport_gap"])
def test_a_gap_in_money_is_reached_with_a_true_bound(name, key):
    net = random_network(3, nodes=12, extra_pipes=10)
    optimum = solve(net, Solver(gap=0, method="plain")).objective
    asked = {key: 0.2 * optimum if key == "absolute_gap" else 0.2}
    solution = solve(net, Solver(gap=0, method="plain", name=name, time_limit_s=300, **asked))
    assert solution.status == "optimal"
    assert 0.8 * solution.objective * (1 - 1e-6) <= solution.bound <= optimum * (1 + 1e-6)


@pytest.mark.filterwarnings("ignore:Unrecognized options")  # SciPy says that it passes the option on
def test_a_solver_stops_on_money(name):
    problem, greedy = knapsack()
    assert INTERFACES[name](problem.get_problem_data(name)[0], 0, 3600, -0.1 * greedy).bound <= greedy


@pytest.mark.parametrize("seconds", [1e-4, 0.3])
def test_running_out_of_time_is_no_failure_and_leaves_a_true_bound(name, seconds):
    problem, greedy = knapsack()
    assert INTERFACES[name](problem.get_problem_data(name)[0], 0, seconds).bound <= greedy


def test_a_solver_that_finds_no_solution_says_so(name):
    net = network([2030], {"a": source(5), "s": sink(1)}, [("a", "s", 10)])
    with pytest.raises(SolverFailure, match=r"(?i)infeas|inf_or_unb"):
        solve_with_cvxpy(state_for(net, name))


def test_highs_says_why_it_failed():
    net = network([2030], {"a": source(5), "s": sink()}, [("a", "s", 10)])
    with pytest.raises(SolverFailure, match="Infeasible"):
        branch(state_for(net.changed(nodes={"capacity_mt": 0}), "HIGHS"), 0)


@pytest.mark.parametrize("name", sorted(REFUSALS))
def test_a_refusal_by_the_licence_is_an_error_in_the_solvers_words(name, request, tmp_path):
    require(name)
    if not refuses(name, 6000):
        pytest.skip(f"{name} has a full licence here")
    request.getfixturevalue("url")
    path = tmp_path / "net.json"
    path.write_text(json.dumps(make_network(Region(150, 1500))), encoding="utf-8")
    with pytest.raises(infraccs.InfraCCSError, match=f"The solver {name} failed") as raised:
        infraccs.solve(path, time_limit_s=300, overrides={"solver.name": name, "solver.method": "plain"})
    assert raised.match(REFUSALS[name]) and raised.value.exit_code == 1
    assert "Traceback" not in str(raised.value)
    assert infraccs.query("runs") == []
