"""Changing a plan until it can be built. The network's own prices know no pressure, so its first plan fails."""

import signal

import pytest
from pytest import approx

from infraccs.errors import InfeasibleError
from infraccs.optimise import buildable
from infraccs.optimise.outlook import outlook_of_network
from infraccs.readers.subjects.network import read_network
from infraccs.settings.hydraulics import Hydraulics
from infraccs.settings.schema import Solver
from infraccs.settings.transport import Pipelines
from tests.layouts import ground
from tests.studies import node, pipe, write_network

pytestmark = pytest.mark.slow


class Sea:
    """Every route lies 50 m deep, but for those with a trench."""

    def __init__(self, pipes, trenches):
        self.km = {str(each["id"]): each["length_km"] for each in pipes}
        self.trenches = trenches

    def deeper_than(self, depth_m):
        return {pipe_id for pipe_id, deepest in self.trenches.items() if deepest > depth_m}

    def profile(self, pipe_id):
        km = self.km[pipe_id]
        return ground((0, -50), (km / 2, -self.trenches.get(pipe_id, 50)), (km, -50))


@pytest.fixture
def solve(tmp_path, monkeypatch):
    """5 Mt/y go from node 0 to the last in pipes of 16 in, which lose about half a bar a km and have 65 to spend."""

    def solve(pipes, trenches=None, must_finish=False, method="plain", **keys):
        last = max(each["to"] for each in pipes)
        nodes = [node(0, capture=(5, 5)), *map(node, range(1, last)), node(last, injectivity=6, capacity=500)]
        problem = outlook_of_network(read_network(write_network(tmp_path / "n.json", nodes=nodes, pipes=pipes))).problem
        engineer = buildable.Engineer(Sea(pipes, trenches or {}), Pipelines(diameters_in=[16]), Hydraulics(**keys))
        return engineer.solve(problem, Solver(method=method, gap=0), None, must_finish)

    def counted(layout, design=buildable.design_network):
        solve.rounds += 1
        return design(layout)

    solve.rounds = 0
    monkeypatch.setattr(buildable, "design_network", counted)
    return solve


def line(count, km):
    return [pipe(k, k, k + 1, km) for k in range(count)]


def pipes_laid(solution):
    return {route.name: len(route.laid_in) for route in solution.layout.routes}


@pytest.mark.parametrize("method", ["plain", "fast"])
def test_a_long_line_of_many_routes_is_doubled_at_once(solve, method):
    solution = solve(line(20, 20), method=method)
    assert (set(pipes_laid(solution).values()), solve.rounds) == ({2}, 2)
    assert [each.max_mtpa for each in solution.restrictions.values()] == approx([3.5] * 20)
    assert solution.objective == approx(400 * (2 * 0.5 + 0.02 * 5))


def test_a_small_shortage_doubles_only_a_few_routes(solve):
    assert 21 <= sum(pipes_laid(solve(line(20, 7.5))).values()) <= 25


def test_plans_cannot_dodge_by_other_routes_for_ever(solve):
    solution = solve([pipe(k, 0, 1, 300 + k) for k in range(20)])
    assert (pipes_laid(solution), solve.rounds) == ({"0": 2}, buildable.LOCAL_ROUNDS + 1)


def test_a_hopeless_route_is_closed_at_once_and_one_too_deep_from_the_start(solve):
    solution = solve([pipe(k, 0, 1, 10 + k) for k in range(3)], {"0": 3000, "1": 2000}, arrival_bar=130)
    assert (pipes_laid(solution), solve.rounds) == ({"2": 1}, 2)
    assert solution.restrictions == {"0": (0, "too deep", 0), "1": (0, "pressure", 0)}


def test_where_nothing_works_the_message_names_the_route_and_the_keys(solve):
    with pytest.raises(InfeasibleError, match=r"No size kept .* on 0 \(0 to 1\).*pipelines\.diameters_in"):
        solve(line(1, 20_000))


@pytest.fixture
def ctrl_c_while_designing(monkeypatch):
    def layout_of(*arguments, real=buildable.layout_of):
        signal.raise_signal(signal.SIGINT)
        return real(*arguments)

    monkeypatch.setattr(buildable, "layout_of", layout_of)


def test_ctrl_c_during_the_design_keeps_the_plan(solve, ctrl_c_while_designing):
    solution = solve(line(1, 50))
    assert (solution.status, len(solution.design.passages)) == ("interrupted", 2)


@pytest.mark.parametrize(("km", "must_finish"), [(300, False), (50, True)])
def test_ctrl_c_gives_no_plan_that_is_unworkable_or_a_workers(solve, ctrl_c_while_designing, km, must_finish):
    with pytest.raises(KeyboardInterrupt):
        solve(line(1, km), must_finish=must_finish)
    assert solve.rounds == 1
