"""Which rows of `input` a scenario uses, and the faults that show only then."""

import logging
import re

import pytest

from infraccs.database.outputs import Stages
from infraccs.errors import InputError
from infraccs.snapshot.stage import take_snapshot
from tests.studies import SINKS, SOURCES, load, write_study

BY_COUNTRY = {"capture.total_mtpa": None, "capture.by_country": "rates.csv"}
BY_SITE = {"capture.total_mtpa": None, "capture.by_site": "rates.csv"}


def snapshot(db, folder, settings=None, **tables):
    return take_snapshot(Stages(db), load(db, write_study(folder, settings, **tables)))


def test_sites_left_out_are_counted_with_their_reason_each_time(db, tmp_path, caplog):
    caplog.set_level(logging.INFO, "infraccs")
    sources = SOURCES + "far,Far,Steel,1,20,0\nfarther,Farther,Steel,1,0,20\nczech,Czech,Steel,1,5,0\n"
    settings = {"region.countries": ["AT", "BE"], "sources.sectors": ["Steel", "Power"]}
    for _ in range(2):
        snapshot(db, tmp_path, settings, sources=sources, sinks=SINKS + "seam,Seam,coal,5,3,0\n")
    assert dict(db.execute("select site_id, left_out from stage.sites where left_out is not null").fetchall()) == {
        "far": "outside region.bounds",
        "farther": "outside region.bounds",
        "czech": "outside region.countries",
        "cement": "not in sources.sectors",
        "seam": "coal field",
    }
    summary = (
        "sites: 2 sources and 1 sink; left out: 1 source (not in sources.sectors), 2 sources (outside region.bounds), "
        "1 source (outside region.countries), 1 sink (coal field)"
    )
    assert caplog.text.count(summary) == 2


def test_the_map_fills_in_what_the_file_leaves_open(db, tmp_path):
    sinks = "id,country,offshore,capacity,lon,lat\nland,,,1,3,0\nsea,,,1,5,1.3\nstated,AT,yes,1,3,0\n"
    snapshot(db, tmp_path, sinks=sinks)
    found = db.execute("select site_id, country, offshore from stage.sites where kind <> 'source' order by 1")
    assert found.fetchall() == [("land", "BE", False), ("sea", "CZ", True), ("stated", "AT", True)]


def test_bounds_may_cross_the_180th_meridian(db):
    inside = "select stage.within_bounds(ST_Point(x, 0, 4326), '{170, -5, -170, 5}') from unnest(%s) as x"
    assert [yes for (yes,) in db.execute(inside, [[169, 175, -175, -169, 0]])] == [False, True, True, False, False]


def test_capture_outside_the_region_is_reported_and_other_years_are_ignored(db, tmp_path, caplog):
    settings = BY_COUNTRY | {"region.countries": ["AT", "BE", "FR"], "capture.projects": "projects.csv"}
    projects = "name,year,capture_mtpa,longitude,latitude\nAbroad,2030,1,5,0\n"
    snapshot(db, tmp_path, settings, rates="country,2030,2035,2040\nAT,1,2,3\nCZ,1,1,1\n", projects=projects)
    rates = db.execute("select subject, year, rate_mtpa from stage.rates order by year").fetchall()
    assert rates == [("AT", 2030, 1), ("AT", 2040, 3)]
    assert not db.execute("select from stage.projects").fetchall()
    for words in ("rates.csv: left out 1", ": CZ", "projects.csv: left out 1", ": Abroad", "no land of FR"):
        assert words in caplog.text


@pytest.mark.parametrize(
    ("settings", "rates", "message"),
    [
        (BY_COUNTRY, "country,2030\nAT,1\n", r"rates\.csv has no 2040 for AT"),
        (BY_COUNTRY, "country,2050\nAT,1\n", r"rates\.csv has no 2030, 2040"),
        (BY_SITE, "id,2030,2040\nsteal,1,1\n", r"rates\.csv lists steal, but sources\.csv has no such id"),
        ({"storage.injectivity": "rates.csv"}, "id,2030,2040\nsteel,1,1\n", r"lists steel, but sinks\.csv"),
        ({"sources.sectors": ["Steal"]}, "", "Did you mean 'Steel'"),
        ({"region.countries": ["AT"]}, "", r"No site of sinks\.csv .*outside region\.countries"),
        ({"region.bounds": [3, -1, 5, 1]}, "", r"No site of sources\.csv .*outside region\.bounds"),
        ({"region.bounds": None, "region.countries": ["CZ"]}, "", r"No site of sources\.csv or sinks\.csv"),
    ],
)
def test_faults_name_the_file_and_the_cause(db, tmp_path, settings, rates, message):
    with pytest.raises(InputError, match=message):
        snapshot(db, tmp_path, settings, rates=rates)


def test_a_site_at_zero_zero_is_warned_of(db, tmp_path, caplog):
    snapshot(db, tmp_path, {}, sources=SOURCES + "lost,Lost works,Steel,1,0,0\n")
    assert "both 0 for Lost works." in caplog.text
    assert caplog.text.count("both 0") == 1


# Belgium ends at 4°E, and 0.01° is 1.1 km.
BY_THE_BORDER = """name,country,sector,co2,lon,lat
Inland,,Steel,1,3,0
River works,,Steel,1,4.04,0
Beyond doubt,,Steel,1,4.05,0
Stated,CZ,Steel,1,4.01,0
Other sector,,Power,1,4.01,0.1
"""


def test_a_site_that_the_map_puts_just_outside_the_region_is_named(db, tmp_path, caplog):
    settings = {"region.countries": ["BE"], "sources.sectors": ["Steel"], "capture.projects": "projects.csv"}
    tables = {
        "sinks": SINKS + "b,Bank,aquifer,5,4.01,0\n",
        "projects": "name,year,capture,lon,lat\nPilot,2030,1,4.02,0\n",
    }
    snapshot(db, tmp_path, settings, sources=BY_THE_BORDER, **tables)
    assert re.findall(r"(\w+)\.csv: the map puts (.*) outside region.countries, but", caplog.text) == [
        ("projects", "Pilot (in CZ, near BE)"),
        ("sinks", "Bank (in CZ, near BE)"),
        ("sources", "River works (in CZ, near BE)"),
    ]
    caplog.clear()
    snapshot(db, tmp_path, settings, sources=BY_THE_BORDER.replace("works,", "works,BE"), **tables)
    assert "River works" not in caplog.text


def test_a_doubtful_country_is_named_only_where_it_counts(db, tmp_path, caplog):
    snapshot(db, tmp_path, sources=BY_THE_BORDER)
    assert "border" not in caplog.text
    snapshot(db, tmp_path, BY_COUNTRY, sources=BY_THE_BORDER, rates="country,2030,2040\nBE,1,1\n")
    assert "count the CO₂ of Other sector (in CZ, near BE), River works (in CZ, near BE), but" in caplog.text
