"""The fast method beside the plain model, on Europe with chosen capture and ships, or with a budget.

    INFRACCS_SHARED=FOLDER python benchmarks/chain.py [--seconds S] [CASE ...]

Both solve the same stored problem, from no earlier plan. The costs of capture and storage are round, made-up figures.
The exit code is 1 if the fast method's gap is over half the plain model's, or if its plan costs more.
"""

import argparse
import os
import sys
import tempfile
from pathlib import Path
from typing import Any

import infraccs
from infraccs.database.private import PrivateCluster

COMMON = {"solver.gap": 0, "solver.warm_start": False}
SHIPS = {"ships.enabled": True}
TARGET = SHIPS | {"capture.target_mtpa": [0, 30, 100, 200, 600]}
PLANTS = {
    "capture.max_share": 0.9,
    "capture.capital_cost": 50,
    "capture.capital_cost_per_mtpa": 150,
    "capture.cost_per_t": 25,
}
STORES = {
    "storage.capital_cost": 100,
    "storage.well_rate_mtpa": 1,
    "storage.well_cost": 15,
    "storage.cost_per_t": 2,
    "storage.offshore_factor": 2,
}
AT_SEA = {"storage.exclude": ["onshore"], "pipelines.cross_border_from": 2015}
CASES: dict[str, dict[str, Any]] = {
    "target": TARGET,
    "target_with_costs": TARGET | PLANTS | STORES,
    "target_at_sea": TARGET | PLANTS | STORES | AT_SEA,
    "price_at_sea": {"capture.price_per_t": [10, 30, 45, 55, 70]} | SHIPS | PLANTS | STORES | AT_SEA,
    "budget": {},
    "budget_at_sea": AT_SEA,
}
BUDGET_SHARE = 0.7  # of the most that a plan without a budget invests in one step


def solve(study: Path, keys: dict[str, Any], method: str, seconds: float) -> infraccs.Run:
    solver = {"solver.method": method, "solver.time_limit_s": seconds}
    return infraccs.run(study, scenarios="all_sinks", overrides=COMMON | keys | solver)[0]


def budget(study: Path, keys: dict[str, Any]) -> dict[str, Any]:
    to_date = solve(study, keys, "fast", 10).table("years").sort_values("year")["cumulative_investment"]
    return {"limits": [{"of": "investment", "at_most": round(BUDGET_SHARE * to_date.diff().max())}]}


def report(study: Path, names: list[str], seconds: float) -> bool:
    print("| case | cost | gap | plain model's cost | its gap | ratio of the gaps | target |")
    print("|---|--:|--:|--:|--:|--:|---|")
    all_met = True
    for name in names:
        keys = CASES[name] | (budget(study, CASES[name]) if name.startswith("budget") else {})
        fast, plain = (solve(study, keys, method, seconds) for method in ("fast", "plain"))
        is_met = fast.gap <= plain.gap / 2 + 1e-6 and fast.objective <= plain.objective + 1e-6 * abs(plain.objective)
        all_met &= is_met
        figures = " | ".join(f"{run.objective:,.1f} | {run.gap:.2%}" for run in (fast, plain))
        ratio = f"{fast.gap / plain.gap:.2f}" if plain.gap else ""
        print(f"| {name} | {figures} | {ratio} | {'met' if is_met else 'missed'} |", flush=True)
    return all_met


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("cases", nargs="*", help=f"any of {', '.join(CASES)}; by default all")
    parser.add_argument("--seconds", type=float, default=60, help="for each solve; by default %(default)s")
    arguments = parser.parse_args()
    if unknown := set(arguments.cases) - set(CASES):
        parser.error(f"no case is called {', '.join(sorted(unknown))}")
    study = Path(os.environ.get("INFRACCS_SHARED", ""), "data", "europe", "study.toml")
    if not study.is_file():
        sys.exit("Set INFRACCS_SHARED to the folder that holds data/europe/study.toml.")
    with tempfile.TemporaryDirectory(prefix="infraccs-benchmark-") as home:
        cluster = PrivateCluster(Path(home))
        try:
            os.environ["INFRACCS_DATABASE_URL"] = cluster.start()
            solve(study, TARGET, "fast", 20)  # compiles the solver's kernels
            met = report(study, arguments.cases or list(CASES), arguments.seconds)
        finally:
            cluster.stop()
    sys.exit(not met)


if __name__ == "__main__":
    main()
