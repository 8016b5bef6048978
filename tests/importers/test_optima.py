"""Imported studies, run to their optimum."""

import csv

import pytest
from pytest import approx

import infraccs
from infraccs.importers.sequestrix import read_workbook
from infraccs.importers.simccs.scenario import read_scenario
from infraccs.importers.writing import write_study
from tests.datasets import NETWORK, SINKS_HEADER, SOURCES, SOURCES_HEADER, write_dataset


def run(study, folder, overrides):
    write_study(study, folder)
    (result,) = infraccs.run(folder / "study.toml", overrides=overrides)
    return result


def captured_mtpa():
    return infraccs.query("select captured_mtpa from report.years")[0]["captured_mtpa"]


def test_a_small_scenario_costs_what_simccs_would_charge(url, tmp_path):
    # Oven shares Mill's cell, 6 km away. The target takes all that the sources have and all that the sinks can store.
    sources = SOURCES.replace("Mill,4", "Mill,3") + "3,Oven,1,10,,,,-97.91,35.39,\n"
    study = read_scenario(write_dataset(tmp_path / "data", sources=sources))
    capture = 0.1 * 100 + 5 + 20 * 3 + 40 * 3 + 10 * 1
    storage = 0.1 * 50 + 1 + 7 * (0.1 * 4 + 0.1) + 2 * 5 - 10 * 2
    pipes = 0.1 * sum(cost * (0.4 + 0.2 * mtpa) for cost, mtpa in [(40, 4), (50, 3), (60, 5), (70, 2)])
    assert run(study, tmp_path, {"capture.target_mtpa": 7}).objective == approx(capture + storage + pipes)


def test_periods_cost_what_their_years_add_up_to(url, tmp_path):
    # Mill sends 2 Mt/y for 3 years and 4 Mt/y for 5 to Sand, which that fills. Its pipes are built for 4 at once.
    texts = {
        "sources": SOURCES_HEADER + "1,Mill,4,20,,,,-97.96,35.34,\n",
        "sinks": SINKS_HEADER + "1,Sand,26,2,,,,,,,-97.05,35.25\n",
        "network": "".join(NETWORK.splitlines(keepends=True)[at] for at in (0, 1, 3)),
        "periods": "Timeslot,Num Years,Capture Target\n1,3,2\n2,5,4\n",
    }
    study = read_scenario(write_dataset(tmp_path / "data", **texts))
    pipes = 8 * 0.1 * (40 + 60) * (0.4 + 0.2 * 4)
    assert run(study, tmp_path, {}).objective == approx(26 * (20 + 2) + pipes)


@pytest.mark.parametrize(
    ("scenario", "solution", "overrides"),
    [("capScenario", "50MTyr", {"capture.target_mtpa": 50}), ("priceScenario", "price", {"capture.price_per_t": 0})],
)
def test_the_southeast_has_the_optimum_that_cplex_found(url, shared, tmp_path, scenario, solution, overrides):
    dataset = shared / "data/simccs/SoutheastUS"
    with (dataset / "Scenarios" / scenario / "Results" / solution / "solution.csv").open() as file:
        cplex = {row[0].partition(" (")[0]: float(row[1]) for row in csv.reader(file) if len(row) == 2}
    result = run(read_scenario(dataset, scenario), tmp_path, overrides)
    assert result.objective == approx(cplex["Total Cost"], rel=1e-4)
    assert captured_mtpa() == approx(cplex["Annual Capture Amount"])


def test_the_real_workbook_meets_a_target(url, shared, tmp_path):
    study = read_workbook(shared / "data/sequestrix/TestInput enid-p.xlsx")
    assert (len(study.sources), len(study.sinks)) == (8, 8)
    run(study, tmp_path, {"capture.target_mtpa": 1, "solver.gap": 0.05})
    assert captured_mtpa() == approx(1)
