import json
import subprocess
import sys
import zipfile

import numpy as np
import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pyogrio
import pytest
import shapely
from pyproj import CRS

from infraccs.errors import InputError
from infraccs.files import text as textfiles
from infraccs.load.datasets import locate
from infraccs.readers.formats import limits
from infraccs.readers.subjects.sites import read_sources
from infraccs.readers.tables.table import read_table
from infraccs.settings.schema import Sources
from tests.studies import load, write_study

HEADER = ["id", "name", "co2", "longitude", "latitude"]
ROWS = [[7, "Köln", 1.125, 6.5, 50.5], [9, "Total", 2, 4, 52]]
SITES = [("7", "Köln", 1.125, 6.5, 50.5), ("9", "Total", 2, 4, 52)]
CSV = "id,name,co2,longitude,latitude\n7,Köln,1.125,6.5,50.5\n9,Total,2,4,52\n"
POINTS = [shapely.Point(6.5, 50.5), shapely.Point(4, 52)]


def sites(path):
    return [(s.site_id, s.name, s.emissions_mtpa, s.longitude, s.latitude) for s in read_sources(path)]


def part(path, name):
    return path.with_name(f"{path.name}#{name}")


def written(path, text, encoding="utf-8"):
    path.write_bytes(text.encode(encoding))
    return path


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def layer(path, shapes=POINTS, crs="EPSG:4326", **options):
    columns = [np.array([7, 9]), np.array(["Köln", "Total"], dtype=object), np.array([1.125, 2])]
    pyogrio.raw.write(path, shapely.to_wkb(shapes), columns, HEADER[:3], crs=crs, geometry_type="Unknown", **options)
    return path


@pytest.mark.parametrize("separator", ",;\t")
def test_titles_totals_and_notes_are_set_aside(tmp_path, separator):
    table = (CSV + "Total,,3.125,,\n").replace(",", separator)
    table = table.replace(".", ",") if separator == ";" else table
    path = written(tmp_path / "a.csv", f"CO2 emissions, by country, 2023\n\n{table}\nSource: EEA, 2023\n* estimate\n")
    assert sites(path) == SITES
    assert [(row, why.split()[1]) for row, why in read_table(path).set_aside] == [
        (1, "title"),
        (6, "total"),
        (8, "note"),
        (9, "note"),
    ]


@pytest.mark.parametrize("last", ["11,Total Antwerp,5,,", "11,Works,,,", "Works", "Total,Refinery,1,4,51"])
def test_an_incomplete_site_is_not_taken_for_a_total_or_note(tmp_path, last):
    table = read_table(written(tmp_path / "a.csv", CSV + last))
    assert ([row.number for row in table.rows], table.set_aside) == ([2, 3, 4], [])


def test_a_header_of_two_rows(tmp_path, caplog):
    text = "id,name,co2,Position,\n,,,longitude,latitude\n" + CSV.partition("\n")[2]
    assert sites(written(tmp_path / "a.csv", text)) == SITES
    assert "set aside row 2" in caplog.text


def test_a_row_of_units_joins_the_header(tmp_path):
    assert read_table(written(tmp_path / "a.csv", "name,co2\n,[kt/y]\nA,5")).header == ["name", "co2 (kt/y)"]


@pytest.mark.parametrize(
    ("names", "page"),
    [
        (["Elektrownia Bełchatów", "Łaziska Górne", "Pątnów", "Dąbrowa Górnicza"], "cp1250"),
        (["Новолипецкий металлургический комбинат", "Рефтинская электростанция"], "cp1251"),
        (["Ατμοηλεκτρικός σταθμός Αγίου Δημητρίου", "Διυλιστήριο Ελευσίνας"], "cp1253"),
        (["Mårtensson", "Société Générale", "5 m³"], "cp1252"),
    ],
)
def test_windows_code_pages(tmp_path, names, page, caplog):
    path = written(tmp_path / "a.csv", "name,co2\n" + "".join(f"{name},1\n" for name in names), page)
    assert [row.cells[0] for row in read_table(path).rows] == names
    assert f"Windows-{page[2:]}" in caplog.text


def test_a_workbook_gives_the_sheet_with_the_table(tmp_path):
    rows = [[], [None, "Our plants"], [None, *HEADER], [None, *ROWS[0]], [], [None, *map(str, ROWS[1])]]
    path = workbook(tmp_path / "a.xlsx", About=[["Author", "Ann"], ["Version", 2]], Plants=rows)
    assert sites(path) == SITES
    assert [row.number for row in read_table(path).rows] == [4, 6]
    assert sites(path.rename(tmp_path / "misnamed.csv")) == SITES


def test_equal_sheets_must_be_chosen(tmp_path):
    path = workbook(tmp_path / "no #1.xlsx", Old=[HEADER, ROWS[0]], New=[HEADER, *ROWS])
    with pytest.raises(InputError, match=r"'Old', 'New'.*xlsx#Old"):
        read_table(path)
    with pytest.raises(InputError, match="no sheet 'Newer'"):
        read_table(part(path, "Newer"))
    assert sites(part(path, "new")) == SITES


def has_capacity(table):
    return "capacity" in table.header


def test_the_sheet_that_fits_wins_over_the_largest(tmp_path, caplog):
    stores = [["capacity", "lon", "lat"], [11, 3, 55]]
    path = workbook(tmp_path / "a.xlsx", Plants=[["A title"], HEADER, *ROWS * 5], Stores=stores)
    assert read_table(path, has_capacity).rows == [(2, ["11", "3", "55"])]
    assert "WARNING" not in caplog.text
    assert read_table(part(path, "Plants"), has_capacity).header == HEADER
    assert read_table(path, lambda table: False).header == HEADER
    with pytest.raises(InputError, match="could be the table: 'Fields', 'Aquifers'"):
        read_table(workbook(path, Plants=[HEADER, *ROWS * 5], Fields=stores, Aquifers=stores), has_capacity)


def test_the_layer_that_fits_is_chosen(tmp_path):
    path = layer(tmp_path / "a.gpkg", layer="plants")
    options = {"crs": "EPSG:4326", "geometry_type": "Point"}
    pyogrio.raw.write(path, shapely.to_wkb(POINTS[:1]), [np.array([11])], ["capacity"], layer="fields", **options)
    assert read_table(path, has_capacity).rows == [(1, ["11", "6.5", "50.5"])]
    with pytest.raises(InputError, match="'plants', 'fields'"):
        read_table(path, lambda table: True)


def test_an_open_document_sheet(tmp_path):
    columns = [
        np.array(column, dtype=object if at == 1 else float) for at, column in enumerate(zip(*ROWS, strict=True))
    ]
    pyogrio.raw.write(tmp_path / "a.ods", None, columns, HEADER, driver="ODS")
    assert sites(tmp_path / "a.ods") == SITES


def test_the_us_workbook_gives_its_main_sheet(shared, caplog):
    table = read_table(shared / "data/emitters/ghgp_data_2023.xlsx")
    assert (table.header[0], table.rows[0].cells[0], len(table.rows)) == ("Facility Id", "1013701", 6470)
    assert [row for row, _ in table.set_aside] == [1, 2, 3]
    assert "Direct Point Emitters" in caplog.text


@pytest.mark.parametrize("suffix", ["geojson", "gpkg", "shp"])
def test_gis_files(tmp_path, suffix):
    assert sites(layer(tmp_path / f"a.{suffix}")) == SITES


def test_geojson_from_notepad(tmp_path):
    path = layer(tmp_path / "a.geojson")
    assert sites(written(path, path.read_text(encoding="utf-8"), "utf-16")) == SITES


def test_a_mistyped_feature_is_not_lost(tmp_path):
    path = layer(tmp_path / "a.geojson")
    with pytest.raises(InputError, match="feature 1 lacks"):
        read_table(written(path, path.read_text(encoding="utf-8").replace('"Feature"', '"feature"', 1)))


def test_kml(tmp_path):
    marks = [
        f'<Folder><name>F{i}</name><Placemark id="{i}"><name>{name}</name><ExtendedData><Data name="co2">'
        f"<value>{co2}</value></Data></ExtendedData><Point><coordinates>{x},{y},0</coordinates></Point>"
        "</Placemark></Folder>"
        for i, name, co2, x, y in ROWS
    ]
    path = written(tmp_path / "a.kml", f"<kml><Document>{''.join(marks)}</Document></kml>")
    with pytest.raises(InputError, match="'F7', 'F9'"):
        read_table(path)
    assert [site[1:] for site in sites(part(path, "*"))] == [site[1:] for site in SITES]


def test_projected_polygons_stand_for_a_point_inside(tmp_path):
    # EPSG:3035 puts 10° E, 52° N at (4321000, 3210000). The ring's centre is there too, but lies outside the ring.
    centre = shapely.Point(4321000, 3210000)
    ring = centre.buffer(20_000).difference(centre.buffer(10_000))
    point, inside = sites(layer(tmp_path / "a.gpkg", [centre, ring], "EPSG:3035"))
    assert point[3:] == pytest.approx((10, 52))
    assert 10 < np.hypot((inside[3] - 10) * 68.7, (inside[4] - 52) * 111.3) < 20


def test_layers_are_chosen_by_name(tmp_path):
    path = layer(layer(tmp_path / "a.gpkg", POINTS[::-1], layer="old"), layer="new")
    with pytest.raises(InputError, match="several layers"):
        read_table(path)
    assert sites(part(path, "new")) == SITES


def test_a_zipped_shapefile(tmp_path):
    layer(tmp_path / "a.shp")
    with zipfile.ZipFile(tmp_path / "b.zip", "w") as archive:
        for file in tmp_path.glob("a.*"):
            archive.write(file, f"export/{file.name}")
        archive.writestr("__MACOSX/export/._a.shp", "")
    assert sites(tmp_path / "b.zip") == SITES
    (tmp_path / "a.dbf").unlink()
    with pytest.raises(InputError, match=r"lacks its \.dbf"):
        read_table(tmp_path / "a.shp")


def test_parquet_and_geoparquet(tmp_path):
    table = pa.table({"id": [7, 9], "name": ["Köln", "Total"], "co2": [1.125, 2], "lon": [6.5, 4], "lat": [50.5, 52]})
    pq.write_table(table, tmp_path / "a.parquet")
    assert sites(tmp_path / "a.parquet") == SITES
    geo = {"primary_column": "g", "columns": {"g": {"encoding": "WKB", "crs": CRS(3035).to_json_dict()}}}
    table = pa.table({"co2": [1], "g": [shapely.Point(4321000, 3210000).wkb]}, metadata={"geo": json.dumps(geo)})
    pq.write_table(table, tmp_path / "b.parquet")
    assert sites(tmp_path / "b.parquet")[0][3:] == pytest.approx((10, 52))


@pytest.mark.parametrize("start", [b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1", b"SQLite format 3\0", b"{"])
def test_a_damaged_file_is_explained(tmp_path, start):
    (tmp_path / "a.json").write_bytes(start + b"x" * 2000)
    with pytest.raises(InputError, match=r"(?s)a\.json.*Save"):
        read_table(tmp_path / "a.json")


@pytest.mark.parametrize(
    ("module", "limit", "value", "message"),
    [
        (limits, "MAX_ROWS", 1, "more than 1 rows"),
        (limits, "MAX_COLUMNS", 2, "more than 2 columns"),
        (limits, "MAX_CELLS", 5, "more than 5 cells"),
        (textfiles, "MAX_FILE_MB", 0, "the limit is 0 MB"),
    ],
)
def test_limits(tmp_path, monkeypatch, module, limit, value, message):
    monkeypatch.setattr(module, limit, value)
    book = workbook(tmp_path / "a.xlsx", Plants=[HEADER, *ROWS])
    for path in (written(tmp_path / "a.csv", CSV), book, layer(tmp_path / "a.gpkg")):
        with pytest.raises(InputError, match=message):
            read_table(path)


def test_a_stray_cell_deep_nesting_and_unpacked_size_are_refused(tmp_path, monkeypatch):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["ZZ1000000"] = 1
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match="ZZ1000000"):
        read_table(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match="64 levels"):
        read_table(written(tmp_path / "a.geojson", '{"a":' * 65))
    monkeypatch.setattr(limits, "MAX_UNPACKED_MB", 0)
    with pytest.raises(InputError, match="unpacks to"):
        read_table(tmp_path / "a.xlsx")


def test_csv_needs_no_large_library(tmp_path):
    code = """
import sys, pathlib
from infraccs.readers.tables.table import read_table
read_table(pathlib.Path(sys.argv[1]))
print(*sys.modules)
"""
    loaded = subprocess.check_output([sys.executable, "-c", code, written(tmp_path / "a.csv", CSV)], text=True)
    assert not {"numpy", "pyarrow", "pyogrio", "python_calamine"} & set(loaded.split())


def test_the_digest_follows_the_real_file_and_its_side_files(tmp_path):
    layer(tmp_path / "a.shp")
    before = locate(None, tmp_path, "a.shp#a", "sources.file")[1]
    assert before == locate(None, tmp_path, "a.shp", "sources.file")[1]
    written(tmp_path / "a.prj", CRS(3035).to_wkt())
    assert before != locate(None, tmp_path, "a.shp", "sources.file")[1]


def test_a_table_or_query_in_the_database(db, tmp_path):
    db.execute("create table public.plants (id int, name text, co2 numeric, geom geometry)")
    db.execute("insert into plants values (7, 'Köln', 1.125, 'POINT(6.5 50.5)'), (9, 'Total', 2, 'POINT(4 52)')")
    with db.transaction():
        table, digest = locate(db, tmp_path, "sql:public.plants", "sources.file")
        db.execute("update plants set geom = 'SRID=3035;POINT(4321000 3210000)'")
    assert sites(table) == SITES
    assert locate(db, tmp_path, "sql:public.plants", "sources.file")[1] != digest
    query, _ = locate(db, tmp_path, "sql:select co2 / 2 as co2, geom from plants where name like 'T%';", "sources.file")
    assert sites(query)[0][2:] == pytest.approx((1, 10, 52))
    for bad in ("sql:public.absent", "sql:delete from plants returning *"):
        with pytest.raises(InputError, match=r"sources\.file: the database refused"):
            locate(db, tmp_path, bad, "sources.file")


def test_a_study_loads_from_a_sheet_and_a_query(db, tmp_path):
    workbook(tmp_path / "a.xlsx", Old=[HEADER, ROWS[0]], New=[HEADER, *ROWS])
    files = {"sources.file": "a.xlsx#New", "sinks.file": "sql:select 500 as capacity, 3.5 as lon, 53 as lat"}
    load(db, write_study(tmp_path, files))
    assert db.execute("select sum(emissions_mtpa) from input.sources").fetchone() == (3.125,)
    assert db.execute("select capacity_mt from input.sinks").fetchall() == [(500,)]


def test_stored_numbers_do_not_settle_what_text_means(tmp_path):
    rows = [HEADER, ROWS[0], [9, "B", "1.234", 4.5, 52.5]]
    path = workbook(tmp_path / "a.xlsx", Plants=rows)
    with pytest.raises(InputError, match=r"row 3.*1\.234 or 1234.*sources\.decimal"):
        read_sources(path)
    sources = read_sources(path, reading=Sources(file="a", decimal=",", unit="kt"))
    assert [source.emissions_mtpa for source in sources] == pytest.approx([0.001125, 1.234])
    assert sites(workbook(tmp_path / "b.xlsx", Plants=[*rows, [10, "C", "2.5", 4, 52]]))[1][2] == 1.234


@pytest.mark.parametrize("crs", ["EPSG:4230", "EPSG:3035"])
def test_geometry_keeps_its_stated_system(db, tmp_path, crs, caplog):
    query = "sql:select 1 as co2, 'SRID=4326;POINT(6.5 50.5)'::geometry as geom"
    for path in (layer(tmp_path / "a.gpkg"), locate(db, tmp_path, query, "sources.file")[0]):
        site = read_sources(path, reading=Sources(file="a", crs=crs))[0]
        assert (site.longitude, site.latitude) == (6.5, 50.5)
    assert caplog.text.count("sources.crs is not used") == 2
