"""infraccs runs, compare and prune"""

from dataclasses import astuple, fields
from typing import TYPE_CHECKING, Annotated, Any

import typer

from infraccs.messages.gaps import gap_as_share, gap_in_money
from infraccs.messages.wording import counted

from .formats import Format, print_csv, print_json, print_table
from .terminal import harmless, showing_progress

if TYPE_CHECKING:
    from infraccs.results.runs import Run

MAX_ROWS = 20
RUN_HELP = "A run's id, SCENARIO, STUDY/SCENARIO or STUDY/SCENARIO@VERSION."

StudyName = Annotated[str | None, typer.Option(metavar="NAME", help="Only this study.")]
ScenarioName = Annotated[str | None, typer.Option(metavar="NAME", help="Only this scenario.")]


def runs(
    study: StudyName = None,
    scenario: ScenarioName = None,
    format_: Annotated[Format, typer.Option("--format", help="How to print the rows.")] = Format.table,
) -> None:
    """List the stored versions of each scenario."""
    from infraccs.database.connection import connect
    from infraccs.results.choice import runs_of
    from infraccs.results.runs import Run

    with showing_progress(spinner=False), connect() as db:
        found = sorted(runs_of(db, study, scenario), key=lambda run: (run.study, run.scenario))
    if format_ is Format.json:
        print_json([vars(run) for run in found])
    elif format_ is Format.csv:
        print_csv([field.name for field in fields(Run)], [astuple(run) for run in found])
    else:
        _print_runs(found)


def compare(
    old: Annotated[str, typer.Argument(metavar="A", help=RUN_HELP)],
    new: Annotated[str, typer.Argument(metavar="B", help="The run to set beside it.")],
    within_km: Annotated[float, typer.Option(min=0, max=1000, help="How near two routes are to count as one.")] = 20,
    as_json: Annotated[bool, typer.Option("--json", help="Print every difference as JSON.")] = False,
) -> None:
    """Show what changed from one run to another, in settings, inputs and network."""
    from infraccs.database.connection import connect
    from infraccs.results.choice import named_run
    from infraccs.results.history import differences

    with showing_progress(spinner=False), connect() as db:
        a = named_run(db, old)
        b = named_run(db, new)
        parts = differences(db, a, b, within_km)
    if as_json:
        print_json({"old": vars(a), "new": vars(b)} | {key: [r._asdict() for r in rows] for key, rows in parts.items()})
        return
    _print_runs([a, b])
    print(f"\n{harmless(_cost_change(a, b))}")
    routes = parts.pop("routes")
    if a.designed_cost is None and b.designed_cost is None:
        del parts["design"]
    for title, rows in parts.items():
        _print_part(title.capitalize(), rows)
    km: dict[str, list[float]] = {}
    for route in routes:
        km.setdefault(route.change, []).append(route.length_km)
    summary = ", ".join(f"{len(lengths):,} {change} ({sum(lengths):,.0f} km)" for change, lengths in km.items())
    changed = sorted((route for route in routes if route.change != "same"), key=lambda route: -route.length_km)
    _print_part(f"Routes, {summary}" if routes else "Routes", changed, columns=8)


def prune(
    keep: Annotated[int | None, typer.Option(min=1, metavar="N", help="Keep N versions of each scenario.")] = None,
    run_ids: Annotated[list[int] | None, typer.Option("--run", metavar="ID", help="A run; may be repeated.")] = None,
    study: StudyName = None,
    scenario: ScenarioName = None,
    yes: Annotated[bool, typer.Option("--yes", help="Remove them. Without it they are only listed.")] = False,
) -> None:
    """Remove old versions for good. The latest of each scenario always stays."""
    from infraccs.database.connection import connect
    from infraccs.results.history import old_runs, remove

    with showing_progress(spinner=False), connect() as db:
        old = old_runs(db, study, scenario, keep, run_ids or ())
        removed = remove(db, old) if yes else 0
    if old:
        _print_runs(old)
    if yes or not old:
        print(f"Removed {counted(removed, 'run')}.")
    else:
        print(f"Nothing was removed. Add --yes to remove {counted(len(old), 'run')} for good.")


def _print_runs(found: list["Run"]) -> None:
    rows = [
        [
            *(run.run_id, run.study, run.scenario, run.version, "yes" if run.is_current else "", run.status),
            *(f"{run.objective:,.1f} M{run.currency}", _gap(run), f"{run.started_at:%Y-%m-%d %H:%M}"),
        ]
        for run in found
    ]
    columns = ["run", "study", "scenario", "version", "current", "status", "cost", "gap", "started"]
    if any(run.designed_cost is not None for run in found):
        columns.append("as designed")
        for row, run in zip(rows, found, strict=True):
            row.append("" if run.designed_cost is None else f"{run.designed_cost:,.1f} M{run.currency}")
    figures = ("run", "version", "cost", "gap", "as designed")
    print_table(columns, rows, right=[column in figures for column in columns])


def _gap(run: "Run") -> str:
    return gap_as_share(run.objective, run.bound) or f"{gap_in_money(run.objective, run.bound)} M{run.currency}"


def _cost_change(a: "Run", b: "Run") -> str:
    if a.currency != b.currency:
        return f"The costs are in {a.currency} and in {b.currency}, so they are not compared."
    if (a.accounting, a.per_year) != (b.accounting, b.per_year):
        return "The costs differ in finance.accounting or finance.per_year, so they are not compared."
    share = f" ({(b.objective - a.objective) / abs(a.objective):+.1%})" if a.objective else ""
    overlap = a.objective != b.objective and max(a.bound, b.bound) <= min(a.objective, b.objective)
    doubt = " That is within the solver's gap, so it may be no difference." if overlap else ""
    title = "Cost a year" if a.per_year else "Discounted cost"
    designed = ""
    if a.designed_cost is not None and b.designed_cost is not None:
        designed = f" As designed: {b.designed_cost - a.designed_cost:+,.1f} million."
    return f"{title}: {b.objective - a.objective:+,.1f} million {a.currency}{share}.{doubt}{designed}"


def _print_part(title: str, rows: list[Any], columns: int | None = None) -> None:
    print(f"\n{title}:{'' if rows else ' no change'}")
    if rows:
        print_table(rows[0]._fields[:columns], [row[:columns] for row in rows[:MAX_ROWS]])
    if len(rows) > MAX_ROWS:
        print(f"… and {len(rows) - MAX_ROWS:,} more; --json prints all.")
