"""The gap in money and as a share of transport: stopping on it, and how it is worded."""

import pytest

from infraccs.messages.gaps import gap_in_words
from infraccs.settings.schema import Solver
from infraccs.solvers.scaling import fitted_scale
from infraccs.solvers.solve import solve
from tests.networks import random_network


@pytest.mark.slow
@pytest.mark.parametrize("method", ["plain", "fast"])
@pytest.mark.parametrize("key", ["absolute_gap", "transport_gap"])
def test_a_solve_stops_on_money_long_before_the_optimum_is_proven(method, key):
    net = random_network(0, nodes=60, extra_pipes=90, steps=4)
    links = net.links
    net = net.changed(links={"fixed_cost": 1000 * links.fixed_cost, "cost_per_mtpa": 1000 * links.cost_per_mtpa})
    assert fitted_scale(net).money < 0.01
    first = solve(net, Solver(gap=0.99, method="plain")).objective
    asked = {key: 0.7 * first if key == "absolute_gap" else 0.7}
    solution = solve(net, Solver(gap=0, method=method, time_limit_s=3600, **asked))
    assert solution.status == "optimal"
    assert 0 < solution.objective - solution.bound <= 0.7 * (first if key == "absolute_gap" else solution.objective)


@pytest.mark.parametrize(
    ("objective", "bound", "transport", "words"),
    [
        (45_000, 44_010, 3_600, "gap 2.20% or 990.0 million, 27.5% of transport"),
        (200, 199.95, 200, "gap 0.03% or 0.05 million"),
        (-2, -66, 640, "gap 64.0 million, 10.0% of transport"),
        (-400, -500, 50, "gap 25.00% or 100.0 million, more than all transport"),
        (0, -12, 0, "gap 12.0 million"),
        (0, 0, 0, "gap 0.00%"),
        (200, 200 - 1e-9, 20, "gap 0.00%"),
    ],
)
def test_the_gap_in_words(objective, bound, transport, words):
    assert gap_in_words(objective, bound, transport) == words
