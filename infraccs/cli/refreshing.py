"""infraccs load, recompute and sweep"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from infraccs.messages.arguments import FLAGS
from infraccs.messages.gaps import gap_in_words
from infraccs.messages.wording import counted

from .formats import print_json, print_table
from .planning import Assignments
from .terminal import harmless, showing_progress

if TYPE_CHECKING:
    from infraccs.database.connection import Database
    from infraccs.results.runs import Run

StudyFile = Annotated[Path, typer.Argument(metavar="STUDY.toml", help="The study file.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print the new rows of report.runs as JSON.")]


def load(
    study: StudyFile,
    scenario: Annotated[list[str] | None, typer.Option(metavar="NAME", help="Only this one. May be repeated.")] = None,
    assignments: Assignments = None,
    discard_edits: Annotated[bool, typer.Option("--discard-edits", help="Drop any edits made in SQL.")] = False,
) -> None:
    """Load a study for the workers and for recompute, without running it."""
    from infraccs import pipeline
    from infraccs.database.connection import connect
    from infraccs.results.queries import ask
    from infraccs.settings.study import parse_assignments, read_study

    with showing_progress():
        settings = read_study(study, scenario or (), parse_assignments(assignments or ()), FLAGS)
        with connect() as db:
            pipeline.load(db, settings, discard_edits)
            query = "select study, scenario, is_stale, reason from report.scenarios where study = %s order by 2"
            answer = ask(db, query, [settings.name])
    print_table(answer.columns, answer.rows)


def recompute(
    study: Annotated[str | None, typer.Option(metavar="NAME", help="Only this study.")] = None,
    verbose: Annotated[bool, typer.Option("--verbose", help="Show progress, and every warning.")] = False,
    as_json: AsJson = False,
) -> None:
    """Read the loaded studies' files again, and run the scenarios that are stale."""
    from infraccs.database.connection import connect
    from infraccs.jobs import freshness

    stored = []
    try:
        with showing_progress(quiet=not verbose), connect() as db:
            for run in freshness.recompute(db, study):
                stored.append(vars(run))
                if not as_json:
                    _print_line(run)
    finally:
        if as_json:
            print_json(stored)


def sweep(
    study: StudyFile,
    vary: Annotated[
        list[str], typer.Option(metavar="KEY=V1,V2,…", help="A key and its values, or KEY=LOW..HIGH. May be repeated.")
    ],
    scenario: Annotated[str | None, typer.Option(metavar="NAME", help="The one to vary; by default the first.")] = None,
    assignments: Assignments = None,
    samples: Annotated[int | None, typer.Option(min=1, metavar="N", help="Draw N points in place of a grid.")] = None,
    seed: Annotated[int, typer.Option(help="Seed of the sample.")] = 0,
    queue: Annotated[bool, typer.Option("--queue", help="Leave the runs to the workers.")] = False,
    as_json: AsJson = False,
) -> None:
    """Run a scenario over a grid or a sample of assumptions. The same command resumes."""
    from infraccs.database.connection import connect
    from infraccs.jobs import sweeps
    from infraccs.jobs.freshness import Failures
    from infraccs.jobs.points import parse_variations, points_of
    from infraccs.settings.study import parse_assignments

    failures = Failures()
    stored = []
    with showing_progress():
        points = points_of(parse_variations(vary, FLAGS), samples, seed, FLAGS)
        planned = sweeps.read_sweep(study, scenario, parse_assignments(assignments or ()), points, spelling=FLAGS)
        with connect() as db:
            sweep_id = sweeps.load_sweep(db, planned)
            if queue:
                jobs = counted(sweeps.queue_sweep(db, planned), "job")
                typer.echo(f"Sweep {sweep_id}: queued {jobs} for `infraccs worker`. See `infraccs jobs`.", err=as_json)
            for run in () if queue else sweeps.run_sweep(db, planned, sweep_id, failures):
                stored.append(vars(run))
                if not as_json:
                    _print_line(run)
            if as_json:
                print_json(stored)
            elif not queue:
                _print_sweep(db, sweep_id)
    failures.raise_if_any()


def _print_line(run: "Run") -> None:
    title = f"{run.study} / {run.scenario}, version {run.version} (run {run.run_id})"
    unit = f"million {run.currency}{' a year' if run.per_year else ''}"
    gap = gap_in_words(run.objective, run.bound, run.transport_cost)
    print(harmless(f"{title}: {run.objective:,.1f} {unit}, {gap}"), flush=True)


def _print_sweep(db: "Database", sweep_id: int) -> None:
    from infraccs.jobs.sweeps import summary

    spread, effects, corridors = summary(db, sweep_id)
    print(f"\nSweep {sweep_id}: {spread.solved:,} of {counted(spread.points, 'point')} solved.")
    if spread.solved:
        doubt = " That spread is within the solver's gap." if spread.within_gap and spread.solved > 1 else ""
        print(f"Cost: {spread.least_cost:,.1f} to {spread.greatest_cost:,.1f} million.{doubt}")
        print(f"Pipe: {spread.least_km:,.0f} to {spread.greatest_km:,.0f} km.")
        built = counted(corridors.built, "corridor")
        print(f"Built in every run: {corridors.always:,} of {built}, {corridors.km:,.0f} km.\n")
        print_table(effects[0]._fields, effects)
        print(f"\n`infraccs report --sweep {sweep_id} --out FILE.html` draws it.")
