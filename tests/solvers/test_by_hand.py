"""Networks whose optimum is worked out by hand. A pipe costs (1 + 0.1 · Q) for each km."""

import numpy as np
import pytest

from infraccs.errors import InfeasibleError
from infraccs.settings.schema import Solver
from infraccs.solvers import solve as solving
from tests.networks import JUNCTION, brute_force, network, random_network, sink, source


@pytest.fixture
def solve():
    return lambda net: solving.solve(net, Solver(gap=0))


def builds(net, solution):
    added = solution.plan["added"]
    return {(net.links.pipe_id[p], int(net.years[t])): round(added[p, t], 6) for p, t in np.argwhere(added)}


def test_two_sources_share_a_trunk(solve):
    nodes = {"a": source(4), "b": source(6), "hub": JUNCTION, "s": sink()}
    net = network(
        [2030], nodes, [("a", "hub", 20), ("b", "hub", 20), ("hub", "s", 90), ("a", "s", 100), ("b", "s", 100)]
    )
    solution = solve(net)
    assert builds(net, solution) == {("a-hub", 2030): 4, ("b-hub", 2030): 6, ("hub-s", 2030): 10}
    assert (solution.objective, solution.bound) == pytest.approx((20 * 1.4 + 20 * 1.6 + 90 * 2,) * 2)
    assert solution.status == "optimal"


@pytest.mark.parametrize(
    ("rate", "expected", "cost"),
    [
        (0.02, {("a-s", 2030): 30}, 400),
        (0.10, {("a-s", 2030): 10, ("a-s", 2040): 20}, 200 + 300 / 1.1**10),
    ],
)
def test_cheap_money_oversizes_and_dear_money_builds_twice(solve, rate, expected, cost):
    net = network([2030, 2040], {"a": source([10, 30]), "s": sink()}, [("a", "s", 100)], rate)
    solution = solve(net)
    assert builds(net, solution) == expected
    assert solution.objective == pytest.approx(cost)


def test_falling_flow_keeps_its_pipe(solve):
    net = network([2030, 2040, 2050], {"a": source([8, 0, 3]), "s": sink()}, [("s", "a", 100)], 0.1)
    solution = solve(net)
    assert solution.plan.flow_mtpa.tolist() == [[-8, 0, -3]]
    assert solution.objective == pytest.approx(180)


def test_a_pipe_is_reversed(solve):
    nodes = {"a": ([5, 0], [0, 9], 1e6), "b": ([0, 7], [9, 0], 1e6)}
    net = network([2030, 2040], nodes, [("a", "b", 100)])
    solution = solve(net)
    assert solution.plan.flow_mtpa.tolist() == [[5, -7]]
    assert solution.objective == pytest.approx(170)


def test_a_sink_fills_and_the_flow_moves_on(solve):
    nodes = {"a": source(5), "near": sink(capacity=50), "far": sink()}
    net = network([2030, 2040], nodes, [("a", "near", 10), ("near", "far", 100)], 0.1)
    solution = solve(net)
    assert builds(net, solution) == {("a-near", 2030): 5, ("near-far", 2040): 5}
    assert solution.objective == pytest.approx(15 + 150 / 1.1**10)


def test_injectivity_differs_by_year(solve):
    nodes = {"a": source(5), "near": sink([5, 2]), "far": sink()}
    net = network([2030, 2040], nodes, [("a", "near", 10), ("a", "far", 100)], 0.1)
    solution = solve(net)
    assert solution.plan["stored"][1:] == pytest.approx(np.array([[5, 2], [0, 3]]))
    assert solution.objective == pytest.approx(15 + 130 / 1.1**10)


def test_the_border_ban_forces_a_longer_domestic_pipe_first(solve):
    nodes = {"a": source([1, 41]), "home": sink(), "abroad": sink()}
    net = network([2030, 2040], nodes, [("a", "home", 100), ("a", "abroad", 20, 2040)])
    solution = solve(net)
    assert builds(net, solution) == {("a-home", 2030): 1, ("a-abroad", 2040): 40}
    assert solution.objective == pytest.approx(110 + 100)
    assert solve(net.changed(links={"first_year": 2030})).objective == pytest.approx(20 * 5.1)


def test_a_tiny_source_pays_for_its_pipe_beside_a_huge_one(solve):
    nodes = {"huge": source(5000), "tiny": source(1e-4), "s": sink(1e4)}
    net = network([2030], nodes, [("huge", "s", 1), ("tiny", "s", 100)])
    solution = solve(net)
    assert solution.objective == pytest.approx(501 + 100.001)
    assert solution.status == "optimal"


@pytest.mark.parametrize("pipes", [[], [("a", "s", 10)]])
def test_what_needs_no_pipe_costs_nothing(solve, pipes):
    solution = solve(network([2030], {"a": (3, 3, 30), "s": sink()}, pipes))
    assert (solution.objective, solution.bound, solution.status) == (0, 0, "optimal")


@pytest.mark.parametrize(
    ("store", "pipes"),
    [
        (sink(injectivity=4.99), [("a", "s", 10)]),
        (sink(capacity=49.9), [("a", "s", 10)]),
        (sink(), [("a", "s", 10, 2031)]),
        (sink(), []),
    ],
)
def test_no_feasible_plan_is_an_error(solve, store, pipes):
    with pytest.raises(InfeasibleError):
        solve(network([2030], {"a": source(5), "s": store}, pipes))


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.slow
def test_brute_force_agrees(solve, seed):
    net = random_network(seed, nodes=4, extra_pipes=1, steps=2)
    if (best := brute_force(net)) == np.inf:
        with pytest.raises(InfeasibleError):
            solve(net)
    else:
        assert solve(net).objective == pytest.approx(best, rel=1e-6)


def test_with_no_time_there_is_still_a_plan_and_a_true_gap():
    net = random_network(3, nodes=12, extra_pipes=12)
    hurried, best = solving.solve(net, Solver(gap=0, time_limit_s=1e-6)), solving.solve(net, Solver(gap=0))
    assert hurried.status == "time_limit"
    assert hurried.bound < best.objective <= hurried.objective


@pytest.mark.parametrize("method", ["fast", "plain"])
@pytest.mark.parametrize(("forced", "cost"), [([0, 0.5], 15 + 105 / 1.1**10), ([50, 50], 600)])
def test_a_forced_pipe_is_laid_and_used_where_that_pays(method, forced, cost):
    net = network(
        [2030, 2040], {"a": source(5), "near": sink(), "far": sink()}, [("a", "near", 10), ("a", "far", 100)], 0.1
    )
    solution = solving.solve(net.changed(links={"forced_mtpa": [[0, 0], forced]}), Solver(gap=0, method=method))
    assert (solution.objective, solution.bound) == pytest.approx((cost, cost))
