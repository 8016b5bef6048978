"""Units wherever a table gives them, carbon and other gases, and figures of a size that no site has."""

import re

import pytest

from infraccs.errors import InputError
from infraccs.readers.subjects.projects import read_projects
from infraccs.readers.subjects.yearly import read_by_country, read_by_site

# Each is 0.6 Mt/y of CO₂.
SPELLINGS = [
    ("kilotonnes of carbon dioxide equivalents (kt CO2 eq)", "600"),
    ("Thousand metric tons of CO2", "600"),
    ("metric tons (MT CO2e)", "600000"),
    ("Gg CO₂-eq.", "600"),
    ("Mg/a", "600000"),
    ("Tonnen pro Jahr", "600000"),
    ("Mio. t", "0.6"),
    ("Tsd. t", "600"),
    ("milliers de tonnes", "600"),
    ("10^3 t", "600"),
    ("10³ t/yr", "600"),
    ("1e6 tonnes", "0.6"),
    ("x1000 t", "600"),
    ("1,000 tonnes", "600"),
    ("MMTCO2e", "0.6"),
    ("KGS", "600000000"),
    ("kilotonnes d'équivalent CO2", "600"),
    ("t d’éq. CO2", "600000"),
    ("THS_T", "600"),
    ("tys. Mg", "600"),
    ("thous. tonnes", "600"),
]


def emissions(sources):
    return pytest.approx([source.emissions_mtpa for source in sources])


@pytest.mark.parametrize(("unit", "figure"), SPELLINGS)
@pytest.mark.parametrize(
    "layout",
    [
        "Stack\tUnits\tx\ty\n{figure}\t{unit}\t1\t2",
        "Stack\temissions_unit\tx\ty\n{figure}\t{unit}\t1\t2",
        "Stack [{unit}]\tx\ty\n{figure}\t1\t2",
    ],
)
def test_a_unit_is_read_in_a_column_and_in_a_header(read, layout, unit, figure):
    content = layout.format(unit=unit, figure=figure)
    assert emissions(read(content, columns={"emissions_mtpa": content.partition("\t")[0]})) == [0.6]


@pytest.mark.parametrize(
    "header", ["Paper mill (t)", "Long-term total (t)", "MN (t)", "MT plants (t)", "GWP 100 (t)", "Scope 1 t", "CO2/t"]
)
def test_other_words_of_a_header_leave_its_unit_alone(read, header):
    assert emissions(read(f"{header},x,y\n600000,1,2", columns={"emissions_mtpa": header})) == [0.6]


@pytest.mark.parametrize(
    "top",
    [
        "Releases in thousand tonnes of carbon dioxide equivalent\n\nco2,x,y",
        "All figures are in units of kilotonnes using the latest factors\n\nco2,x,y",
        '"Releases (1,000 t)"\n\nco2,x,y',
        "Emissionen in Tsd. t\n\nco2,x,y",
        "co2,x,y\nkilotonnes of CO2,,",
    ],
)
def test_a_unit_is_read_above_and_below_the_header(read, top):
    assert emissions(read(f"{top}\n600,1,2\n50,2,3")) == [0.6, 0.05]


def test_a_title_that_only_mentions_a_unit_is_warned_of(read, caplog):
    assert emissions(read("Plants above 100 kt\n\nco2,x,y\n6,1,2")) == [6]
    assert "sources.unit" not in caplog.text
    read("Reported kilotonnes by plant\n\nco2,x,y\n6,1,2")
    assert "a title speaks of kilotonnes. Set sources.unit" in caplog.text


@pytest.mark.parametrize(
    ("header", "cell", "is_suspect"),
    [("basis", "kt", True), ("Unit", "千吨", True), ("open", "t", False), ("Unit", "1", False)],
)
def test_a_column_that_may_be_of_units_is_warned_of(read, header, cell, is_suspect, caplog):
    assert emissions(read(f"co2,x,y,{header}\n6,1,2,{cell}\n2,3,4,{cell}")) == [6, 2]
    assert ("If that is their unit, set sources.unit" in caplog.text) == is_suspect


def test_a_multiple_is_not_lost_by_following_the_advice(read):
    with pytest.raises(InputError, match=r"sources\.unit with its multiple"):
        read("co2,unit,x,y\n6,Tonnes (thousands),1,2")


def test_each_row_has_its_own_unit(read):
    content = "gas,emissions,uom,x,y\nCO2,600,kt,1,2\nCO2,50000,t,2,3\nDioxins,4,g-TEQ,3,4"
    assert emissions(read(content, where={"gas": "CO2"})) == [0.6, 0.05]
    with pytest.raises(InputError, match=r"several units.*Remove sources\.unit"):
        read(content, where={"gas": "CO2"}, unit="t")
    with pytest.raises(InputError, match="no known unit in row 4"):
        read(content)


def test_the_units_of_other_things_are_not_taken(read, stores):
    assert emissions(read("Unit,emissions,x,y\nGT,2,1,2\nUnit 2,3,2,3\nGT 1,1,3,4")) == [2, 3, 1]
    assert emissions(read("emissions,activity,activity_units,x,y\n2,900,kt of clinker,1,2")) == [2]
    with pytest.raises(InputError, match=r"may be that of 'output'\. Set sources\.unit"):
        read("emissions,output,unit,x,y\n2,900,kt,1,2")
    [sink] = stores("capacity,capacity unit,injectivity,injectivity unit,x,y\n2,Gt,1000,t/d,1,2")
    assert (sink.capacity_mt, sink.injectivity_mtpa) == (2000, 0.365)


def test_tables_of_capture_have_columns_of_units(table):
    assert read_by_site(table("id,year,value,unit\na,2030,500,kilotonnes a year")) == [("a", 2030, 0.5)]
    assert read_by_country(table("year,NL,Unit\n2030,500,kt\n2040,2,Mt")) == [("NL", 2030, 0.5), ("NL", 2040, 2)]
    assert read_projects(table("name,year,capture,unit,x,y\nA,2030,800,ktpa,4,52"))[0].capture_mtpa == 0.8


@pytest.mark.parametrize(
    "unit",
    [
        "tons",
        "lb",
        "kg/MWh",
        "t per tonne",
        "Mm3",
        "t/month",
        "thousands",
        "100 t",
        "mil. t",
        "long tonnes",
        "kilotonnes (Mt CO2)",
    ],
)
@pytest.mark.parametrize("layout", ["co2 ({})\tx\ty\n5\t1\t2", "unit\tco2\tx\ty\n{}\t5\t1\t2"])
def test_a_unit_that_is_not_known_is_refused(read, layout, unit):
    with pytest.raises(InputError, match=r"unit of .* is not known"):
        read(layout.format(unit))


@pytest.mark.parametrize(("unit", "figure"), [("t/h", 100), ("kg/h", 100_000), ("kt/month", 73)])
def test_the_advice_on_an_hourly_rate_gives_a_year(read, unit, figure):
    content = f"co2 ({unit}),x,y\n{figure},1,2"
    with pytest.raises(InputError, match=rf'sources\.unit = "{unit}"'):
        read(content)
    assert emissions(read(content, unit=unit)) == [0.876]


def test_no_key_is_offered_for_an_hourly_rate_that_none_can_state(read):
    with pytest.raises(InputError, match=r"is not known\. Convert the column"):
        read("co2 (lb/h),x,y\n100,1,2")


@pytest.mark.parametrize(("unit", "figure"), [("ktC", 365), ("Mt C/yr", 0.365), ("tC/d", 1000)])
def test_the_advice_on_carbon_keeps_the_unit(read, unit, figure, caplog):
    content = f"emissions ({unit}),x,y\n{figure},1,2"
    read(content)
    assert emissions(read(content, unit=re.search(r'sources\.unit = "(.*)"', caplog.text)[1])) == [0.365]


def test_a_column_of_several_units_under_another_header_is_warned_of(read, caplog):
    read("co2,x,y,code\n6,1,2,KG\n2,3,4,MT")
    assert "several units" not in caplog.text
    read("co2,x,y,Measure\n6,1,2,kt\n2,3,4,Mt")
    assert "column 'Measure' holds several units" in caplog.text
    assert emissions(read("co2,x,y,Unit\n6,1,2,kt\n2,3,4,Mt")) == [0.006, 2]


@pytest.mark.parametrize(
    ("header", "cell", "is_warned_of"),
    [("UNIT_MULT", "3", True), ("SCALAR_FACTOR", "thousands", True), ("UNIT_MULT", "0", False)],
)
def test_a_column_of_multiples_is_warned_of(read, header, cell, is_warned_of, caplog):
    read(f"co2,unit,{header},x,y\n6000,t,{cell},1,2")
    assert ("which is not applied to 'co2'" in caplog.text) == is_warned_of


def test_carbon_monoxide_is_another_gas(read):
    with pytest.raises(InputError, match="has rows of CO, which is not CO₂"):
        read("gas,emissions,x,y\nCO,1,1,2")


@pytest.mark.parametrize(
    ("content", "keys"),
    [
        ("Pollutant,emission,x,y\nCarbon Dioxide as Carbon,300,1,2", {"unit": "kt"}),
        ("Stoff,emission (kt),x,y\nCO2-C,300,1,2", {}),
        ("emissions (ktC/yr),x,y\n300,1,2", {}),
        ("emissions (ktC),x,y\n300,1,2", {"unit": "kt"}),
        ("emissions,unit,x,y\n300,thousand tonnes of carbon,1,2", {}),
        ("CO2 expressed as carbon (kt)\n\nemissions,x,y\n300,1,2", {}),
        ("emissions,x,y\n300,1,2", {"unit": "kt C"}),
        ("emissions,unité,x,y\n300,kt de carbone,1,2", {}),
        ("Carbon emissions (kt C),x,y\n300,1,2", {"columns": {"emissions_mtpa": "Carbon emissions (kt C)"}}),
    ],
)
def test_carbon_becomes_co2(read, content, keys):
    assert emissions(read(content, **keys)) == [1.1]


@pytest.mark.parametrize(
    ("header", "keys"),
    [
        ("Carbon emissions (kt)", {}),
        ("kt carbon dioxide", {}),
        ("Subpart C (kt)", {}),
        ("kt of carbon emitted", {}),
        ("ktC", {"unit": "kt CO2"}),
    ],
)
def test_co2_is_not_taken_for_carbon(read, header, keys):
    assert emissions(read(f"{header},x,y\n300,1,2", columns={"emissions_mtpa": header}, **keys)) == [0.3]


def test_another_gas_is_not_read_as_co2_in_silence(read, caplog):
    content = "pollutant,emissions,x,y\nCO2,1,1,2\nMethane (CH4),2,5,6"
    with pytest.raises(InputError, match=r'Methane.*not CO₂.*where = \{"pollutant" = "CO2"\}'):
        read(content)
    read(content, where={"pollutant": "Methane (CH4)"})
    assert "which is not CO₂. They are read as CO₂" in caplog.text
    read("N2O (kt),x,y\n1,1,2", columns={"emissions_mtpa": "N2O (kt)"})
    assert "seems to hold another gas" in caplog.text


def test_a_capacity_in_tonnes_is_refused(stores, caplog):
    content = "capacity,x,y\n31500000,1,2\n7200000,2,3"
    with pytest.raises(InputError, match=r"too large for a storage site.*sinks\.unit"):
        stores(content)
    assert [sink.capacity_mt for sink in stores(content, unit="t")] == [31.5, 7.2]
    assert stores(content, unit="Mt")[0].capacity_mt == 31_500_000
    assert stores("capacity,x,y\n1e9,1,2\n40,2,3")[0].capacity_mt == 1e9  # stands for no limit
    assert not caplog.records


@pytest.mark.parametrize(
    ("content", "keys", "message"),
    [
        ("co2,x,y\n420,1,2\n130,2,3", {}, "too large for a site"),
        ("co2,x,y\n420000000,1,2\n130000000,2,3", {"unit": "t"}, "such as kg, set sources.unit"),
        ("co2 (t),x,y\n4.2,1,2\n1.3,2,3", {}, "too small for a site"),
        ("co2,x,y\n1,1,2\n2,2,3\n400,3,4", {}, "row 4, column 'co2': over 150 Mt/y is too large for a site. Check"),
        ("co2,capex,x,y\n1,450000,1,2", {}, "Give them in millions"),
        ("co2,Outlay (kEUR),x,y\n1,450,1,2", {"columns": {"capital_cost": "Outlay (kEUR)"}}, "is read in millions"),
    ],
)
def test_an_unlikely_size_is_warned_of(read, content, keys, message, caplog):
    read(content, **keys)
    assert message in caplog.text


def test_other_tables_have_unlikely_sizes_too(stores, table, caplog):
    stores("capacity,injectivity,x,y\n100,2500,1,2")
    read_by_country(table("country,2030\nNL,2500\nBE,1400"))
    read_by_site(table("id,2030\na,800"))
    read_projects(table("name,year,capture,x,y\nA,2030,800,4,52"))
    keys = ["sinks.injectivity_unit", "capture.by_country.unit", "capture.by_site.unit", "capture.projects.unit"]
    assert [message.rpartition("set ")[2] for message in caplog.messages] == [f"{key}." for key in keys]


@pytest.mark.parametrize("odd", ["-9999", "5000"])
def test_no_unit_is_offered_for_one_odd_figure(read, odd):
    with pytest.raises(InputError, match=r"row 4.*out of range") as error:
        read(f"co2,x,y\n1,1,2\n2,2,3\n{odd},3,4")
    assert "unit" not in str(error.value).partition("out of range")[2]
