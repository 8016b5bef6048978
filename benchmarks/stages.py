"""Time and peak memory of the stages before the solve, for Europe, on a new private database.

    INFRACCS_SHARED=/path/to/real/data python benchmarks/stages.py

Memory is that of the working process and all the server's processes, with shared pages counted once (PSS; on
systems without it, RSS). Each time is also given as a multiple of a baseline from the same run, which carries over
to other machines better than seconds do. The exit code is 1 if a target is missed.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import psutil

FIRST_RUN_S, FIRST_RUN_MB, RERUN_S, HELP_S = 60, 2000, 2, 0.5
SAMPLE_S = 0.05
REPEATS = 5


def run_stages(study: Path) -> None:
    """The working process: prints each stage of the first scenario, when it ended, and whether it was reused."""
    import logging

    from infraccs import pipeline
    from infraccs.database.connection import connect
    from infraccs.database.outputs import Stages
    from infraccs.load.study import load_study
    from infraccs.settings.study import read_study

    logging.disable(logging.WARNING)
    with connect() as db:
        ends = [("start", time.time(), True)]
        scenario = load_study(Stages(db), read_study(study))[0]
        ends.append(("load", time.time(), True))
        visits = pipeline.prepare(db, scenario).visits
    finished = time.time()
    # Stages follow each other, and each knows only its duration. What precedes the first counts towards it.
    for k, visit in enumerate(visits):
        ends.append((visit.stage, finished - sum(later.seconds for later in visits[k + 1 :]), visit.reused))
    print(json.dumps(ends))


def memory_mb(roots: list["psutil.Process"]) -> float:
    import psutil

    total = 0
    for root in roots:
        with suppress(psutil.NoSuchProcess):
            for process in [root, *root.children()]:
                with suppress(psutil.NoSuchProcess):
                    total += process.memory_full_info().pss if psutil.LINUX else process.memory_info().rss
    return total / 1e6


def sampled_run(command: list[str], server_pid: int) -> list[tuple[str, float, float]]:
    """The name, seconds and peak MB of each stage, and last of all together."""
    import psutil

    samples, started = [], time.time()
    with subprocess.Popen(command, stdout=subprocess.PIPE) as worker:
        roots = [psutil.Process(worker.pid), psutil.Process(server_pid)]
        while worker.poll() is None:
            samples.append((time.time(), memory_mb(roots)))
            time.sleep(SAMPLE_S)
        if worker.returncode:
            sys.exit("The stages failed.")
        names, ends, _ = zip(*json.loads(worker.communicate()[0]), strict=True)

    def peak_mb(start: float, end: float) -> float:
        # A stage too short to be sampled gets the sample before it.
        before = [mb for at, mb in samples if at <= start][-1:]
        return max([mb for at, mb in samples if start < at <= end] or before, default=0)

    spans = [*zip(names, [started, *ends], ends, strict=False), ("all stages", started, time.time())]
    return [(name, end - start, peak_mb(start, end)) for name, start, end in spans]


def median_s(command: list[str]) -> tuple[float, bytes]:
    """The median time of a new process, and what it printed."""
    times = []
    for _ in range(REPEATS):
        started = time.perf_counter()
        printed = subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout
        times.append(time.perf_counter() - started)
    return statistics.median(times), printed


def scipy_dijkstra_s(url: str) -> float:
    """The time of one full search of the stored graph, already in memory: the mean of several."""
    import numpy as np
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import dijkstra

    from infraccs.database.connection import open_connection

    with open_connection(url) as db:
        query = "select array_agg(source) as a, array_agg(target) as b, array_agg(cost) as km from stage.graph"
        [columns] = db.execute(query, binary=True)
    source, target, cost = map(np.array, columns)
    size = max(source.max(), target.max()) + 1
    graph = coo_array((cost, (source, target)), shape=(size, size)).tocsr()
    graph += graph.T
    starts = np.random.default_rng(0).choice(source, 20)
    started = time.perf_counter()
    dijkstra(graph, indices=starts)
    return (time.perf_counter() - started) / len(starts)


def show(name: str, seconds: float, baseline: tuple[str, float], mb: float | None = None, note: str = "") -> None:
    memory = "" if mb is None else f"{mb:.0f}"
    print(f"{name:<17}{seconds:>8.2f}{memory:>9}{seconds / baseline[1]:>9.1f} x {baseline[0]:<10}{note}".rstrip())


def measure(study: Path, home: Path) -> bool:
    """Prints the table, and tells whether every target is met."""
    from infraccs.database.connection import connect
    from infraccs.database.private import PrivateCluster

    cluster, worker = PrivateCluster(home), [sys.executable, __file__, "--worker", str(study)]
    try:
        url = cluster.start()
        with connect():  # sets up the schemas, which is no stage
            server_pid = int((cluster.data_folder / "postmaster.pid").read_text().split()[0])
        *stages, (_, total_s, total_mb) = sampled_run(worker, server_pid)
        rerun_s, printed = median_s(worker)
        rerun_mb = sampled_run(worker, server_pid)[-1][2]
        dijkstra = ("Dijkstra", scipy_dijkstra_s(url))
    finally:
        cluster.stop()
    if rebuilt := [name for name, _, reused in json.loads(printed) if not reused]:
        sys.exit(f"The unchanged rerun built these again: {', '.join(rebuilt)}.")
    python = ("Python", median_s([sys.executable, "-c", "pass"])[0])
    help_s, _ = median_s([sys.executable, "-m", "infraccs", "--help"])

    met = [total_s <= FIRST_RUN_S and total_mb <= FIRST_RUN_MB, rerun_s <= RERUN_S, help_s <= HELP_S]
    verdicts = ["met" if is_met else "MISSED" for is_met in met]
    print(f"{'':<17}{'seconds':>8}{'peak MB':>9}{'ratio':>9}{'':<13}target")
    for name, seconds, mb in stages:
        show(name, seconds, dijkstra, mb)
    show("all stages", total_s, dijkstra, total_mb, f"{FIRST_RUN_S} s, {FIRST_RUN_MB} MB: {verdicts[0]}")
    show("unchanged rerun", rerun_s, python, rerun_mb, f"{RERUN_S} s: {verdicts[1]}")
    show("infraccs --help", help_s, python, note=f"{HELP_S} s: {verdicts[2]}")
    print(f"\nDijkstra: one full search of the same graph by SciPy, {dijkstra[1]:.3f} s.")
    print(
        f"Python: a bare start, {python[1]:.3f} s. It, the rerun and the help are medians of {REPEATS} new processes."
    )
    return all(met)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--worker", type=Path, help=argparse.SUPPRESS)
    if study := parser.parse_args().worker:
        run_stages(study)
        return
    study = Path(os.environ.get("INFRACCS_SHARED", ""), "data", "europe", "study.toml")
    if not study.is_file():
        sys.exit("Set INFRACCS_SHARED to the folder that holds data/europe/study.toml.")
    with tempfile.TemporaryDirectory(prefix="infraccs-benchmark-") as home:
        os.environ.pop("INFRACCS_DATABASE_URL", None)
        os.environ["INFRACCS_HOME"] = home
        sys.exit(0 if measure(study, Path(home)) else 1)


if __name__ == "__main__":
    main()
