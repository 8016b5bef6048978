"""Routing Europe: at 10 km beside SciPy, at 1 km, in corridors beside routing in full, and with and without junctions.

    INFRACCS_SHARED=/path/to/real/data python benchmarks/routing.py [scipy] [fine] [corridors] [junctions]

Each part has a new private database. The exit code is 1 if a target is missed.
"""

import logging
import os
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import psutil
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from stages import memory_mb

import infraccs
from infraccs import pipeline
from infraccs.database.connection import Database, connect
from infraccs.database.outputs import read_output
from infraccs.database.private import PrivateCluster
from infraccs.results.origin import Origin
from infraccs.settings.study import read_study
from infraccs.terrain.links import make_links
from infraccs.terrain.persistence import read_surface

MAX_RATIO, FINE_S, FINE_MB, MAX_DIFFERENCE = 3, 300, 4000, 0.005
# Mountains with a barred country, and islands with straits. Each has about 350,000 cells of 1 km.
PARTS = {"Alps": [5, 43.6, 13.5, 48.3], "Denmark": [7.5, 53.3, 16, 59]}

PIPES = """
select a.node_id, z.node_id as other, ST_X(a.geom) as x, ST_Y(a.geom) as y, min(p.effective_km) as km
from model.pipes p
join model.nodes a on (a.problem_id, a.node_id) = (p.problem_id, p.from_node)
join model.nodes z on (z.problem_id, z.node_id) = (p.problem_id, p.to_node)
where p.problem_id = %s and 'junction' not in (a.kind, z.kind)
group by 1, 2, 3, 4
"""


@contextmanager
def new_database() -> Iterator[Database]:
    with tempfile.TemporaryDirectory() as home:
        os.environ["INFRACCS_HOME"] = home
        try:
            with connect() as db:
                yield db
        finally:
            PrivateCluster(Path(home)).stop()


def prepare(db: Database, study: Path, **overrides: object) -> Origin:
    keys = {key.replace("__", "."): value for key, value in overrides.items()}
    return pipeline.prepare_study(db, read_study(study, ["all_sinks"], keys))[0]


def beside_scipy(db: Database, study: Path) -> bool:
    prepare(db, study, terrain__cell_km=50)  # loads the kernels, as the baseline's imports are loaded
    origin = prepare(db, study)
    ours = sum(visit.seconds for visit in origin.visits if visit.stage in ("graph", "candidates"))
    surface, pipes = read_surface(db, read_output(db, origin.surface_id)), db.execute(PIPES, [origin.problem_id])
    starts = surface.grid.cells_at(surface.grid.from_degrees(np.array(list({(p.x, p.y) for p in pipes}))))

    started = time.monotonic()
    source, target, cost, _ = map(np.concatenate, zip(*make_links(surface), strict=True))
    graph = csr_array((cost, (source, target)), shape=(surface.factor.size,) * 2)
    dijkstra(graph + graph.T, indices=starts, return_predecessors=True)
    theirs = time.monotonic() - started
    print(f"10 km: graph and candidates {ours:.1f} s, SciPy {theirs:.1f} s, ratio {ours / theirs:.2f}")
    return ours <= MAX_RATIO * theirs


def fine(db: Database, study: Path) -> bool:
    [(backend,)] = db.execute("select pg_backend_pid()")
    processes, samples, done = [psutil.Process(), psutil.Process(backend).parent()], [], threading.Event()

    def sample() -> None:
        while not done.wait(0.1):
            samples.append(memory_mb(processes))

    threading.Thread(target=sample, daemon=True).start()
    started = time.monotonic()
    origin = prepare(db, study, terrain__cell_km=1)
    seconds = time.monotonic() - started
    done.set()
    stages = ", ".join(f"{visit.stage} {visit.seconds:.0f} s" for visit in origin.visits if visit.seconds > 1)
    print(f"1 km: {seconds:.0f} s ({stages}), peak {max(samples):,.0f} MB")
    return seconds <= FINE_S and max(samples) <= FINE_MB


def corridors(db: Database, study: Path) -> bool:
    worst = 0.0
    for name, bounds in PARTS.items():
        keys = {"region__bounds": bounds, "clustering__max_rms_km": 25, "candidates__junctions": False}
        keys |= {"capture__total_mtpa": 1, "capture__projects": "none", "terrain__cell_km": 1}
        full, narrow = (
            {(p.node_id, p.other): p.km for p in db.execute(PIPES, [origin.problem_id])}
            for origin in [prepare(db, study, **keys, terrain__corridors=choice) for choice in (False, True)]
        )
        differences = np.abs([narrow[pair] / km - 1 for pair, km in full.items() if km and pair in narrow])
        print(f"{name}: {len(differences)} routes, {differences.mean():.3%} apart, at most {differences.max():.2%}")
        worst = max(worst, differences.max())
    return worst <= MAX_DIFFERENCE


def junctions(db: Database, study: Path) -> bool:
    for choice in (False, True):
        overrides = {
            "candidates.junctions": choice,
            "solver.gap": 0,
            "solver.time_limit_s": 30,
            "solver.warm_start": False,
        }
        for run in infraccs.run(study, scenarios=["all_sinks", "no_onshore_aquifers"], overrides=overrides):
            [(pipes, reached_s)] = db.execute(
                "select (select count(*) from report.candidates where run_id = %(id)s), "
                "(select min(seconds) from report.progress where run_id = %(id)s and gap <= 0.03)",
                {"id": run.run_id},
            )
            reached = f"3% after {reached_s:.0f} s" if reached_s else "3% not reached"
            print(
                f"{run.scenario}, junctions {choice}: {pipes} candidates, "
                f"{run.objective:,.1f}, gap {run.gap:.2%}, {reached}"
            )
    return True


def main() -> None:
    if not os.environ.get("INFRACCS_SHARED"):
        sys.exit("Set INFRACCS_SHARED to the folder of real data.")
    os.environ.pop("INFRACCS_DATABASE_URL", None)
    logging.disable(logging.WARNING)
    parts, met = {"scipy": beside_scipy, "fine": fine, "corridors": corridors, "junctions": junctions}, True
    if unknown := set(sys.argv[1:]) - set(parts):
        sys.exit(f"No part is named {unknown.pop()}.\n{__doc__}")
    for name in sys.argv[1:] or parts:
        with new_database() as db:
            met &= parts[name](db, Path(os.environ["INFRACCS_SHARED"]) / "data" / "europe" / "study.toml")
    sys.exit(not met)


if __name__ == "__main__":
    main()
