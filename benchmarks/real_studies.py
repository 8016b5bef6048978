"""The studies of real_work.py. Each is written as a file, which an earlier release can run too.

Every site is a node. The costs of pipes, capture and storage are round, made-up figures.
"""

import csv
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

from infraccs.importers.simccs.scenario import read_scenario
from infraccs.importers.writing import STUDY_FILE, write_study
from infraccs.runtime import resources

Keys = dict[str, Any]
Writer = Callable[[Path, Path], Path]  # from the shared folder and an empty one, to the study's file

LOWER_48 = [-125, 24, -66, 50]
PIPES = {
    "pipelines.cost_curve": [[0, 0.45], [2.5, 0.8], [10, 1.2], [50, 2.4]],
    "pipelines.max_capacity_mtpa": 50,
    "pipelines.operating_share": 0.015,
}
PLANTS = {
    "capture.max_share": 0.9,
    "capture.capital_cost": 30,
    "capture.capital_cost_per_mtpa": 250,
    "capture.cost_per_t": 30,
}
STORES = {"storage.capital_cost": 150, "storage.well_rate_mtpa": 1, "storage.well_cost": 40, "storage.cost_per_t": 4}


def _written(folder: Path, keys: Keys) -> Path:
    """These values read the same in JSON and in TOML."""
    keys = {"clustering.max_rms_km": 0} | keys
    lines = (f"{key} = {json.dumps(value, default=str)}\n" for key, value in keys.items())
    (folder / STUDY_FILE).write_text("".join(lines), encoding="utf-8")
    return folder / STUDY_FILE


def _in_the_us(shared: Path, bounds: list[int]) -> Keys:
    return {
        "region.bounds": bounds,
        "sources.file": shared / "data/emitters/ghgp_data_2023.xlsx",
        "sinks.file": shared / "data/us/eia_ccats_storage_formations.csv",
        "sinks.columns.id": "formation_id",
        "sinks.columns.name": "storage_site",
        "sinks.columns.capacity_mt": "max_co2_store_cap",
        "sinks.unit": "t",
    }


def _in_europe(shared: Path, countries: list[str], bounds: list[int]) -> Keys:
    return {
        "region.countries": countries,
        "region.bounds": bounds,
        "sources.file": shared / "data/europe/eprtr_2014_co2.csv",
        "sinks.file": shared / "data/europe/sinks.csv",
    }


def site_level(shared: Path, _folder: Path) -> Path:
    return shared / "bench/site_level.toml"


def simccs(shared: Path, folder: Path) -> Path:
    write_study(read_scenario(shared / "data/simccs/SoutheastUS", "capScenario"), folder)
    return folder / STUDY_FILE


def simccs_optimum(shared: Path) -> float:
    """What CPLEX found for 50 Mt/y."""
    with (shared / "data/simccs/SoutheastUS/Scenarios/capScenario/Results/50MTyr/solution.csv").open() as file:
        return next(float(row[1]) for row in csv.reader(file) if len(row) == 2 and row[0].startswith("Total Cost"))


def first_demo(_shared: Path, folder: Path) -> Path:
    """The demo of 0.1.0, which had today's sites, without hydraulics or upkeep."""
    files = {"sources.file": "sources.csv", "sinks.file": "sinks.csv", "capture.by_site": "capture.csv"}
    keys = {"years": [2030, 2035, 2040, 2050], "region.bounds": [-5, 50, 12, 62]}
    return _written(folder, keys | {key: resources.DEMO_STUDY.with_name(name) for key, name in files.items()})


def ghgrp(shared: Path, folder: Path) -> Path:
    """All plants that report to the US GHGRP from the lower 48 states, chosen for a target."""
    keys = {"years": [2030, 2035, 2040, 2050], "capture.target_mtpa": [50, 150, 300, 500]}
    return _written(folder, _in_the_us(shared, LOWER_48) | keys | PIPES | PLANTS | STORES)


def iberia_target(shared: Path, folder: Path) -> Path:
    """Plants in France, Spain and Portugal, chosen for a target in three steps, with a curve of two pieces."""
    keys = {
        "years": [2030, 2040, 2050],
        "capture.target_mtpa": [15, 60, 120],
        "pipelines.cost_curve": [[0, 0.35], [4, 0.9], [30, 2]],
        "pipelines.max_capacity_mtpa": 30,
        "capture.capital_cost": 45,
        "capture.capital_cost_per_mtpa": 180,
        "storage.capital_cost": 80,
        "storage.well_cost": 20,
    }
    return _written(folder, _in_europe(shared, ["FR", "ES", "PT"], [-10, 36, 9, 52]) | PIPES | PLANTS | STORES | keys)


def midwest_price(shared: Path, folder: Path) -> Path:
    """Plants in Iowa and Missouri, chosen by a price that rises in five steps."""
    keys = {
        "years": [2030, 2034, 2038, 2042, 2046],
        "sources.where.State": ["IA", "MO"],
        "capture.price_per_t": [45, 55, 65, 72, 80],
        "pipelines.cost_curve": [[0, 0.3], [1, 0.5], [6, 0.95], [25, 1.9]],
        "pipelines.max_capacity_mtpa": 25,
        "storage.capital_cost": 60,
        "storage.well_rate_mtpa": 0.5,
        "storage.well_cost": 10,
    }
    return _written(folder, _in_the_us(shared, [-104, 34, -84, 45]) | PIPES | PLANTS | STORES | keys)


def danube_given(shared: Path, folder: Path) -> Path:
    """Plants from Poland to Romania share a given total in three steps, with a curve of four pieces."""
    keys = {
        "years": [2030, 2037, 2045],
        "capture.total_mtpa": [40, 110, 200],
        "capture.min_node_mtpa": 0,
        "pipelines.cost_curve": [[0, 0.4], [1, 0.6], [5, 1], [15, 1.5], [40, 2.3]],
        "pipelines.max_capacity_mtpa": 40,
    }
    return _written(folder, _in_europe(shared, ["PL", "CZ", "SK", "HU", "RO"], [12, 43, 30, 55]) | PIPES | keys)
