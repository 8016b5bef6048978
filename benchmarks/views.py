"""How fast the report views answer for one run when 1,000 runs of Europe are stored, and what a run adds on disk.

    INFRACCS_SHARED=FOLDER python benchmarks/views.py [--runs N]

One plan is solved, and stored again under many scenarios and discount rates. The baseline is the same query when only
that first run is stored.
"""

import argparse
import os
import statistics
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from infraccs import pipeline
from infraccs.costs.prices import prices_by_keys
from infraccs.database.connection import Database, connect
from infraccs.database.outputs import Stages, read_output
from infraccs.database.private import PrivateCluster
from infraccs.optimise.stage import Terms, make_problem
from infraccs.optimise.views import read_problem
from infraccs.results.store import store_run
from infraccs.settings.study import read_study
from infraccs.solvers.solve import solve

TARGET_S = 0.1
VIEWS = "select table_name from information_schema.columns where (table_schema, column_name) = ('report', 'run_id')"


def timings(db: Database, run_id: int) -> dict[str, float]:
    seconds = {}
    for (view,) in sorted(db.execute(VIEWS).fetchall()):
        samples = []
        for _ in range(5):
            started = time.perf_counter()
            db.execute(f"select * from report.{view} where run_id = {run_id}").fetchall()
            samples.append(time.perf_counter() - started)
        seconds[view] = statistics.median(samples)
    return seconds


def size_kb(db: Database) -> int:
    [(size,)] = db.execute("select pg_database_size(current_database()) / 1000 as size")
    return int(size)


def measure(db: Database, count: int) -> bool:
    path = Path(os.environ["INFRACCS_SHARED"]) / "data" / "europe" / "study.toml"
    study = read_study(path, ["no_onshore_aquifers"], {"solver.time_limit_s": 10})
    [origin], [settings] = pipeline.prepare_study(db, study), study.scenarios.values()
    network = read_problem(db, origin.problem_id)
    solution = solve(network, settings.solver)
    run_id = store_run(db, origin, network, solution)
    alone, before_kb = timings(db, run_id), size_kb(db)

    [parts] = db.execute("select nodes_id, candidates_id from stage.problems")
    nodes, candidates = (read_output(db, output_id) for output_id in parts)
    terms, prices = Terms.of(settings, prices_more=False), prices_by_keys(settings.pipelines)
    for k in range(1, count):
        problem = make_problem(Stages(db), nodes, candidates, terms._replace(discount_rate=k / 1e4), prices)
        run_id = store_run(db, replace(origin, scenario=f"s{k % 50}", problem_id=problem.id), network, solution)
    among = timings(db, run_id)

    print(f"{'view':24} {'1 run, ms':>10} {f'{count:,} runs, ms':>15} {'ratio':>6}")
    for view, seconds in among.items():
        print(f"{view:24} {1000 * alone[view]:10.1f} {1000 * seconds:15.1f} {seconds / alone[view]:6.1f}")
    [(routes,)] = db.execute("select count(distinct output_id) from stage.candidates")
    print(f"Each run adds {(size_kb(db) - before_kb) / (count - 1):,.0f} kB. Sets of routes stored: {routes}.")
    return max(among.values()) <= TARGET_S and routes == 1


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--runs", type=int, default=1000)
    count = parser.parse_args().runs
    with tempfile.TemporaryDirectory() as home:
        os.environ["INFRACCS_HOME"] = home
        os.environ.pop("INFRACCS_DATABASE_URL", None)
        try:
            with connect() as db:
                met = measure(db, count)
        finally:
            PrivateCluster(Path(home)).stop()
    sys.exit(0 if met else f"A view took over {TARGET_S} s, or geometry was stored twice.")


if __name__ == "__main__":
    main()
