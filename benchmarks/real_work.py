"""Cost and proven gap on studies with every plant a node, cost curves and chosen capture, beside release 0.1.0.

    INFRACCS_SHARED=FOLDER python benchmarks/real_work.py [--release CHECKOUT] [--seconds S] [ROW ...]

Each row is one command, from no earlier plan, with the kernels compiled. The release runs from its own checkout, on a
database of its own. Without it, the targets that refer to it are not checked. The exit code is 1 if a target is missed.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from math import inf
from pathlib import Path
from typing import Any, NamedTuple

import real_studies as studies
from solver import checked, measured

INFRACCS = [sys.executable, "-P", "-m", "infraccs"]  # -P, or a checkout in the working folder would come first
SIMCCS_TOLERANCE = 1e-4
WITH_HYDRAULICS = 1.5  # times the gap
OF_RELEASE = 0.5  # times its gap


class Row(NamedTuple):
    """Without a `study`, it is the network file of that name. Without a `max_gap`, the release's gap sets it."""

    name: str
    seconds: float
    max_gap: float | None
    max_cost: float = inf
    study: studies.Writer | None = None
    scenario: str | None = None
    keys: Mapping[str, Any] = {}
    has_baseline: bool = True
    max_seconds_in_all: float = inf
    max_mb: float = inf


SITE_LEVEL = [
    Row("target", 60, 0.01, 45_050, studies.site_level, "target"),
    Row("target_with_ships", 60, 0.012, 45_050, studies.site_level, "target_with_ships"),
    Row("price", 60, 0.08, -4_940, studies.site_level, "price"),
]


def with_hydraulics(row: Row) -> Row:
    assert row.max_gap is not None
    changes = {"name": f"{row.name}_hydraulics", "max_gap": WITH_HYDRAULICS * row.max_gap, "max_cost": inf}
    return row._replace(**changes, keys={"hydraulics.enabled": True}, has_baseline=False)


ROWS = [
    *SITE_LEVEL,
    Row("simccs", 5, SIMCCS_TOLERANCE, study=studies.simccs, keys={"capture.target_mtpa": 50}),
    Row("first_demo", 10, 0.005, study=studies.first_demo),
    Row("europe_93_offshore", 60, 0.0075, 4_588),
    Row("europe_183", 120, 0.0075, 3_001),
    Row("europe_622", 300, 0.02, 4_832),
    Row("ghgrp", 360, 0.03, study=studies.ghgrp, has_baseline=False, max_seconds_in_all=600, max_mb=6_000),
    *map(with_hydraulics, SITE_LEVEL),
    *(
        Row(study.__name__, 60, None, study=study)
        for study in (studies.iberia_target, studies.midwest_price, studies.danube_given)
    ),
]


class Outcome(NamedTuple):
    cost: float
    gap: float
    solve_seconds: float
    seconds: float
    peak_mb: float


class Program(NamedTuple):
    """A checkout of InfraCCS, with a private database."""

    checkout: Path
    home: Path

    @property
    def env(self) -> dict[str, str]:
        own = {"PYTHONPATH": str(self.checkout), "INFRACCS_HOME": str(self.home), "INFRACCS_DATABASE_URL": ""}
        return os.environ | own

    def solve(self, shared: Path, row: Row, source: Path) -> Outcome:
        keys = {"solver.time_limit_s": row.seconds, "solver.gap": 0, "solver.warm_start": False, **row.keys}
        options = [f"--set={key}={json.dumps(value)}" for key, value in keys.items()]
        if row.study:
            options += [f"--scenario={row.scenario}"] if row.scenario else []
            output, *usage = measured([*INFRACCS, "run", source, "--json", *options], self.env, self._server_pid())
            [run], _ = json.JSONDecoder().raw_decode(output[output.rindex("[\n") :])
        else:
            plan = self.home / "plan.json"
            _, *usage = measured([*INFRACCS, "solve", source, "--out", plan, *options], self.env, self._server_pid())
            checked(shared, source, plan)
            run = json.loads(plan.read_text(encoding="utf-8"))
        return Outcome(run["objective"], run["gap"], run["solve_seconds"], *usage)

    def _server_pid(self) -> int | None:
        """None until the first command has started it."""
        pids = [int(path.read_text().split()[0]) for path in self.home.glob("*/*/postmaster.pid")]
        return pids[0] if pids else None


@contextmanager
def started(checkout: Path, shared: Path, warm_up_s: float) -> Iterator[Program]:
    """Its first solve makes the database. It has chosen capture, so that all the solver's kernels get compiled."""
    with tempfile.TemporaryDirectory(prefix="infraccs-benchmark-") as home:
        program = Program(checkout.resolve(), Path(home))
        try:
            with tempfile.TemporaryDirectory() as folder:
                row = Row("first", warm_up_s, None, study=studies.simccs, keys={"capture.target_mtpa": 10})
                program.solve(shared, row, source_of(shared, row, Path(folder)))
            yield program
        finally:
            subprocess.run([*INFRACCS, "db", "stop"], env=program.env, capture_output=True, check=False)


def source_of(shared: Path, row: Row, folder: Path) -> Path:
    return row.study(shared, folder) if row.study else shared / "bench" / f"{row.name}.json"


def with_targets(row: Row, shared: Path, release: Outcome | None) -> Row:
    """With those that come from elsewhere: SimCCS's own optimum, and the release's gap."""
    if row.study is studies.simccs:
        return row._replace(max_cost=studies.simccs_optimum(shared) * (1 + SIMCCS_TOLERANCE))
    return row._replace(max_gap=OF_RELEASE * release.gap) if row.max_gap is None and release else row


def verdict(row: Row, own: Outcome) -> str:
    is_missed = {
        "cost": own.cost > row.max_cost,
        "gap": row.max_gap is not None and own.gap > row.max_gap + 1e-6,
        "time": own.seconds > row.max_seconds_in_all,
        "memory": own.peak_mb > row.max_mb,
    }
    if missed := [name for name in is_missed if is_missed[name]]:
        return f"missed: {', '.join(missed)}"
    return "needs --release" if row.max_gap is None else "met"


def report(shared: Path, rows: list[Row], ours: Program, release: Program | None) -> bool:
    titles = "limit, s | solve, s | in all, s | peak MB | cost | at most | gap | at most | 0.1.0's cost | its gap"
    print(f"| work | {titles} | targets |\n|---|{'--:|' * 10}---|", flush=True)
    all_met = True
    for row in rows:
        with tempfile.TemporaryDirectory() as folder:
            source = source_of(shared, row, Path(folder))
            own = ours.solve(shared, row, source)
            theirs = release.solve(shared, row, source) if release and row.has_baseline else None
        goal = with_targets(row, shared, theirs)
        cells = [row.name, f"{row.seconds:g}", f"{own.solve_seconds:.1f}", f"{own.seconds:.0f}", f"{own.peak_mb:,.0f}"]
        cells += [f"{own.cost:,.1f}", "" if goal.max_cost == inf else f"{goal.max_cost:,.1f}"]
        cells += [f"{own.gap:.2%}", "" if goal.max_gap is None else f"{goal.max_gap:.2%}"]
        cells += [f"{theirs.cost:,.1f}", f"{theirs.gap:.2%}"] if theirs else ["not run", ""]
        print(f"| {' | '.join(cells)} | {verdict(goal, own)} |", flush=True)
        all_met &= not verdict(goal, own).startswith("missed")
    return all_met


def main() -> None:
    by_name = {row.name: row for row in ROWS}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("rows", nargs="*", help=f"any of {', '.join(by_name)}; by default all")
    parser.add_argument("--release", type=Path, metavar="CHECKOUT", help="a checkout of 0.1.0, commit 87a5900")
    parser.add_argument("--seconds", type=float, help="for each solve, in place of the row's own")
    parser.add_argument("--write", type=Path, metavar="FOLDER", help="only write the rows' studies, and name them")
    arguments = parser.parse_args()
    if unknown := set(arguments.rows) - set(by_name):
        parser.error(f"no row is called {', '.join(sorted(unknown))}")
    if arguments.release and not (arguments.release / "infraccs" / "__main__.py").is_file():
        parser.error(f"{arguments.release} is no checkout of InfraCCS")
    shared = Path(os.environ.get("INFRACCS_SHARED", "")).resolve()
    if not (shared / "bench" / "site_level.toml").is_file():
        sys.exit("Set INFRACCS_SHARED to the folder that holds bench/site_level.toml.")
    rows = [by_name[name] for name in arguments.rows or by_name]
    rows = [row._replace(seconds=arguments.seconds or row.seconds) for row in rows]
    if arguments.write:
        for row in rows:
            (arguments.write / row.name).mkdir(parents=True, exist_ok=True)
            print(source_of(shared, row, arguments.write / row.name))
        return
    with ExitStack() as stack:
        ours = stack.enter_context(started(Path(__file__).parents[1], shared, 1))
        # The release compiles within its time limit.
        release = arguments.release and stack.enter_context(started(arguments.release, shared, arguments.seconds or 30))
        met = report(shared, rows, ours, release)
    sys.exit(not met)


if __name__ == "__main__":
    main()
