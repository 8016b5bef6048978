"""A SimCCS scenario is imported, and the study is read back as a run would read it."""

import re

import numpy as np
import pytest
from pytest import approx

from infraccs.errors import InputError
from infraccs.importers.simccs.scenario import read_scenario
from infraccs.importers.writing import write_study
from infraccs.readers.subjects.lines import read_candidates
from infraccs.readers.subjects.sites import read_sinks, read_sources
from infraccs.settings.study import read_study
from tests.datasets import GRID, LINEAR, NETWORK, OLD_SINKS, OLD_SOURCES, SINKS, SOURCES, SOURCES_HEADER, write_dataset

OLD = {"sources": None, "sinks": None, "old_sources": OLD_SOURCES, "old_sinks": OLD_SINKS}
PERIODS = "Timeslot,Num Years,Capture Target\n"
WITH_WAY = "ID SLOPE INTERCEPT ROW_SLOPE ROW_INTERCEPT\n1 0.2 0.4 {} {}\n2 0.1 0.9 {} {}\n"


@pytest.fixture
def imported(tmp_path):
    def run(**texts):
        write_study(read_scenario(write_dataset(tmp_path / "data", **texts)), tmp_path / "out")
        return tmp_path / "out"

    return run


def settings(folder):
    return read_study(folder / "study.toml").scenarios["base"]


def lengths(folder):
    return [line.effective_km for line in read_candidates(folder / "candidates.geojson")]


def costs(site):
    return site.capital_cost, site.fixed_cost, site.cost_per_t


def wells(sink):
    return sink.well_rate_mtpa, sink.well_cost, sink.well_fixed_cost


def test_sites_keep_their_places_amounts_and_costs(imported, caplog):
    out = imported()
    (mill, kiln), (sand, field) = read_sources(out / "sources.csv"), read_sinks(out / "sinks.csv")
    assert (mill.site_id, mill.name, mill.emissions_mtpa, mill.longitude, mill.latitude) == (
        "1",
        "Mill",
        4,
        -97.96,
        35.34,
    )
    assert (costs(mill), costs(kiln)) == ((100, 5, 20), (0, 0, 40))
    assert (sand.capacity_mt, costs(sand), wells(sand)) == (150, (50, 1, 2), (0.8, 4, 0.1))
    assert (costs(field), wells(field)) == ((0, 0, -10), (None, 0, 0))
    assert caplog.text == ""


@pytest.mark.parametrize("change", [str, lambda text: text.replace("\n", "\r"), lambda text: text.replace("\t", "  ")])
def test_the_older_layout_gives_the_same_sites(imported, change):
    out = imported(**OLD | {"old_sources": change(OLD_SOURCES), "old_sinks": change(OLD_SINKS)})
    (mill,), (sand,) = read_sources(out / "sources.csv"), read_sinks(out / "sinks.csv")
    assert (mill.name[:3], mill.emissions_mtpa, costs(mill), mill.latitude) == ("Old", 4, (100, 5, 20), 35.34)
    assert (sand.name, sand.capacity_mt, costs(sand), wells(sand)) == ("Sand", 150, (50, 1, 2), (0.8, 4, 0.1))


def test_cells_between_tabs_may_be_quoted(imported):
    sinks, network = (re.sub(r"[^\t\n]+", r'"\g<0>"', text) for text in (OLD_SINKS, NETWORK))
    out = imported(sinks=None, old_sinks=sinks, network=network)
    assert (read_sinks(out / "sinks.csv")[0].name, lengths(out)) == ("Sand", [40, 50, 60, 70])


def test_of_two_layouts_the_newer_counts(imported):
    assert read_sources(imported(old_sources=OLD_SOURCES) / "sources.csv")[0].name == "Mill"


def test_a_table_saved_with_decimal_commas_is_read(imported):
    out = imported(sinks=SINKS.replace("150", "150.125").replace(",", ";").replace(".", ","))
    assert read_sinks(out / "sinks.csv")[0].capacity_mt == 150.125


def test_a_total_unit_cost_replaces_the_others(imported, caplog):
    sand = read_sinks(imported(sinks=SINKS.replace("150,0,", "150,7,")) / "sinks.csv")[0]
    assert (costs(sand), wells(sand)) == ((0, 0, 7), (None, 0, 0))
    assert "Sinks.csv, row 4: as in SimCCS, a total unit cost replaces" in caplog.text


def test_a_sink_without_wells_or_a_total_takes_nothing(imported, caplog):
    sand, field = read_sinks(imported(sinks=SINKS.replace(",0.8,", ",,")) / "sinks.csv")
    assert (sand.injectivity_mtpa, wells(sand), field.injectivity_mtpa) == (0, (None, 0, 0), None)
    assert "Sinks.csv, row 4" in caplog.text


def test_rows_below_one_with_no_id_are_left_out(imported, caplog):
    out = imported(sources=SOURCES.replace("\n2,", "\n,,,,,,,,,\n2,"))
    assert [source.name for source in read_sources(out / "sources.csv")] == ["Mill"]
    assert "Sources.csv: left out row 6" in caplog.text


def test_lines_follow_the_cells_and_end_on_the_sites(imported):
    first, second, *_ = lines = read_candidates(imported() / "candidates.geojson")
    assert [line.effective_km for line in lines] == [40, 50, 60, 70]
    assert first.degrees == approx(np.array([(-97.96, 35.34), (-97.65, 35.35), (-97.55, 35.25)]))
    assert second.degrees == approx(np.array([(-97.55, 35.25), (-97.75, 35.05), (-97.95, 35.05)]))


def test_a_network_with_one_cost_is_read(imported):
    older = re.sub(r"\t(ConCost\tROWCost|\d0\t0)(?=\t)", "", NETWORK)
    assert lengths(imported(network=older)) == [41, 51, 61, 71]


@pytest.mark.parametrize(
    "grid",
    [{"grid": None, "csv_grid": GRID.replace("\t", ",")}, {"grid": GRID.replace("ncols", "width")}],
    ids=["csv", "other words"],
)
def test_other_headers_of_the_grid_are_read(imported, grid):
    assert read_candidates(imported(**grid) / "candidates.geojson")[0].degrees[-1] == approx([-97.55, 35.25])


def test_a_site_off_the_network_is_named(imported, caplog):
    imported(sources=SOURCES + "3,Far,1,5,,,,-97.15,35.35,\n")
    assert "Sources.csv, row 6: no candidate ends in the site's cell" in caplog.text


def test_without_a_network_routes_are_left_to_the_study(imported, caplog):
    study = settings(imported(network=None, grid=None))
    assert (study.candidates.file, study.pipelines.cost_curve[0]) == (None, (0, 0.4))
    assert "no candidate network" in caplog.text


@pytest.mark.parametrize(
    ("lines", "curve"),
    [
        ("1 0.2 0.4", [(0, 0.4), (7, 1.8)]),
        ("1 0.2 0.4\n2 0.1 0.9", [(0, 0.4), (5, 1.4), (7, 1.6)]),
        ("1 0.2 0.4\n2 0.19 0.8\n3 0.1 0.9", [(0, 0.4), (5, 1.4), (7, 1.6)]),
        ("1 0.2 0.4\n2 0.1 2.4", [(0, 0.4), (20, 4.4), (21, 4.5)]),
    ],
    ids=["one", "two", "one is never the lowest", "a corner past all that is captured"],
)
def test_the_curve_is_the_lowest_of_the_lines(imported, lines, curve):
    points = settings(imported(linear=f"ID SLOPE INTERCEPT\n{lines}")).pipelines.cost_curve
    assert np.array(points) == approx(np.array(curve))


@pytest.mark.parametrize(("way", "is_exact"), [((0.02, 0.04, 0.01, 0.09), True), ((0.01, 0.3, 0.005, 0.31), False)])
def test_a_right_of_way_is_folded_in_with_its_error_stated(imported, caplog, way, is_exact):
    out = imported(linear=WITH_WAY.format(*way), network=NETWORK.replace("40\t0", "40\t30").replace("60\t0", "60\t9"))
    flows, errors = np.linspace(0.01, 7, 50), []
    curve = np.interp(flows, *zip(*settings(out).pipelines.cost_curve, strict=True))
    for km, built, crossed in zip(lengths(out), (40, 50, 60, 70), (30, 0, 9, 0), strict=True):
        small = (0.2 * built + way[0] * crossed) * flows / 0.93 + 0.4 * built + way[1] * crossed
        large = (0.1 * built + way[2] * crossed) * flows / 0.93 + 0.9 * built + way[3] * crossed
        errors.append(abs(km * curve / np.minimum(small, large) - 1).max())
    stated = re.search(r"by up to (.*)%", caplog.text)
    assert (stated is None) == is_exact
    assert 100 * max(errors) == approx(float(stated[1]) if stated else 0, rel=0.1, abs=1e-6)


@pytest.mark.parametrize(
    ("solutions", "terms"),
    [
        ({}, (30, 0.1)),
        ({"solution": "Project Length,20\nCRF,0.08\n", "other_solution": "broken"}, (20, 0.08)),
        ({"solution": "Project Length,20\nCRF,0.08\n", "other_solution": "Project Length,25\nCRF,0.08\n"}, (30, 0.1)),
    ],
)
def test_stored_solutions_give_the_length_and_the_recovery_factor(imported, solutions, terms):
    study = settings(imported(**solutions))
    assert (study.storage.years_to_fill, study.finance.recovery_factor) == terms
    assert study.storage.tail_years == terms[0]


def test_what_is_not_imported_is_said_in_the_study_too(imported, caplog):
    text = (imported(prices="min,max,step\n-60,0,10\n") / "study.toml").read_text(encoding="utf-8")
    assert "priceInput.csv is not imported" in text
    assert "priceInput.csv is not imported" in caplog.text


@pytest.mark.parametrize(
    "header",
    [
        "\t".join(map(str, range(17))),
        "\t".join(map(str, range(1, 13))),
        "ID\tNAME\t2030\ta\tb\tc\td\te\tf\tg\tLON\tLAT",
    ],
)
def test_numbers_in_the_header_are_no_site(imported, header, caplog):
    row = "1\t1\t150\t50\t1\t0.8\t4\t0.1\t2\t0\t-97.05\t35.25\t0\t0\t0\t0\tDeep sand"
    out = imported(sinks=None, old_sinks=f"{header}\n{row}\n", linear="0 1 2\n1 0.2 0.4\n")
    assert [(sink.name, sink.capacity_mt) for sink in read_sinks(out / "sinks.csv")] == [("Deep sand", 150)]
    assert settings(out).pipelines.cost_curve[0] == (0, 0.4)
    assert caplog.text == ""


def test_a_first_row_that_simccs_would_skip_is_named(imported, caplog):
    out = imported(sinks=None, old_sinks=OLD_SINKS.partition("\n")[2])
    assert [sink.capacity_mt for sink in read_sinks(out / "sinks.csv")] == [150]
    assert "Sinks.txt has no header" in caplog.text


@pytest.mark.parametrize(
    ("rows", "years"),
    [("1,2,3\n2,10,4.5\n3,5,0\n", [2030, 2032, 2042]), ("2025,2,3\n2027,10,4.5\n2037,5,0\n", [2025, 2027, 2037])],
)
def test_periods_become_steps_with_their_targets(imported, rows, years):
    study = settings(imported(periods=PERIODS + rows, period_solution="Project Length,0\nCRF,0.08\n"))
    assert (study.years, study.capture.target_mtpa) == (years, [3, 4.5, 0])
    assert (study.storage.tail_years, study.storage.years_to_fill) == (5, 2)
    assert (study.finance.recovery_factor, study.finance.discount_rate) == (0.08, 0)


def test_a_file_without_periods_leaves_one_year(imported):
    assert settings(imported(periods=PERIODS)).years == [2030]


def test_names_of_files_may_be_in_any_case(tmp_path):
    sources = write_dataset(tmp_path) / "Scenarios/one/Sources/Sources.csv"
    sources.rename(sources.with_name("SOURCES.CSV"))
    assert len(read_scenario(tmp_path, "One").sources) == 2


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        (
            {"sources": SOURCES.replace(",100,", ",lots,")},
            "Sources.csv: row 4, column 'capital': 'lots' is not a number",
        ),
        ({"sources": SOURCES.replace("Mill,4", "Mill,4000000")}, "row 4, column 'Mt/y': '4000000' is out of range"),
        ({"sources": SOURCES.replace("\n2,", "\n1,")}, "Sources.csv: row 5: repeats id '1' of row 4"),
        ({"sources": SOURCES.replace(",35.05,", "")}, "row 5, column 'Y-LAT': has no value"),
        ({"sources": SOURCES.replace("-97.95", "97.95")}, "Sources.csv: row 5: 97.95, 35.05 is outside the grid"),
        ({"sources": SOURCES.replace("X-LON,Y-LAT", "Y-LAT,X-LON")}, "'X-LON' is column 9, but SimCCS takes"),
        ({"sources": SOURCES_HEADER}, "Sources.csv has no rows of data"),
        ({"sinks": None}, "has no Sinks/Sinks.csv or Sinks/Sinks.txt"),
        (OLD | {"old_sinks": OLD_SINKS.replace("150", "150,200")}, "Sinks.txt: row 2, column 'Mt': '150,200' lists"),
        (OLD | {"old_sinks": OLD_SINKS.replace("\t150", "\t\t150")}, "Sinks.txt: row 2, column 'Mt': is empty"),
        ({"linear": LINEAR.replace("SLOPE\tINTERCEPT", "INTERCEPT\tSLOPE")}, "'SLOPE' is column 3, but SimCCS takes"),
        ({"network": NETWORK.replace("\n1\t", "\nl\t")}, "row 2: 'l' is not one of"),
        ({"periods": PERIODS + "1,2.5,3"}, "timeInput.csv: row 2: a period of 2.5 years"),
        ({"periods": PERIODS + "2,5,3\n1,5,1"}, "row 3: its period does not come after"),
        ({"periods": PERIODS + "1,5,"}, "row 2, column 'Capture Target': has no value"),
        ({"periods": "Timeslot,Capture Target,Num Years\n1,3,5"}, "'Num Years' is column 3, but SimCCS takes"),
        ({"periods": "Timeslot,Num Years,CO2 price\n1,5,50"}, "'CO2 price' stands where SimCCS has the target"),
        ({"linear": None}, "has no Transport/Linear.txt"),
        ({"linear": LINEAR.replace("0.9", "0.3")}, "Linear.txt: row 3: needs a lower slope and a higher intercept"),
        ({"linear": LINEAR.replace("0.1", "-1")}, "Linear.txt: row 3, column 'SLOPE': '-1' is out of range"),
        ({"linear": "".join(f"{k} {20 - k} {k * k}\n" for k in range(12))}, "row 12: the limit is 11 lines"),
        (
            {"network": NETWORK.replace("\t17\t", "\t41\t")},
            "CandidateNetwork.txt: row 4: '41' is not one of the 10 × 4",
        ),
        ({"network": NETWORK.replace("\t39\t40", "")}, "row 5: its route does not join 15 and 40"),
        ({"network": NETWORK.replace("\t50\t", "\tInfinity\t")}, "row 3: 'Infinity' is not a number"),
        ({"network": NETWORK + "15\t20\t3"}, "row 6: is cut short"),
        ({"network": "Vertex1\n"}, "CandidateNetwork.txt has no edges"),
        ({"grid": None}, "has no BaseData/CostNetwork/Construction Costs.txt"),
        ({"grid": GRID.replace("nrows\t4\n", "")}, "does not state nrows"),
        ({"grid": GRID.replace("-98", "west")}, "Costs.txt: row 5: xllcorner is not a number"),
        ({"grid": GRID.replace("0.1", "0")}, "cellsize above 0"),
        ({"grid": GRID.replace("0.1", "1000")}, "the grid is not in degrees"),
        ({"grid": GRID.replace("\t4", "\t9")}, "Sources.csv: no site is on the candidate network"),
    ],
)
def test_a_fault_is_named_and_nothing_is_written(imported, tmp_path, texts, message):
    with pytest.raises(InputError, match=re.escape(message)):
        imported(**texts)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("folder", "name", "message"),
    [
        (".", None, "has several scenarios. Give --scenario one of: one, two"),
        (".", "../Scenarios/one", "has no scenario '../Scenarios/one'"),
        ("Scenarios/one", "one", "Name the folder that holds BaseData and Scenarios"),
        ("nowhere", "one", "does not exist"),
    ],
)
def test_a_wrong_scenario_is_explained(tmp_path, folder, name, message):
    (write_dataset(tmp_path) / "Scenarios/two").mkdir()
    with pytest.raises(InputError, match=re.escape(message)):
        read_scenario(tmp_path / folder, name)
