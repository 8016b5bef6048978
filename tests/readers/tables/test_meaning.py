"""What the cells of a table of sites mean, and what is said when that is in doubt."""

import pytest

from infraccs.errors import InputError
from infraccs.readers.subjects.projects import read_projects
from infraccs.readers.subjects.sites import read_sinks
from infraccs.readers.subjects.yearly import read_by_country
from infraccs.settings.schema import Sinks
from infraccs.settings.units import unit_in_titles


@pytest.mark.parametrize(
    ("header", "cell", "keys", "mtpa"),
    [
        ("Emissions (kg)", "2500000000", {}, 2.5),
        ("CO2 [t/a]", "2,500,000", {}, 2.5),
        ("co2_tonnes", "2.500.000,0", {}, 2.5),
        ("EmissionsKt", "2 500", {}, 2.5),
        ("Total emissions 2020 (ktCO₂ yr-1)", "2'500", {}, 2.5),
        ("Emissions in thousand tonnes per year", "2,500.0", {}, 2.5),
        ("Emissions ('000 t)", "2500", {}, 2.5),
        ("Emissions (Gt)", "0.0025", {}, 2.5),
        ("Emissions (short tons)", "1000000", {}, 0.90718474),
        ("Emissions (t/day)", "1000", {}, 0.365),
        ("Emissions (tons)", "2500000", {"unit": "t"}, 2.5),
        ("Emissions (kt)", "1,234", {"decimal": "."}, 1.234),
        ("Emissions", "1,234", {"decimal": ","}, 1.234),
        ("Emissions (kt)", "1.234", {"decimal": ","}, 1.234),
        ("Stack (kt)", "2500", {"columns": {"emissions_mtpa": "Stack (kt)"}}, 2.5),
        ("Stack (fossil)", "2.5", {"columns": {"emissions_mtpa": "Stack (fossil)"}}, 2.5),
    ],
)
def test_quantities_become_mt_a_year(read, header, cell, keys, mtpa):
    [source] = read(f"{header}\tlon\tlat\n{cell}\t1\t2", **keys)
    assert source.emissions_mtpa == pytest.approx(mtpa)


def test_other_cells_of_a_column_show_its_thousands_mark(read):
    assert [s.emissions_mtpa for s in read("co2 (t);x;y\n1,234;1;2\n2,000,000;1;2")] == [0.001234, 2]


def test_other_tables_take_units_too(table):
    assert read_by_country(table("country,2030 (kt),2040\nDE,500,2")) == [("DE", 2030, 0.5), ("DE", 2040, 2)]
    assert read_by_country(table("country,year,capture_kt\nDE,2030,500")) == [("DE", 2030, 0.5)]
    assert read_projects(table("name,year,capture (kt/y),wkt\nA,2030,800,POINT(4 52)"))[0][3:] == (0.8, 4, 52)
    path = table("capacity (Gt),injectivity,x,y\n2,1000,1,2")
    [sink] = read_sinks(path, reading=Sinks(file="table.csv", injectivity_unit="t/d"))
    assert (sink.capacity_mt, sink.injectivity_mtpa) == (2000, 0.365)
    with pytest.raises(InputError, match="capacity is a mass"):
        read_sinks(table("capacity (Mt/y),x,y\n2,1,2"))


@pytest.mark.parametrize(
    ("title", "unit"),
    [("Plants in Spain in kt", "kt"), ("Emissions (t/y)", "t/y"), ("Unit: kg.", "kg"), ("Plants near Mt Isa", None)],
)
def test_a_title_may_state_the_unit(title, unit):
    assert unit_in_titles([title]) == unit


@pytest.mark.parametrize(
    ("header", "cells", "keys", "place"),
    [
        ("lon\tlat", "4°30'36\"W\t52°15′N", {}, (-4.51, 52.25)),
        ("Longitude (°E)\tLatitude (°N)", "-0 30 0\tS 33:45", {}, (-0.5, -33.75)),
        ("coordinates", "52.25, 4.5", {}, (4.5, 52.25)),
        ("coordinates", "52,25; 4,5", {}, (4.5, 52.25)),
        ("coordinates", "52,5", {"decimal": "."}, (5, 52)),
        ("lon\tlat", "14d30m E\t22d34m12s S", {}, (14.5, -22.57)),
        ("coordinates", "22d34m12s, 14d30m0sW", {}, (-14.5, 22.57)),
        ("lon/lat", "(4.5 52.25)", {}, (4.5, 52.25)),
        ("location", "4°30'E 52°15'N", {}, (4.5, 52.25)),
        ("wkt", "POINT Z (4.5 52.25 9)", {}, (4.5, 52.25)),
        ("wkt", "POLYGON((4 52, 6 52, 6 54, 4 54, 4 52))", {}, (5, 53)),
        # By definition, EPSG:3035 has 52°N 10°E at 4321000, 3210000.
        ("geom", "SRID=3035;POINT(4321000 3210000)", {}, (10, 52)),
        ("easting\tnorthing", "4321000\t3210000", {"crs": 3035}, (10, 52)),
        ("lon\tlat", "35\t139", {"swap_coordinates": True}, (139, 35)),
        ("lon\tlat\tcountry", "51\t7\tDE", {"swap_coordinates": False}, (51, 7)),
    ],
)
def test_positions_become_degrees(read, header, cells, keys, place):
    [source] = read(f"co2\t{header}\n1\t{cells}", **keys)
    assert (source.longitude, source.latitude) == pytest.approx(place)


@pytest.mark.parametrize(
    ("content", "keys", "message"),
    [
        ("co2;x;y\n1,234;1;2", {}, "row 2.*1.234 or 1234.*sources.decimal"),
        ("co2;x;y\n12,34,5;1;2", {}, "row 2.*not a number"),
        ("co2 (tons),x,y\n1,1,2", {}, "unit of 'co2 .tons.' is not known.*sources.unit"),
        ("co2 (furlongs),x,y\n1,1,2", {}, "is not known.*sources.unit"),
        ("co2 (t/h),x,y\n1,1,2", {}, "is not known.*sources.unit"),
        ("co2,x,y\n5000,1,2", {}, "row 2.*sources.unit"),
        ("co2,lon,lat\n1,35,139", {}, "row 2.*sources.swap_coordinates"),
        ("co2,lon,lat\n1,52N,4E", {}, "row 2.*sources.swap_coordinates"),
        ("co2,lon,lat,country\n1,51,7,DE", {}, "row 2.*swapped.*sources.swap_coordinates"),
        ("co2,lon,lat\n1,4°61',52", {}, "row 2.*not a number of degrees"),
        ("co2,x,y\n1,4321000,3210000", {}, "row 2.*sources.crs"),
        ("co2,x,y\n1,10,52", {"crs": "EPSG:3035"}, "row 2.*looks like degrees.*sources.crs"),
        ("co2,wkt\n1,POINT(1)\n1,SRID=1;POINT(1 2)", {}, "row 2.*WKT.*row 3.*EPSG:1 "),
        ("id,co2,x,y\na,1,1,2\na,1,1,2", {}, "row 3: repeats.*sources.sum_repeats"),
        ("id,Year,co2,x,y\na,2020,1,1,2\na,2021,1,1,2", {}, 'each year.*sources.where = ."Year" = "2021"'),
        ("Gas,co2,x,y\nCO2,1,1,2\nN2O,1,1,2", {}, 'each pollutant.*sources.where = ."Gas" = "CO2"'),
        ("Year,co2,x,y\n2020,1,1,2", {"where": {"year": 2021}}, "no row has '2021'.*'2020'"),
        ("Year,co2,x,y\n2020,1,1,2", {"where": {"Yaer": 2020}}, "Did you mean 'Year'"),
        ("id,Year,co2,x,y\na,2020,1,1,2\na,2021,1,1,2", {"sum_repeats": True}, "each year.*sources.where"),
        ("Période,co2,x,y\n2020,1,1,2\n2021,2,1,2", {}, 'each year.*where = ."Période" = "2021"'),
        ("Stoff,co2,x,y\nCO2,1,1,2\nCH4,2,1,2", {"sum_repeats": True}, 'each pollutant.*"Stoff" = "CO2"'),
        ("co2,x,y\n1,1,2\n1,1,2", {}, "row 3: repeats row 2 in full.*sources.drop_copies.*sources.sum_repeats"),
        ("co2;coordinates\n1;52,5\n2;52° 30'", {}, "row 2.*one coordinate.*row 3.*one coordinate"),
        ("co2 (100'000 t),x,y\n1,1,2", {}, "is not known"),
        ("co2,x,y\nNA,1,2", {}, "no source is left.*no emissions"),
        ("co2,x,y\n-,1,2", {}, "no source is left.*no emissions"),
    ],
)
def test_a_doubt_names_its_cause_and_key(read, content, keys, message):
    with pytest.raises(InputError, match=f"(?s){message}"):
        read(content, **keys)


def test_a_few_swapped_rows_are_warned_of(read, caplog):
    assert len(read("co2,lon,lat,country\n1,7,51,DE\n1,51,7,DE\n1,2,48,FR")) == 3
    assert "row 3: latitude and longitude seem swapped" in caplog.text


def test_rows_are_chosen_added_up_or_left_out(read, caplog):
    rows = "a,2020,1,1,2\na,2021,2,1,2\na,2021,3,1,2\nb,2021,n/a,1,2\nc,2021,1,,"
    left_out = []
    [source] = read(f"id,year,co2,x,y\n{rows}", left_out, where={"year": 2021}, sum_repeats=True)
    assert source.emissions_mtpa == 5
    assert left_out == [
        (2, "a", None, "not chosen by sources.where"),
        (5, "b", None, "no emissions"),
        (6, "c", None, "no coordinates"),
    ]
    assert "3 rows left out" in caplog.text


def test_the_headers_of_the_us_register(read):
    [source] = read(
        "Facility Id,FRS Id,Facility Name,State,Latitude,Longitude,Industry Type (subparts),Industry Type (sectors),"
        "Total reported direct emissions,CO2 emissions (non-biogenic) ,Biogenic CO2 emissions (metric tons)\n"
        "7,110,Works,TX,30.5,-97.5,C,Minerals,600,500,40"
    )
    assert source[:7] == ("7", "Works", None, "Minerals", 0.0005, -97.5, 30.5)


@pytest.mark.parametrize(
    ("header", "cell"),
    [("Coordinates (lon, lat)", "7, 51"), ("Location (x, y)", "7, 51"), ("Coordinates (lat, lon)", "51, 7")],
)
def test_the_order_of_axes_in_brackets(read, header, cell):
    [source] = read(f"co2;{header}\n1;{cell}")
    assert (source.longitude, source.latitude) == (7, 51)


def test_degrees_west_are_not_taken_as_east(read):
    header = "co2,Latitude (°N),Longitude (°W)"
    with pytest.raises(InputError, match="counts degrees west or south"):
        read(f"{header}\n1,53.5,2.5")
    assert [source.longitude for source in read(f"{header}\n1,53.5,-2.5\n1,53,2°30'W")] == [-2.5, -2.5]


@pytest.mark.parametrize("top", ["country,Capture (kt),\n,2030,2040", ",kt/y,\ncountry,2030,2040"])
def test_a_unit_that_spans_the_years(table, top):
    assert read_by_country(table(f"{top}\nNL,100,200")) == [("NL", 2030, 0.1), ("NL", 2040, 0.2)]


def test_a_column_of_units_is_not_passed_over(read, table):
    content = "lat,lon,emissions,unit\n51,7,500,"
    assert read(content + "kt")[0].emissions_mtpa == 0.5
    assert read_by_country(table("country,Unit,2030\nNL,kt/y,500")) == [("NL", 2030, 0.5)]
    assert read(content + "kt", unit="kt")[0].emissions_mtpa == 0.5
    assert read(content + "Mt")[0].emissions_mtpa == 500


def test_plain_tons_in_a_title_are_not_taken_as_mt(read):
    content = "Emissions in tons\n\nlat,lon,co2\n51,7,500"
    with pytest.raises(InputError, match=r"unit of 'co2' is not known.*sources\.unit"):
        read(content)
    assert read(content, unit="t")[0].emissions_mtpa == 0.0005


def test_gases_that_are_listed_and_units_of_a_plant_are_added_up(read):
    keys = {"sum_repeats": True, "where": {"Gas": ["CO2", "CH4"]}}
    [source] = read("Gas,Built,co2,x,y\nCO2,1980,1,1,2\nCH4,1990,2,1,2\nN2O,1990,4,1,2", **keys)
    assert source.emissions_mtpa == 3


@pytest.mark.parametrize("second", ["A,2021,1,1.01,2", "B,2021,1,1,2"])
def test_a_site_that_moved_or_was_renamed_between_years_is_warned_of(read, second, caplog):
    read(f"name,Year,co2,x,y\nA,2020,1,1,2\n{second}")
    assert "one row for each year (2020" in caplog.text


def test_a_site_at_zero_zero_is_warned_of(read, caplog):
    read("co2,x,y\n1,0,2\n1,0,0")
    assert "row 3: longitude and latitude are both 0" in caplog.text
