"""A year inside a step gets a warning that names its owner and the step to add."""

import pytest

from infraccs.settings.steps import Steps
from tests.candidates.studies import write_lines
from tests.studies import build, write_study

STEPS = Steps([2030, 2050], 10)
SOURCES = """id,name,emissions_mtpa,longitude,latitude,first_year,last_year
old,Old works,6,0.5,0,,2031
new,,2,1.5,0,2033,
brief,,2,1.7,0,2033,2036
timely,,4,2.5,0,2030,2039
"""
SINKS = "id,kind,capacity_mt,longitude,latitude,first_year\ndeep,aquifer,900,3.5,0,2034\ngas,hydrocarbon,9,3.7,0,2036\n"


def inside(caplog):
    found = [message.split(": a year falls inside a step, so ") for message in caplog.messages]
    caplog.clear()
    return dict(parts for parts in found if len(parts) == 2)


@pytest.mark.parametrize("year", [2020, 2030, 2050, 2060, 2070])
def test_a_change_at_the_edge_of_a_step_or_outside_the_study_is_no_cause(year):
    assert [*STEPS.late_starts("key", [("a", year)]), *STEPS.late_ends("key", [("a", year - 1)])] == []


def test_in_the_last_step_the_tail_is_to_shrink():
    [ends], [starts] = STEPS.late_ends("key", [("a", 2050)]), STEPS.late_starts("key", [("a", 2057)])
    assert "a closes in 2050 but counts until 2059. Add 2051 to years, and set storage.tail_years to 9 " in ends
    assert "a starts in 2057 but never counts. Add 2057 to years, and set storage.tail_years to 3 " in starts


def test_each_kind_of_year_is_named_also_when_all_is_reused(db, tmp_path, caplog):
    settings = {
        "capture.total_mtpa": None,
        "capture.price_per_t": {"2030": 5, "2032": 5, "2037": 9, "2040": 9},
        "capture.target_mtpa.AT": {"2030": 1, "2038": 2, "2040": 2},
        "capture.projects": "projects.csv",
        "storage.exclude": ["hydrocarbon"],
        "pipelines.cross_border_from": 2036,
        "pipelines.existing": [{"name": "Gas", "points": [[2.5, 0], [3.5, 0]], "capacity_mtpa": 1, "first_year": 2031}],
        "candidates.routes": [
            {"from": "old", "to": "new", "force": True, "year": 2039},
            {"from": "timely", "to": "deep", "first_year": 2032},
        ],
        "ships": {"enabled": True, "first_year": 2035},
    }
    projects = "name,year,capture_mtpa,lon,lat\npilot,2035,1,1.9,0.5\n"
    study = write_study(tmp_path, settings, sources=SOURCES, sinks=SINKS, projects=projects)
    late = "{0} starts in {1} but counts only from 2040. Add {1} to years.".format
    expected = {
        "last_year of the sources": "Old works (old) closes in 2031 but counts until 2039. Add 2032 to years.",
        "first_year of the sources": "brief starts in 2033 but never counts, " + late("new", 2033),
        "first_year of the sinks": late("deep", 2034),
        "capture.projects": late("pilot", 2035),
        "capture.price_per_t": "the value for 2037 gives way to that for 2030. Add 2037 to years.",
        "capture.target_mtpa.AT": "the value for 2038 gives way to that for 2030. Add 2038 to years.",
        "first_year in pipelines.existing": late("Gas", 2031),
        "first_year in candidates.routes": late("the route from timely to deep", 2032),
        "year in candidates.routes": "the route from old to new is due in 2039 but built by 2030. Add 2039 to years.",
        "ships.first_year": late("shipping", 2035),
        "pipelines.cross_border_from": late("transport across borders", 2036),
    }
    for reused in (False, True):
        assert all(visit.reused for visit in build(db, study).visits) == reused
        assert inside(caplog) == expected


def test_given_capture_knows_no_years_of_sources_but_a_file_of_candidates_has_some(db, tmp_path, caplog):
    lines = write_lines(tmp_path / "own.json", [([(0.5, 0), (3.5, 0)], {"name": "Trunk", "first_year": 2033})])
    build(db, write_study(tmp_path, {"candidates.file": lines}, sources=SOURCES))
    assert inside(caplog) == {
        "first_year in candidates.file": "Trunk starts in 2033 but counts only from 2040. Add 2033 to years."
    }


def test_check_warns_until_the_step_is_added(url, cli, tmp_path):
    sources = "id,emissions_mtpa,longitude,latitude,last_year\nold,6,0.5,0,2031\n"
    study = write_study(tmp_path, {"capture.total_mtpa": None, "capture.price_per_t": 30}, sources=sources)
    assert "old closes in 2031 but counts until 2039. Add 2032 to years." in cli("check", study).stderr
    mended = cli("check", study, "--set", "years=[2030, 2032, 2040]")
    assert mended.returncode == 0 and "inside a step" not in mended.stderr
