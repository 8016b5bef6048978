"""Runs the Europe study under INFRACCS_SHARED, and prints the table of docs/europe.md."""

import argparse
import os
import sys
from collections.abc import Iterator
from pathlib import Path

import infraccs

ALL, NO_ONSHORE, HIGH = SCENARIOS = ("all_sinks", "no_onshore_aquifers", "high_discount")

INPUTS = """
select
    (select count(*) from report.sites where run_id = r.run_id and kind = 'source') as emitters,
    (select count(*) from report.sites where run_id = r.run_id and kind <> 'source') as stores,
    (select sum(capacity_mt) / 1000 from report.sites where run_id = r.run_id) as storage_gt,
    (select count(*) from report.nodes where run_id = r.run_id and kind <> 'junction') as nodes,
    (
        select avg(length_km) from report.candidates
        where run_id = r.run_id and from_node || to_node not like '%%j%%'
    ) as candidate_km
from report.runs r
where run_id = %s
"""
YEARS = "select * from report.years where run_id = %s"

# As Morbee, Serpa and Tzimas (2011) print them; docs/europe.md says where.
PAPER = {
    ALL: {
        "km": {2030: "5,551", 2050: "11,276"},
        "bn": {2030: "5.4", 2050: "15.6"},
        "per_tonne": "1.7 to 3.5",
    },
    NO_ONSHORE: {
        "km": {2050: "about 17,000"},
        "bn": {2030: "about 10", 2050: "about 36"},
        "per_tonne": "3.2 to 4.7",
    },
    HIGH: {"km": {2050: "more than at 7.5%"}, "bn": {2050: "0.9 more than at 7.5%"}, "per_tonne": "not stated"},
}

Row = tuple[str, str, str, str]


def input_rows(run: infraccs.Run) -> Iterator[Row]:
    [ours] = infraccs.query(INPUTS, [run.run_id])
    yield "all", "emitters used", "1,335", f"{ours['emitters']:,}"
    yield "", "storage sites used", "1,856", f"{ours['stores']:,}"
    yield "", "storage capacity, Gt", "not stated", f"{ours['storage_gt']:,.0f}"
    yield "", "nodes", "94", f"{ours['nodes']}"
    yield "", "mean candidate length, km", "367", f"{ours['candidate_km']:,.0f}"


def result_rows(run: infraccs.Run) -> Iterator[Row]:
    paper, years = PAPER[run.scenario], {row["year"]: row for row in infraccs.query(YEARS, [run.run_id])}
    yield f"`{run.scenario}`", "proven gap", "not stated", f"{run.gap:.1%} after {run.solve_seconds:.0f} s"
    for year, figure in paper["bn"].items():
        yield "", f"investment by {year}, billion EUR", figure, f"{years[year]['cumulative_investment'] / 1000:.1f}"
    for year, figure in paper["km"].items():
        ours = f"{years[year]['pipeline_km']:,.0f} ({years[year]['route_km']:,.0f})"
        yield "", f"pipes (routes) by {year}, km", figure, ours
    costs = [row["cost_per_tonne"] for year, row in years.items() if year >= 2020]
    yield "", "EUR/t from 2020 to 2050", paper["per_tonne"], f"{min(costs):.1f} to {max(costs):.1f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-limit", type=float, metavar="S", help="seconds for each solve; the study's by default")
    limit = parser.parse_args().time_limit
    if not os.environ.get("INFRACCS_SHARED"):
        sys.exit("Set INFRACCS_SHARED to the folder that holds data/europe/study.toml.")
    study = Path(os.environ["INFRACCS_SHARED"], "data", "europe", "study.toml")
    try:
        runs = infraccs.run(
            study, scenarios=SCENARIOS, overrides={} if limit is None else {"solver.time_limit_s": limit}
        )
    except infraccs.InfraCCSError as error:
        sys.exit(f"Error: {error}")
    print("| scenario | figure | paper | this project |\n|---|---|--:|--:|")
    for row in (*input_rows(runs[0]), *(row for run in runs for row in result_rows(run))):
        print(f"| {' | '.join(row)} |")


if __name__ == "__main__":
    main()
