"""From files to the model: what is captured where, and which stages are built again."""

import pytest

import infraccs
from infraccs import pipeline
from infraccs.settings.study import read_study
from tests.studies import SINKS, SOURCES, build, write_study

PROJECTS = "name,year,capture_mtpa,longitude,latitude\nPilot,2040,1,0.25,0.5\n"
STEEL, CEMENT, POWER, DEEP = "Steelworks", "Cement works", "Power station", "Deep sandstone"


def by_node(db, origin, column):
    query = f"""
        select name, array_agg({column} order by year)
        from model.nodes join model.node_years using (problem_id, node_id)
        where problem_id = %s group by name having sum({column}) > 0
    """
    return {name: pytest.approx(values) for name, values in db.execute(query, [origin.problem_id])}


def rebuilt(origin):
    return {visit.stage for visit in origin.visits if not visit.reused}


# Emissions: steel 6 and cement 2 in Austria, power 4 in Belgium.
@pytest.mark.parametrize(
    ("capture", "rates", "expected"),
    [
        ({"total_mtpa": [6, 12]}, "", {STEEL: [3, 6], CEMENT: [1, 2], POWER: [2, 4]}),
        (
            {"by_country": "rates.csv"},
            "country,2030,2040\nAT,4,2\nBE,0,3\n",
            {STEEL: [3, 1.5], CEMENT: [1, 0.5], POWER: [0, 3]},
        ),
        (
            {"by_country": "rates.csv", "min_node_mtpa": 0.6},
            "country,2030,2040\nAT,4,2\n",
            {STEEL: [3, 2], CEMENT: [1, 0]},
        ),
        # Belgium's baseline of 3 comes first; the other 3 and 9 go two to one.
        (
            {"total_mtpa": [6, 12], "baseline": "rates.csv"},
            "country,2030,2040\nBE,3,3\n",
            {STEEL: [1.5, 4.5], CEMENT: [0.5, 1.5], POWER: [4, 6]},
        ),
        ({"by_site": "rates.csv"}, "id,2030,2040\ncement,1.5,0\npower,0,2\n", {CEMENT: [1.5, 0], POWER: [0, 2]}),
        ({"projects": "projects.csv"}, "", {"Pilot": [0, 1]}),
        # The project takes over the steelworks' node; the rest of Austria's total goes three to one.
        (
            {"by_country": "rates.csv", "projects": "projects.csv"},
            "country,2030,2040\nAT,4,5\n",
            {"Pilot": [3, 4], CEMENT: [1, 1]},
        ),
    ],
    ids=["total", "by country", "least share", "baseline", "by site", "projects", "projects in a total"],
)
def test_each_way_of_giving_capture(db, tmp_path, capture, rates, expected):
    settings = {"capture.total_mtpa": None} | {f"capture.{key}": value for key, value in capture.items()}
    origin = build(db, write_study(tmp_path, settings, rates=rates, projects=PROJECTS))
    assert by_node(db, origin, "capture_mtpa") == expected
    pilots = db.execute("select ST_X(geom), ST_Y(geom) from model.nodes where name = 'Pilot'").fetchall()
    assert pilots == [(0.25, 0.5)] * ("Pilot" in expected)


def test_injectivity_comes_from_the_table_or_the_site_or_the_capacity(db, tmp_path):
    sinks = "id,capacity,injectivity,lon,lat\nyearly,900,7,3.5,0\nstated,900,7,3.5,0.5\nneither,914,,3.5,-0.5\n"
    rates = "id,2030,2040\nyearly,0,9\n"
    origin = build(db, write_study(tmp_path, {"storage.injectivity": "rates.csv"}, sinks=sinks, rates=rates))
    assert by_node(db, origin, "injectivity_mtpa") == {"yearly": [0, 9], "stated": [7, 7], "neither": [20, 20]}


def test_the_plan_follows_injectivity_by_year(url, tmp_path):
    sinks, rates = SINKS + "west,West,aquifer,914,0.1,0\n", "id,2030,2040\ndeep,6,0\nwest,0,12\n"
    infraccs.run(write_study(tmp_path, {"storage.injectivity": "rates.csv"}, sinks=sinks, rates=rates))
    stored = [(row["year"], row["sink"], row["stored_mtpa"]) for row in infraccs.query("storage")]
    assert stored == [(2030, DEEP, pytest.approx(6)), (2040, "West", pytest.approx(12))]


def test_which_setting_rebuilds_which_stage(db, tmp_path):
    study, routes = write_study(tmp_path), {"surface", "graph", "candidates", "problem"}
    assert rebuilt(build(db, study)) == {"sites", "rates", "clusters", "nodes"} | routes
    changes = [
        ({}, set()),
        ({"name": "renamed", "solver.gap": 0.1, "finance.currency": "USD", "pipelines.density_kg_m3": 800}, set()),
        ({"finance.discount_rate": 0.03}, {"problem"}),
        ({"finance.reference_year": 2020}, {"problem"}),
        ({"pipelines.fixed_cost_per_km": 1}, {"problem"}),
        ({"pipelines.capacity_cost_per_km": 1}, {"problem"}),
        ({"pipelines.cross_border_from": 2040}, {"problem"}),
        ({"storage.tail_years": 5}, {"problem"}),
        ({"capture.total_mtpa": 3}, {"nodes", "problem"}),
        ({"storage.exclude": ["offshore"]}, {"nodes", "problem"}),
        ({"storage.years_to_fill": 20}, {"nodes", "problem"}),
        ({"years": [2030, 2050]}, {"nodes", "problem"}),
        ({"clustering.max_rms_km": 200}, {"clusters", "nodes", "candidates", "problem"}),
        ({"sources.sectors": ["Steel"]}, {"sites", "clusters", "nodes", "candidates", "problem"}),
        ({"terrain.offshore_factor": 3}, routes),
        ({"terrain.cell_km": 50}, routes),
        ({"region.bounds": [-1, -1.5, 8, 1.5]}, routes),
    ]
    assert [(change, rebuilt(build(db, study, change))) for change, _ in changes] == changes


def test_edits_in_sql_are_noticed_and_rebuild_only_what_they_touch(db, tmp_path):
    study = write_study(tmp_path)
    first = build(db, study)
    db.execute("update input.sources set emissions_mtpa = 18 where site_id = 'steel'")
    edited = build(db, study)
    assert by_node(db, edited, "capture_mtpa") == {STEEL: [4.5, 9], CEMENT: [0.5, 1], POWER: [1, 2]}
    assert "surface" not in rebuilt(edited)
    db.execute("update input.sources set emissions_mtpa = 6 where site_id = 'steel'")
    assert build(db, study).problem_id == first.problem_id
    db.execute("update input.sinks set name = 'Renamed'")
    assert rebuilt(build(db, study)) == {"sites", "nodes", "problem"}
    db.execute("update input.sinks set geom = 'POINT(3.6 0)'")
    assert rebuilt(build(db, study)) == {"sites", "clusters", "nodes", "candidates", "problem"}


def test_the_order_of_rows_changes_nothing(db, tmp_path):
    build(db, write_study(tmp_path))
    header, *rows = SOURCES.splitlines(keepends=True)
    assert rebuilt(build(db, write_study(tmp_path, sources=header + "".join(reversed(rows))))) == set()


def test_a_load_by_another_command_does_not_reach_a_later_scenario(db, tmp_path):
    scenarios = {"scenarios.a.finance.discount_rate": 0, "scenarios.b.finance.discount_rate": 0.1}
    runs = pipeline.run_study(db, read_study(write_study(tmp_path / "mine", scenarios)))
    next(runs)
    build(db, write_study(tmp_path / "theirs", sinks=SINKS.replace("914", "5000")))
    capacity = "select max(capacity_mt) from report.sites where run_id = %s"
    assert db.execute(capacity, [next(runs).run_id]).fetchone() == (914,)


def test_bad_input_in_a_later_scenario_shows_before_any_solve(url, tmp_path):
    study = write_study(tmp_path, {"scenarios.a.solver.gap": 0, "scenarios.b.sources.sectors": ["Steal"]})
    with pytest.raises(infraccs.InputError, match="Steal"):
        infraccs.run(study)
    assert infraccs.query("runs") == []
