"""Which sheet, columns and rows of a file are read."""

import openpyxl
import pytest

from infraccs.errors import InputError
from infraccs.readers.subjects.existing import read_pipelines
from infraccs.readers.subjects.preview import preview
from infraccs.readers.subjects.projects import read_projects
from infraccs.readers.subjects.sites import read_sinks, read_sources
from infraccs.readers.subjects.yearly import read_by_country
from infraccs.settings.existing import ExistingPipelines
from infraccs.settings.study import read_study
from infraccs.settings.tables import ProjectFile, YearlyFile
from tests.studies import load, write_study

STATES = "state,co2,lon,lat\nCA,1,-119.5,36.5\nDE,2,-75.6,39.2\nTX,3,-98,31"


def test_each_reader_finds_its_sheet(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "all.xlsx"
    for rows in (
        [("name", "country", "co2", "lon", "lat"), *((f"P{n}", "NL", 1, 5, 52 + n / 10) for n in range(5))],
        [("name", "capacity", "lon", "lat"), ("Dome", 70, 3, 54)],
        [("country", 2030), ("NL", 2.5)],
        [("name", "year", "capture", "lon", "lat"), ("Pilot", 2030, 0.8, 4, 52)],
    ):
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(path)
    assert len(read_sources(path)) == 5
    assert [sink.capacity_mt for sink in read_sinks(path)] == [70]
    assert read_by_country(path) == [("NL", 2030, 2.5)]
    assert [project.capture_mtpa for project in read_projects(path)] == [0.8]


def test_a_column_of_codes_gives_way(stores, caplog):
    rows = "1,Saline aquifer with gas fields,5,1,2\n2,Gas field within a saline aquifer,6,2,3"
    assert [sink.kind for sink in stores(f"type,play type,capacity,x,y\n{rows}")] == ["aquifer", "hydrocarbon"]
    assert "'play type' is read in its place" in caplog.text
    assert stores("type,capacity,x,y\n7,5,1,2")[0].kind == "aquifer"
    assert "all sinks count as aquifers" in caplog.text


def test_none_is_offered_only_for_a_column_that_is_mostly_amiss(stores, caplog):
    content = "type,capacity,x,y\nAnticline,5,1,2\nFault block,6,2,3"
    with pytest.raises(InputError, match=r'set sinks\.columns\.kind = "none"'):
        stores(content)
    assert [sink.capacity_mt for sink in stores(content, columns={"kind": "none"})] == [5, 6]
    assert not caplog.records
    with pytest.raises(InputError, match=r"Write aquifer, hydrocarbon or coal\.$"):
        stores("type,capacity,x,y\noil,5,1,2\ngas,6,2,3\nAnticline,7,3,4")


def test_any_column_can_be_set_to_none(read, table):
    content = "id,capex,co2,x,y,wkt\na,high,1,500000,600000,POINT(4 52)"
    [source] = read(content, columns=dict.fromkeys(["id", "capital_cost", "longitude", "latitude"], "none"))
    assert (source.site_id, source.capital_cost, source.longitude) == ("source_1", None, 4)
    assert read("co2,x,y,wkt\n1,5,50,?", columns={"position": "none"})[0].longitude == 5
    with pytest.raises(InputError, match=r'sources\.columns\.emissions_mtpa: is "none", but the table needs'):
        read(content, columns={"emissions_mtpa": "none"})
    keys = YearlyFile(file="a", columns={"year": "none"})
    assert read_by_country(table("country,year,2030\nNL,2019,2"), keys) == [("NL", 2030, 2)]
    keys = ProjectFile(file="a", columns={"country": "none"})
    assert read_projects(table("name,country,year,capture,x,y\nA,Benelux,2030,1,4,52"), keys)[0].country is None
    keys = ExistingPipelines(file="a", columns={"direction": "none"})
    [line] = read_pipelines(table("name,direction,capacity,x,y\nA,north,5,4,52\nA,north,5,4,53"), keys)
    assert (line.capacity_mtpa, line.one_way) == (5, False)


def test_in_a_study_none_first_takes_back_an_inherited_header(tmp_path):
    keys = {"sinks.columns.kind": "none", "sinks.columns.name": "Label", "scenarios.a.sinks.columns.name": "none"}
    columns = read_study(write_study(tmp_path, keys)).scenarios["a"].sinks.columns
    assert (columns.kind, columns.name) == ("none", None)


def test_a_column_headed_onshore_is_not_turned_round(stores, caplog):
    content = "onshore,capacity,x,y\n1,5,1,2\nno,6,2,3\noffshore,7,3,4"
    assert [sink.offshore for sink in stores(content, columns={"offshore": "onshore"})] == [False, True, True]
    stores(content)
    assert not caplog.records


def test_a_filter_that_keeps_nothing_says_what_there_is(table, read, caplog):
    path = table('sector,co2,x,y\nChemicals,1,1,2\nMinerals,2,2,3\n"Minerals,Waste",3,3,4')
    with pytest.raises(InputError, match=r"sector 'Cement'\. It has 'Chemicals', 'Minerals', 'Minerals,Waste'"):
        preview("sources", path, {"sectors": ["Cement"]})
    assert [row[-1] for row in preview("sources", path, {"sectors": ["minerals", "Cement"]})[1]] == [2]
    assert "has the sector 'Cement'" in caplog.text
    preview("sources", path, {"sectors": "Minerals"})
    assert "also has 'Minerals,Waste'" in caplog.text
    with pytest.raises(InputError, match=r"gives no sectors.*sources\.columns\.sector"):
        preview("sources", table("co2,x,y\n1,1,2"), {"sectors": ["Cement"]})
    with pytest.raises(InputError, match="No row meets all its conditions"):
        read("a,b,co2,x,y\n1,2,1,1,2\n2,1,1,2,3", where={"a": 1, "b": 1})


def test_states_that_pass_for_countries_are_warned_of(read, caplog):
    read("country,co2,lon,lat\nFR,1,2,48\nFR,1,5,45\nFR,1,55.5,-21.1\nNO,1,1,66")
    assert not caplog.records
    read(STATES, columns={"country": "state"})
    assert "in CA (Canada), DE (Germany) lie far from there, in or near United States" in caplog.text


def test_a_study_is_warned_of_such_states_each_time(db, tmp_path, caplog):
    keys = {"sources.columns.country": "state", "region.borders": None, "region.bounds": [-77, 38, -74, 40]}
    study = write_study(tmp_path, keys, sources=STATES, sinks="capacity,lon,lat\n100,-75,39")
    for _ in range(2):
        load(db, study)
    assert caplog.text.count("sources.csv: the sites said to be in CA (Canada), DE (Germany) lie far") == 2
