"""Problems made from problems. A pipe costs (1 + 0.1 · Q) for each km."""

import numpy as np
import pytest

from infraccs.errors import InfeasibleError
from infraccs.model.audit import broken_rules
from infraccs.model.joint import Joint
from infraccs.model.operations import only_sinks, only_sources, starting_from, with_capture_given
from infraccs.model.plan import Plan, Solution
from infraccs.settings.schema import Solver
from infraccs.solvers import solve as solving
from tests.chains import random_chain, second_opinion, with_plants, with_stores, with_target
from tests.constraints import with_limits
from tests.networks import network, sink, source

pytestmark = pytest.mark.slow


def solve(net, method="fast"):
    return solving.solve(net, Solver(gap=0, method=method))


def line(capture):
    return network([2030, 2040], {"a": source(capture), "s": sink()}, [("a", "s", 100)])


def test_what_is_built_is_not_paid_again_but_costs_to_run():
    net = line([10, 30]).changed(links={"operating_share": 0.01})
    small = Plan.of(net, built=[[1, 1]], added=[[10, 50]])
    # 2 a year on the first pipe. A second pipe of 20 Mt/y in 2040, and 3 a year on it.
    assert solve(starting_from(net, small, until=2030)).objective == pytest.approx(2 * 20 + 300 + 3 * 10)
    assert solve(starting_from(net, small, until=2040)).objective == pytest.approx(2 * 20 + 6 * 10)


def test_frozen_years_get_nothing_new():
    net = line([12, 12])
    small = Plan.of(net, built=[[1, 0]], added=[[10, 0]])
    assert solve(starting_from(net, small, until=2030)).objective == pytest.approx(120)
    with pytest.raises(InfeasibleError):
        solve(starting_from(net, small, until=2030, freeze=True))


@pytest.mark.parametrize("freeze", [False, True])
def test_going_on_from_a_cheapest_plan_costs_the_rest_of_it(freeze):
    tried = 0
    for seed in range(16):
        net = random_chain(seed)
        if second_opinion(net) == np.inf:
            continue
        best = solve(net, "plain")
        paid = sum(net.money(part, "investment", best.plan)[:, 0].sum() for part in net.parts)
        rest = solve(starting_from(net, best.plan, net.years[0], freeze))
        assert rest.objective + paid * net.horizon.capital_weight[0] == pytest.approx(best.objective, 1e-6, 1e-6), seed
        tried += paid > 0
    assert tried >= 8


def test_a_problem_is_cut_down_to_some_sites():
    nodes = {"a": source(4), "b": source(6), "near": sink(), "far": sink()}
    net = network([2030], nodes, [("a", "b", 20), ("b", "near", 10), ("a", "far", 100)])
    assert solve(only_sources(net, np.array([1, 0, 0, 0], dtype=bool))).objective == pytest.approx(30 * 1.4)
    assert solve(only_sinks(net, np.array([0, 0, 0, 1], dtype=bool))).objective == pytest.approx(20 * 1.6 + 200)


def test_chosen_capture_becomes_given():
    net = with_target(with_plants(line(0), [(0, 5, 7, 0, 1), (0, 5, 9, 0, 1)]), 4)
    net = with_stores(net, [(1, 1, 3, 0, 0, 0, np.inf, 0, 0)])
    assert solve(with_capture_given(net, solve(net).plan)).objective == pytest.approx(140 + 3)
    only_dear = only_sources(net, np.ones(2, dtype=bool), plants=np.array([False, True]))
    assert solve(only_dear).objective == pytest.approx(140 + 3 + 9 + 80)


@pytest.mark.parametrize("method", ["fast", "plain"])
@pytest.mark.parametrize(("chance", "size", "cost"), [(0.9, 30, 400), (0.5, 10, 200 + 0.5 * 300)])
def test_futures_share_their_first_pipe(method, chance, size, cost):
    joint = Joint([line([10, 30]), line([10, 10])], [chance, 1 - chance], until=2030)
    solution = solve(joint.problem, method)
    assert solution.objective == pytest.approx(cost)
    for future, plan in zip(joint.futures, joint.split(solution.plan), strict=True):
        assert plan["added"][0, 0] == pytest.approx(size)
        assert list(broken_rules(future, Solution(plan, plan.cost(future), 0, "optimal", 0))) == []


def test_each_future_keeps_its_own_targets_limits_and_sites():
    base = with_plants(line(0), [(0, 30, 10, 0, 0)])
    high = with_limits(with_target(base, [10, 30]), {"quantity": "investment", "at_most": [250, np.inf]})
    joint = Joint([high, with_target(base, [0, 0])], [0.9, 0.1], until=2030)
    # The budget rules out one large pipe. The future that needs nothing has the first pipe and the plant all the same.
    assert solve(joint.problem).objective == pytest.approx(10 + 200 + 0.9 * 300)
    with pytest.raises(InfeasibleError, match="equipped_is_shared"):
        solve(Joint([high, line(0)], [0.5, 0.5], until=2030).problem)


@pytest.mark.parametrize(("quantity", "floor"), [("investment", 400), ("pipeline_km", 100)])
def test_what_is_built_counts_towards_a_floor(quantity, floor):
    net = with_limits(line([30, 30]), {"quantity": quantity, "at_least": [floor, -np.inf]})
    plan = Plan.of(net, built=[[1, 0]], added=[[30, 0]])
    assert solve(starting_from(net, plan, until=2030, freeze=True)).objective == 0


def test_a_budget_is_not_spent_twice():
    net = with_limits(line([10, 30]), {"quantity": "investment", "at_most": [320, np.inf]})
    small = Plan.of(net, built=[[1, 0]], added=[[10, 0]])
    rest = starting_from(net.changed(nodes={"capture_mtpa": [[12, 30], [0, 0]]}), small, until=2030)
    # The 120 that are left buy 2 Mt/y, so a third pipe is needed in 2040.
    assert solve(rest).objective == pytest.approx(120 + 280)


@pytest.mark.parametrize("method", ["fast", "plain"])
def test_a_future_that_starts_late_does_not_hold_back_the_others(method):
    def with_store(net):
        return with_stores(net, [(1, 1, 3, 0, 0, 0, 4, 1, 0)])

    # The pipe, the store and its three wells.
    joint = Joint([with_store(line([10, 10])), with_store(line([0, 10]))], [0.5, 0.5], until=2030)
    assert solve(joint.problem, method).objective == pytest.approx(200 + 3 + 3)

    base = with_plants(line(0), [(0, 30, 7, 0, 0)])
    late = base.changed(nodes={"injectivity_mtpa": [[0, 0], [0, 1000]]})
    joint = Joint([with_target(base, [10, 10]), with_target(late, [0, 10])], [0.5, 0.5], until=2030)
    assert solve(joint.problem, method).objective == pytest.approx(200 + 7)


def test_a_terminal_that_is_free_in_one_future_can_be_built_in_the_others():
    dear = line([10, 10]).changed(links={"mode": "loading"})
    free = dear.changed(links={"fixed_cost": 0, "cost_per_mtpa": 0})
    assert solve(Joint([dear, free], [0.5, 0.5], until=2030).problem).objective == pytest.approx(100)
    assert solve(Joint([dear, dear], [1, 0], until=2030).problem).objective == pytest.approx(200)
