"""infraccs demo, run, solve and mps"""

from pathlib import Path
from typing import Annotated

import typer

from infraccs.messages.arguments import FLAGS

from .formats import print_json
from .summary import print_run
from .terminal import harmless, showing_progress

Assignments = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Override a study key. May be repeated.")
]


def demo(
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE.html", help="Where to write the page; by default demo.html in the data folder."),
    ] = None,
) -> None:
    """Run the packaged North Sea example, and write its page."""
    from infraccs.database.connection import connect
    from infraccs.database.private import default_home
    from infraccs.publish.page import check_page_name, write_page
    from infraccs.results.choice import choose_runs
    from infraccs.runtime import resources

    if out:
        check_page_name(out)
    run(resources.DEMO_STUDY)
    if not out:
        default_home().mkdir(mode=0o700, parents=True, exist_ok=True)
        out = default_home() / "demo.html"
    caveat = "The places are real; the figures are illustrative and model-compiled."
    with showing_progress(), connect() as db:
        write_page(db, choose_runs(db, "north_sea"), out, caveat)
    print(
        f"{caveat}\n"
        f"For the map and the charts, open {harmless(str(out))}\n"
        "The results are in the database's report views, under the study north_sea:\n"
        "  infraccs sql builds    the pipes to lay\n"
        "  infraccs sql pumps     the pump stations\n"
        "  infraccs db url        a connection for psql, QGIS or a BI tool\n"
        f"To start a study of your own, copy {resources.DEMO_STUDY.parent}"
    )


def run(
    study: Annotated[Path, typer.Argument(metavar="STUDY.toml", help="The study file.")],
    scenario: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Run only this scenario. May be repeated.")
    ] = None,
    assignments: Assignments = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the rows of report.runs as JSON.")] = False,
    discard_edits: Annotated[
        bool, typer.Option("--discard-edits", help="Reload the files over any edits made in SQL.")
    ] = False,
) -> None:
    """Load a study, then build, solve and store each of its scenarios."""
    from infraccs.database.connection import connect
    from infraccs.pipeline import get_solvers_ready, run_study
    from infraccs.settings.study import parse_assignments, read_study

    stored = []
    try:
        with showing_progress():
            settings = read_study(study, scenario or (), parse_assignments(assignments or ()), FLAGS)
            get_solvers_ready(settings.scenarios.values())
            with connect() as db:
                for result in run_study(db, settings, discard_edits):
                    stored.append(vars(result))
                    if not as_json:
                        print_run(db, result)
    finally:
        if as_json and stored:
            print_json(stored)


def solve(
    network: Annotated[Path, typer.Argument(metavar="NETWORK.json", help="Nodes and candidate pipes.")],
    out: Annotated[Path, typer.Option(metavar="PLAN.json", help="Where to write the plan.")],
    time_limit: Annotated[float | None, typer.Option(metavar="S", help="Seconds to search; 60 by default.")] = None,
    gap: Annotated[float | None, typer.Option(metavar="G", help="Stop within this fraction; 0.01 by default.")] = None,
    assignments: Assignments = None,
) -> None:
    """Solve and store a ready network."""
    from infraccs import api
    from infraccs.database.connection import connect
    from infraccs.settings.study import parse_assignments

    with showing_progress():
        result = api.solve(
            network, out, time_limit_s=time_limit, gap=gap, overrides=parse_assignments(assignments or ())
        )
    with connect() as db:
        print_run(db, result)


def mps(
    source: Annotated[Path, typer.Argument(metavar="STUDY.toml|NETWORK.json", help="A study or a ready network.")],
    out: Annotated[Path, typer.Option(metavar="MODEL.mps", help="Where to write the model.")],
    scenario: Annotated[str | None, typer.Option(metavar="NAME", help="Needed if the study has several.")] = None,
    assignments: Assignments = None,
) -> None:
    """Write the model as an MPS file, without solving it."""
    from infraccs import api
    from infraccs.settings.study import parse_assignments

    with showing_progress():
        api.write_mps(source, out, scenario=scenario, overrides=parse_assignments(assignments or ()))
