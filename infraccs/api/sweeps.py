"""Runs a scenario over a grid or a sample of assumptions."""

import logging
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from infraccs.database.connection import connect
from infraccs.errors import InputError
from infraccs.jobs import sweeps
from infraccs.jobs.freshness import Failures
from infraccs.jobs.points import Choices, parse_variations, points_of
from infraccs.settings.frames import Frames, as_toml
from infraccs.settings.study import Source

if TYPE_CHECKING:
    from pandas import DataFrame

log = logging.getLogger(__name__)


@dataclass(frozen=True, kw_only=True)
class Sweep:
    """A sweep around `scenario`. Its methods read the database in use, so they show how far workers have come."""

    sweep_id: int
    study: str
    scenario: str

    def points(self) -> "DataFrame":
        """The rows of `report.sweep_runs`, with a column for each key that is varied."""
        points = self.table("sweep_runs")
        for key, rows in self.table("sweep_values").groupby("key"):
            values = rows.set_index("point")["number" if rows["number"].notna().all() else "value"]
            points.insert(points.columns.get_loc("run_id"), key, values.loc[points["point"]].array)
        return points

    def table(self, view: str) -> "DataFrame":
        """This sweep's rows of a `report` view; of a view of runs, the rows of all its runs."""
        from infraccs.publish.frames import view_of_sweep

        with connect() as db:
            return view_of_sweep(db, view, self.sweep_id, self.study)


def sweep(
    study: Source,
    vary: Mapping[str, Iterable[Any]],
    *,
    scenario: str | None = None,
    overrides: Mapping[str, Any] | None = None,
    samples: int | None = None,
    seed: int = 0,
    queue: bool = False,
) -> Sweep:
    """Runs a scenario, by default the first, at each point that is not solved yet. `queue` leaves that to the workers.

    `vary` maps dotted keys to their values, or to a range such as "0.5..1.5", of which `samples` points are drawn.
    A point that fails is logged, and has a `failure` among the sweep's points.
    """
    if samples is not None and samples < 1:
        raise InputError(f"samples must be at least 1; it is {samples}. Leave it out for a grid.")
    frames: Frames = {}
    variations = {key: _choices(key, values, frames) for key, values in vary.items()}
    planned = sweeps.read_sweep(study, scenario, overrides or {}, points_of(variations, samples, seed), frames)
    failures = Failures()
    with connect() as db:
        sweep_id = sweeps.load_sweep(db, planned)
        if queue:
            sweeps.queue_sweep(db, planned)
        else:
            list(sweeps.run_sweep(db, planned, sweep_id, failures))
    for place, error in failures:
        log.warning("%s: %s", place, error)
    return Sweep(sweep_id=sweep_id, study=planned.study.name, scenario=planned.around)


def _choices(key: str, values: Iterable[Any], frames: Frames) -> Choices:
    if isinstance(values, str):
        return parse_variations([f"{key}={values}"])[key]
    if isinstance(values, Mapping) or not isinstance(values, Iterable) or hasattr(values, "columns"):
        raise InputError(f'vary: give {key} a list of values, or a range such as "0.5..1.5".')
    return as_toml(list(values), frames, "vary", key)
