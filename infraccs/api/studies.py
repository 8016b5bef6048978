"""Runs studies."""

from collections.abc import Mapping, Sequence
from typing import Any

from infraccs import pipeline
from infraccs.api.arguments import as_names
from infraccs.api.runs import Run, public_run
from infraccs.database.connection import connect
from infraccs.runtime import resources
from infraccs.settings.study import Source, read_study


def run(
    study: Source,
    *,
    scenarios: str | Sequence[str] = (),
    overrides: Mapping[str, Any] | None = None,
    discard_edits: bool = False,
) -> list[Run]:
    """Loads, builds, solves and stores the named scenarios of a study, or all of them.

    `study` is a file, or a dict of the same shape in which DataFrames may stand for files.
    `overrides` maps dotted study keys to values. `discard_edits` reloads the files over edits made in SQL.
    """
    settings = read_study(study, as_names(scenarios), overrides)
    pipeline.get_solvers_ready(settings.scenarios.values())
    with connect() as db:
        return [public_run(stored) for stored in pipeline.run_study(db, settings, discard_edits)]


def demo() -> list[Run]:
    """Runs the packaged North Sea study."""
    return run(resources.DEMO_STUDY)
