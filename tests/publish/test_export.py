"""Exports, read back by other programs.

Run 1 is the tiny study, with awkward names. Run 2 is a ready network whose one pipe of 5 Mt/y, for 84 million, is
drawn from the sink at 179°W to the source at 179°E, and carries 2 and then 5 Mt/y.
"""

import csv
import json
import re
import shutil
import sqlite3
import subprocess
from contextlib import closing
from dataclasses import replace
from xml.etree import ElementTree

import openpyxl
import pytest
from pytest import approx
from python_calamine import CalamineWorkbook

import infraccs
from infraccs.database.connection import open_connection
from infraccs.errors import InputError
from infraccs.publish.export import WRITERS, delimited, excel, tables, write_export
from infraccs.publish.export.geojson import cut_at_180
from infraccs.publish.export.tables import Column, Table
from infraccs.results.runs import read_runs
from tests.studies import SOURCES, node, pipe, write_network, write_study

NAMES = {"steel": "=1+1", "cement": "Łódź 水泥", "power": "<r>&</r>"}


@pytest.fixture(scope="module")
def stored(new_database, tmp_path_factory):
    folder = tmp_path_factory.mktemp("export")
    sources = SOURCES
    for old, new in zip(("Steelworks", "Cement works", "Power station"), NAMES.values(), strict=True):
        sources = sources.replace(old, new)
    nodes = [node(1, (2, 5), longitude=179), node(2, injectivity=6, capacity=200, longitude=-179)]
    with new_database() as url, pytest.MonkeyPatch.context() as patch:
        patch.setenv("INFRACCS_DATABASE_URL", url)
        infraccs.run(write_study(folder, {"solver.time_limit_s": 5}, sources=sources))
        network = write_network(folder / "pacific.json", nodes=nodes, pipes=[pipe(7, 2, 1, 70, 140)])
        infraccs.solve(network, time_limit_s=5)
        with open_connection(url) as db:
            yield db


@pytest.fixture
def export(stored, tmp_path):
    return lambda name: write_export(stored, read_runs(stored), tmp_path / name)


def read_csv(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def records(sheet):
    header, *rows = sheet.values
    return [dict(zip(header, row, strict=True)) for row in rows]


def texts(*values):
    return Table("notes", "Notes.", [Column("note", "text", "A note.")], [(x,) for x in values], None, [])


def test_csv_has_the_pipes_and_the_other_views_beside_them(export, tmp_path):
    paths = export("plan.CSV")
    assert paths[0] == tmp_path / "plan.CSV"
    assert sorted(paths) == sorted(tmp_path.iterdir())
    assert all(path.read_bytes().startswith(b"\xef\xbb\xbfstudy,scenario,run_id,") for path in paths)
    [built] = [row for row in read_csv(paths[0]) if row["study"] == "pacific"]
    assert [float(built[key]) for key in ("year", "capacity_mtpa", "investment")] == approx([2030, 5, 84])
    names = {row["site_id"]: row["name"] for row in read_csv(tmp_path / "plan_sites.CSV")}
    assert (names["steel"], names["cement"]) == ("'=1+1", NAMES["cement"])
    assert [float(row["flow_mtpa"]) for row in read_csv(tmp_path / "plan_flows.CSV")[-2:]] == approx([-2, -5])
    assert read_csv(tmp_path / "plan_reversals.CSV") == []


def test_excel_keeps_types_and_explains_its_columns(export):
    book = openpyxl.load_workbook(*export("plan.xlsx"))
    assert {sheet.freeze_panes for sheet in book} == {"A2"}
    assert {row["site_id"]: row["name"] for row in records(book["sites"])}.items() >= NAMES.items()
    assert {cell.data_type for row in book["sites"] for cell in row} == {"s", "n", "b"}
    built = records(book["builds"])[-1]
    assert (built["study"], built["investment"], built["cross_border"]) == ("pacific", approx(84), False)
    assert records(book["runs"])[0]["started_at"].year > 2000
    guide = {(sheet, column): meaning for sheet, column, meaning in book["columns"].values}
    assert guide["builds", "length_km"] == "Length, in km."
    assert all(guide[sheet.title, cell.value] for sheet in book.worksheets[:-1] for cell in sheet[1])


def test_excel_takes_any_text_and_says_what_it_cuts(tmp_path, caplog):
    [path] = excel.write_excel([texts("a\x01\x0bb", "_x0041_", "😀" * 20_000, float("inf"))], tmp_path / "a.xlsx")
    rows = CalamineWorkbook.from_path(path).get_sheet_by_name("notes").to_python()
    assert rows[1:] == [["a\x01\x0bb"], ["_x0041_"], ["😀" * 16_383 + "…"], ["inf"]]
    assert "Sheet notes, row 4: a text is cut short" in caplog.text


def test_rows_beyond_excels_limit_go_on_further_sheets(tmp_path, monkeypatch):
    monkeypatch.setattr(excel, "MAX_ROWS", 2)
    book = openpyxl.load_workbook(*excel.write_excel([texts(*"abcde")], tmp_path / "a.xlsx"))
    found = {sheet.title: "".join(row["note"] for row in records(sheet)) for sheet in book.worksheets[:-1]}
    assert found == {"notes": "ab", "notes (2)": "cd", "notes (3)": "e"}


def test_geojson_names_its_layers_and_cuts_lines_at_the_180th_meridian(export):
    [path] = export("plan.GeoJSON")
    features = json.loads(path.read_text(encoding="utf-8"))["features"]
    assert len({feature["id"] for feature in features}) == len(features)
    found = {(x["properties"]["study"], x["properties"]["layer"]): x for x in features}
    assert found["pacific", "flows"]["properties"]["utilisation"] == approx(1)
    assert found["pacific", "flows"]["geometry"]["coordinates"] == [[[179, 0], [180, 0]], [[-180, 0], [-179, 0]]]
    assert found["tiny", "sites"]["geometry"] == {"type": "Point", "coordinates": [0.5, 0]}
    assert found["tiny", "sites"]["properties"]["name"] == "=1+1"


@pytest.mark.parametrize(
    ("line", "parts"),
    [
        ([(179, 0), (183, 4), (184, 4)], [[(179, 0), (180, 1)], [(-180, 1), (-177, 4), (-176, 4)]]),
        ([(-179, 0), (180, 1), (179, 2)], [[(-179, 0), (-180, 1)], [(180, 1), (179, 2)]]),
        ([(180, 0), (181, 0)], [[(-180, 0), (-179, 0)]]),
        ([(5, 5), (5, 5)], [[(5, 5), (5, 5)]]),
    ],
)
def test_cutting(line, parts):
    assert cut_at_180(line) == parts


@pytest.mark.skipif(not shutil.which("ogrinfo"), reason="GDAL's programs are not installed")
@pytest.mark.parametrize(("name", "rows"), [("a!.gpkg", "builds where"), ("a.geojson", "a where layer = 'builds' and")])
def test_gdal_reads_the_pipe_without_a_warning(export, name, rows):
    command = ["ogrinfo", "-ro", *export(name), "-sql", f"select * from {rows} study = 'pacific'"]
    answer = subprocess.run(command, capture_output=True, text=True, check=True)
    assert answer.stderr == ""
    assert 'ID["EPSG",4326]' in answer.stdout
    assert float(re.search(r"investment \(Real\) = (.*)", answer.stdout)[1]) == approx(84)
    assert "year (Integer) = 2030" in answer.stdout


def test_geopackage_has_descriptions_and_styles_that_fit_their_layers(export):
    with closing(sqlite3.connect(*export("plan.gpkg"))) as package:
        kinds = dict(package.execute("select table_name, data_type from gpkg_contents"))
        styles = dict(package.execute("select f_table_name, styleQML from layer_styles where useAsDefault"))
        assert (kinds["reversals"], kinds["years"]) == ("features", "attributes")
        assert set(styles) == {name for name, kind in kinds.items() if kind == "features"}
        for layer, style in styles.items():
            values = [value for item in ElementTree.fromstring(style).iter() for value in item.attrib.values()]
            columns = {row[1] for row in package.execute(f"pragma table_info({layer})")}
            assert set(re.findall(r'"(\w+)"', " ".join(values))) <= columns
        rules = ElementTree.fromstring(styles["flows"]).iter("rule")
        counts = [f"select count(*) from flows where study = 'pacific' and {rule.get('filter')}" for rule in rules]
        assert [package.execute(count).fetchone()[0] for count in counts] == [0, 1, 0, 1]  # 40% and 100% full
        meanings = dict(package.execute("select table_name || '.' || column_name, description from gpkg_data_columns"))
        assert meanings["builds.length_km"] == "Length, in km."


def test_a_geopackage_with_unsaved_edits_is_left_alone(export, tmp_path):
    (tmp_path / "plan.gpkg-wal").write_text("edits")
    with pytest.raises(InputError, match="Close it in QGIS"):
        export("plan.gpkg")


def test_only_our_views_of_results_are_found(stored, tmp_path, monkeypatch):
    added = [f"create or replace view report.{x} as select 1 as run_id;\n" for x in ("later", "jobs", "sweep_runs")]
    added.append("create or replace view report.general as select 1 as x;\n")
    (tmp_path / "90.sql").write_text("".join(added))
    monkeypatch.setattr(tables.resources, "DEFINITIONS", tmp_path)
    with stored.transaction(force_rollback=True):
        stored.execute("create view report.later as select 1 as run_id, 2 as x")
        stored.execute(added[-1])
        stored.execute("create view report.mine as select 1 as run_id")
        [table] = tables.read_tables(stored, read_runs(stored))
    assert (table.name, table.rows) == ("later", [("tiny", "base", 1, 2)])


def test_a_login_that_can_only_read_the_views_can_export(stored, export):
    with stored.transaction(force_rollback=True):
        stored.execute("create role exporter; grant usage on schema report to exporter")
        stored.execute("grant select on all tables in schema report to exporter; set local role exporter")
        assert read_csv(export("plan.csv")[0])[-1]["study"] == "pacific"


@pytest.mark.parametrize("extension", WRITERS)
def test_a_failure_leaves_the_old_file_and_no_other(stored, tmp_path, extension):
    class Broken:
        def __str__(self):
            raise KeyboardInterrupt

    *found, last = [table for table in tables.read_tables(stored, read_runs(stored)) if table.shape and table.rows]
    out = tmp_path / f"plan{extension}"
    out.write_text("old")
    with pytest.raises(KeyboardInterrupt):
        WRITERS[extension]([*found, replace(last, rows=[(Broken(), *row[1:]) for row in last.rows])], out)
    assert [(path, path.read_text()) for path in tmp_path.iterdir()] == [(out, "old")]


def test_a_folder_in_the_way_of_one_csv_file_stops_them_all(tmp_path):
    (tmp_path / "a_notes.csv").mkdir()
    with pytest.raises(InputError, match=r"a_notes\.csv is a folder"):
        delimited.write_csv([replace(texts(), name="builds"), texts()], tmp_path / "a.csv")
    assert not (tmp_path / "a.csv").exists()


def test_an_unknown_extension_is_refused(export):
    with pytest.raises(InputError, match=r"plan\.shp .* \.gpkg, \.geojson, \.xlsx, \.csv"):
        export("plan.shp")
