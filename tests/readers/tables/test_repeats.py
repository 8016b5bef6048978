"""Sites with several rows. Where a message offers a setting, the test follows it."""

import re
import tomllib

import pytest

from infraccs.errors import InputError
from infraccs.readers.subjects.yearly import read_by_country


def emissions(sources):
    return pytest.approx([source.emissions_mtpa for source in sources])


def offered(read, content, **keys):
    with pytest.raises(InputError) as error:
        read(content, **keys)
    return keys | tomllib.loads(re.search(r"sources\.(where = \{.*\})", str(error.value))[1])


@pytest.mark.parametrize("keys", [{}, {"sum_repeats": True}])
@pytest.mark.parametrize("first", ["id,co2,x,y\na,2,1,2\na,2,1,2\nb", "OBJECTID,co2,x,y\n1,2,1,2\n2,2,1,2\n3"])
def test_copies_count_once(read, first, keys):
    content, left_out = f"{first},5,3,4", []
    with pytest.raises(InputError, match=r"row 3: repeats row 2 in full.*sources\.drop_copies = true"):
        read(content, **keys)
    assert emissions(read(content, left_out, drop_copies=True, **keys)) == [2, 5]
    assert [(entry.row, entry.reason) for entry in left_out] == [(3, "a copy of an earlier row")]
    assert emissions(read(content, drop_copies=False, sum_repeats=True)) == [4, 5]


def test_a_figure_that_is_repeated_for_each_activity(read, caplog):
    content = "id,process,co2,x,y\na,kiln,2,1,2\na,mill,2,1,2"
    with pytest.raises(InputError, match=r"differ only in 'process'.*drop_copies = \"figures\""):
        read(content)
    assert emissions(read(content, drop_copies="figures")) == [2]
    assert emissions(read(content, sum_repeats=True)) == [4]
    assert "are added up. They have the same figures" in caplog.text


def test_copies_with_ids_of_their_own(read, caplog):
    content = "id,name,co2,x,y\n1,Kiln,2,1,2\n2,Kiln,2,1,2"
    assert emissions(read(content)) == [2, 2]
    assert "rows 2 and 3 differ only in their ids" in caplog.text
    assert emissions(read(content, columns={"id": "none"}, drop_copies="figures")) == [2]


@pytest.mark.parametrize(
    ("header", "form"),
    [
        ("start_time", "{}-01-01 00:00:00"),
        ("date", "{}-12-31T23:59:59Z"),
        ("Stichtag", "31.12.{}"),
        ("as at", "12/31/{}"),
        ("period", "{}0101"),
        ("yyyymm", "{}12"),
        ("period", "Dec {}"),
        ("period", "1-Jul-{}"),
        ("Report year", "FY{}"),
        ("period", "{}/30"),
    ],
)
def test_years_as_dates_are_not_added_up(read, header, form):
    content = f"id,{header},co2,x,y\na,{form.format(2021)},1,1,2\na,{form.format(2022)},2,1,2"
    keys = offered(read, content, sum_repeats=True)
    assert keys["where"] == {header: "2022"}
    assert emissions(read(content, **keys)) == [2]


def test_the_months_of_the_last_whole_year_are_added_up(read, caplog):
    months = [(2022, month) for month in range(1, 13)] + [(2023, 1), (2023, 2)]
    rows = (f"a,{year}-{month:02}-01,{year}-{month:02}-28,0.1,1,2" for year, month in months)
    content = "\n".join(["id,start date,end date,co2,x,y", *rows])
    keys = offered(read, content)
    with pytest.raises(InputError, match=r"within one year.*sources\.sum_repeats"):
        read(content, **keys)
    assert emissions(read(content, **keys, sum_repeats=True)) == [1.2]
    assert "of 12 months" not in caplog.text
    read(content, where={"start date": 2023}, sum_repeats=True)
    assert "more than 2 of 12 months" in caplog.text


def test_units_that_started_on_different_dates_are_added_up(read, caplog):
    content = "id,start date,end date,co2,x,y\na,1980-01-01,2030-12-31,1,1,2\na,1991-01-01,2040-12-31,2,1,2"
    assert emissions(read(content, sum_repeats=True)) == [3]
    assert "added up" not in caplog.text


def test_figures_that_look_like_dates_are_no_years(read):
    assert emissions(
        read("id,MW,permit,fuel,co2,x,y\na,2100,A,200101,1,1,2\na,2300,B,200201,2,1,2", sum_repeats=True)
    ) == [3]


def test_dates_stand_for_years_in_other_tables(table):
    assert read_by_country(table("country,year,value\nNL,2030-01-01,2")) == [("NL", 2030, 2)]
    assert read_by_country(table("country,31/12/2030\nNL,2")) == [("NL", 2030, 2)]


def test_the_filter_offered_takes_all_co2_of_one_year_and_keeps_the_rest(read):
    rows = [
        "a,air,2021,Nitrogen oxides (NOX),7,5,6",
        "a,air,2021,Sulphur oxides (SOX),8,5,6",
        "b,air,2021,Carbon dioxide (CO2) excluding biomass,1,1,2",
        "b,air,2021,Carbon dioxide (CO2),2,1,2",
        "b,air,2020,Carbon dioxide (CO2),3,1,2",
        "b,water,2021,Carbon dioxide (CO2),4,1,2",
    ]
    content = "\n".join(["id,medium,year,pollutant,2021,x,y", *rows])
    keys = offered(read, content, where={"medium": "air"}, columns={"emissions_mtpa": 2021})
    assert emissions(read(content, **keys)) == [2]


def test_no_gas_is_offered_where_none_is_co2(read):
    with pytest.raises(InputError, match="No name in 'gas' is known as CO₂"):
        read("id,gas,emissions,x,y\na,CH4,1,1,2\na,SOX,2,1,2")


def test_estimates_are_not_added_up(read):
    content = "id,estimate,co2,x,y\na,P10,1,1,2\na,P50,2,1,2\na,P90,4,1,2"
    assert emissions(read(content, **offered(read, content, sum_repeats=True))) == [2]


@pytest.mark.parametrize("keys", [{}, {"sum_repeats": True}])
def test_blank_ids_are_made_up(read, keys, caplog):
    sources = read("id,name,co2,x,y\nsource_2,Kiln,1,1,2\n,Lime,2,5,45\nn/a,Lime,3,9,45", **keys)
    assert [(s.site_id, s.emissions_mtpa) for s in sources] == [("source_2", 1), ("source_2_", 2), ("source_3", 3)]
    assert "rows 3, 4: no id is given" in caplog.text


@pytest.mark.parametrize("keys", [{}, {"sum_repeats": True}])
def test_namesakes_far_apart_are_not_merged(read, keys):
    content = "id,co2,x,y\nLime,2,5,45\nLime,3,5,47"
    with pytest.raises(InputError, match=r'222 km apart.*sources\.columns\.id = "none"'):
        read(content, **keys)
    assert emissions(read(content, columns={"id": "none"}, **keys)) == [2, 3]


def test_the_parts_of_a_wide_formation_are_added_up_with_a_warning(stores, caplog):
    assert stores("id,capacity,x,y\na,20,5,45\na,30,5,47", sum_repeats=True)[0].capacity_mt == 50
    assert "the first one's place is taken" in caplog.text


@pytest.mark.parametrize("keys", [{}, {"sum_repeats": True}])
@pytest.mark.parametrize("label", ["Total", "All fuels"])
def test_a_sites_total_is_not_added_to_its_parts(read, label, keys):
    content = f"id,name,fuel,co2,x,y\na,Total,Coal,1,1,2\na,Total,Gas,2,1,2\na,Total,{label},3,1,2"
    with pytest.raises(InputError, match=f"Row 4 is the total of the others.*choose '{label}' in 'fuel'"):
        read(content, **keys)
    assert emissions(read(content, where={"fuel": label}, **keys)) == [3]
    assert emissions(read(content.replace(f"{label},3", "Oil,3"), sum_repeats=True)) == [6]


@pytest.mark.parametrize(("header", "form"), [("Operating Year", "{}"), ("start_date", "{}-01-01")])
def test_one_year_after_another_is_named_under_any_header(read, header, form, caplog):
    content = f"id,{header},co2,x,y\na,{form.format(2021)},1,1,2\na,{form.format(2022)},2,1,2"
    with pytest.raises(InputError, match=f"one year after another in '{header}'"):
        read(content)
    assert emissions(read(content, where={header: 2022})) == [2]
    read(content, sum_repeats=True)
    assert "are added up. They have one year after another" in caplog.text
