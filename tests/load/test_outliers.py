"""A few far places make the region too large, and are named."""

import json
import re

import pytest

from infraccs.database.outputs import Stages
from infraccs.errors import InputError
from infraccs.load.outliers import Spot, describe, find_strays
from infraccs.load.study import read_scenario
from tests.studies import load, write_study

FITTED = {"region.bounds": None, "terrain.elevation": None, "terrain.cell_km": 200}
SINKS = "name,capacity,lon,lat\nSands,500,-112.9,54.1\n"
SOURCES = "Plants of 2023\nname,co2,lon,lat\nPrairie,1,-113.4,53.6\nLake,2,-110.2,54.4\n"
US = [(-122, 47), (-118, 34), (-95, 30), (-87, 42), (-80, 26), (-71, 42), (-100, 40)]


def spots(places, role="sources.file"):
    return [Spot(x, y, role, f"{x}") for x, y in places]


def test_a_site_at_zero_is_named_with_its_row(db, tmp_path):
    with pytest.raises(InputError, match=r"sources\.csv, row 5: Pipeline at 0, 0, which often stands for") as refusal:
        load(db, write_study(tmp_path, FITTED, sources=SOURCES + "Pipeline,0.3,0,0\n", sinks=SINKS))
    assert "region.bounds" not in str(refusal.value)


def test_the_bounds_that_are_offered_leave_out_just_the_far_site(db, tmp_path):
    tables = {"sources": SOURCES + "Overseas,1,77,-10\n", "sinks": SINKS}
    with pytest.raises(InputError, match="row 5: Overseas at 77, -10\n") as refusal:
        load(db, write_study(tmp_path, FITTED, **tables))
    offered = json.loads(re.search(r"region\.bounds = (\[.*\])", str(refusal.value))[1])
    bounds = load(db, write_study(tmp_path, FITTED | {"region.bounds": offered}, **tables)).bounds
    assert bounds == load(db, write_study(tmp_path, FITTED, sources=SOURCES, sinks=SINKS)).bounds


def test_a_site_that_was_moved_in_sql_is_named(db, tmp_path):
    load(db, write_study(tmp_path, FITTED, sources=SOURCES, sinks=SINKS))
    db.execute("update input.sinks set geom = ST_Point(0, 0, 4326)")
    with pytest.raises(InputError, match=r"sinks\.csv: Sands at 0, 0"):
        read_scenario(Stages(db), "tiny", "base")


def test_only_the_places_that_must_go_are_strays():
    guam = [(144.8, 13.5), (144.7, 13.4)]
    strays = find_strays(spots([*guam, *US, (-149, 61)]), 10)
    assert {spot[:2] for spot in strays.far} == set(guam)
    assert "other sign" not in describe(strays, {}, {})


def test_a_far_site_is_blamed_for_too_many_cells():
    assert [spot[:2] for spot in find_strays(spots([(5, 52), (6, 52), (5, 51), (52, 5)]), 0.5).far] == [(52, 5)]


def test_sites_all_over_the_world_have_no_strays():
    assert find_strays(spots((x, 0.1) for x in range(-180, 180, 2)), 10) is None


@pytest.mark.parametrize(
    ("place", "words"),
    [((95, 30), "other sign on its longitude"), ((-87, -42), "other sign on its latitude"), ((42, -87), "swapped")],
)
def test_a_likely_slip_is_told_and_no_bounds_are_offered(place, words):
    strays = find_strays(spots([*US, place]) + spots([(-90, 35)], "sinks.file"), 1)
    message = describe(strays, {"sources.file": "a.csv"}, {})
    assert words in message
    assert "region.bounds" not in message


def test_no_bounds_are_offered_that_leave_no_sink():
    strays = find_strays(spots(US) + spots([(130, -20)], "sinks.file"), 10)
    assert "region.bounds" not in describe(strays, {"sinks.file": "b.csv"}, {})
