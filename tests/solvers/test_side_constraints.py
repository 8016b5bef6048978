"""The methods are right under any side constraints, and say which of them bind or leave no plan."""

import cvxpy as cp
import numpy as np
import pytest

from infraccs.errors import InfeasibleError, InputError
from infraccs.model.formulation import constrained
from infraccs.settings.schema import Solver
from infraccs.solvers import solve as solving
from infraccs.solvers.compile import compile_problem
from infraccs.solvers.coordinator import NoPlanInTime, search
from infraccs.solvers.highs import load
from infraccs.solvers.rounding import plan_from
from tests.chains import with_plants, with_stores
from tests.constraints import constrained_case, labelled_problem, with_limits
from tests.networks import JUNCTION, network, random_network, sink, source

METHODS = ["fast", "plain"]


def solve(net, method="fast", **settings):
    return solving.solve(net, Solver(gap=0, method=method, **settings))


def plain_optimum(net):
    """By HiGHS alone, in this process."""
    model = compile_problem(net, tight=False)
    highs = load(model, integer=True, mip_rel_gap=0, mip_feasibility_tolerance=1e-8)
    highs.run()
    if not highs.getSolution().value_valid:
        return np.inf, None
    return highs.getObjectiveValue(), plan_from(net, model, np.array(highs.getSolution().col_value))


@pytest.mark.slow
@pytest.mark.parametrize("first", range(0, 400, 50))
def test_the_fast_method_equals_the_plain_optimum_and_a_second_model(first):
    outcomes = []
    for seed in range(first, first + 50):
        net = labelled_problem(seed)
        unconstrained, free = plain_optimum(net)
        if free is None:
            continue
        problem, optimum = constrained_case(net, free, seed)
        assert plain_optimum(problem)[0] == pytest.approx(optimum, 1e-5, 1e-5), seed
        if optimum == np.inf:
            with pytest.raises(InfeasibleError):
                search(problem, Solver(gap=0))
        else:
            solution = search(problem, Solver(gap=0))
            solving.audit(problem, solution)
            assert (solution.objective, solution.status) == (pytest.approx(optimum, 1e-5, 1e-5), "optimal"), seed
            assert max(moment.bound for moment in solution.progress) <= optimum + 1e-5 * (1 + abs(optimum)), seed
        outcomes.append("none" if optimum == np.inf else "dearer" if optimum > unconstrained + 1e-3 else "same")
    assert outcomes.count("dearer") >= 8 and outcomes.count("none") >= 4


def growing():
    """One pipe of 30 Mt/y costs 400. Two, of 10 and 20, cost 200 and 300."""
    return network([2030, 2040], {"a": source([10, 30]), "s": sink()}, [("a", "s", 100)])


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("budget", "cost", "binds"), [(399, 500, True), (200, 500, True), (401, 400, False)])
def test_a_budget_defers_part_of_a_pipe(method, budget, cost, binds):
    solution = solve(with_limits(growing(), {"quantity": "investment", "at_most": [budget, np.inf]}), method)
    assert (solution.objective, solution.status) == (pytest.approx(cost), "optimal")
    assert solution.binding == ({"limit_1_at_most(2030)"} if binds else set())


def test_a_limit_binds_although_it_is_not_reached():
    nodes = {"a": source(4), "b": source(6), "hub": JUNCTION, "s": sink()}
    pipes = [("a", "hub", 20), ("b", "hub", 20), ("hub", "s", 90), ("a", "s", 100), ("b", "s", 100)]
    net = network([2030], nodes, pipes).changed(links={"length_km": [20, 20, 90, 50, 50]})
    limits = {"quantity": "pipeline_km", "at_most": 95}, {"quantity": "investment", "at_most": 1000}
    solution = solve(with_limits(net, *limits))
    # The trunk takes 130 km. With 90 km, a joins b by way of the hub: 40 km at 1.4, and 100 effective km at 2.
    assert (solution.objective, solution.binding) == (pytest.approx(256), {"limit_1_at_most(2030)"})


@pytest.mark.parametrize("method", METHODS)
def test_only_the_limits_that_leave_no_plan_together_are_named(method):
    limits = [
        {"quantity": "stored_mtpa", "at_most": 100},
        {"quantity": "investment", "at_most": [399, 1000], "name": "budget"},
        {"quantity": "pipeline_km", "at_most": [1000, 99]},
    ]
    with pytest.raises(InfeasibleError) as raised:
        solve(with_limits(growing(), *limits), method)
    assert str(raised.value).splitlines()[1:-1] == [
        "- limits, number 2 (budget): investment at most 399 in 2030",
        "- limits, number 3: pipeline_km at most 99 in 2040",
    ]


def test_a_shortage_is_not_blamed_on_a_limit():
    net = with_limits(growing().changed(nodes={"capacity_mt": 1}), {"quantity": "investment", "at_most": 1000})
    with pytest.raises(InfeasibleError, match="No plan can store all"):
        solve(net)


def test_running_out_of_time_is_not_called_infeasible():
    net = random_network(3, nodes=12, extra_pipes=12)
    km = net.links.length_km @ solve(net).plan["built"]
    with pytest.raises(NoPlanInTime, match=r"(?s)one may exist.*pipeline_km at most"):
        solve(with_limits(net, {"quantity": "pipeline_km", "at_most": km}), time_limit_s=1e-6)


@pytest.mark.parametrize("method", METHODS)
def test_constraints_may_ask_for_more_than_any_cheapest_plan_would_do(method):
    net = with_stores(growing(), [(1, 1, 0, 0, 0, 0, 100, 3, 0)])
    net = with_plants(net, [(0, 5, 7, 0, 1)])

    def beyond(x):
        yield "spare", cp.sum(x["added"]) >= 20 * (x["forward"] - x["backward"])[0, 1]
        yield "wells", x["wells"][0, 0] >= 4
        yield "pilot", x["chosen"][0, 1] >= 2

    # A pipe for 20 times 32 Mt/y, four wells, and a plant that captures 2 Mt/y for ten years.
    assert solve(constrained(net, beyond), method).objective == pytest.approx(100 * (1 + 64) + 12 + 7 + 20)


@pytest.mark.parametrize("method", METHODS)
def test_convex_functions_and_variables_of_ones_own(method):
    net = network([2030], {"a": source(10), "near": sink(), "far": sink()}, [("near", "a", 10), ("a", "far", 100)])
    capped = constrained(net, lambda x: [("cap", cp.abs(x["forward"] - x["backward"])[0] <= 6)])
    assert solve(capped, method).objective == pytest.approx(16 + 140)
    lots = cp.Variable(integer=True)
    in_lots = constrained(capped, lambda x: [("lots", x["added"][1, 0] == 2.5 * lots)])
    assert solve(in_lots, method).objective == pytest.approx(15 + 150)


@pytest.mark.parametrize(
    ("constraint", "words"),
    [
        (lambda x: cp.multiply(x["built"], x["added"]) <= 1, "is not linear"),
        (lambda x: cp.sum_squares(x["added"]) <= 1, "must be linear"),
        (lambda x: x["added"] <= np.nan, "finite numbers"),
        (lambda x: x["added"], "Give a cvxpy constraint"),
    ],
)
def test_what_is_no_linear_constraint_is_refused(constraint, words):
    with pytest.raises(InputError, match=words):
        constrained(growing(), lambda x: [("mine", constraint(x))])


@pytest.mark.parametrize(("side", "first", "total"), [("at_most", 0.1, 0.3), ("at_least", 0.7, 0.9)])
def test_given_capture_keeps_to_a_limit_that_it_equals(side, first, total):
    """As floats, 0.1 + 0.2 is above 0.3, and 0.7 + 0.2 below 0.9."""
    net = network([2030], {"a": source(first), "b": source(0.2), "s": sink()}, [("a", "s", 10), ("b", "s", 10)])
    assert solve(with_limits(net, {"quantity": "captured_mtpa", side: total})).objective == pytest.approx(20 + total)
    beyond = total + (1e-4 if side == "at_least" else -1e-4)
    with pytest.raises(InfeasibleError, match="captured_mtpa"):
        solve(with_limits(net, {"quantity": "captured_mtpa", side: beyond}))
