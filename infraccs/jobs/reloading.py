"""Loads a study again, from the file that it was last loaded from and as it was loaded then."""

import json
import logging
import socket
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import Any

from infraccs import pipeline
from infraccs.database.connection import Database
from infraccs.database.outputs import holding
from infraccs.database.statements import statements_beside
from infraccs.settings.study import read_study, scenario_names

log = logging.getLogger(__name__)
SQL = statements_beside(__file__)


def reload_study(db: Database, study: str, same_host: bool) -> None:
    """With `same_host`, a file at the same path on another machine is not taken for the study's."""
    with holding(db, "study", study):  # else the file and keys of a load made meanwhile would be undone
        _reload(db, study, same_host)


def _reload(db: Database, study: str, same_host: bool) -> None:
    rows = db.execute(SQL["scenarios"], {"study": study}).fetchall()
    loaded = [row for row in rows if row.study_file]
    from_python = [row.scenario for row in rows if not row.study_file]
    if from_python:
        log.info("%s / %s came from Python, and is taken as it was last loaded.", study, ", ".join(from_python))
    if not loaded:
        return
    path = Path(loaded[0].study_file)
    is_our_host = loaded[0].host == socket.gethostname()
    if not is_our_host and (same_host or not path.is_file()):
        log.info("%s is not on this machine, so %s is taken as it was last loaded.", path, study)
        return
    if not path.is_file():
        log.warning(
            "%s is gone, so %s is taken as it was last loaded. If it has moved, `infraccs load` it.", path, study
        )
        return
    names = scenario_names(path)
    choices = _choose(loaded, [name for name in names if name not in from_python])
    kept = [*names, *from_python]
    parts = [
        replace(read_study(path, chosen, json.loads(overrides)), scenario_names=kept)
        for overrides, chosen in choices.items()
    ]
    if renamed := next((part.name for part in parts if part.name != study), None):
        # Once the new name is loaded, the file is followed under that.
        is_followed = db.execute(SQL["scenarios"], {"study": renamed}).fetchone() is not None
        message = "%s is now the study %s, so %s is taken as it was last loaded. `infraccs load` takes up a new name."
        log.log(logging.INFO if is_followed else logging.WARNING, message, path, renamed, study)
        return
    for part in parts:
        pipeline.load(db, part)
    if gone := [row.scenario for row in loaded if row.scenario not in names]:
        log.warning("%s no longer has the scenario %s. Its runs are kept.", path, ", ".join(gone))
        db.execute(SQL["forget_gone"], {"study": study, "names": kept})


def _choose(loaded: list[Any], names: list[str]) -> dict[str, list[str]]:
    """The scenarios to load, by the JSON of their overrides. A new one gets those that all the others have."""
    overrides = {row.scenario: row.overrides for row in loaded}
    usual = loaded[0].overrides if len(set(overrides.values())) == 1 else "{}"
    chosen = defaultdict(list)
    for name in names:
        if name in overrides or not all(name in row.passed_over for row in loaded):
            chosen[overrides.get(name, usual)].append(name)
    return chosen
