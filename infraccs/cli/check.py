"""infraccs check"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from infraccs.errors import InfeasibleError
from infraccs.messages.arguments import FLAGS

from .formats import print_table
from .planning import Assignments
from .terminal import harmless, showing_progress

if TYPE_CHECKING:
    from infraccs.api.checks import Finding


def check(
    study: Annotated[Path, typer.Argument(metavar="STUDY.toml", help="The study file.")],
    scenario: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Check only this scenario. May be repeated.")
    ] = None,
    assignments: Assignments = None,
) -> None:
    """Validate a study, and compare its capture with its storage, without solving."""
    from infraccs.api.checks import findings
    from infraccs.database.connection import connect
    from infraccs.settings.study import parse_assignments, read_study

    failures = []
    with showing_progress():
        settings = read_study(study, scenario or (), parse_assignments(assignments or ()), FLAGS)
        with connect() as db:
            for finding in findings(db, settings):
                _print_finding(finding)
                if finding.failure:
                    failures.append(f"Scenario {finding.scenario}: {finding.failure}")
    if failures:
        raise InfeasibleError("\n".join(failures))


def _print_finding(finding: "Finding") -> None:
    headers = {
        "potential_mtpa": "could capture Mt/y",
        "captured_mtpa": "must capture Mt/y" if finding.capture_is_chosen else "captured Mt/y",
        "injectivity_mtpa": "injectivity Mt/y",
        "cumulative_mt": "captured Mt by step's end",
        "capacity_mt": "capacity Mt",
        "short_mtpa": "short Mt/y",
    }
    if not finding.capture_is_chosen:
        del headers["potential_mtpa"]
    rows = [
        [str(year), *(f"{finding.amounts[name][step]:,.2f}" for name in headers)]
        for step, year in enumerate(finding.years)
    ]
    print(harmless(f"{finding.study} / {finding.scenario}: {finding.verdict}"))
    print_table(["year", *headers.values()], rows, right=[True] * (len(headers) + 1))
    print(flush=True)
