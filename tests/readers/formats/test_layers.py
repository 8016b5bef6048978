"""JSON in its many forms, packed files, the choice of a layer, and candidate routes in tables."""

import bz2
import gzip
import json
import lzma
import zipfile

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import shapely

from infraccs.errors import InputError
from infraccs.readers.formats import geojson, limits
from infraccs.readers.maps.borders import read_borders
from infraccs.readers.maps.vector import read_shapes
from infraccs.readers.subjects.line_records import length_km
from infraccs.readers.subjects.lines import read_candidates
from infraccs.readers.tables.table import read_table
from tests.readers.formats.test_formats import CSV, SITES, part, sites, workbook, written
from tests.studies import load, write_study

RECORDS = [{"id": 7, "name": "Köln", "co2": 1.125}, {"id": 9, "name": "Total", "co2": 2}]
POINTS = [{"type": "Point", "coordinates": [6.5, 50.5]}, {"type": "Point", "coordinates": [4, 52]}]
PLACED = [
    record | dict(zip(("lon", "lat"), p["coordinates"], strict=True)) for record, p in zip(RECORDS, POINTS, strict=True)
]
LINE = shapely.LineString([(0, 0), (1, 0), (2, 0)])
DEGREE_KM = 111.3195  # on the equator


def feature(geometry, **properties):
    return {"type": "Feature", "geometry": getattr(geometry, "__geo_interface__", geometry), "properties": properties}


def collection(*features):
    return {"type": "FeatureCollection", "features": list(features)}


def saved(path, value):
    return written(path, json.dumps(value))


FEATURES = [feature(point, **record) for record, point in zip(RECORDS, POINTS, strict=True)]
MONOXIDE = collection(feature(POINTS[0], id=7, name="Köln", co2=0.1))


@pytest.mark.parametrize(
    "value",
    [
        FEATURES,
        {"features": FEATURES},
        {"status": "ok", "result": {"data": collection(*FEATURES)}},
        [collection(*FEATURES)],
        PLACED,
        {"count": 2, "result": {"records": PLACED}},
        {"features": [{"attributes": record} for record in PLACED]},
        [record | {"the_geom": point} for record, point in zip(RECORDS, POINTS, strict=True)],
        [record | {"geocoded": POINTS[0]} for record in PLACED],
        [r | {"location": {"latitude": p["lat"], "longitude": p["lon"]}} for r, p in zip(RECORDS, PLACED, strict=True)],
        [PLACED[0], PLACED[1] | {"co2": "2.0", "lat": "52"}],
    ],
)
def test_json_in_any_form_gives_the_same_sites(tmp_path, value, caplog):
    assert sites(saved(tmp_path / "a.json", value)) == SITES
    assert caplog.text == ""


@pytest.mark.parametrize(("name", "mark", "values"), [("a.geojsons", "\x1e", FEATURES), ("a.jsonl", "", PLACED)])
def test_a_value_to_a_line(tmp_path, name, mark, values):
    assert sites(written(tmp_path / name, "".join(f"{mark}{json.dumps(value)}\n" for value in values))) == SITES


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ([FEATURES[0], FEATURES[1] | {"type": "feature"}], "feature 2 lacks"),
        ({"a": collection(FEATURES[0], None)}, "json#a: feature 2 lacks"),
        ([PLACED[0], [9, "Total"]], "record 2 is not an object"),
        ([], "holds no list of records"),
        ({"error": "Not found"}, "holds no list of records"),
    ],
)
def test_no_entry_is_passed_over(tmp_path, value, message):
    with pytest.raises(InputError, match=message):
        read_table(saved(tmp_path / "a.json", value))


def test_a_download_that_was_cut_short_is_warned_of(tmp_path, caplog):
    read_table(saved(tmp_path / "a.json", collection(*FEATURES) | {"properties": {"exceededTransferLimit": True}}))
    assert "sent only some features" in caplog.text


@pytest.mark.parametrize(
    "value",
    [
        {"CO": MONOXIDE, "CO2, air": collection(*FEATURES)},
        {"CO": MONOXIDE["features"], "CO2, air": FEATURES},
        [MONOXIDE | {"name": "CO"}, collection(*FEATURES) | {"name": "CO2, air"}],
        {
            "type": "Topology",
            "arcs": [],
            "objects": {
                name: {
                    "type": "GeometryCollection",
                    "geometries": [
                        f["geometry"] | {"properties": f["properties"], "id": str(f["properties"]["id"])}
                        for f in features
                    ],
                }
                for name, features in (("CO", MONOXIDE["features"]), ("CO2, air", FEATURES))
            },
        },
    ],
)
def test_layers_of_json_are_chosen_by_name(tmp_path, value):
    path = saved(tmp_path / "a.json", value)
    assert sites(part(path, "CO2, air")) == SITES
    with pytest.raises(InputError, match="no layer 'NOX'"):
        read_table(part(path, "NOX"))
    with pytest.raises(InputError, match="'CO', 'CO2, air'") as refusal:
        read_table(path)
    assert "#*" not in str(refusal.value)


def test_all_layers_are_offered_where_their_places_differ(tmp_path):
    path = saved(tmp_path / "a.json", {"DE": FEATURES[:1], "NL": FEATURES[1:]})
    with pytest.raises(InputError, match=r"#\* reads them as one table"):
        read_table(path)
    assert sites(part(path, "*")) == SITES


def test_a_name_that_chooses_nothing_is_warned_of(tmp_path, caplog):
    path = saved(tmp_path / "a.geojson", collection(*FEATURES) | {"name": "plants"})
    assert sites(part(path, "plants")) == sites(part(path, "a")) == SITES
    assert caplog.text == ""
    assert sites(part(path, "cement")) == SITES
    assert "all of it was read. Remove #cement" in caplog.text


def test_maps_take_a_layer_too(tmp_path):
    old, new = (collection(feature(shapely.box(0, 0, east, 1), iso_a2=code)) for east, code in ((1, "AT"), (2, "BE")))
    path = saved(tmp_path / "a.json", {"old": old, "new": new})
    assert [border.country for border in read_borders(part(path, "new"), pytest.fail)] == ["BE"]
    assert [shape.area for shape in read_shapes(path, "new", pytest.fail)] == [2]
    with pytest.raises(InputError, match="several layers: old, new"):
        read_borders(path, pytest.fail)


def test_a_study_tells_the_layers_of_one_map_apart(db, tmp_path):
    layers = {
        name: collection(feature(shapely.box(0, -1, east, 1), iso_a2="AT")) for name, east in (("a", 4), ("b", 5))
    }
    saved(tmp_path / "map.json", layers)
    for name, east in (("a", 4), ("b", 5)):
        keys = {"region.borders": f"map.json#{name}", "terrain.layers": [{"file": f"map.json#{name}", "factor": 2}]}
        maps = load(db, write_study(tmp_path, keys)).maps
        for table, key in (("borders", "region.borders"), ("shapes", "terrain.layers, number 1")):
            found = db.execute(f"select ST_XMax(geom) from stage.{table} where output_id = %s", [maps[key]])
            assert found.fetchall() == [(east,)]


def test_only_json_with_inner_layers_counts_as_such(tmp_path):
    plain = collection(*FEATURES)
    forms = [plain, dict(reversed(plain.items())), {"a": plain}, {"a": plain, "b": plain}]
    found = [geojson.has_inner_layers(saved(tmp_path / "a.json", form)) for form in forms]
    assert found == [False, False, True, True]


def zipped(path, **texts):
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in texts.items():
            archive.writestr(name.replace("_", "."), text)
    return path


def test_the_file_of_a_zip_that_fits_is_chosen(tmp_path):
    path = zipped(tmp_path / "a.zip", fields_csv="field,meaning\nco2,Mt\n", plants_csv=CSV, about_json="{}")
    assert len(read_table(path, lambda table: "co2" in table.header).rows) == 2
    with pytest.raises(InputError, match=r"'fields\.csv', 'plants\.csv'\. Choose"):
        read_table(path)
    assert sites(zipped(path, plants_json=json.dumps(FEATURES))) == SITES
    assert sites(part(zipped(path, plants_csv=CSV), "plants")) == SITES
    with pytest.raises(InputError, match="Remove #stores"):
        read_table(part(path, "stores"))


@pytest.mark.parametrize(("suffix", "module"), [("gz", gzip), ("bz2", bz2), ("xz", lzma)])
def test_a_packed_file(tmp_path, monkeypatch, suffix, module):
    path = tmp_path / f"a.csv.{suffix}"
    path.write_bytes(module.compress(CSV.encode())[:-9])
    with pytest.raises(InputError, match="cannot be unpacked"):
        read_table(path)
    path.write_bytes(module.compress(CSV.encode()))
    assert sites(path) == SITES
    monkeypatch.setattr(limits, "MAX_UNPACKED_MB", 0)
    with pytest.raises(InputError, match="unpacks to"):
        read_table(path)


def geoparquet(path):
    geo = {"primary_column": "g", "columns": {"g": {"encoding": "WKB", "crs": "EPSG:3857"}}}
    metres = shapely.transform(LINE, lambda xy: xy * 111_319.4908)
    pq.write_table(
        pa.table({"id": ["r"], "effective_km": [300], "g": [metres.wkb]}, metadata={"geo": json.dumps(geo)}), path
    )
    return path


def one_route(cell):
    return f"id\teffective_km\tcourse\nr\t300\t{cell}\n"


@pytest.mark.parametrize(
    ("name", "write"),
    [
        ("a.tsv", lambda path: written(path, one_route(LINE.wkt))),
        ("a.tsv", lambda path: written(path, one_route("MultiLineStringZ((0 0 5,1 0 5),(1 0 5,2 0 9))"))),
        ("a.tsv", lambda path: written(path, one_route("SRID=3857;LINESTRING(0 0,222638.98 0)"))),
        ("a.tsv", lambda path: written(path, one_route(LINE.wkb_hex))),
        ("a.tsv", lambda path: written(path, one_route(shapely.to_geojson(LINE)))),
        ("a.csv", lambda path: written(path, "id,effective_km,lon,lat\nr,300,0,0\nr,,2,0\n")),
        ("a.zip", lambda path: zipped(path, a_tsv=one_route(LINE.wkt))),
        ("a.json", lambda path: saved(path, [{"id": "r", "effective_km": 300, "wkt": LINE.wkt}])),
        ("a.json", lambda path: saved(path, {"sites": FEATURES, "routes": [feature(LINE, id="r", effective_km=300)]})),
        (
            "a.xlsx",
            lambda path: workbook(
                path,
                Sites=[["lon", "lat"]] + [[1, 2]] * 9,
                Routes=[["id", "effective_km", "geometry"], ["r", 300, LINE.wkt]],
            ),
        ),
        ("a.parquet", geoparquet),
    ],
)
def test_candidates_in_any_form_give_the_same_route(tmp_path, name, write):
    [line] = read_candidates(write(tmp_path / name))
    assert (line.name, line.effective_km) == ("r", 300)
    assert length_km(line.degrees) == pytest.approx(2 * DEGREE_KM)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (one_route("LINESTRING(0 0, 1"), "row 2, column 'course'.*is not a line"),
        (one_route("LINESTRING(0 0, nan 1)"), "is not a line"),
        (one_route("LINESTRING(4321000 3210000, 4322000 3210000)"), "projected, convert them"),
        ("from,to,length_km\na,b,5\n", "holds no lines"),
        ("id,lon from,lat from,lon to,lat to\na,0,0,1,1\nb,1,1,2,2\n", "holds no lines"),
        ("lon,lat\n0,0\n1,1\n5,5\n6,6\n", "holds no lines"),
    ],
)
def test_a_table_without_good_routes_is_explained(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read_candidates(written(tmp_path / "a.txt", text))


def test_a_point_among_routes_is_left_out_with_a_warning(tmp_path, caplog):
    [line] = read_candidates(written(tmp_path / "a.tsv", one_route(LINE.wkt) + "pump\t\tPOINT(1 0)\n"))
    assert line.name == "r"
    assert "left out 1 feature with no line, or one of no length: row 3" in caplog.text


def test_a_row_of_units_does_not_hide_a_routes_effective_length(table):
    [line] = read_candidates(table('name,effective_km,wkt\n,km,\nMain,150.5,"LINESTRING(20 52, 18 52)"'))
    assert line.effective_km == 150.5


def test_coordinates_in_quotes_are_named_as_the_cause(tmp_path, caplog):
    path = tmp_path / "sites.geojson"
    point = {"type": "Point", "coordinates": ["6.5", "50.5"]}
    path.write_text(json.dumps([{"type": "Feature", "properties": RECORDS[0], "geometry": point}]))
    read_table(path)
    assert "coordinates in quotes give no shape" in caplog.text
