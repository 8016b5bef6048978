"""The European study on real data, run once, to a gap of 5%."""

import csv
import json

import pytest
import shapely

import infraccs
from infraccs.database.connection import open_connection

SCENARIOS = ["all_sinks", "no_onshore_aquifers", "high_discount"]


@pytest.fixture(scope="module")
def europe(shared, new_database):
    """A connection to the database that holds the three runs."""
    with new_database() as url, pytest.MonkeyPatch.context() as patch:
        patch.setenv("INFRACCS_DATABASE_URL", url)
        infraccs.run(shared / "data" / "europe" / "study.toml", overrides={"solver.gap": 0.05})
        with open_connection(url) as db:
            yield db


def rows(db, scenario, select, view, rest=""):
    statement = f"select {select} from {view} join report.runs using (run_id) where scenario = %s {rest}"
    return db.execute(statement, [scenario]).fetchall()


def test_three_scenarios_are_stored(europe):
    runs = europe.execute("select * from report.runs order by run_id").fetchall()
    assert [(run.scenario, run.version, run.is_current) for run in runs] == [(name, 1, True) for name in SCENARIOS]
    assert all(0 < run.bound <= run.objective for run in runs)


def test_there_are_about_as_many_nodes_as_in_the_paper(europe):
    for scenario in SCENARIOS:
        assert 85 <= len(rows(europe, scenario, "node_id", "report.nodes", "and kind <> 'junction'")) <= 105


def test_investment_is_near_that_of_an_independent_run(europe):
    for scenario, expected in (("all_sinks", [5900, 13900]), ("no_onshore_aquifers", [10300, 33200])):
        found = rows(europe, scenario, "cumulative_investment", "report.years", "and year >= 2030 order by year")
        assert [total for (total,) in found] == pytest.approx(expected, rel=0.15)


def test_each_country_captures_its_total_in_each_year(europe, shared):
    with (shared / "data" / "europe" / "capture_by_country.csv").open(encoding="utf-8") as file:
        table = {row.pop("country"): row for row in csv.DictReader(file)}
    expected = {(code, int(year)): float(x) for code, row in table.items() for year, x in row.items() if float(x)}
    view = "report.node_years join report.nodes using (run_id, node_id)"
    for scenario in SCENARIOS:
        found = rows(europe, scenario, "country, year, sum(captured_mtpa)", view, "and captured_mtpa > 0 group by 1, 2")
        assert {(code, year): total for code, year, total in found} == pytest.approx(expected, rel=1e-9)


@pytest.fixture(scope="module")
def land(shared):
    features = json.loads((shared / "data" / "europe" / "countries.geojson").read_text(encoding="utf-8"))["features"]
    return [(f["properties"]["iso_a2"], shapely.make_valid(shapely.geometry.shape(f["geometry"]))) for f in features]


def countries_under(wkb, land):
    line = shapely.from_wkb(wkb)
    return {code for code, shape in land if shape.intersects(line)}


def test_no_route_crosses_swiss_land(europe, land):
    routes = europe.execute("select distinct ST_AsBinary(geom) from report.candidates")
    crossed = set().union(*(countries_under(wkb, land) for (wkb,) in routes))
    assert {"AT", "DE", "FR", "IT"} <= crossed
    assert not crossed & {"CH", "LI", "RS", "BA", "RU"}


def test_no_border_is_crossed_in_2015_with_all_sinks(europe, land):
    country = dict(rows(europe, "all_sinks", "node_id, country", "report.nodes"))
    builds = rows(europe, "all_sinks", "from_node, to_node, ST_AsBinary(geom)", "report.builds", "and year = 2015")
    assert {country[start] for start, _, _ in builds} == {"DE", "ES", "GB", "IT", "NL", "PL"}
    for start, end, wkb in builds:
        assert countries_under(wkb, land) | {country[end]} == {country[start]}


def test_later_scenarios_neither_cluster_nor_route_again(europe):
    for scenario, reused in zip(SCENARIOS, [False, True, True], strict=True):
        stages = dict(rows(europe, scenario, "stage, reused", "result.stages"))
        assert [stages["clusters"], stages["surface"], stages["candidates"]] == [reused] * 3
    assert europe.execute("select count(*) from stage.outputs where stage = 'graph'").fetchone() == (1,)
