"""What clustered runs say that they leave out, beside what planning site by site really adds.

    INFRACCS_SHARED=FOLDER python benchmarks/unpriced.py [--seconds S] [STUDY ...]

Each study is planned site by site, without junctions, and with each clustering. Where capture is chosen, a plan for
every site would choose other plants, so the clustered plan's own plants are also planned site by site, and that is what
counts. The exit code is 1 if an estimate is more than 25% from the true difference.
"""

import argparse
import os
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd

import infraccs
from infraccs.database.private import PrivateCluster

Study = dict[str, Any]

MAX_ERROR = 0.25
EVERY_SITE = {"clustering": {"max_rms_km": 0}, "candidates": {"junctions": False}}
CLUSTERINGS = {"100 nodes": {}, "100 km": {"clustering": {"max_rms_km": 100}}}
POWER = ["Production of electricity", "Steam and air conditioning supply"]


def north_sea(data: Path) -> Study:
    folder = data / "north_sea_industry"
    return {
        "years": [2040],
        "sources": {"file": str(folder / "plants.csv")},
        "sinks": {"file": str(folder / "stores.csv")},
        "capture": {"by_site": str(folder / "capture.csv")},
    }


def us_small_plants(data: Path) -> Study:
    """All plants of 0.05 to 0.5 Mt/y in five states of the Midwest capture 90%."""
    rows = pd.read_excel(data / "emitters" / "ghgp_data_2023.xlsx", header=3)
    headers = {"Facility Id": "id", "Longitude": "longitude", "Latitude": "latitude"}
    plants = rows.rename(columns=headers).assign(emissions_mtpa=rows["CO2 emissions (non-biogenic) "] / 1e6)
    plants = plants[plants["State"].isin(["IA", "IL", "IN", "MO", "NE"]) & plants["emissions_mtpa"].between(0.05, 0.5)]
    rows = pd.read_csv(data / "us" / "eia_ccats_storage_formations.csv")
    stores = rows.assign(id=rows["formation_id"], capacity_mt=rows["max_co2_store_cap"] / 1e6)
    return {
        "years": [2035],
        "region": {"bounds": [-105, 35, -83, 45]},
        "sources": {"file": plants[["id", "longitude", "latitude", "emissions_mtpa"]]},
        "sinks": {"file": stores[["id", "longitude", "latitude", "capacity_mt"]]},
        "capture": {"total_mtpa": 0.9 * plants["emissions_mtpa"].sum()},
    }


def _part_of_europe(data: Path, countries: list[str], bounds: list[float], sectors: list[str] | None) -> Study:
    headers = {"id": "FacilityReportID", "sector": "NACEMainEconomicActivityName", "emissions_mtpa": "MTonnes"}
    sources = {"file": str(data / "europe" / "eprtr_2014_co2.csv"), "columns": headers | {"country": "CountryName"}}
    return {
        "region": {"countries": countries, "bounds": bounds},
        "sources": sources | ({"sectors": sectors} if sectors else {}),
        "sinks": {"file": str(data / "europe" / "sinks.csv")},
    }


def national_totals(data: Path) -> Study:
    """The power stations of five countries share the paper's totals, in three steps."""
    countries = ["PL", "CZ", "SK", "HU", "RO"]
    totals = pd.read_csv(data / "europe" / "capture_by_country.csv")
    capture = {"by_country": totals[totals["country"].isin(countries)]}
    return _part_of_europe(data, countries, [12, 43, 30, 55], POWER) | {"years": [2025, 2030, 2050], "capture": capture}


def whole_plants(data: Path) -> Study:
    """A rising total goes to whole plants of any industry in France and Iberia."""
    capture = {"total_mtpa": [60, 150], "whole_plants": True, "max_share": 0.9}
    return _part_of_europe(data, ["FR", "ES", "PT"], [-10, 36, 9, 52], None) | {
        "years": [2030, 2040],
        "capture": capture,
    }


def chosen_capture(data: Path) -> Study:
    """Britain's and Ireland's plants are chosen for a target, at round, made-up costs, and store at sea."""
    capture = {"target_mtpa": 150, "max_share": 0.9, "capital_cost": 50, "capital_cost_per_mtpa": 150, "cost_per_t": 25}
    keys = {"years": [2040], "capture": capture, "storage": {"exclude": ["onshore"]}}
    return _part_of_europe(data, ["GB", "IE"], [-11, 49, 4, 60], None) | keys


STUDIES: dict[str, Callable[[Path], Study]] = {
    study.__name__: study for study in (north_sea, us_small_plants, national_totals, whole_plants, chosen_capture)
}


def plan(study: Study, seconds: float) -> dict[str, infraccs.Run]:
    solver = {"time_limit_s": seconds, "warm_start": False}
    runs = infraccs.run(study | {"solver": solver, "scenarios": {"every site": EVERY_SITE, **CLUSTERINGS}})
    return {run.scenario: run for run in runs}


def totals(run: infraccs.Run) -> tuple[float, float]:
    last = run.table("years").sort_values("year").iloc[-1]
    return last["cumulative_investment"], last["pipeline_km"]


def with_same_plants(study: Study, run: infraccs.Run, seconds: float) -> infraccs.Run:
    plants = run.table("plant_years").pivot(index="site_id", columns="year", values="captured_mtpa")
    capture = {"by_site": plants.rename_axis(index="id", columns=None).reset_index()}
    keys = {"name": "same_plants", "capture": capture, "solver": {"time_limit_s": seconds, "warm_start": False}}
    return infraccs.run(study | EVERY_SITE | keys)[0]


def compare(title: str, run: infraccs.Run, reference: infraccs.Run) -> bool:
    """Prints a row, and says whether both estimates are near enough."""
    cells = [title, run.scenario]
    errors = []
    estimates = run.unpriced_investment, run.unpriced_km
    for planned, in_full, estimate in zip(totals(run), totals(reference), estimates, strict=True):
        errors.append(estimate / (in_full - planned) - 1)
        cells += [f"{planned:,.0f}", f"{in_full - planned:,.0f}", f"{estimate:,.0f}", f"{errors[-1]:+.0%}"]
    print(f"| {' | '.join(cells)} | {reference.gap:.1%} |", flush=True)
    return max(map(abs, errors)) <= MAX_ERROR


def report(data: Path, names: list[str], seconds: float) -> bool:
    figures = "true addition | estimate | error"
    print(f"| study | clustering | investment | {figures} | km | {figures} | gap, site by site |")
    print("|---|---|" + "--:|" * 9)
    all_met = True
    for name in names:
        study = STUDIES[name](data) | {"name": name}
        runs = plan(study, seconds)
        reference = runs.pop("every site")
        for run in runs.values():
            is_met = compare(name, run, reference)
            if "target_mtpa" in study["capture"]:
                is_met = compare(f"{name}, same plants", run, with_same_plants(study, run, seconds))
            all_met &= is_met
    return all_met


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("studies", nargs="*", help=f"any of {', '.join(STUDIES)}; by default all")
    parser.add_argument("--seconds", type=float, default=20, help="for each solve; by default %(default)s")
    arguments = parser.parse_args()
    if unknown := set(arguments.studies) - set(STUDIES):
        parser.error(f"no study is called {', '.join(sorted(unknown))}")
    data = Path(os.environ.get("INFRACCS_SHARED", ""), "data")
    if not (data / "north_sea_industry").is_dir():
        sys.exit("Set INFRACCS_SHARED to the folder that holds data/north_sea_industry.")
    with tempfile.TemporaryDirectory(prefix="infraccs-benchmark-") as home:
        cluster = PrivateCluster(Path(home))
        try:
            os.environ["INFRACCS_DATABASE_URL"] = cluster.start()
            met = report(data, arguments.studies or list(STUDIES), arguments.seconds)
        finally:
            cluster.stop()
    sys.exit(not met)


if __name__ == "__main__":
    main()
