"""Loads the files of a study's scenarios. After that, a run needs the database alone."""

from dataclasses import dataclass
from pathlib import Path

from psycopg.types.json import Jsonb

from infraccs import progress
from infraccs.database.outputs import Stages, lock
from infraccs.database.statements import statements_beside
from infraccs.errors import InputError
from infraccs.geo.bounds import KM_PER_DEGREE, Bounds
from infraccs.settings.schema import Settings
from infraccs.settings.study import Study

from .datasets import datasets_of, load_dataset
from .layers import load_layers
from .maps import load_borders, load_elevation

SQL = statements_beside(__file__)

# Room for detours around sites, where the study gives no bounds.
LEAST_MARGIN_KM = 100
MARGIN_SHARE = 0.15


@dataclass(frozen=True)
class Scenario:
    """A row of `input.scenarios`. `datasets` and `maps` hold ids, by the study key that names the file."""

    study: str
    name: str
    settings: Settings
    datasets: dict[str, int]
    maps: dict[str, int]
    bounds: Bounds


def load_study(stages: Stages, study: Study, discard_edits: bool = False) -> list[Scenario]:
    progress.status(f"loading {study.path.name}")
    with stages.db.transaction():
        # One lock for all studies: they share maps, which two loads could otherwise lock in opposite orders.
        lock(stages.db, "load")
        return [
            _load_scenario(stages, study.name, study.folder, name, settings, discard_edits)
            for name, settings in study.scenarios.items()
        ]


def _load_scenario(
    stages: Stages, study: str, folder: Path, name: str, settings: Settings, discard_edits: bool
) -> Scenario:
    db = stages.db
    datasets = {item.role: load_dataset(db, study, folder, item, discard_edits) for item in datasets_of(settings)}
    maps = {"region.borders": load_borders(stages, folder, settings)}
    given = settings.region.bounds
    bounds = Bounds(*given) if given else _fitted_bounds(stages, settings, datasets, maps["region.borders"])
    maps["terrain.elevation"] = load_elevation(stages, folder, settings, bounds)
    maps |= load_layers(stages, folder, settings.terrain, bounds)
    documents = {"settings": settings.model_dump(mode="json"), "datasets": datasets, "maps": maps}
    values = {key: Jsonb(value) for key, value in documents.items()}
    db.execute(SQL["record"], {"study": study, "scenario": name, "bounds": list(bounds), **values})
    return Scenario(study, name, settings, datasets, maps, bounds)


def selection(settings: Settings, datasets: dict[str, int], borders_id: int) -> dict[str, object]:
    """The arguments of the SQL functions that pick a scenario's sites and projects."""
    return {
        "sources": datasets["sources.file"],
        "sinks": datasets["sinks.file"],
        "projects": datasets.get("capture.projects"),
        "borders": borders_id,
        "bounds": list(settings.region.bounds) if settings.region.bounds else None,
        "countries": settings.region.countries,
        "sectors": settings.sources.sectors,
    }


def _fitted_bounds(stages: Stages, settings: Settings, datasets: dict[str, int], borders_id: int) -> Bounds:
    places = stages.db.execute(SQL["places"], selection(settings, datasets, borders_id)).fetchall()
    if not places:
        raise InputError(
            f"No site of {settings.sources.file} or {settings.sinks.file} is left. "
            "Check region.countries and sources.sectors."
        )
    tight = Bounds.around([*places, *settings.candidates.places()])
    extent_km = KM_PER_DEGREE * max(tight.north - tight.south, tight.width / 2)
    # Whole degrees, so that moving or adding a site seldom calls for a new cost surface.
    return tight.widened(max(LEAST_MARGIN_KM, MARGIN_SHARE * extent_km)).in_whole_degrees()
