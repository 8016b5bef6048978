"""Cost, gap, time and memory of `infraccs solve`, each beside the paper's equations on HiGHS for the same time.

    INFRACCS_SHARED=/path/to/real/data python benchmarks/solver.py [PART OF A NAME ...]

Plans of network files go through that folder's independent checker. The exit code is 1 if a target is missed.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from math import inf
from pathlib import Path
from typing import NamedTuple

import psutil
from networks import REGIONS, make_network

INFRACCS = [sys.executable, "-m", "infraccs"]
MAX_MB = 4000
UNCLUSTERED = "europe, every site"


class Case(NamedTuple):
    """The cost may be at most `cost`, and at most `of_baseline` times the baseline's after `baseline_s`."""

    name: str
    seconds: int
    gap: float = 1
    cost: float = inf
    of_baseline: float = 1
    baseline_s: int | None = None


CASES = [
    Case("europe_93", 10, 0.06, baseline_s=60),
    Case("europe_93", 60, 0.01, 2648),
    Case("europe_93_offshore", 60, 0.04, 4610),
    Case("europe_183", 120, 0.05, 3053),
    Case("europe_622", 300, 0.12, of_baseline=0.5),
    *(Case(name, 20) for name in REGIONS),
    Case(UNCLUSTERED, 180, 0.99),
]


class Outcome(NamedTuple):
    cost: float
    gap: float
    seconds: float = 0
    peak_mb: float = 0


def measured(command: list, env: dict | None = None, server_pid: int | None = None) -> tuple[str, float, float]:
    """The command's output, its seconds, and the peak MB of it, its workers and any server."""
    started, peak = time.monotonic(), 0.0
    arguments = list(map(str, command))
    with tempfile.TemporaryFile("w+") as out, psutil.Popen(arguments, stdout=out, stderr=out, env=env) as process:
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                parents = [process, psutil.Process(server_pid)] if server_pid else [process]
                everyone = [each for parent in parents for each in (parent, *parent.children())]
                peak = max(peak, sum(each.memory_info().rss for each in everyone) / 1e6)
            time.sleep(0.1)
        out.seek(0)
        if process.returncode:
            sys.exit(out.read())
        return out.read(), time.monotonic() - started, peak


def checked(shared: Path, network: Path, plan: Path) -> Outcome:
    subprocess.run([sys.executable, shared / "bench" / "check_plan.py", network, plan], check=True, capture_output=True)
    content = json.loads(plan.read_text(encoding="utf-8"))
    return Outcome(content["objective"], 1 - content["bound"] / content["objective"])


def ours(shared: Path, network: Path, seconds: int, plan: Path) -> Outcome:
    options = ["--out", plan, "--time-limit", seconds, "--gap", 0, "--set", "solver.warm_start=false"]
    _, taken, peak_mb = measured([*INFRACCS, "solve", network, *options])
    return checked(shared, network, plan)._replace(seconds=taken, peak_mb=peak_mb)


@cache
def baseline(shared: Path, network: Path, seconds: int, plan: Path) -> Outcome:
    command = [sys.executable, shared / "bench" / "plain_highs.py", network, str(seconds), plan]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.stderr.startswith("no plan: Time limit"):
        return Outcome(inf, 1)
    if done.returncode:
        sys.exit(done.stderr)
    content = json.loads(plan.read_text(encoding="utf-8"))
    return Outcome(content["objective"], 1 - content["bound"] / content["objective"])


def unclustered(shared: Path, seconds: int) -> Outcome:
    """The whole command, from the files on."""
    keys = [
        "clustering.max_rms_km=0",
        "capture.min_node_mtpa=0",
        "candidates.junctions=false",
        f"solver.time_limit_s={seconds}",
    ]
    study = [shared / "data" / "europe" / "study.toml", "--scenario=all_sinks", "--json"]
    output, taken, peak_mb = measured([*INFRACCS, "run", *study, *(f"--set={key}" for key in keys)])
    [run] = json.loads(output[output.rindex("[\n") :])
    return Outcome(run["objective"], run["gap"], taken, peak_mb)


def misses(case: Case, own: Outcome, plain: Outcome) -> Iterator[str]:
    if own.cost > min(case.cost, case.of_baseline * plain.cost * (1 + 1e-6)):
        yield "cost"
    if own.gap > min(case.gap, 1 if case.baseline_s else plain.gap / 2):
        yield "gap"
    if own.seconds > (600 if case.name == UNCLUSTERED else 1.1 * case.seconds + 2):
        yield "time"
    if own.peak_mb > MAX_MB:
        yield "memory"


def report(shared: Path, folder: Path, cases: list[Case]) -> bool:
    print("| network | limit, s | took, s | cost | gap | peak MB | baseline's cost | its gap | cost ratio | targets |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|--:|---|")
    all_met, plan = True, folder / "plan.json"
    for case in cases:
        network = shared / "bench" / f"{case.name}.json"
        if case.name in REGIONS:
            network = folder / f"{case.name}.json"
            network.write_text(json.dumps(make_network(REGIONS[case.name])), encoding="utf-8")
        if case.name == UNCLUSTERED:
            own, plain, beside = unclustered(shared, case.seconds), Outcome(inf, 2), "not run | |"
        else:
            own = ours(shared, network, case.seconds, plan)
            plain = baseline(shared, network, case.baseline_s or case.seconds, plan)
            after = f" at {case.baseline_s} s" if case.baseline_s else ""
            beside = f"{plain.cost:,.1f}{after} | {plain.gap:.1%} | {own.cost / plain.cost:.3f}"
        missed = ", ".join(misses(case, own, plain))
        all_met &= not missed
        figures = f"{case.seconds} | {own.seconds:.1f} | {own.cost:,.1f} | {own.gap:.2%} | {own.peak_mb:,.0f}"
        print(f"| {case.name} | {figures} | {beside} | {f'missed: {missed}' if missed else 'met'} |", flush=True)
    return all_met


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", help="run only the networks whose names hold one of these")
    names = parser.parse_args().names
    if not os.environ.get("INFRACCS_SHARED"):
        sys.exit("Set INFRACCS_SHARED to the folder of real data.")
    shared = Path(os.environ["INFRACCS_SHARED"])
    with tempfile.TemporaryDirectory() as folder:
        os.environ["INFRACCS_HOME"] = folder
        os.environ.pop("INFRACCS_DATABASE_URL", None)
        try:
            # Creates the database, and compiles the kernels if this is their first use.
            ours(shared, shared / "bench" / "europe_93.json", 20, Path(folder) / "plan.json")
            met = report(shared, Path(folder), [c for c in CASES if not names or any(n in c.name for n in names)])
        finally:
            subprocess.run([*INFRACCS, "db", "stop"], capture_output=True, check=False)
    sys.exit(not met)


if __name__ == "__main__":
    main()
