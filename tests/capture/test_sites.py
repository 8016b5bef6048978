"""The plants, stores and targets that the model is given."""

import pytest

from infraccs.errors import InputError
from tests.studies import build, write_study

SOURCES = """id,emissions_mtpa,lon,lat,max_capture_mtpa,first_year,last_year,capital_cost,fixed_cost,cost_per_t
own,6,0.5,0,4,2035,,100,0,30
plain,2,1.5,0,,,,,,
paid,4,2.5,0,,,2035,0,0,-5
shut,4,2.7,0,,,2025,,,
"""
SINKS = """id,capacity_mt,injectivity_mtpa,lon,lat,first_year,capital_cost,cost_per_t,credit_per_t,well_rate_mtpa
land,300,,3.5,0,,,,,
own,300,7,6.4,0,2040,9,-20,1,2
sea,300,,6.6,0,,,,,
"""
CHOSEN = {"capture.total_mtpa": None, "capture.price_per_t": 50}


def rows(db, problem, view, columns):
    found = db.execute(f"select {columns} from model.{view} where problem_id = %s", [problem.problem_id])
    return {row[0]: tuple(row[1:]) for row in found}


def test_a_plant_has_its_own_terms_or_else_the_studys(db, tmp_path):
    terms = {"max_share": 0.5, "capital_cost": 10, "capital_cost_per_mtpa": 7, "fixed_cost": 3, "cost_per_t": 20}
    settings = CHOSEN | {f"capture.{key}": value for key, value in (terms | {"cost_scale": 2}).items()}
    problem = build(db, write_study(tmp_path, settings, sources=SOURCES))
    assert rows(db, problem, "plants", "site_id, max_mtpa, last_year, capital_cost, fixed_cost, cost_per_t") == {
        "own": ([0, 4], None, 200, 0, 60),
        "plain": ([1, 1], None, 2 * (10 + 7), 6, 40),
        "paid": ([2, 0], 2035, 0, 0, -5),
    }


def test_a_store_has_its_own_terms_or_else_the_studys_for_its_side_of_the_shore(db, tmp_path):
    terms = {"capital_cost": 10, "fixed_cost": 1, "cost_per_t": 4, "credit_per_t": 6, "offshore_factor": 3}
    terms |= {"well_rate_mtpa": 0.5, "well_cost": 5, "well_fixed_cost": 0.25, "cost_scale": 2, "years_to_fill": 30}
    problem = build(db, write_study(tmp_path, {f"storage.{key}": value for key, value in terms.items()}, sinks=SINKS))
    columns = "max_mtpa, capital_cost, fixed_cost, cost_per_t, credit_per_t, well_rate_mtpa, well_cost, well_fixed_cost"
    assert rows(db, problem, "stores", f"site_id, {columns}") == {
        "land": ([10, 10], 20, 2, 8, 6, 0.5, 10, 0.5),
        "own": ([0, 7], 18, 6, 0, 1 + 20, 2, 30, 1.5),
        "sea": ([10, 10], 60, 6, 24, 6, 0.5, 30, 1.5),
    }


def test_all_stores_are_listed_if_one_that_is_allowed_has_a_cost(db, tmp_path):
    study = write_study(tmp_path, sinks=SINKS)
    assert set(rows(db, build(db, study), "stores", "site_id")) == {"land", "own", "sea"}
    assert rows(db, build(db, study, {"storage.exclude": ["offshore"]}), "stores", "site_id") == {}


def test_given_capture_has_no_plants_and_says_so(db, tmp_path, caplog):
    assert rows(db, build(db, write_study(tmp_path, sources=SOURCES)), "plants", "site_id") == {}
    assert "the sources' costs, rates and years do not count" in caplog.text


def test_wells_with_a_cost_need_a_rate(db, tmp_path):
    with pytest.raises(InputError, match=r"sinks\.csv: wells need a rate .* missing for land, sea\."):
        build(db, write_study(tmp_path, {"storage.well_cost": 5}, sinks=SINKS))


def test_targets_are_scaled_and_kept_to_the_region(db, tmp_path, caplog):
    study = write_study(tmp_path, CHOSEN | {"capture.scale": 2, "region.countries": ["AT", "BE"]})
    problem = build(db, study, {"capture.target_mtpa": {"AT": [1, 3], "CZ": 1}})
    assert rows(db, problem, "targets", "country, target_mtpa") == {"AT": ([2, 6],)}
    assert "left out CZ, not in region.countries" in caplog.text


def test_a_project_moves_no_source_that_may_be_chosen(db, tmp_path):
    projects = "name,year,capture_mtpa,lon,lat\npilot,2030,1,1.9,0.5\n"
    problem = build(db, write_study(tmp_path, CHOSEN | {"capture.projects": "projects.csv"}, projects=projects))
    places = rows(db, problem, "nodes", "name, ST_X(geom), ST_Y(geom)")
    assert (places["Cement works"], places["pilot"]) == (pytest.approx((1.5, 0)), (1.9, 0.5))


def test_a_rate_far_above_the_emissions_is_doubted(db, tmp_path, caplog):
    sources = "id,emissions (kt),max capture,lon,lat\nslip,600,500,0.5,0\nfine,600,0.5,1.5,0\n"
    build(db, write_study(tmp_path, CHOSEN, sources=sources))
    assert "max_capture_mtpa is over 2 times the emissions for slip. Check the unit" in caplog.text


def test_a_table_of_targets(db, tmp_path):
    settings = CHOSEN | {"capture.target_mtpa": "targets.csv"}
    study = write_study(tmp_path, settings, targets="country,year,Target (kt)\nAT,2030,500\nAT,2040,2000\n")
    assert rows(db, build(db, study), "targets", "country, target_mtpa") == {"AT": ([0.5, 2],)}
    for keys, expected in (({"unit": "t"}, [5e-4, 2e-3]), ({"AT": 3}, [3, 3])):
        problem = build(db, study, {"capture.target_mtpa": keys})
        assert rows(db, problem, "targets", "country, target_mtpa") == {"AT": (pytest.approx(expected),)}
    with pytest.raises(InputError, match=r"(?s)no column for value.*capture\.target_mtpa = \{file"):
        build(db, write_study(tmp_path, settings, targets="country,year,goal\nAT,2030,1\n"))
