"""What `candidates.refine` gains: the first plan's cost and the final cost of one run, on a new private database.

    INFRACCS_SHARED=FOLDER python benchmarks/refining.py [--seconds 30] [--baseline] [CASE ...]

With --baseline, each case is also solved for the whole time without refining. `idle` counts the sites that a route
visits although it neither takes on, stores nor branches anything there.
"""

import argparse
import logging
import os
import tempfile
from pathlib import Path
from unittest.mock import patch

import infraccs
from infraccs.database.private import PrivateCluster
from infraccs.runtime.resources import DEMO_STUDY
from infraccs.solvers import solve as solving

SHAPE = """
with used as (select distinct from_node, to_node from report.flows where run_id = %(run)s and carried_mtpa > 0),
stage as (select * from report.stages where run_id = %(run)s),
passed as (
    select node_id
    from used
    cross join unnest(array[from_node, to_node]) as node_id
    where node_id in (select node_id from report.nodes where run_id = %(run)s and kind <> 'junction')
        and node_id not in (
            select node_id from report.node_years where run_id = %(run)s and captured_mtpa + stored_mtpa > 0
        )
    group by node_id
    having count(*) = 2
)
select
    (select count(*) from report.candidates where run_id = %(run)s) as candidates,
    (select max(pipeline_km) from report.years where run_id = %(run)s) as km,
    (select sum(in_objective) from report.costs where run_id = %(run)s and item = 'new pipes') as pipes,
    (select count(*) from passed) as idle,
    (
        select coalesce(sum(seconds), 0) from stage
        where position > (select min(position) from stage where stage = 'problem')
    ) as refining_s
"""
CASES = {
    "north_sea": ("data/north_sea_industry/study.toml", "every_site"),
    "site_level": ("bench/site_level.toml", "target"),
    "demo": (None, "base"),
}


def measure(name: str, study: Path, scenario: str, seconds: float, refine: bool) -> None:
    solutions = []
    solve = solving.solve

    def noted(*arguments):
        solutions.append(solve(*arguments))
        return solutions[-1]

    keys = {"candidates.refine": refine, "solver.time_limit_s": seconds, "solver.warm_start": False}
    if study == DEMO_STUDY:  # on the straight cost line, like the other cases
        keys |= {"hydraulics.enabled": False, "pipelines.operating_share": 0}
    with patch.object(solving, "solve", noted):
        [run] = infraccs.run(study, scenarios=[scenario], overrides=keys)
    [shape] = infraccs.query(SHAPE, {"run": run.run_id})
    first = solutions[0].objective
    print(
        f"{name:<11}{refine!s:<7}{first:>11,.1f}{run.objective:>11,.1f}{1 - run.objective / first:>8.2%}{run.gap:>8.2%}"
        f"{shape['pipes']:>11,.1f}{shape['km']:>8,.0f}{shape['idle']:>6}{shape['candidates']:>11,}"
        f"{run.solve_seconds:>10.1f}{shape['refining_s']:>12.1f}",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"Any of {', '.join(CASES)}; all if none is given.")
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--baseline", action="store_true")
    arguments = parser.parse_args()
    logging.disable(logging.WARNING)
    print(
        f"{'case':<11}{'refine':<7} first cost final cost    gain     gap  new pipes      km  idle candidates"
        " solves, s refining, s"
    )
    with tempfile.TemporaryDirectory(prefix="infraccs-benchmark-") as home:
        os.environ.pop("INFRACCS_DATABASE_URL", None)
        os.environ["INFRACCS_HOME"] = home
        try:
            for name in arguments.cases or CASES:
                path, scenario = CASES[name]
                study = Path(os.environ["INFRACCS_SHARED"], path) if path else DEMO_STUDY
                for refine in (True, False)[: 1 + arguments.baseline]:
                    measure(name, study, scenario, arguments.seconds, refine)
        finally:
            PrivateCluster(Path(home)).stop()


if __name__ == "__main__":
    main()
