"""A bound must be true. The optimum comes from the plain model, solved by SciPy with nothing of the fast method."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from infraccs.errors import InfeasibleError
from infraccs.settings.schema import Solver
from infraccs.solvers.compile import compile_problem
from infraccs.solvers.fast.bound.duality import bound_from
from infraccs.solvers.fast.bound.relaxation import Relaxation
from infraccs.solvers.highs import solve_linear
from infraccs.solvers.rounding import plan_for, values_of
from infraccs.solvers.solve import solve
from tests.networks import network, random_network, sink, source, with_shortfall


def varied_network(seed):
    net = random_network(seed, nodes=4 + seed % 6, extra_pipes=1 + seed % 5, steps=1 + seed % 4)
    return net if seed % 7 else with_shortfall(net, net.horizon.capital_weight * 2.0 ** (seed % 9))


@cache
def plain_optimum(seed):
    m = compile_problem(varied_network(seed), tight=False)
    limits = {"bounds": Bounds(m.lower, m.upper), "constraints": LinearConstraint(m.rows, m.row_lower, m.row_upper)}
    answer = milp(m.cost, integrality=m.integer, **limits, options={"mip_rel_gap": 0})
    assert answer.status in (0, 2)
    return answer.fun


def relaxation_after(rounds, net, model):
    relaxation = Relaxation(net, model, np.random.default_rng(0))
    for _ in range(rounds):
        relaxation.improve()
        relaxation.add_cuts()
    for _ in range(10):
        relaxation.improve()
    return relaxation


@pytest.mark.parametrize("first", range(0, 400, 50))
@pytest.mark.slow
def test_the_fast_method_finds_the_plain_optimum(first):
    solved = 0
    for seed in range(first, first + 50):
        if (optimum := plain_optimum(seed)) is None:
            with pytest.raises(InfeasibleError):
                solve(varied_network(seed), Solver(gap=0))
            continue
        solution = solve(varied_network(seed), Solver(gap=0))
        assert (solution.objective, solution.status) == (pytest.approx(optimum, rel=1e-5), "optimal"), seed
        assert max(moment.bound for moment in solution.progress) <= optimum * (1 + 1e-5), seed
        solved += 1
    assert solved >= 25


@pytest.mark.parametrize("first", range(0, 400, 100))
@pytest.mark.slow
def test_cuts_hold_for_any_plan_and_never_lift_the_bound_past_the_optimum(first):
    cuts_seen, shares = 0, []
    for seed in range(first, first + 100):
        if not (optimum := plain_optimum(seed)):
            continue
        net, rng = varied_network(seed), np.random.default_rng(seed)
        model = compile_problem(net, tight=True)
        relaxation = relaxation_after(6, net, model)
        shares.append(max(relaxation.bounds(1e-4)) / optimum)
        assert shares[-1] <= 1 + 1e-6, seed

        cuts = relaxation.binding_rows()
        cuts_seen += len(cuts.lower)
        for _ in range(3):  # plans that are far from the cheapest
            odd = solve_linear(replace(model, cost=rng.random(len(model.cost)) ** 8))
            plan = plan_for(net, model, odd[model.columns["forward"]] - odd[model.columns["backward"]])
            assert (cuts.matrix @ values_of(model, plan) >= cuts.lower - 1e-6).all(), seed
    assert cuts_seen > 300
    assert np.mean(shares) > 0.97


def test_a_second_pipe_pays_its_whole_fixed_cost_in_the_bound():
    net = network([2030, 2040], {"a": source([10, 30]), "s": sink()}, [("a", "s", 100)], 0.1)
    bound = max(relaxation_after(8, net, compile_problem(net, tight=True)).bounds(1e-4))
    assert bound == pytest.approx(200 + 300 / 1.1**10, rel=1e-3)


def test_small_sinks_that_must_all_be_filled_each_pay_for_their_pipe_in_the_bound():
    nodes = {"a": source(8), **{f"s{k}": sink(2) for k in range(4)}}
    net = network([2030], nodes, [("a", f"s{k}", 10) for k in range(4)])
    bound = max(relaxation_after(8, net, compile_problem(net, tight=True)).bounds(1e-4))
    assert bound == pytest.approx(4 * 12, rel=1e-3)


def test_any_multipliers_give_a_true_bound():
    model, rng = compile_problem(varied_network(3), tight=True), np.random.default_rng(0)
    least = model.cost @ solve_linear(model)
    for scale in np.logspace(-6, 2, 50):
        assert -np.inf < bound_from(model, rng.normal(0, scale, model.rows.shape[0])) <= least
