from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from infraccs.errors import InfeasibleError
from infraccs.model.audit import broken_rules
from infraccs.model.part import running_max
from infraccs.model.plan import Plan, Solution
from infraccs.settings.schema import Solver
from infraccs.solvers.compile import compile_problem
from infraccs.solvers.fast.bound.relaxation import Relaxation
from infraccs.solvers.fast.search.annealer import Annealer
from infraccs.solvers.highs import solve_linear
from infraccs.solvers.rounding import plan_for, plan_with, values_of
from infraccs.solvers.shortage import find_shortages
from infraccs.solvers.solve import solve
from tests.chains import random_chain, second_opinion, with_links, with_plants, with_stores, with_target
from tests.networks import network, sink, source

SEEDS = 30


@cache
def optimum(seed):
    return second_opinion(random_chain(seed))


@pytest.mark.parametrize("method", ["plain", "fast"])
@pytest.mark.slow
def test_both_methods_reach_the_optimum_of_a_second_model(method):
    for seed in range(SEEDS):
        net, settings = random_chain(seed), Solver(method=method, gap=0, time_limit_s=120)
        if optimum(seed) == np.inf:
            with pytest.raises(InfeasibleError):
                solve(net, settings)
        else:
            solution = solve(net, settings)
            assert (solution.objective, solution.status) == (pytest.approx(optimum(seed), 2e-6, 1e-6), "optimal"), seed


@pytest.mark.slow
def test_a_shortage_is_found_exactly_where_there_is_no_plan():
    nets = {seed: net for seed in range(130) if not (net := random_chain(seed, extra_pipes=0)).shortfalls}
    short = [seed for seed, net in nets.items() if find_shortages(net).shortages]
    assert short == [seed for seed, net in nets.items() if second_opinion(net) == np.inf]
    assert 10 <= len(short) <= 50


@pytest.mark.slow
def test_cuts_hold_for_any_plan_and_the_annealer_keeps_the_rules():
    cuts_seen = annealed = 0
    for seed in (seed for seed in range(SEEDS) if optimum(seed) < np.inf):
        net, rng = random_chain(seed), np.random.default_rng(seed)
        model = compile_problem(net, tight=True)
        relaxation = Relaxation(net, model, rng)
        for _ in range(8):
            relaxation.improve()
            relaxation.add_cuts()
        relaxation.improve()
        assert max(relaxation.bounds(1e-4)) <= optimum(seed) + 1e-6 * (1 + abs(optimum(seed))), seed
        cuts, annealer = relaxation.binding_rows(), Annealer(net, rng)
        cuts_seen += len(cuts.lower)
        for _ in range(3):  # plans that are far from the cheapest
            odd = replace(model, cost=rng.normal(size=len(model.cost)) ** 5)
            flows = solve_linear(odd)[np.array([model.columns["forward"], model.columns["backward"]])]
            plan = plan_for(net, replace(model, cost=np.abs(odd.cost)), flows[0] - flows[1])
            if (np.abs(plan.flow_mtpa) <= net.needs.total_mtpa[0]).all():
                assert (cuts.matrix @ values_of(model, plan) >= cuts.lower - 1e-6).all(), seed
        annealer.start_from(plan)
        before = annealer.cost
        annealer.move(300, 0.1 * annealer.typical_pipe_cost())
        annealed += annealer.cost < before
        assert plan_with(net, model, annealer.decisions), seed
    assert cuts_seen > SEEDS and annealed > SEEDS / 4


def annealed(net, chosen_mtpa, flow_mtpa):
    """From a plan that captures and carries this."""
    model = compile_problem(net, tight=True)
    start = plan_for(net, model, np.array(flow_mtpa, dtype=float), equipped=running_max(np.array(chosen_mtpa) > 0))
    assert start["chosen"] == pytest.approx(np.array(chosen_mtpa))
    annealer = Annealer(net, np.random.default_rng(0))
    annealer.start_from(start)
    assert annealer.cost == pytest.approx(start.cost(net))
    for _ in range(5):
        annealer.move(100, 0.01)
    plan = plan_with(net, model, annealer.decisions)
    assert plan.cost(net) == pytest.approx(annealer.cost)
    return annealer.cost, plan["chosen"].round(9).tolist()


def near_and_far(years):
    nodes = {"near": source(0), "far": source(0), "z": sink()}
    return network(years, nodes, [("near", "z", 10), ("far", "z", 100)], tail=1)


def test_the_annealer_meets_a_target_at_other_plants():
    plants = [(0, 2, 5, 0, 1), (0, 3, 6, 0, 1), (1, 5, 4, 0, 1)]
    net = with_target(with_plants(near_and_far([2030, 2031]), plants), [2, 5])
    cost, chosen = annealed(net, [[0, 0], [0, 0], [2, 5]], [[0, 0], [2, 5]])
    # Both near plants, 7 Mt at 1, and one short pipe for 5 Mt/y.
    assert cost == pytest.approx(5 + 6 + 7 + 10 * 1.5)
    assert [row[1] for row in chosen] == [2, 3, 0]


def test_the_annealer_starts_what_pays_and_stops_what_does_not():
    net = with_plants(near_and_far([2030]), [(0, 2, 20, 0, 0), (0, 2, 20, 0, 0), (1, 5, 1, 0, 0)], price=15)
    # A near plant earns 10, and needs a pipe for 12: only both together pay. The far one earns 74 and needs 150.
    assert annealed(net, [[0], [0], [5]], [[0], [5]]) == (pytest.approx(14 - 20), [[2], [2], [0]])


def test_plants_and_stores_are_chosen_where_there_are_no_routes():
    net = network([2030], {"both": (0, 4, 1000)}, [], tail=1)
    net = with_stores(with_plants(net, [(0, 3, 5, 0, 1), (0, 3, 5, 0, 2)], price=6), [(0, 1, 2, 0, 1, 0, 2, 1, 0)])
    solution = solve(net, Solver(gap=0))
    # The first plant earns 3 · (6 − 1 − 1) − 5, less 2 for the store and 2 for two wells. The second cannot pay.
    assert solution.objective == pytest.approx(-3)
    assert solution.plan["chosen"].ravel() == pytest.approx([3, 0])


def test_where_nothing_pays_nothing_is_built_and_that_is_proven():
    net = with_plants(network([2030], {"a": source(0), "z": sink()}, [("a", "z", 100)]), [(0, 1, 0, 0, 1)], price=2)
    for method in ("plain", "fast"):
        solution = solve(net, Solver(method=method))
        assert (solution.objective, solution.bound, solution.status) == (0, 0, "optimal")


def audited(link=(0, "reused", 1, 7, 0, 0, 6, 0, 0.5, True), target=4, **changes):
    net = with_links(network([2030, 2031], {"a": source(0), "z": sink(10, 100)}, [("a", "z", 1)], tail=1), [link])
    net = with_target(with_plants(net, [(0, 5, 10, 1, 2)]), target)
    net = with_stores(net, [(1, 0.5, 3, 0, 1, 0, 3, 2, 0)])
    parts = {"built": [[1, 0]], "added": [[4, 0]], "flow": [[4, 4]], "stored": [[0, 0], [4, 4]], "chosen": [[4, 4]]}
    parts |= {"equipped": [[1, 1]], "opened": [[1, 1]], "wells": [[2, 2]], "injected": [[4, 4]]}
    plan = Plan.of(net, **parts | changes)
    # 7 to convert and 4 in tariffs; 10 to equip, 2 fixed and 16 to capture; 3 to open, 4 for two wells and 8 to store.
    return "; ".join(broken_rules(net, Solution(plan, 54, 0, "optimal", 0)))


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"added": [[7, 0]]}, "pipeline a-z/0 of 6 Mt/y may not be converted for 7 more in 2030"),
        ({"added": [[4, 1]]}, "may not be converted for 1 more in 2031"),
        ({"flow": [[4, -1]]}, "carries 1 Mt/y the wrong way in 2031"),
        ({"link": (0, "pipe", 1, 7, 0, 5, 6, 0, 0.5, False)}, "may not be laid with 4 Mt/y in 2030"),
        ({"link": (0, "pipe", 1, 7, 0, 0, 3, 0, 0.5, False)}, "may not be laid with 4 Mt/y in 2030"),
        ({"link": (0, "pipe", 1, 7, 0, 0, 3, 0, 0.5, False), "built": [[2, 0]]}, "the plan costs 61, not 54"),
        ({"equipped": [[1, 0]]}, "source plant0 does not stay equipped in 2031"),
        ({"equipped": [[0, 1]]}, "source plant0 captures 4 Mt/y in 2030 with a limit of 0"),
        ({"opened": [[1, 0]]}, "sink store0 does not stay open in 2031"),
        ({"wells": [[1, 2]]}, "sink store0 injects 4 Mt/y in 2030 with 1 wells"),
        ({"wells": [[3, 2]]}, "sink store0 may not have 2 wells in 2031"),
        ({"chosen": [[4, 6]]}, "source plant0 captures 6 Mt/y in 2031 with a limit of 5"),
        ({"target": 4.5}, "the region misses its target of 4.5 Mt/y by 0.5 in 2030"),
        ({"injected": [[4, 6]]}, "sink store0 stores 6 Mt/y in 2031 with an injectivity of 5"),
        ({"injected": [[4, 60]]}, "sink store0 stores 64 Mt with a capacity of 50"),
        ({"injected": [[4, 3]]}, "node z stores 1 Mt/y more than its sinks in 2031"),
    ],
)
def test_the_audit_knows_each_rule_of_the_chain(changes, fault):
    assert audited() == ""
    assert fault in audited(**changes)
