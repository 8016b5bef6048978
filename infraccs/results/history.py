"""Compares stored runs, and removes old ones."""

from collections.abc import Sequence
from typing import Any

from psycopg import Cursor

from infraccs.database.connection import Database
from infraccs.database.statements import statements_beside
from infraccs.errors import InputError
from infraccs.model.modes import MODES

from .choice import choose_runs, runs_of
from .runs import Run

SQL = statements_beside(__file__)


def differences(db: Database, old: Run, new: Run, within_km: float) -> dict[str, list[Any]]:
    return {part: cursor.fetchall() for part, cursor in query_differences(db, old, new, within_km).items()}


def query_differences(db: Database, old: Run, new: Run, within_km: float) -> dict[str, Cursor[Any]]:
    """A cursor knows its columns even where nothing differs."""
    values = {
        "old": old.run_id,
        "new": new.run_id,
        "within_km": within_km,
        "loading": [mode.name for mode in MODES.values() if mode.is_loading],
        "unloading": [mode.name for mode in MODES.values() if mode.is_unloading],
    }
    parts = ("settings", "inputs", "costs", "years", "chain", "routes", "design")
    return {part: db.execute(SQL[part], values) for part in parts}


def old_runs(
    db: Database, study: str | None, scenario: str | None, keep: int | None, run_ids: Sequence[int]
) -> list[Run]:
    """The runs named, or all but the latest `keep` of each scenario."""
    if (keep is None) == (not run_ids):
        raise InputError("Say which runs to remove, with either --keep N or --run ID.")
    runs = runs_of(db, study, scenario)
    if keep is not None:
        versions: dict[tuple[str, str], list[Run]] = {}
        for run in runs:
            versions.setdefault((run.study, run.scenario), []).append(run)
        return [run for of_one in versions.values() for run in of_one[:-keep]]
    named = choose_runs(db, study, run_ids)
    for run in named:
        if scenario not in (None, run.scenario):
            raise InputError(f"Run {run.run_id} is of the scenario {run.scenario}. Leave it out, or --scenario.")
        if run.is_current:
            raise InputError(f"Run {run.run_id} is the latest version of {run.scenario}, which stays. Leave it out.")
    return named


def remove(db: Database, runs: Sequence[Run]) -> int:
    return len(db.execute(SQL["prune"], {"run_ids": [run.run_id for run in runs]}).fetchall())
