"""Time and peak memory of loading and clustering 10,000 and 100,000 made-up sites, each on a new private database.

    python benchmarks/sites.py [--sizes SMALL LARGE]

The sites are seeded, and scattered over land and sea in Europe. They state no country, so the map has to tell it.
Memory is counted as in stages.py. If growth is in proportion, no ratio is much above that of the two sizes.
"""

import argparse
import json
import os
import sys
import tempfile
import time
from pathlib import Path

from stages import sampled_run

SINK_SHARE = 0.1
STUDY = """
years = [2030]
region.bounds = [-5, 42, 25, 60]
sources.file = "sources.csv"
sinks.file = "sinks.csv"
clustering.max_nodes = 200
capture.total_mtpa = 1
"""


def write_study(folder: Path, sites: int) -> Path:
    import numpy as np

    random, sinks = np.random.default_rng(0), round(sites * SINK_SHARE)
    tables = {"sources": (sites - sinks, "emissions_mtpa", 0.02), "sinks": (sinks, "capacity_mt", 20)}
    for name, (count, size, median) in tables.items():
        places = random.uniform((-5, 42), (25, 60), (count, 2))
        rows = np.column_stack([np.arange(count), places, median * random.lognormal(size=count)])
        header = f"id,longitude,latitude,{size}"
        np.savetxt(folder / f"{name}.csv", rows, f"{name}%d,%.5f,%.5f,%.6f", header=header, comments="")
    (folder / "study.toml").write_text(STUDY, encoding="utf-8")
    return folder / "study.toml"


def run_stages(study: Path) -> None:
    """The working process: prints each step and when it ended, as `sampled_run` reads them."""
    import logging

    from infraccs.clustering.stage import cluster
    from infraccs.database.connection import connect
    from infraccs.database.outputs import Stages
    from infraccs.load.study import load_study
    from infraccs.settings.study import read_study
    from infraccs.snapshot.stage import take_snapshot

    logging.disable(logging.WARNING)
    with connect() as db:
        stages, ends = Stages(db), {"start": time.time()}
        [scenario] = load_study(stages, read_study(study))
        ends["load"] = time.time()
        sites = take_snapshot(stages, scenario).sites
        ends["sites"] = time.time()
        cluster(stages, sites, scenario.maps["region.borders"], scenario.settings.clustering)
        ends["clusters"] = time.time()
    print(json.dumps([(name, end, False) for name, end in ends.items()]))


def measure(sites: int) -> list[tuple[str, float, float]]:
    from infraccs.database.connection import connect
    from infraccs.database.private import PrivateCluster

    with tempfile.TemporaryDirectory(prefix="infraccs-benchmark-") as home:
        os.environ.pop("INFRACCS_DATABASE_URL", None)
        os.environ["INFRACCS_HOME"] = home
        cluster, study = PrivateCluster(Path(home)), write_study(Path(home), sites)
        try:
            cluster.start()
            with connect():  # sets up the schemas, which is no stage
                server_pid = int((cluster.data_folder / "postmaster.pid").read_text().split()[0])
            return sampled_run([sys.executable, __file__, "--worker", str(study)], server_pid)
        finally:
            cluster.stop()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--sizes", type=int, nargs=2, default=[10_000, 100_000], metavar=("SMALL", "LARGE"))
    parser.add_argument("--worker", type=Path, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.worker:
        run_stages(arguments.worker)
        return
    small, large = arguments.sizes
    print(f"{'':<12}{f'{small:,} sites':>18}{f'{large:,} sites':>18}{f'ratio (sites: {large / small:g})':>20}")
    print(f"{'':<12}{'  seconds  peak MB' * 2}{'time':>11}{'memory':>9}", flush=True)
    for (name, few_s, few_mb), (_, many_s, many_mb) in zip(measure(small), measure(large), strict=True):
        ratios = f"{many_s / few_s:>11.1f}{many_mb / max(few_mb, 1):>9.1f}"
        print(f"{name:<12}{few_s:>9.1f}{few_mb:>9.0f}{many_s:>9.1f}{many_mb:>9.0f}{ratios}")


if __name__ == "__main__":
    main()
