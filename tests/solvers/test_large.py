"""What serves large studies: the bound by carriage, restarts from the relaxation, and programs cut down to size."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from infraccs.solvers.compile import compile_problem
from infraccs.solvers.fast.bound.carriage import bound_by_carriage
from infraccs.solvers.fast.bound.relaxation import Relaxation
from infraccs.solvers.fast.search.annealer import Annealer
from infraccs.solvers.fast.search.guided import first_capture, restart
from infraccs.solvers.highs import solve_linear
from infraccs.solvers.workers.state import WorkerState
from tests.chains import PIECES, random_chain, second_opinion, with_links, with_plants
from tests.networks import JUNCTION, network, sink, source, with_shortfall


def test_carriage_by_hand():
    net = network([2030], {"a": source(10), "near": sink(), "far": sink()}, [("a", "near", 100), ("a", "far", 300)])
    # A full pipe of 10 Mt/y is the optimum: 100 km at 1 + 0.1 × 10.
    assert bound_by_carriage(net, compile_problem(net, tight=True)) == pytest.approx(200)


def test_a_source_that_is_cut_off_at_first_pays_no_carriage_then():
    net = network([2030, 2040], {"a": source([7.3, 10]), "s": sink()}, [("a", "s", 100)])
    net = with_shortfall(net.changed(links={"first_year": 2040}), [31.7, 1000])
    assert bound_by_carriage(net, compile_problem(net, tight=True)) == pytest.approx(200, rel=1e-9)


@pytest.mark.slow
def test_carriage_never_passes_the_optimum():
    lifts = []
    for seed in range(150):
        net = random_chain(seed, nodes=4, extra_pipes=2, steps=1 + seed % 3)
        if (optimum := second_opinion(net)) < np.inf:
            bound = bound_by_carriage(net, compile_problem(net, tight=True))
            assert bound <= optimum + 1e-6 * (1 + abs(optimum)), seed
            lifts.append(bound > net.floor + 1e-3)
    assert np.mean(lifts) > 0.6


@pytest.mark.parametrize(("pieces", "is_concave"), list(zip(PIECES, [True, True, True, False, False], strict=True)))
def test_which_curves_are_the_lowest_of_their_lines(pieces, is_concave):
    net = network([2030], {"a": source(10), "s": sink()}, [("a", "s", 100)])
    rows = [(0, "pipe", k, *piece, 0, 0, False) for k, piece in enumerate(pieces, 1)]
    assert with_links(net, rows).links.is_concave.tolist() == [is_concave] * len(pieces)


def test_a_restart_finds_a_trunk_that_no_few_plants_would_pay_for():
    count = 40
    nodes = {"hub": JUNCTION, "s": sink(), **{f"a{k}": source(0) for k in range(count)}}
    net = network([2030], nodes, [("hub", "s", 1000), *((f"a{k}", "hub", 1) for k in range(count))])
    net = with_plants(net, [(2 + k, 0.25, 0, 0, 0) for k in range(count)])
    net = net.changed(plants={"price_per_t": 240 / net.horizon.yearly_weight})
    model, rng = compile_problem(net, tight=True), np.random.default_rng(0)
    relaxation = Relaxation(net, model, rng)
    for _ in range(15):
        relaxation.improve(roughly=True)
        relaxation.add_cuts()
    state = WorkerState(SimpleNamespace(problem=net, model=model, seed=0, deadline=np.inf), lambda *_: None)
    annealer = Annealer(net, rng)
    assert not restart(state, annealer, 5)
    state.relaxed = relaxation.solution
    assert restart(state, annealer, 5)
    # 10 Mt/y earn 2,400. The trunk costs 2,000, and each spur 1.025. Fewer than 30 plants would lose.
    assert state.cost == pytest.approx(2000 + count * 1.025 - 2400)


def test_the_first_capture_meets_the_targets():
    met = 0
    for seed in range(60):
        net = random_chain(seed)
        if net.targets and not net.targets.lacking_mtpa(net, net.potential_mtpa).any():
            chosen = first_capture(net, compile_problem(net, tight=True), np.random.default_rng(seed))
            assert (chosen <= net.plants.max_mtpa + 1e-9).all(), seed
            assert net.targets.lacking_mtpa(net, net.captured_mtpa(chosen)).max() < 1e-9, seed
            met += 1
    assert met > 10


def test_a_program_whose_columns_are_all_fixed_is_still_checked():
    net = network([2030], {"a": source(10), "s": sink()}, [("a", "s", 100)])
    model = compile_problem(net, tight=True)
    values = solve_linear(model)
    assert solve_linear(replace(model, lower=values, upper=values)) == pytest.approx(values)
    assert solve_linear(replace(model, lower=0 * values, upper=0 * values)) is None
