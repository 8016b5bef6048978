"""The sites' optional columns of costs, rates and years."""

import re

import pytest

from infraccs.errors import InputError
from infraccs.readers.subjects.sites import read_sinks, read_sources
from infraccs.settings.schema import Reading, SourceColumns


@pytest.fixture
def table(tmp_path):
    def write(headers, *rows, amount="emissions"):
        lines = [f"id,lon,lat,{amount},{headers}", *(f"a,5,52,3,{row}" for row in rows)]
        (tmp_path / "sites.csv").write_text("\n".join(lines), encoding="utf-8")
        return tmp_path / "sites.csv"

    return write


def test_a_source_is_read_under_usual_headers(table):
    headers = "Max capture (kt/y),Available from,Last year,CAPEX,Fixed O&M,Cost per tonne"
    (source,) = read_sources(table(headers, "2500,2032,2050,400,12.5,-3"))
    assert (source.max_capture_mtpa, source.first_year, source.last_year) == (2.5, 2032, 2050)
    assert (source.capital_cost, source.fixed_cost, source.cost_per_t) == (400, 12.5, -3)


def test_a_sink_is_read_under_usual_headers(table):
    headers = "First year,Opening cost,Fixed OPEX,Well rate (kt/y),Well CAPEX,Well OPEX,Variable cost,Credit per tonne"
    (sink,) = read_sinks(table(headers, "2035,60,1,500,4,0.2,3,85", amount="capacity"))
    assert (sink.first_year, sink.capital_cost, sink.fixed_cost) == (2035, 60, 1)
    assert (sink.well_rate_mtpa, sink.well_cost, sink.well_fixed_cost) == (0.5, 4, 0.2)
    assert (sink.cost_per_t, sink.credit_per_t) == (3, 85)


def test_a_header_named_for_one_cost_is_not_taken_for_another(table):
    (source,) = read_sources(table("Fixed cost", "80"), SourceColumns(capital_cost="Fixed cost"))
    assert (source.capital_cost, source.fixed_cost) == (80, None)


def test_a_blank_is_not_a_zero(table):
    (source,) = read_sources(table("capital_cost,fixed_cost,cost_per_t", ",0,n/a"))
    assert (source.capital_cost, source.fixed_cost, source.cost_per_t) == (None, 0, None)


@pytest.mark.parametrize(
    ("header", "key"),
    [
        ("Capital cost (k€)", "capital_cost"),
        ("CAPEX (kEUR)", "capital_cost"),
        ("Fixed O&M (kEUR/y)", "fixed_cost"),
        ("Capture cost (EUR/t)", "cost_per_t"),
    ],
)
def test_money_in_a_stated_unit_counts_only_if_the_study_names_it(table, caplog, header, key):
    path = table(header, "40")
    assert getattr(read_sources(path)[0], key) is None
    assert f"{header!r} is not used. If it holds {key}" in caplog.text
    assert getattr(read_sources(path, SourceColumns(**{key: header}))[0], key) == 40


def test_the_rows_of_a_site_add_up_but_for_their_cost_per_tonne(table):
    path = table("max_capture_mtpa,capital_cost,fixed_cost,cost_per_t", "1,100,5,30", "2,50,,30")
    (source,) = read_sources(path, reading=Reading(sum_repeats=True))
    assert (source.max_capture_mtpa, source.capital_cost, source.fixed_cost, source.cost_per_t) == (3, 150, 5, 30)


@pytest.mark.parametrize(
    ("headers", "row", "message"),
    [
        ("capital_cost", "400000000", "row 2, column 'capital_cost': '400000000' is out of range"),
        ("fixed_cost", "-1", "It must be from 0 to 1000000, in millions"),
        ("cost_per_t", "30 EUR", "'30 EUR' is not a number"),
        ("first_year", "soon", "'soon' is not a year"),
        ("first_year,last_year", "2040,2035", "row 2: its last year, 2035, is before its first, 2040"),
    ],
)
def test_a_fault_is_named(table, headers, row, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read_sources(table(headers, row))


def test_a_credit_is_not_negative(table):
    with pytest.raises(InputError, match="It must be from 0 to 100000"):
        read_sinks(table("credit_per_t", "-85", amount="capacity"))


def test_each_unused_header_of_money_or_years_is_named_once(table, caplog):
    meant = {
        "build_year": "first_year",
        "Capital cost (MEUR)": "capital_cost",
        "OPEX (M€/y)": "fixed_cost",
        "Storage cost (EUR/t)": "cost_per_t",
        "Cost per well": "well_cost",
        "Well O&M": "well_fixed_cost",
        "Rate per well": "well_rate_mtpa",
        "Tax credit": "credit_per_t",
    }
    read_sinks(table(",".join(meant), "2030" + ",1" * 7, amount="capacity"))
    assert sorted(re.findall(r"column '(.*)' is not used. If it holds (\w+)", caplog.text)) == sorted(meant.items())
