from itertools import product

import numpy as np
import pytest

from infraccs.solvers.compile import compile_problem
from infraccs.solvers.fast.search.annealer import Annealer
from infraccs.solvers.fast.search.neighbourhoods import Neighbourhoods
from infraccs.solvers.rounding import plan_for
from infraccs.solvers.timing import cheapest_years
from infraccs.solvers.workers.messages import Goal, Job, Relaxed, Subject
from infraccs.solvers.workers.state import WorkerState
from tests.networks import JUNCTION, network, random_network, sink, source


def cost_of_laying(net, p, laid, flow):
    """Each pipe is as large as the flows until the next one need; infinity if they are not all carried."""
    cost = capacity = 0
    for t in range(len(laid)):
        if laid[t]:
            until = next((later for later in range(t + 1, len(laid)) if laid[later]), len(laid))
            size = max(np.abs(flow[t:until]).max() - capacity, 0)
            cost += (net.links.fixed_cost[p] + net.links.cost_per_mtpa[p] * size) * net.horizon.capital_weight[t]
            capacity += size
        if abs(flow[t]) > capacity + 1e-9 or (laid[t] and not net.may_build[p, t]):
            return np.inf
    return cost


def least_cost(net, flows):
    choices = list(product((0, 1), repeat=len(net.years)))
    return sum(min(cost_of_laying(net, p, laid, flow) for laid in choices) for p, flow in enumerate(flows))


@pytest.mark.parametrize("seed", range(10))
def test_the_years_to_lay_pipes_in_are_those_of_brute_force(seed):
    net, rng = random_network(seed, steps=5), np.random.default_rng(seed)
    flows = rng.normal(0, 40, net.may_build.shape) * net.may_build * (rng.random(net.may_build.shape) < 0.7)
    laid = cheapest_years(net, flows, net.objective)
    assert sum(cost_of_laying(net, p, laid[p], flow) for p, flow in enumerate(flows)) == pytest.approx(
        least_cost(net, flows)
    )


def test_the_annealer_keeps_every_rule_and_knows_its_cost():
    built = 0
    for seed in range(60):
        net = random_network(seed, nodes=10, extra_pipes=8, steps=4)
        annealer = Annealer(net, np.random.default_rng(seed))
        if annealer.construct():
            built += 1
            annealer.move(2000, annealer.typical_pipe_cost() * 0.5)
            stored = net.nodes.capture_mtpa + net.incidence @ annealer.flow_mtpa
            assert (stored > -1e-7).all() and (stored < net.nodes.injectivity_mtpa + 1e-7).all(), seed
            assert (stored @ net.horizon.span_years < net.nodes.capacity_mt + 1e-6).all(), seed
            assert annealer.cost == pytest.approx(least_cost(net, annealer.flow_mtpa), abs=1e-6), seed
    assert built >= 30


def trunk_network():
    nodes = {"a": source(4), "b": source(6), "hub": JUNCTION, "s": sink()}
    return network(
        [2030], nodes, [("a", "hub", 20), ("b", "hub", 20), ("hub", "s", 90), ("a", "s", 100), ("b", "s", 100)]
    )


def test_annealing_finds_a_trunk_that_no_source_would_build_alone():
    net = trunk_network()
    annealer = Annealer(net, np.random.default_rng(0))
    annealer.start_from(plan_for(net, compile_problem(net, tight=True), np.array([[0.0], [0], [0], [4], [6]])))
    assert annealer.cost == pytest.approx(300)
    annealer.move(500, 0.01)
    assert annealer.cost == pytest.approx(240)


def test_a_neighbourhood_improves_the_plan_and_claims_no_bound():
    net, told = trunk_network(), []
    model = compile_problem(net, tight=True)
    state = WorkerState(
        Job(net, model, Goal("fast", "HIGHS", 0), None, np.inf), lambda subject, _: told.append(subject)
    )
    state.receive(plan_for(net, model, np.array([[0.0], [0], [0], [4], [6]])))
    state.relaxed = Relaxed(np.full(len(model.cost), 0.5), np.zeros(0))
    assert Neighbourhoods(state).improve()
    assert (state.cost, told) == (pytest.approx(240), [Subject.PLAN])
    assert net.links.pipe_id[state.plan.flow_mtpa.argmax()] == "hub-s"
