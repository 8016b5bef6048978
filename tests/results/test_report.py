"""The report views, on a network small enough to work out by hand.

A (Austria) captures 2, 100 and 0 Mt/y, and sends it to the sink S (Belgium) by a route of 100 km, 150 effective,
that is drawn from S to A. B (Belgium) captures 1 in 2050 alone, 40 km from S. Money halves in worth every ten years,
so a second pipe for A in 2040 costs (0.5 + 0.02 × 98) / 2 = 1.23 a km, where 98 more in 2030 would cost 1.96.
"""

import pytest
from pytest import approx

import infraccs
from infraccs.costs.hydraulics import diameter_m
from infraccs.database.connection import open_connection
from infraccs.results.queries import ask, ready_queries, statement_for
from infraccs.settings.transport import Pipelines
from tests.studies import KM_PER_DEGREE, SINKS, node, pipe, write_network, write_study

RATE = 2**0.1 - 1
NOT_IN_THESE_RUNS = {"unstored", "reversals", "ahead_of_need", "stale", "no_regret", "what_matters", "limits"}
NOT_IN_THESE_RUNS |= {"pumps", "pressures", "designed_costs"}  # see tests/publish/test_design.py
COLUMNS = {
    "runs": "study scenario version status is_current objective bound gap currency started_at solve_seconds",
    "years": "year captured_mtpa pipeline_km route_km cumulative_investment cost_per_tonne cross_border_countries",
    "sites": "site_id node_id kind name country emissions_mtpa capacity_mt geom",
    "nodes": "node_id kind country offshore capacity_mt geom",
    "node_years": "node_id year captured_mtpa stored_mtpa injectivity_mtpa",
    "candidates": "pipe_id from_node to_node length_km effective_km first_year geom",
    "builds": "pipe_id year capacity_mtpa diameter_m investment geom",
    "flows": "pipe_id year flow_mtpa capacity_mtpa utilisation geom",
}


@pytest.fixture(scope="module")
def stored(new_database, tmp_path_factory):
    """Run 1 is the network above. Run 2 is a study in which Austria alone captures, from 2040, for a Czech sink."""
    folder = tmp_path_factory.mktemp("report")
    nodes = [
        node("A", (2, 100, 0)),
        node("B", (0, 0, 1), country="BE", longitude=2),
        node("S", (0, 0, 0), [150, 140, 130], 9000, country="BE", longitude=1),
    ]
    pipes = [pipe("main", "S", "A", 100, 150), pipe("spur", "B", "S", 40), pipe("idle", "A", "B", 900, None, 2040)]
    network = write_network(folder / "n.json", years=[2030, 2040, 2050], discount_rate=RATE, nodes=nodes, pipes=pipes)
    settings = {"capture.total_mtpa": [0, 4], "sources.sectors": ["Cement"], "pipelines.cross_border_from": 2040}
    settings |= {"finance.discount_rate": 0, "finance.annuity_years": 20, "finance.currency": "NOK"}
    with new_database() as url, open_connection(url) as db:
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("INFRACCS_DATABASE_URL", url)
            infraccs.solve(network, gap=0)
            infraccs.run(write_study(folder, settings, sinks=SINKS.replace("3.5", "4.5")))
        yield db


def check(db, view, columns, expected, run_id=1):
    found = db.execute(f"select {columns} from report.{view} where run_id = %s order by 1, 2", [run_id])
    near = [[approx(x, rel=5e-5, abs=1e-6) if type(x) in (int, float) else x for x in row] for row in expected]
    assert [list(row) for row in found] == near


@pytest.mark.parametrize("view", COLUMNS)
def test_views_have_the_promised_columns(stored, view):
    assert {"run_id", *COLUMNS[view].split()} <= set(ask(stored, f"select * from report.{view}").columns)
    if "geom" in COLUMNS[view]:
        assert stored.execute(f"select distinct ST_SRID(geom) from report.{view}").fetchall() == [(4326,)]


def test_every_report_column_is_described(stored):
    bare = """
        select table_name, column_name from information_schema.columns
        where table_schema = 'report'
          and col_description(format('%I.%I', table_schema, table_name)::regclass, ordinal_position) is null
    """
    assert stored.execute(bare).fetchall() == []


def test_runs(stored):
    cost = 81 + 369 / 2 + 20.8 / 4
    check(stored, "runs", "study, status, objective, bound, gap", [("n", "optimal", cost, cost, 0)])
    check(stored, "runs", "study, scenario, version, currency", [("tiny", "base", 1, "NOK")], run_id=2)


def test_builds(stored):
    expected = [("main", 2030, 2, 81, 0.28605), ("main", 2040, 98, 369, 1.35685), ("spur", 2050, 1, 20.8, 0.21678)]
    check(stored, "builds", "pipe_id, year, capacity_mtpa, investment, diameter_m", expected)


def test_parallel_pipes(stored):
    columns = "pipe_id, year, pipe_number, first_year, earlier_capacity_mtpa"
    check(stored, "parallel_pipes", columns, [("main", 2040, 2, 2030, 2)])


def test_flows(stored):
    expected = [("main", 2030, -2, 2, 1), ("main", 2040, -100, 100, 1), ("main", 2050, 0, 100, 0)]
    expected += [("spur", 2050, 1, 1, 1)]
    check(stored, "flows", "pipe_id, year, flow_mtpa, capacity_mtpa, utilisation", expected)


def test_years(stored):
    annuity = RATE / (1 - 1 / 16)  # over 40 years, money halves four times
    expected = [
        (2030, 2, 100, 100, 81, 81 * annuity / 2, 2),
        (2040, 100, 200, 100, 450, 450 * annuity / 100, 2),
        (2050, 1, 240, 140, 470.8, 470.8 * annuity, 0),
    ]
    check(stored, "years", COLUMNS["years"].replace(" ", ", "), expected)


def test_years_with_no_capture_no_interest_and_a_country_in_between(stored):
    [(km,)] = stored.execute("select length_km from report.candidates where run_id = 2")
    assert km == approx(3 * KM_PER_DEGREE, rel=0.03)  # the route bends through the centres of coarse cells
    investment = (0.533 + 0.019 * 4) * km
    expected = [(2030, 0, 0, 0, 0, None, 0), (2040, 4, km, km, investment, investment / 20 / 4, 3)]
    check(stored, "years", COLUMNS["years"].replace(" ", ", "), expected, run_id=2)


def test_nodes_and_their_years(stored):
    expected = [("A", "source", "AT", 0, 0), ("B", "source", "BE", 0, 2), ("S", "aquifer", "BE", 9000, 1)]
    check(stored, "nodes", "node_id, kind, country, capacity_mt, ST_X(geom)", expected)
    rates = {
        "A": [(2, 0, 0), (100, 0, 0), (0, 0, 0)],
        "B": [(0, 0, 0), (0, 0, 0), (1, 0, 0)],
        "S": [(0, 2, 150), (0, 100, 140), (0, 1, 130)],
    }
    expected = [(name, 2030 + 10 * step, *row) for name, rows in rates.items() for step, row in enumerate(rows)]
    check(stored, "node_years", COLUMNS["node_years"].replace(" ", ", "), expected)


def test_candidates(stored):
    columns = "pipe_id, from_node, length_km, effective_km, first_year, cross_border, ST_X(ST_StartPoint(geom))"
    expected = [("idle", "A", 900, 900, 2040, True, 0), ("main", "S", 100, 150, 2030, True, 1)]
    check(stored, "candidates", columns, [*expected, ("spur", "B", 40, 40, 2030, False, 2)])
    check(stored, "candidates", "first_year, cross_border", [(2040, True)], run_id=2)


def test_sites(stored):
    columns = "site_id, s.kind, s.country, emissions_mtpa, s.capacity_mt, ST_X(n.geom)"
    expected = [("cement", "source", "AT", 2, None, 1.5), ("deep", "aquifer", "CZ", None, 914, 4.5)]
    check(stored, "sites s join report.nodes n using (run_id, node_id)", columns, expected, run_id=2)
    left_out = [("power", "not in sources.sectors"), ("steel", "not in sources.sectors")]
    check(stored, "sites_left_out", "site_id, reason", left_out, run_id=2)


def test_a_run_keeps_its_settings_and_software(stored):
    settings = dict(stored.execute("select key, value from report.settings where run_id = 2").fetchall())
    keys = ("years", "finance.currency", "storage.years_to_fill", "capture.by_site")
    assert [settings[key] for key in keys] == ["[2030, 2040]", "NOK", "45.7", None]
    software = {name for (name,) in stored.execute("select name from report.software where run_id = 2")}
    assert {"infraccs", "python", "highspy", "postgresql", "postgis", "pgrouting"} <= software


@pytest.mark.parametrize("name", ready_queries())
def test_every_ready_query_asks_a_question_and_has_an_answer(stored, name):
    assert statement_for(name).splitlines()[0].endswith("?")
    assert bool(ask(stored, statement_for(name)).rows) == (name not in NOT_IN_THESE_RUNS)


def test_diameters():
    # One metre carries π/4 × √(2 × 850 × 30 / 0.015) = 1,448.2 kg/s, which is 45.70 Mt/y.
    assert diameter_m(45.70, Pipelines()) == approx(1, rel=1e-4)
    assert diameter_m(45.70 / 32, Pipelines()) == approx(0.25, rel=1e-4)
    for change in ({"pressure_drop_bar_km": 1.2}, {"friction_factor": 0.0075, "density_kg_m3": 1700}):
        assert diameter_m(2 * 45.70, Pipelines(**change)) == approx(1, rel=1e-4)
