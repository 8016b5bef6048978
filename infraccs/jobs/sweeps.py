"""A sweep is a set of scenarios made from one. A point is done when its scenario is not stale, so a sweep resumes."""

import json
import logging
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from psycopg.types.json import Jsonb

from infraccs import pipeline
from infraccs.database.connection import Database
from infraccs.database.outputs import digest
from infraccs.database.statements import statements_beside
from infraccs.errors import InfraCCSError, InputError
from infraccs.messages.arguments import PARAMETERS, Spelling
from infraccs.messages.wording import some_of
from infraccs.results.runs import Run
from infraccs.settings.frames import Frames
from infraccs.settings.items import item_key
from infraccs.settings.study import Source, Study, read_study, scenario_names

from .freshness import Failures, is_stale, note_failure, run_scenario

log = logging.getLogger(__name__)
SQL = statements_beside(__file__)


class Sweep(NamedTuple):
    """`study` has a scenario for each of `points`."""

    study: Study
    around: str
    points: Sequence[dict[str, Any]]


def read_sweep(
    source: Source,
    scenario: str | None,
    overrides: Mapping[str, Any],
    points: Sequence[dict[str, Any]],
    frames: Frames | None = None,
    spelling: Spelling = PARAMETERS,
) -> Sweep:
    """Checks the settings of every point. By default they vary the first scenario. `frames` are those they name."""
    around = scenario or scenario_names(source)[0]
    scenarios = {}
    for point in points:
        try:
            study = read_study(source, [around], {**overrides, **point}, spelling)
        except InputError as error:
            raise _blaming_vary(error, point, spelling) from None
        keys = study.overrides
        label = ", ".join(f"{key}={json.dumps(keys[key], ensure_ascii=False, default=str)}" for key in sorted(keys))
        scenarios[f"{around} ({label})"] = study.scenarios[around]
    rules = {(settings.finance.accounting, settings.prices_more_than_pipes()) for settings in scenarios.values()}
    if rules == {(None, False), (None, True)} and "finance.accounting" not in points[0]:
        log.info("Some points price more than laying pipes, so all are accounted by annuities.")
        return read_sweep(source, scenario, {**overrides, "finance.accounting": "annuity"}, points, frames, spelling)
    frames = study.frames | (frames or {})
    return Sweep(replace(study, scenarios=scenarios, overrides={}, is_sweep=True, frames=frames), around, points)


def _blaming_vary(error: InputError, point: Mapping[str, Any], spelling: Spelling) -> InputError:
    message = str(error)
    origin = f"from {spelling.overrides}"
    for key in point:
        message = message.replace(f"{key} ({origin})", f"{key} (from {spelling.vary})")
        if item_key(key):  # its fault is reported under the list, which both arguments may have changed
            message = message.replace(f"and {origin})", f"and {origin} or {spelling.vary})")
    return InputError(message)


def load_sweep(db: Database, sweep: Sweep) -> int:
    pipeline.load(db, sweep.study)
    name = sweep.study.name
    scenarios = list(sweep.study.scenarios)
    with db.transaction():
        values = {"fingerprint": digest([name, sorted(scenarios)]), "study": name, "scenario": sweep.around}
        db.execute(SQL["add"], values)
        [(sweep_id,)] = db.execute(SQL["find"], values)
        rows = enumerate(zip(scenarios, sweep.points, strict=True), start=1)
        db.cursor().executemany(SQL["add_point"], [(sweep_id, k, scenario, Jsonb(x)) for k, (scenario, x) in rows])
    return sweep_id


def run_sweep(db: Database, sweep: Sweep, sweep_id: int, failures: Failures) -> Iterator[Run]:
    for number, scenario in enumerate(sweep.study.scenarios, start=1):
        log.info("Point %s of %s: %s", number, len(sweep.points), scenario)
        try:
            if run := run_scenario(db, sweep.study.name, scenario, only_if_stale=True):
                yield run
        except InfraCCSError as error:
            failures.append((scenario, error))
    if apart := db.execute(SQL["set_apart"], {"sweep_id": sweep_id}).fetchall():
        failures.append((some_of([row.scenario for row in apart], 3), InputError(apart[0].failure)))


def queue_sweep(db: Database, sweep: Sweep) -> int:
    """The number of jobs added. They wait for any other job."""
    queued = 0
    study = sweep.study.name
    for scenario in sweep.study.scenarios:
        if is_stale(db, study, scenario):
            [(job_id,)] = db.execute(SQL["queue"], {"study": study, "scenario": scenario})
            queued += job_id is not None
        else:
            note_failure(db, study, scenario, None)
    return queued


def summary(db: Database, sweep_id: int) -> tuple[Any, list[Any], Any]:
    """The spread, the effect of each key, and the corridors in all."""
    [spread], effects, [corridors] = (
        db.execute(SQL[part], {"sweep_id": sweep_id}).fetchall() for part in ("spread", "effects", "corridors")
    )
    return spread, effects, corridors
