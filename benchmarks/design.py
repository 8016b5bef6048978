"""How long a design takes, and how far its cost lies from the curves that chose the plan.

    INFRACCS_SHARED=FOLDER python benchmarks/design.py [--seconds S] [speed] [STUDY ...]

The exit code is 1 if 1,000 pipes take over 20 s, if a design is more than 5% from the cost of transport in the
objective, or if a pipe is of no commercial size. `speed` needs no data.
"""

import argparse
import os
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

import infraccs
from benchmarks.unpriced import EVERY_SITE, us_small_plants
from infraccs.database.private import PrivateCluster
from infraccs.settings.transport import USUAL_DIAMETERS_IN
from tests.layouts import audited, layout, random_routes

ROUTES = 880  # some have two pipes
MIN_PIPES = 1000
STEPS = 5
MAX_SECONDS = 20
MAX_ERROR = 0.05

STUDIES: dict[str, Callable[[Path], tuple[Any, str | tuple[()]]]] = {
    "north_sea": lambda data: (data / "north_sea_industry" / "study.toml", "every_site"),
    "all_sinks": lambda data: (data / "europe" / "study.toml", "all_sinks"),
    "no_onshore_aquifers": lambda data: (data / "europe" / "study.toml", "no_onshore_aquifers"),
    "us_small_plants": lambda data: (in_dollars(us_small_plants(data) | EVERY_SITE), ()),
}


def in_dollars(study: dict[str, Any]) -> dict[str, Any]:
    return study | {"name": "us", "finance": {"currency": "USD"}, "hydraulics": {"cost_equation": "brown"}}


def speed() -> bool:
    """One connected tree, so that the program cannot be solved in parts."""
    routes = random_routes(np.random.default_rng(0), ROUTES, STEPS, sea_share=0.1, max_mtpa=0.3)
    audited(layout(routes[0]))  # loads CoolProp
    started = time.process_time()
    design = audited(layout(*routes))
    seconds = time.process_time() - started
    pipes = sum(len(route.laid_in) for route in routes)
    km = sum(route.profile.km[-1] for route in routes)
    print(
        f"{pipes:,} pipes on {ROUTES:,} routes of {km:,.0f} km, over {STEPS} steps, with {len(design.stations)} "
        f"stations: designed and audited in {seconds:.1f} s of CPU time\n",
        flush=True,
    )
    return pipes >= MIN_PIPES and seconds <= MAX_SECONDS


def compare(name: str, data: Path, seconds: float) -> bool:
    study, scenarios = STUDIES[name](data)
    overrides = {"hydraulics.enabled": True, "solver.time_limit_s": seconds}
    [run] = infraccs.run(study, scenarios=scenarios, overrides=overrides)
    by_curves = run.table("costs").query("part == 'transport'").in_objective.sum()
    designed = by_curves + run.designed_cost - run.objective
    sizes = run.table("builds").query("mode == 'pipe'").commercial_diameter_in
    stations = len(run.table("pumps").drop_duplicates(["pipe_id", "km"]))
    cells = [name, f"{run.gap:.1%}", f"{by_curves:,.0f}", f"{designed:,.0f}", f"{designed / by_curves - 1:+.1%}"]
    cells += [len(sizes), f"{sizes.min():g} to {sizes.max():g}", stations, len(run.table("restricted_routes"))]
    print(f"| {' | '.join(map(str, cells))} |", flush=True)
    return abs(designed / by_curves - 1) <= MAX_ERROR and sizes.isin(USUAL_DIAMETERS_IN).all()


def costs(names: list[str], seconds: float) -> bool:
    data = Path(os.environ.get("INFRACCS_SHARED", ""), "data")
    if not (data / "north_sea_industry").is_dir():
        sys.exit("Set INFRACCS_SHARED to the folder that holds data/north_sea_industry.")
    print("| study | gap | by the curves | designed | difference | pipes | sizes, in | stations | restricted routes |")
    print("|---|" + "--:|" * 8)
    with tempfile.TemporaryDirectory(prefix="infraccs-benchmark-") as home:
        cluster = PrivateCluster(Path(home))
        try:
            os.environ["INFRACCS_DATABASE_URL"] = cluster.start()
            verdicts = [compare(name, data, seconds) for name in names]
        finally:
            cluster.stop()
    return all(verdicts)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", help=f"speed, or any of {', '.join(STUDIES)}; by default all")
    parser.add_argument("--seconds", type=float, default=20, help="for each solve; by default %(default)s")
    arguments = parser.parse_args()
    parts = arguments.parts or ["speed", *STUDIES]
    if unknown := set(parts) - {"speed", *STUDIES}:
        parser.error(f"no study is called {', '.join(sorted(unknown))}")
    is_met = speed() if "speed" in parts else True
    if names := [name for name in parts if name in STUDIES]:
        is_met &= costs(names, arguments.seconds)
    sys.exit(not is_met)


if __name__ == "__main__":
    main()
