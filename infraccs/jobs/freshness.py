"""Finds the stale scenarios, and runs them."""

import logging
from collections.abc import Iterator

from infraccs import pipeline
from infraccs.database.connection import Database
from infraccs.database.outputs import holding
from infraccs.database.statements import statements_beside
from infraccs.errors import InfeasibleError, InfraCCSError, InputError
from infraccs.messages.faults import nearest, shown
from infraccs.results.runs import Run

from .reloading import reload_study

log = logging.getLogger(__name__)
SQL = statements_beside(__file__)


class Failures(list[tuple[str, InfraCCSError]]):
    """What went wrong where, kept until the rest of the work is done."""

    def raise_if_any(self) -> None:
        if self:
            codes = {error.exit_code for _, error in self}
            kind = next(kind for kind in (InfraCCSError, InputError, InfeasibleError) if kind.exit_code in codes)
            raise kind("\n".join(f"{place}: {error}" for place, error in self))


def loaded_studies(db: Database, study: str | None = None) -> list[str]:
    """All, or the one named."""
    names = [name for (name,) in db.execute(SQL["studies"])]
    if study is not None and study not in names:
        hint = f"Did you mean {meant}? " if (meant := nearest(study, names)) else ""
        raise InputError(f"No study {shown(study)} is loaded. {hint}Load one with `infraccs load STUDY.toml`.")
    if not names:
        log.warning("No study is loaded in this database. Load one with `infraccs load STUDY.toml`.")
    return names if study is None else [study]


def recompute(db: Database, study: str | None = None) -> Iterator[Run]:
    """Each new run as it is stored. Bad input, no plan or a failed solver is raised after all else has run."""
    failures = Failures()
    if study is not None and db.execute(SQL["has_only_sweeps"], {"study": study}).fetchone():
        log.warning("Only sweeps of %s are loaded, and `infraccs sweep` renews those. See `infraccs load`.", study)
    for name, scenario, reason in stale_scenarios(db, study, failures):
        log.info("%s / %s: %s", name, scenario, reason)
        try:
            if run := run_scenario(db, name, scenario, only_if_stale=True):
                yield run
        except InfraCCSError as error:
            failures.append((f"{name} / {scenario}", error))
    failures.raise_if_any()


def stale_scenarios(
    db: Database, study: str | None, failures: Failures, same_host: bool = False
) -> Iterator[tuple[str, str, str]]:
    """Study, scenario and reason, after reading each study's files again."""
    for name in loaded_studies(db, study):
        try:
            reload_study(db, name, same_host)
        except InputError as error:
            failures.append((f"Study {name}", error))
        else:
            yield from db.execute(SQL["stale"], {"study": name}).fetchall()


def is_stale(db: Database, study: str, scenario: str) -> bool:
    return db.execute(SQL["why"], {"study": study, "scenario": scenario}).fetchall()[0].reason is not None


def run_scenario(db: Database, study: str, scenario: str, only_if_stale: bool, job_id: int | None = None) -> Run | None:
    """None if there was nothing to do, as when another command has just done it."""
    with holding(db, "scenario", study, scenario):
        # A job may have stored its run, and lost its worker before it could say so.
        is_done = db.execute(SQL["run_of_job"], {"job_id": job_id}).fetchone() is not None
        is_due = not is_done and (not only_if_stale or is_stale(db, study, scenario))
        try:
            run = pipeline.run_loaded(db, study, scenario, job_id) if is_due else None
        except InfraCCSError as error:
            note_failure(db, study, scenario, str(error))
            raise
        note_failure(db, study, scenario, None)
        return run


def note_failure(db: Database, study: str, scenario: str, failure: str | None) -> None:
    """While a point of a sweep has a failure, no earlier run of it counts."""
    db.execute(SQL["note_failure"], {"study": study, "scenario": scenario, "failure": failure})
