"""Which runs a command means."""

import re
from collections.abc import Sequence

from infraccs.database.connection import Database
from infraccs.database.statements import statements_beside
from infraccs.errors import InputError
from infraccs.messages.faults import nearest, shown

from .runs import Run, read_runs

SQL = statements_beside(__file__)

SEE_RUNS = "`infraccs runs` lists them."


def runs_of(db: Database, study: str | None = None, scenario: str | None = None) -> list[Run]:
    """Every version, oldest first. A name that no run has is refused."""
    runs = read_runs(db)
    for key, name in (("study", study), ("scenario", scenario)):
        names = sorted({getattr(run, key) for run in runs})
        if name is not None and name not in names:
            hint = f"Did you mean {meant}? " if (meant := nearest(name, names)) else ""
            raise InputError(f"There is no run of a {key} {shown(name)}. {hint}{SEE_RUNS}")
        runs = [run for run in runs if name in (None, getattr(run, key))]
    return runs


def choose_runs(db: Database, study: str | None = None, run_ids: Sequence[int] = ()) -> list[Run]:
    """These runs; or else the current run of each scenario of the study, by default the one run last.

    The points of sweeps are left out, but for one where the study has nothing else.
    """
    runs = runs_of(db, study)
    if not runs:
        raise InputError("No run is stored yet. Make one with `infraccs run STUDY.toml` or `infraccs demo`.")
    if not run_ids:
        # In the order of their first versions, so that a scenario keeps its place and colour when it is run again.
        of_study = [run for run in runs if run.study == runs[-1].study]
        scenarios = [run.scenario for run in of_study]
        current = sorted((run for run in of_study if run.is_current), key=lambda run: scenarios.index(run.scenario))
        return [run for run in current if not run.in_sweep] or current[:1]
    by_id = {run.run_id: run for run in runs}
    for run_id in run_ids:
        if run_id not in by_id:
            raise InputError(f"There is no run {run_id}{f' of the study {shown(study)}' if study else ''}. {SEE_RUNS}")
    return [by_id[run_id] for run_id in dict.fromkeys(run_ids)]


def choose_for_page(
    db: Database, study: str | None, run_ids: Sequence[int], sweep_id: int | None
) -> tuple[list[Run], int | None]:
    """The runs and the sweep. By default it is the study's sweep that ran last; with runs named, none."""
    if sweep_id is None:
        runs = choose_runs(db, study, run_ids)
        last = None if run_ids else db.execute(SQL["last_sweep"], {"study": runs[0].study}).fetchone()
        return runs, last.sweep_id if last else None
    sweep = db.execute(SQL["sweep"], {"sweep_id": sweep_id}).fetchone()
    if sweep is None or study not in (None, sweep.study):
        of_study = f" of the study {shown(study)}" if study else ""
        raise InputError(f"There is no sweep {sweep_id}{of_study}. The view report.sweeps lists them.")
    if not sweep.solved:
        raise InputError(f"Sweep {sweep_id} has no run yet. Wait for its workers, or run `infraccs sweep` again.")
    return choose_runs(db, sweep.study, run_ids), sweep_id


def named_run(db: Database, name: str) -> Run:
    """By its id, or as SCENARIO or STUDY/SCENARIO, with @VERSION for any but the latest."""
    if re.fullmatch(r"[0-9]+", name):
        return choose_runs(db, run_ids=[int(name)])[0]
    found = [
        run
        for run in read_runs(db)
        for label in (run.scenario, f"{run.study}/{run.scenario}")
        if name == f"{label}@{run.version}" or (name == label and run.is_current)
    ]
    if len(found) != 1:
        trouble = "Several studies have a run" if found else "There is no run"
        raise InputError(f"{trouble} {shown(name)}. Give its id, STUDY/SCENARIO or STUDY/SCENARIO@VERSION. {SEE_RUNS}")
    return found[0]
