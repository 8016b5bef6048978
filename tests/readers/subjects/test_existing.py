"""Existing pipelines from files."""

import json

import numpy as np
import pytest
from pydantic import ValidationError

from infraccs.errors import InputError
from infraccs.readers.subjects.existing import inline_pipeline, read_pipelines
from infraccs.readers.subjects.line_records import length_km
from infraccs.settings.existing import ExistingPipelines

DEGREE_KM = 111.3195  # on the equator


def read(path, text=None, **keys):
    if text is not None:
        path.write_text(text)
    return read_pipelines(path, ExistingPipelines(file=path.name, **keys))


def geojson(*features):
    listed = [{"type": "Feature", "properties": p, "geometry": {"type": t, "coordinates": c}} for t, c, p in features]
    return json.dumps({"type": "FeatureCollection", "features": listed})


TWO = geojson(
    ("LineString", [[0, 0], [1, 0]], {"name": "A", "Capacity (kt/y)": 1500, "build_year": 2031, "tariff": 2}),
    ("MultiLineString", [[[2, 0], [3, 0]], [[4, 0], [7, 0]]], {"name": "B", "direction": "reverse", "tariff": 8}),
)


def test_a_key_replaces_a_column_or_fills_one_that_is_named(tmp_path):
    path = tmp_path / "old.geojson"
    assert [line.capacity_mtpa for line in read(path, TWO, capacity_mtpa=9)] == [9, 9, 9]
    a, b, c = read(path, capacity_mtpa=9, columns={"capacity_mtpa": "Capacity (kt/y)"}, conversion_cost_per_km=0.1)
    assert (a.name, a.capacity_mtpa, a.first_year, a.one_way, a.tariff_per_t) == ("A", 1.5, 2031, False, 2)
    assert (b.name, b.capacity_mtpa, b.first_year, b.one_way, b.degrees[0, 0]) == ("B", 9, None, True, 3)
    assert (b.tariff_per_t, c.tariff_per_t, c.conversion_cost) == pytest.approx((2, 6, 0.3 * DEGREE_KM), rel=1e-5)
    assert [line.name for line in read(path, only="A")] == ["A"]


@pytest.mark.parametrize(
    ("name", "text", "keys"),
    [
        ("t.csv", "Lat,Long,Name,Upper Cap\n0,0,A,2\n0,1,,\n1,1,,\n5,5,B,3\n5,6,,", {}),
        ("t.csv", "id,name,x,y,capacity\n1,A,0,0,2\n2,A,1,0,2\n3,A,1,1,2\n4,B,5,5,3\n5,B,6,5,3", {}),
        ("t.csv", "id;seq;x;y;capacity\nA;3;1,0;1;2\nB;1;5;5;3\nA;1;0;0;2\nB;2;6;5;3\nA;2;1;0;2", {}),
        (
            "t.csv",
            'WKT,name,q\n"LINESTRING(0 0,1 0,1 1)",A,2\n"MULTILINESTRING((5 5,6 5))",B,3',
            {"capacity_mtpa": "q"},
        ),
        (
            "t.geojson",
            geojson(
                *(("Point", place, {"name": "A", "capacity": 2}) for place in ([0, 0], [1, 0], [1, 1])),
                *(("Point", place, {"name": "B", "capacity": 3}) for place in ([5, 5], [6, 5])),
            ),
            {},
        ),
    ],
)
def test_tables_in_any_layout_give_the_same_lines(tmp_path, name, text, keys):
    found = [
        (line.name, line.capacity_mtpa, line.degrees.tolist()) for line in read(tmp_path / name, text, columns=keys)
    ]
    assert found == [("A", 2, [[0, 0], [1, 0], [1, 1]]), ("B", 3, [[5, 5], [6, 5]])]


def test_projected_points_and_tonnes_an_hour(tmp_path):
    [line] = read(tmp_path / "t.csv", "x,y,capacity\n0,0,100\n111319.49,0,", crs="EPSG:3857", unit="t/h")
    assert line.capacity_mtpa == pytest.approx(0.876)
    assert line.degrees == pytest.approx(np.array([[0, 0], [1, 0]]))


@pytest.mark.parametrize("text", ["x,y\n36,-97\n37,-98", 'wkt,id\n"LINESTRING(36 -97,37 -98)",1'])
def test_swapped_coordinates(tmp_path, text):
    [line] = read(tmp_path / "t.csv", text, capacity_mtpa=1, swap_coordinates=True)
    assert line.degrees.tolist() == [[-97, 36], [-98, 37]]


def test_a_line_takes_the_short_way_over_the_180th_meridian():
    [line] = inline_pipeline(ExistingPipelines(points=[(179.5, 0), (-179.5, 0)], capacity_mtpa=1), 1)
    assert line.degrees[:, 0].tolist() == [179.5, 180.5]


@pytest.mark.parametrize(
    ("name", "text", "keys", "message"),
    [
        ("t.geojson", TWO, {}, "gives no capacity for B. Set pipelines.existing.capacity_mtpa"),
        ("t.geojson", TWO, {"only": "C"}, "has no pipeline 'C'. It has A, B"),
        ("t.geojson", TWO, {"columns": {"tariff_per_t": "tarif"}}, "Did you mean 'tariff'"),
        ("t.geojson", TWO, {"crs": "EPSG:3035"}, "Remove pipelines.existing.crs"),
        ("t.csv", "x,y,capacity\n0,0,0\n1,0,", {}, "the capacity of .* is 0"),
        ("t.csv", "x,y,capacity\n0,0,1\n1,0,2", {}, "row 3: its capacity_mtpa, 2.0, differs from 1.0"),
        ("t.csv", "x,y,capacity (t/h)\n0,0,1\n1,0,", {}, "set pipelines.existing.unit"),
        ("t.csv", "x,y,name\n0,0,A\n1,0,A\n2,0,B", {}, "row 4: is the only place of its pipeline"),
        ("t.csv", "x,y,order\n0,0,1\n1,0,1", {}, "row 3: repeats order"),
        ("t.csv", "x,y,direction\n0,0,north\n1,0,", {}, "'north' is not a direction"),
        ("t.csv", "x,y\n36,-97\n37,-98", {}, "set pipelines.existing.swap_coordinates"),
        ("t.csv", 'wkt,id\n"LINESTRING(0 0,1 0)",1\nLINESTRING(0 0,2', {}, "row 3, column 'wkt': .* not a line in WKT"),
    ],
)
def test_bad_files_are_refused(tmp_path, name, text, keys, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path / name, text, **keys)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "give one of file and points"),
        ({"points": [(0, 0), (1, 0)]}, "capacity_mtpa is required"),
        ({"points": [(0, 0), (0, 0)]}, "all the same"),
        ({"points": [(0, 0), (1, 0)], "unit": "t"}, "unit goes only with a file"),
        ({"file": "t.csv", "unit": "t/y/h"}, "not a known unit"),
    ],
)
def test_bad_keys_are_refused(keys, message):
    with pytest.raises(ValidationError, match=message):
        ExistingPipelines(**keys)


def test_the_planned_projects_of_the_eu(shared):
    path = shared / "data/planned_projects/links_co2_pipeline.geojson"
    lines = {line.name: line for line in read(path, columns={"capacity_mtpa": "p_nom"}, unit="t/h")}
    stated_km = [feature["properties"]["length"] for feature in json.loads(path.read_text())["features"]]
    assert [length_km(line.degrees) for line in lines.values()] == pytest.approx(stated_km, rel=0.01, abs=0.1)
    assert (lines["PCI-13.8-01"].capacity_mtpa, lines["PCI-13.8-01"].first_year) == (pytest.approx(31.24692), 2029)


def test_the_pipeline_of_sequestrix(shared):
    [line] = read(shared / "data/sequestrix/Enid Purdy pipeline.xlsx")
    assert (line.name, line.capacity_mtpa, len(line.degrees)) == ("enid-purdy-pipeline", 2, 79)


@pytest.mark.parametrize(
    ("header", "cell", "said"),
    [
        ("Tariff (EUR/t)", 4, "If it holds tariff_per_t"),
        ("CAPEX", 30, "If it holds conversion_cost"),
        ("Year", 2035, "If it holds first_year"),
        ("Lower Cap", 0.5, "has no least flow"),
        ("last_year", 2045, "has no last year"),
        ("Lower Cap", 0, ""),
        ("start", "Harbour", "If it holds first_year"),
    ],
)
def test_terms_that_do_not_count_are_named(tmp_path, caplog, header, cell, said):
    [line] = read(tmp_path / "old.csv", f"lon,lat,capacity,{header}\n0,0,2,{cell}\n1,0,,\n")
    assert (line.first_year, line.conversion_cost, line.tariff_per_t) == (None, 0, 0)
    assert said in caplog.text and bool(said) == bool(caplog.text)
