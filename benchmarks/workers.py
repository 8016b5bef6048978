"""How much faster two workers finish a sweep of Europe than one, and what a run takes beyond its solve.

    INFRACCS_SHARED=FOLDER python benchmarks/workers.py [--gap G]

The sweep has 20 points, each solved on one thread. A solve ends at a gap, since one that ends at a time limit would
take as long on a shared core as on its own. Both teams start from copies of one database, in which the scenario has
been run once, so its routes are there. Times run from the workers' start to their exit. The baseline is the one
worker, and for the overhead its mean solve. The exit code is 1 if a target is missed.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from infraccs.database.connection import open_connection
from infraccs.database.private import PrivateCluster

MIN_SPEED_UP, MAX_OVERHEAD_S = 1.7, 2
VARIED = {
    "finance.discount_rate": [0.05, 0.06, 0.075, 0.09, 0.1],
    "capture.scale": [0.9, 1.0],
    "storage.capacity_scale": [1.0, 1.2],
}
RUNS = 20
INFRACCS = [sys.executable, "-m", "infraccs"]
ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")
TOTALS = """
    select count(*) filter (where r.status = 'optimal') as solved, count(distinct j.worker) as busy,
        sum(r.solve_seconds) as solve_s
    from report.jobs j join report.runs r using (run_id)
"""


class Timing(NamedTuple):
    workers: int
    seconds: float
    solve_s: float

    @property
    def overhead_s(self) -> float:
        """For each run. It includes the workers' start, and any wait for the last job."""
        return (self.workers * self.seconds - self.solve_s) / RUNS


def together(url: str, *commands: list[str]) -> float:
    """The seconds until all have ended."""
    environment = os.environ | ONE_THREAD | {"INFRACCS_DATABASE_URL": url}
    with tempfile.TemporaryFile("w+") as log:
        started = time.perf_counter()
        running = [subprocess.Popen(INFRACCS + words, env=environment, stdout=log, stderr=log) for words in commands]
        codes = [process.wait() for process in running]
        seconds = time.perf_counter() - started
        if any(codes):
            log.seek(0)
            sys.exit(log.read())
    return seconds


def queue_sweep(url: str, study: Path, gap: float) -> None:
    chosen = [str(study), "--scenario=all_sinks", "--set=solver.threads=1", f"--set=solver.gap={gap}"]
    varied = [f"--vary={key}={','.join(map(str, values))}" for key, values in VARIED.items()]
    together(url, ["run", *chosen])  # also compiles the solver's kernels
    together(url, ["sweep", *chosen, *varied, "--queue"])


def work_on_a_copy(url: str, workers: int) -> Timing:
    server, _, name = url.rpartition("/")
    with open_connection(f"{server}/postgres") as db:
        db.execute(f"create database copy_{workers} template {name}")
    copy = f"{server}/copy_{workers}"
    seconds = together(copy, *[["worker", "--until-empty"]] * workers)
    with open_connection(copy) as db:
        [(solved, busy, solve_s)] = db.execute(TOTALS)
    if (solved, busy) != (RUNS, workers):
        sys.exit(f"{solved} of {RUNS} runs reached the gap, on {busy} of {workers} workers.")
    return Timing(workers, seconds, solve_s)


def report(one: Timing, two: Timing) -> bool:
    """Prints the table, and tells whether every target is met."""
    print(f"{'workers':<8}{'seconds':>9}{'speed-up':>10}{'solve, s':>10}{'overhead, s':>13}{'ratio to the solve':>20}")
    for team in (one, two):
        print(
            f"{team.workers:<8}{team.seconds:>9.1f}{one.seconds / team.seconds:>10.2f}{team.solve_s / RUNS:>10.2f}"
            f"{team.overhead_s:>13.2f}{team.overhead_s * RUNS / one.solve_s:>20.2f}"
        )
    print(f"\nSolve and overhead are means of {RUNS} runs.")
    targets = {
        f"Two workers at least {MIN_SPEED_UP} times as fast as one": one.seconds >= MIN_SPEED_UP * two.seconds,
        f"One worker's overhead under {MAX_OVERHEAD_S} s a run": one.overhead_s < MAX_OVERHEAD_S,
    }
    for target, is_met in targets.items():
        print(f"{target}: {'met' if is_met else 'MISSED'}")
    return all(targets.values())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--gap", type=float, default=0.05, help="at which each solve ends; by default %(default)s")
    gap = parser.parse_args().gap
    study = Path(os.environ.get("INFRACCS_SHARED", ""), "data", "europe", "study.toml")
    if not study.is_file():
        sys.exit("Set INFRACCS_SHARED to the folder that holds data/europe/study.toml.")
    with tempfile.TemporaryDirectory(prefix="infraccs-benchmark-") as home:
        cluster = PrivateCluster(Path(home))
        try:
            url = cluster.start()
            queue_sweep(url, study, gap)
            one, two = (work_on_a_copy(url, workers) for workers in (1, 2))
        finally:
            cluster.stop()
    sys.exit(0 if report(one, two) else 1)


if __name__ == "__main__":
    main()
