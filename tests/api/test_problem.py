"""`infraccs.problem`, against sums done by hand.

In the network, a source of 2 and then 5 Mt/y lies 100 km from one sink and 150 km from another. A pipe of q Mt/y costs
0.5 + 0.02 q a km, and nothing is discounted. So the cheapest plan is one pipe of 5 Mt/y to the near sink, for 60.
"""

import re
from pathlib import Path

import cvxpy as cp
import highspy
import numpy as np
import pytest

import infraccs
from infraccs import pipeline
from infraccs.model.problem import TABLES
from infraccs.optimise.network_file import problem_of
from infraccs.optimise.views import read_problem
from infraccs.readers.subjects.network import read_network
from infraccs.settings.schema import Solver
from tests.studies import KM_PER_DEGREE, PLAIN, WHOLE_CHAIN, node, pipe, write_network, write_study

NODES = [
    node("works", capture=(2, 5)),
    node("near", injectivity=6, capacity=200, longitude=1),
    node("far", injectivity=[6, 7], capacity=300, country="BE", longitude=-1.5),
]
PIPES = [pipe("short", "works", "near"), pipe("long", "far", "works", km=150)]
SHORT, LONG = range(2)
FAR = 2

ONE_PIPE = {
    "pipelines.fixed_cost_per_km": 0.5,
    "pipelines.capacity_cost_per_km": 0.02,
    "candidates.junctions": False,
    "capture.total_mtpa": [2, 10],
}
ONE_DEGREE_APART = {
    "sources": "id,emissions_mtpa,lon,lat\nworks,10,0.5,0\n",
    "sinks": "id,capacity_mt,lon,lat\ndeep,900,1.5,0\n",
}
# One pipe of 10 Mt/y would cost 77.9 in 2030, so under a budget of 65 there is one of 2 and later one of 8.
BUDGET = {"limits": [{"name": "budget", "of": "investment", "at_most": {"2030": 65}}]}
IN_TWO_STEPS = pytest.approx((0.54 + 0.66 / 1.075**10) * KM_PER_DEGREE, rel=2e-3)


@pytest.fixture
def network(tmp_path):
    return write_network(tmp_path / "net.json", nodes=NODES, pipes=PIPES, discount_rate=0)


@pytest.fixture
def problem(network):
    return infraccs.problem(network, overrides={"solver.gap": 0, **PLAIN})


def rows(frame, columns):
    return [tuple(row) for row in frame[columns.split()].round(6).itertuples(index=False)]


def test_a_network_file_needs_no_database(network, tmp_path, monkeypatch):
    monkeypatch.setenv("INFRACCS_HOME", str(tmp_path / "home"))
    monkeypatch.setattr("psycopg.Connection.connect", lambda *_, **__: pytest.fail("It connected."))
    assert infraccs.problem(str(network)).solve(overrides=PLAIN).objective == pytest.approx(60)
    infraccs.write_mps(network, tmp_path / "net.mps")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["net.json", "net.mps"]


def test_the_tables_are_labelled_and_in_the_order_of_the_variables(problem):
    assert problem.years == [2030, 2040]
    assert repr(problem) == "Problem(years=[2030, 2040], nodes=3, links=2, plants=0, stores=0, limits=0)"
    assert rows(problem.table("years"), "year span_years capital_weight") == [(2030, 10, 1), (2040, 10, 1)]
    assert rows(problem.table("links"), "pipe_id from_node to_node fixed_cost cost_per_mtpa") == [
        ("short", "works", "near", 50, 2),
        ("long", "far", "works", 75, 3),
    ]
    assert rows(problem.table("node_years"), "node_id year capture_mtpa injectivity_mtpa") == [
        *[("works", 2030, 2, 0), ("works", 2040, 5, 0)],
        *[("near", 2030, 0, 6), ("near", 2040, 0, 6)],
        *[("far", 2030, 0, 6), ("far", 2040, 0, 7)],
    ]


def test_changing_a_table_does_not_change_the_problem(problem):
    copy = problem.table("links")
    copy.loc[:, "fixed_cost"] = 0.0
    assert problem.table("links").fixed_cost.tolist() == [50, 75]
    problem.tables["links"].loc[:, "fixed_cost"] = 0.0
    problem.tables["node_years"].loc[:, "capture_mtpa"] = 0.0
    assert problem.solve().objective == pytest.approx(60)


def either_sink_alone(x):
    uses_far = cp.Variable(boolean=True)
    return [x.stored[FAR] <= 5 * uses_far, x.stored[1] <= 5 * (1 - uses_far), x.stored[FAR, 1] >= 1]


@pytest.mark.parametrize("method", ["plain", pytest.param("fast", marks=pytest.mark.slow)])
@pytest.mark.parametrize(
    ("constraints", "optimum"),
    [
        (lambda x: [], 60),
        (lambda x: x.built[SHORT] == 0, 90),
        (lambda x: cp.sum(x.investment[:, 0]) <= 55, 54 + 56),
        (lambda x: cp.abs(x.flow) <= 4, 58 + 78),
        (lambda x: {"at home": x.flow[LONG, 1] <= -1}, 90),
        (lambda x: (x.stored[sink, 1] >= 2 for sink in (1, FAR)), 56 + 81),
        (lambda x: x.added[SHORT, 0] >= 20, 90),  # more than is ever captured
        (lambda x: x.built[LONG, 0] >= 1, 90),
        (either_sink_alone, 90),
        (lambda x: [x.unstored == 0, cp.sum(x.captured) <= 1, x.equipped <= 0], 60),  # the problem has none of these
    ],
)
def test_constraints_give_the_optimum_worked_out_by_hand(problem, method, constraints, optimum):
    found = problem.solve(constraints, overrides={"solver.method": method})
    assert (found.status, found.objective, found.bound) == ("optimal", pytest.approx(optimum), pytest.approx(optimum))
    assert found.gap == pytest.approx(0, abs=1e-6)


def test_a_solution_has_its_plan_as_tables_and_leaves_the_problem_as_it_was(problem):
    found = problem.solve(lambda x: cp.abs(x.flow) <= 4)
    builds = found.table("builds")
    assert rows(builds, "pipe_id from_node to_node length_km capacity_mtpa investment") == [
        ("short", "works", "near", 100, 4, 58),
        ("long", "far", "works", 150, 1, 78),
    ]
    in_2040 = {name: table[table.year == 2040] for name, table in found.tables.items()}
    assert rows(in_2040["flows"], "pipe_id flow_mtpa") == [("short", 4), ("long", -1)]
    assert rows(in_2040["storage"], "node_id stored_mtpa") == [("near", 4), ("far", 1)]
    assert sorted(rows(in_2040["deliveries"], "source_node sink_node delivered_mtpa")) == [
        ("works", "far", 1),
        ("works", "near", 4),
    ]
    assert all(found.table(name).empty for name in ("unstored", "plants", "stores", "limits"))
    assert problem.solve().objective == pytest.approx(60)


def test_a_network_without_pipes_is_solved(tmp_path):
    path = write_network(tmp_path / "net.json", nodes=[node(1, (2, 5), injectivity=6, capacity=200)], pipes=[])
    found = infraccs.problem(path).solve(lambda x: [x.stored <= 5, x.flow <= 1, x.investment <= 1])
    assert (found.objective, len(found.table("builds"))) == (0, 0)
    assert rows(found.table("storage"), "year stored_mtpa") == [(2030, 2), (2040, 5)]


def test_constraints_that_conflict_are_named_and_no_others(problem):
    def constraints(x):
        return {"thin": x.added[SHORT] <= 1, "harmless": x.built <= 1, "closed": x.built[LONG] == 0}

    with pytest.raises(infraccs.InfeasibleError, match="- constraint closed, constraint thin\n"):
        problem.solve(constraints)


def test_a_floor_on_what_the_problem_does_not_allow_has_no_plan(problem):
    with pytest.raises(infraccs.InfeasibleError, match="- constraint 1\n"):
        problem.solve(lambda x: x.unstored[0] >= [0, 1])


def test_a_network_without_a_plan_has_tables_and_says_why_when_solved(tmp_path):
    problem = infraccs.problem(write_network(tmp_path / "net.json", nodes=NODES, pipes=[]))
    assert len(problem.table("nodes")) == 3
    with pytest.raises(infraccs.InfeasibleError, match="a missing route"):
        problem.solve()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"constraints": [True]}, "must be a function"),
        ({"constraints": lambda x: None}, "returned nothing"),
        ({"constraints": lambda x: [x.built <= 1, x.built]}, "constraint 2 is a Variable"),
        ({"constraints": lambda x: {"wide": cp.abs(x.flow) >= 1}}, "constraint wide is not linear"),
        ({"constraints": lambda x: cp.sum_squares(x.flow) <= 9}, "must be linear"),
        ({"overrides": {"finance.discount_rate": 0}}, "Give finance.discount_rate to infraccs.problem"),
        ({"overrides": {"solver.gapp": 0}}, "solver.gapp"),
        ({"time_limit_s": -1}, "solver.time_limit_s"),
    ],
)
def test_a_wrong_argument_of_solve_is_explained(problem, arguments, message):
    with pytest.raises(infraccs.InputError, match=message):
        problem.solve(**arguments)


def test_a_wrong_table_scenario_key_or_file_is_explained(problem, network):
    with pytest.raises(infraccs.InputError, match=r"no table .pipes.\. The tables are years, nodes"):
        problem.table("pipes")
    with pytest.raises(infraccs.InputError, match="has no scenario 'high'"):
        infraccs.problem(network, scenario="high")
    with pytest.raises(infraccs.InputError, match="takes only the solver's keys"):
        infraccs.problem(network, overrides={"finance.discount_rate": 0})
    with pytest.raises(infraccs.InputError, match=r"absent\.json"):
        infraccs.problem(network.with_name("absent.json"))


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"discount_rate": 0, "tail_years": 0},
        {"years": [2031, 2032], "reference_year": 2050, "tail_years": 2.5},
        {"nodes": NODES, "pipes": []},
        {
            "nodes": [*NODES, node(10, country=None), node(9, country="Czechia")],
            "pipes": [*PIPES, pipe(10, 10, 9, first_year=0), pipe(9, 9, "far", 0), pipe(8, 10, "near", 5, 9, 2035)],
        },
    ],
)
def test_a_network_file_gives_the_same_problem_in_memory_as_through_sql(db, tmp_path, keys):
    network = read_network(write_network(tmp_path / "net.json", **keys))
    direct = problem_of(network)
    pulled = read_problem(db, pipeline.prepare_network(db, "net", network, Solver()).problem_id)
    assert direct.options == pulled.options
    for name in ("horizon", *TABLES):
        for column, spec in getattr(direct, name).columns():
            ours, theirs = (getattr(getattr(each, name), column) for each in (direct, pulled))
            assert ours.shape == theirs.shape, (name, column)
            same = np.allclose(ours, theirs, rtol=1e-12, atol=0) if spec.kind is float else (ours == theirs).all()
            assert same, (name, column)


def test_a_scenario_is_solved_with_its_limits_and_nothing_is_stored(url, tmp_path):
    scenarios = {"scenarios.free.solver.gap": 0, "scenarios.tight": BUDGET}
    study = write_study(tmp_path, ONE_PIPE | PLAIN | scenarios, **ONE_DEGREE_APART)
    with pytest.raises(infraccs.InputError, match=r"several scenarios\. Choose one: free, tight"):
        infraccs.problem(study)
    with pytest.raises(infraccs.InputError, match="loose"):
        infraccs.problem(study, scenario="loose")

    tight = infraccs.problem(study, scenario="tight")
    assert rows(tight.table("limit_years"), "position year at_most") == [(1, 2030, 65), (1, 2040, np.inf)]
    found = tight.solve()
    assert found.objective == IN_TWO_STEPS
    assert rows(found.table("limits"), "year used binds") == [(2030, pytest.approx(60.1, rel=2e-3), True)]
    with pytest.raises(infraccs.InfeasibleError, match=r"\(budget\): investment at most 65 in 2030\n- constraint 1\n"):
        tight.solve(lambda x: x.built[:, 1] == 0)

    free = infraccs.problem(study, scenario="free", overrides={"pipelines.cost_scale": 2})
    assert free.solve().objective == pytest.approx(2 * 0.7 * KM_PER_DEGREE, rel=2e-3)
    assert infraccs.query("select from result.runs") == infraccs.query("select from input.scenarios") == []


def test_plants_and_stores_can_be_constrained(study):
    chain = {key: value for key, value in (study | WHOLE_CHAIN).items() if value is not None}
    wells = {"storage.well_rate_mtpa": 1.5, "storage.well_cost": 1}
    problem = infraccs.problem(chain | wells | {"capture.target_mtpa": [2, 2]})
    is_steel = (problem.table("plants").sector == "Steel").to_numpy()
    found = problem.solve(lambda x: [x.equipped[~is_steel] == 0, x.captured[is_steel, 1] >= 3, x.wells[0, 1] >= 7])
    assert rows(found.table("plants"), "site_id year captured_mtpa") == [("steel", 2030, 2), ("steel", 2040, 3)]
    assert rows(found.table("stores"), "site_id wells stored_mtpa") == [("deep", 2, 2), ("deep", 7, 3)]


def test_highs_reads_an_mps_file_with_limits_to_the_same_optimum(url, tmp_path):
    floor = {"of": "stored_mtpa", "at_least": 1, "at_most": 20}
    study = write_study(tmp_path, ONE_PIPE | PLAIN | {"limits": [*BUDGET["limits"], floor]}, **ONE_DEGREE_APART)
    infraccs.write_mps(study, tmp_path / "model.mps")
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", 1)  # HiGHS allows one thread count in a process
    assert highs.readModel(str(tmp_path / "model.mps")) == highspy.HighsStatus.kOk
    highs.run()
    assert highs.getObjectiveValue() == IN_TWO_STEPS
    assert highs.getObjectiveValue() == pytest.approx(infraccs.problem(study).solve().objective)
    assert sorted(name for name in highs.getLp().row_names_ if name.startswith("limit")) == [
        "limit_1_at_most(2030)",
        *(f"limit_2_{side}({year})" for side in ("at_least", "at_most") for year in (2030, 2040)),
    ]


@pytest.mark.slow
def test_the_manuals_example_runs_and_keeps_its_rules(url, capsys):
    page = (Path(__file__).parents[2] / "docs/python.md").read_text(encoding="utf-8")
    first, example = re.findall(r"^```python\n(.*?)^```", page, flags=re.DOTALL | re.MULTILINE)
    names = {}
    exec(first.partition("\ninfraccs.check")[0] + example, names)
    free, ruled = (names[name].table("builds") for name in ("free", "ruled"))
    assert free[free.year == 2030].investment.sum() > 265 >= ruled[ruled.year == 2030].investment.sum() - 1e-6
    largest = [builds[builds.length_km >= 200].capacity_mtpa.max() for builds in (free, ruled)]
    assert largest[0] > 2 >= largest[1] - 1e-6
    assert re.fullmatch(r"The rules cost [1-9]\d* million\.\n", capsys.readouterr().out)
