"""Candidates from the study's own file."""

import pyogrio
import pytest
import shapely
from pyproj import Transformer

from infraccs.errors import InputError

from .studies import km_by, prepare, write_lines

LAND = {"FR": shapely.box(-5, -5, 1, 5), "DE": shapely.box(1, -5, 5, 5)}
DEGREE_KM = 111.3195  # on the equator
SOURCES, SINKS = {"a": (0, 0, "FR"), "b": (0.5, 1, "FR")}, {"z": (2, 0, "DE")}
STAR = [
    ([(0, 0), (0.5, 0)], {"effective_km": 70}),
    ([(0.5, 1.0003), (0.5003, 0)], {"first_year": 2035}),
    ([(0.5, 0), (2, 0)], {}),
]


def given(db, folder, lines, sources=SOURCES, sinks=SINKS, **settings):
    file = lines if isinstance(lines, str) else write_lines(folder / "own.geojson", lines)
    settings = {"terrain": {"cell_km": 25}, "candidates": {"file": file}} | settings
    return prepare(db, folder, sources, sinks, LAND, **settings)


def test_lines_are_the_candidates_and_nothing_is_routed(db, tmp_path, caplog):
    found = given(db, tmp_path, STAR)
    assert found.pairs == ["+a", "+b", "+z"]
    [a], [b], [z] = (found.between(pair) for pair in found.pairs)
    assert a.to_node == b.to_node == z.from_node == "j1"
    assert (a.length_km, a.effective_km) == pytest.approx((DEGREE_KM / 2, 70), rel=1e-5)
    assert (z.length_km, z.effective_km) == pytest.approx((1.5 * DEGREE_KM,) * 2, rel=1e-5)
    assert [(p.first_year, p.cross_border) for p in (a, b, z)] == [(2030, False), (2035, False), (2040, True)]
    assert km_by(db, z, "country") == pytest.approx({"FR": DEGREE_KM / 2, "DE": DEGREE_KM}, abs=3.2)  # a pixel
    assert not db.execute("select from stage.outputs where stage = 'graph'").fetchall()
    [warning] = [message for message in caplog.messages if "candidates.file" in message]
    assert "Add 2035 to years" in warning


def test_sites_on_one_spot_are_joined_for_nothing(db, tmp_path):
    found = given(db, tmp_path, [([(0.5, 1), (0, 0)], {})], sinks={"z": (0, 0, "FR")})
    [free] = found.between("az")
    assert (free.effective_km, free.length_km, free.valid) == (0, 0, True)
    assert len(found.pipes) == 2


def test_a_site_stands_for_its_cluster(db, tmp_path, caplog):
    sources = {"a": (0, 0, "FR"), "b": (0, 0.2, "FR")}
    lines = [([(0, 0), (0, 0.2)], {"name": "inner"}), ([(0, 0), (2, 0)], {})]
    [pipe] = given(db, tmp_path, lines, sources, clustering={"max_rms_km": 50}).pipes
    assert pipe.effective_km == pytest.approx(2 * DEGREE_KM, rel=1e-5)
    assert "left out 1 line with both ends in one node: inner" in caplog.text
    assert "set clustering.max_rms_km = 0" in caplog.text


def test_what_does_not_join_up_is_named(db, tmp_path, caplog):
    lines = [([(0, 0), (2, 0)], {}), ([(0.5, 0.99), (2, 0)], {"name": "short"}), ([(2, 0), (4, 0)], {"name": "far"})]
    given(db, tmp_path, lines, region={"bounds": [-1, -1, 3, 2]})
    assert "no line reaches 1 node: b (n" in caplog.text
    assert "short at 0.5000, 0.9900" in caplog.text
    assert "left out 1 line not within region.bounds: far" in caplog.text


def test_a_projected_shapefile_with_a_line_in_parts(db, tmp_path):
    to_metres = Transformer.from_crs(4326, 3857, always_xy=True).transform
    parts = [[to_metres(0, 0), to_metres(1, 0)], [to_metres(1, 0), to_metres(2, 0)]]
    wkb = shapely.to_wkb([shapely.MultiLineString(parts)])
    pyogrio.raw.write(tmp_path / "own.shp", wkb, [], [], crs="EPSG:3857", geometry_type="MultiLineString")
    [pipe] = given(db, tmp_path, "own.shp").between("az")
    assert pipe.effective_km == pytest.approx(2 * DEGREE_KM, rel=1e-5)


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([([(1, 1), (2, 2)], {})], "no line of own.geojson ends within 100 m of a site"),
        ([([(0, 0), (2, 0)], {"effective_km": -1})], "own.geojson: row 1, column 'effective_km': '-1' is out of"),
        ([([(0, 0), (0, 0)], {})], "own.geojson holds no lines"),
        ("absent.gpkg", "candidates.file: cannot read"),
    ],
)
def test_bad_files_are_refused(db, tmp_path, lines, message):
    with pytest.raises(InputError, match=message):
        given(db, tmp_path, lines)
