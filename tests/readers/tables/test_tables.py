import re

import pytest

from infraccs.errors import InputError
from infraccs.readers.subjects.projects import Project, read_projects
from infraccs.readers.subjects.sites import Sink, Source, read_sinks, read_sources
from infraccs.readers.subjects.yearly import read_by_country, read_by_site
from infraccs.settings.schema import SourceColumns
from infraccs.settings.tables import ProjectFile, YearlyFile

CLEAN = "id,name,country,emissions_mtpa,longitude,latitude\n007,Köln,DE,1.125,6.9,50.9\nb,Walvis,NA,0.5,14.5,-22.9\n"
SOURCES = [Source("007", "Köln", "DE", None, 1.125, 6.9, 50.9), Source("b", "Walvis", "NA", None, 0.5, 14.5, -22.9)]


@pytest.fixture
def table(tmp_path):
    def write(content):
        path = tmp_path / "table.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        *(CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        *(CLEAN.replace(",", separator) for separator in (";", "\t", "|", " , ", " ")),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\n\n", ",,\n,,,\n")),
        "\n\n" + CLEAN,
        "sep=;\n" + CLEAN.replace(",", ";"),
        CLEAN.replace(",", ";").replace(".", ","),
        re.sub(r"(\d+)\.(\d+)", r"\1,\2", re.sub(r"[^,\n]+", r'"\g<0>"', CLEAN)),
        CLEAN.replace("emissions_mtpa,longitude,latitude", " CO₂ Emissions (Mt/y) ,LON,Lat"),
        CLEAN.replace("DE", "Germany").replace("-", "−"),
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(table, content, caplog):
    assert read_sources(table(content), SourceColumns()) == SOURCES
    assert not caplog.records


def test_windows_text_is_read_with_a_warning(table, caplog):
    assert read_sources(table(CLEAN.encode("cp1252"))) == SOURCES
    assert "Windows-1252" in caplog.text


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no rows of data"),
        (CLEAN.splitlines()[0], "no rows of data"),
        (b"PK\x03\x04\x00", "not a text file"),
        (CLEAN.encode() + b"\xe9", "line 4.*encoding"),
        (CLEAN.replace("Walvis", "Wal\0vis"), "line 3.*NUL"),
        (CLEAN.replace("Köln", '"Köln'), "row 2.*quotation mark"),
        (CLEAN.replace("\nb,", "\n007,"), "row 3: repeats id '007' of row 2"),
        (CLEAN.replace("0.5", "0,5"), "row 3: has 7 cells for 6 headers"),
        (CLEAN.replace("1.125", '"1,125"'), "row 2.*may mean 1.125 or 1125"),
        ("co2;lon;lat\n1.125;6,9;50,9", "row 2.*may mean 1.125 or 1125"),
        *((CLEAN.replace(",0.5,", f",{bad},"), "row 3.*not a number") for bad in ("nan", "inf", "1_0", "2 Mt")),
        *((CLEAN.replace(",0.5,", f",{bad},"), "row 3.*out of range") for bad in ("-1", "1e999", "500000")),
        (CLEAN.replace("50.9", "95"), "row 2, column 'latitude'.*out of range"),
        (CLEAN.replace("DE", "Atlantis"), "row 2.*not a known country"),
        (CLEAN.replace("emissions_mtpa", "output"), r"sources\.columns\.emissions_mtpa"),
        ("co2,emissions,lon,lat\n1,2,3,4", "'co2' and 'emissions' could each be"),
    ],
)
def test_a_bad_table_is_explained(table, content, message):
    with pytest.raises(InputError, match=rf"(?s)table\.csv.*{message}"):
        read_sources(table(content))


def test_a_missing_file_or_a_folder_is_explained(tmp_path):
    with pytest.raises(InputError, match="does not exist"):
        read_sources(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="is a folder"):
        read_sources(tmp_path)


def test_faults_come_together_and_are_capped(table):
    with pytest.raises(InputError, match=r"(?s)50 faults.*row 3,.*row 22,.*and 30 more"):
        read_sources(table("co2,lon,lat\n\n" + "x,1,2\n" * 50))


def test_columns_can_be_named(table):
    path = table("co2,Last Year,lon,lat\n1,2,3,4")
    assert read_sources(path, SourceColumns(emissions_mtpa="last year"))[0].emissions_mtpa == 2
    with pytest.raises(InputError, match="Did you mean 'Last Year'"):
        read_sources(path, SourceColumns(sector="Last Yaer"))


def test_sinks_need_only_a_place_and_a_capacity(table):
    assert read_sinks(table("capacity,x,y\n1,1,2\n2,1,2")) == [
        Sink(f"sink_{n}", f"sink_{n}", "aquifer", None, None, n, None, 1, 2) for n in (1, 2)
    ]


def test_sinks_take_usual_words(table):
    rows = "Saline aquifer,Yes,2,5,1,2\nDepleted gas field,onshore,n/a,5,1,2\nCoal seam,,0,5,1,2"
    sinks = read_sinks(table(f"type,offshore,injectivity,capacity,lon,lat\n{rows}"))
    assert [(sink.kind, sink.offshore, sink.injectivity_mtpa) for sink in sinks] == [
        ("aquifer", True, 2),
        ("hydrocarbon", False, None),
        ("coal", None, 0),
    ]
    with pytest.raises(InputError, match=r"(?s)'basalt'.*'partly'"):
        read_sinks(table("kind,offshore,capacity,lon,lat\nbasalt,partly,5,1,2"))


@pytest.mark.parametrize("header", ["injectivty", "Injectivity (bcf)"])
def test_an_optional_column_that_is_passed_over_is_warned_of(table, header, caplog):
    assert read_sinks(table(f"{header},capacity,lon,lat\n3,5,1,2"))[0].injectivity_mtpa is None
    assert header in caplog.text


@pytest.mark.parametrize(
    "content",
    [
        "country,2030,2040\nUK,1.5,2\nNorway,0,3",
        "Country;Note;2030 (Mt/y);2040.0\nUK;x;1,5;2\nNO;;0;3",
        "year,country,capture\n2030,GB,1.5\n2040,GB,2\n2030,NO,0\n2040,NO,3",
        "year,UK (kt),Norway,Total\n2030,1500,0,1.5\n2040,2000,3,5",
        "country,kt/y,\n,2030,2040\nUK,1500,2000\nNO,0,3000",
        "country,Capture ('000 t)\n,2030,2040\nUK,1500,2000\nNO,0,3000",
        "country,kt/y,Mt/y\n,2030,2040\nUK,1500,2\nNO,0,3",
    ],
)
def test_years_go_across_or_down(table, content):
    assert read_by_country(table(content)) == [("GB", 2030, 1.5), ("GB", 2040, 2), ("NO", 2030, 0), ("NO", 2040, 3)]


def test_site_ids_stay_as_written(table):
    assert read_by_site(table("site_id,2030\n007,1")) == [("007", 2030, 1)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("country,2030\nUK,1\nGB,2", "row 3: repeats country 'GB'"),
        ("country,year,value\nDE,2030,1\nDE,2030,2", "row 3: repeats"),
        ("country,2030,2030\nDE,1,2", "2030 has two columns"),
        ("country,2030,2040 (bcf)\nDE,1,2", "not a plain year"),
        ("country,2030,2040\nDE,1", "column '2040': has no value"),
        ("country,value\nDE,1", "a column for each year"),
        ("country,year,value\nDE,30,1", "not a year"),
    ],
)
def test_a_bad_yearly_table_is_explained(table, content, message):
    with pytest.raises(InputError, match=message):
        read_by_country(table(content))


def test_projects_have_unique_names(table):
    content = "Project,Start year,Capture,lon,lat\nPilot,2030,0.8,4,52\n"
    assert read_projects(table(content)) == [Project("Pilot", None, 2030, 0.8, 4, 52)]
    with pytest.raises(InputError, match="repeats name 'Pilot'"):
        read_projects(table(content + "Pilot,2040,1,5,53"))


def test_a_point_between_semicolons_may_mark_thousands(table):
    with pytest.raises(InputError, match=r"'1\.400' may mean 1\.400 or 1400"):
        read_sinks(table("lon;lat;capacity\n4;52;1.400\n4;53;20\n"))
    for clear in ("lon;lat;capacity\n4.5;52;1.400\n", "lon,lat,capacity\n4,52,1.400\n"):
        assert read_sinks(table(clear))[0].capacity_mt == 1.4


@pytest.mark.parametrize("mark", ["-", "n/a", "NA"])
def test_a_missing_rate_is_nothing_with_a_warning(table, mark, caplog):
    assert read_by_country(table(f"country,2030\nNA,1\nDE,{mark}")) == [("NA", 2030, 1), ("DE", 2030, 0)]
    assert "row 3: a missing value" in caplog.text


def test_a_header_of_a_country_or_site_is_no_unit_or_year(table):
    assert read_by_country(table("year,KG,GT\n2030,1,2")) == [("KG", 2030, 1), ("GT", 2030, 2)]
    assert read_by_site(table("year,2001,Works (T)x\n2030,1,2")) == [("2001", 2030, 1), ("Works (T)x", 2030, 2)]


def test_keys_settle_a_yearly_table(table):
    path = table("Land;Jahr;Menge\nDE;2030;1.500")
    keys = {"file": "a", "unit": "kt", "columns": {"country": "Land", "year": "Jahr", "value": "Menge"}}
    with pytest.raises(InputError, match=r"capture\.by_country\.decimal"):
        read_by_country(path, YearlyFile(**keys))
    assert read_by_country(path, YearlyFile(**keys, decimal=",")) == [("DE", 2030, 1.5)]


def test_keys_settle_projects(table):
    path = table("name,country,year,capture,lon,lat\nA,DE,2030,1,51,7")
    with pytest.raises(InputError, match=r"swapped.*capture\.projects\.swap_coordinates"):
        read_projects(path)
    assert read_projects(path, ProjectFile(file="a", swap_coordinates=True))[0][4:] == (7, 51)
    keys = ProjectFile(file="a", crs=3035, unit="kt", columns={"year": "On"})
    [project] = read_projects(table("name,On,capture,x,y\nA,2030,800,4321000,3210000"), keys)
    assert project[2:] == pytest.approx((2030, 0.8, 10, 52))


def test_full_width_figures_and_words_are_read(table):
    wide = {code: code + 0xFEE0 for code in range(0x21, 0x7F)}
    name, kind, capacity = (text.translate(wide) for text in ("Dome", "oil", "12.5"))
    [sink] = read_sinks(table(f"name,kind,capacity,x,y\n{name},{kind},{capacity},1,2"))
    assert (sink.name, sink.kind, sink.capacity_mt) == (name, "hydrocarbon", 12.5)
