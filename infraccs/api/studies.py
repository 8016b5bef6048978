"""Runs studies."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from infraccs import pipeline, resources
from infraccs.api.arguments import File
from infraccs.database.connection import connect
from infraccs.results.runs import Run
from infraccs.settings.study import read_study


def run(
    study: File,
    *,
    scenarios: str | Sequence[str] = (),
    overrides: Mapping[str, Any] | None = None,
    discard_edits: bool = False,
) -> list[Run]:
    """Loads, builds, solves and stores the named scenarios of a study file, or all of them.

    `overrides` maps dotted study keys to values. `discard_edits` reloads the files over edits made in SQL.
    """
    settings = read_study(Path(study), [scenarios] if isinstance(scenarios, str) else scenarios, overrides)
    pipeline.get_solver_ready(next(iter(settings.scenarios.values())).solver)
    with connect() as db:
        return list(pipeline.run_study(db, settings, discard_edits))


def demo() -> list[Run]:
    """Runs the packaged North Sea study."""
    return run(resources.DEMO_STUDY)
