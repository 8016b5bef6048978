"""Loads the files of a study's scenarios. After that, a run needs the database alone."""

import logging
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from psycopg import sql
from psycopg.types.json import Jsonb
from pydantic_core import to_jsonable_python

from infraccs.database.connection import Database
from infraccs.database.outputs import Stages, lock
from infraccs.database.statements import statements_beside
from infraccs.errors import InputError
from infraccs.geo.bounds import Bounds, RegionTooLargeError
from infraccs.readers.tables.false_countries import warn_of_far_countries
from infraccs.runtime import progress
from infraccs.settings.schema import Settings
from infraccs.settings.study import Study

from .datasets import datasets_of, locate
from .folder import Folder
from .layers import load_layers
from .lines import CANDIDATES_KEY, EXISTING_KEY, load_lines, places_of_lines
from .maps import load_borders, load_elevation
from .passwords import refuse_passwords
from .rows import is_edited, load_dataset

log = logging.getLogger(__name__)
SQL = statements_beside(__file__)

MIN_ROOM_KM = 25  # around a hub, a port or an existing pipeline


@dataclass(frozen=True)
class Scenario:
    """A row of `input.scenarios`. `datasets` and `maps` hold ids, by the study key that names the file."""

    study: str
    name: str
    settings: Settings
    datasets: dict[str, int]
    maps: dict[str, int]
    bounds: Bounds
    in_sweep: bool = False


def load_study(stages: Stages, study: Study, discard_edits: bool = False, trial: bool = False) -> list[Scenario]:
    """A `trial` loads the files but not the scenarios, so it gives `recompute` no new ones and no new settings."""
    progress.status(f"loading {study.path.name if study.path else study.name}")
    db = stages.db
    scenarios = []
    folder = Folder(study.folder, study.frames)
    loaded: dict[str, tuple[dict[str, int], dict[str, int], Bounds]] = {}
    with db.transaction():
        # One lock for all studies: they share maps, which two loads could otherwise lock in opposite orders.
        lock(db, "load")
        for name, settings in study.scenarios.items():
            refuse_passwords(settings)
            if (files := _files_key(settings)) not in loaded:
                loaded[files] = _load_files(stages, study, folder, settings, discard_edits)
            scenarios.append(Scenario(study.name, name, settings, *loaded[files], study.is_sweep))
            if not trial:
                _record(db, study, scenarios[-1])
        if not (trial or study.is_sweep):
            db.execute(SQL["forget_others"], {"study": study.name, "names": study.scenario_names})
    return scenarios


def _files_key(settings: Settings) -> str:
    """Scenarios with the same key load the same rows and maps, as most points of a sweep do."""
    tables = [(item.role, item.file, item.options) for item in datasets_of(settings)]
    transport = settings.own_places(), settings.pipelines.existing
    return repr([tables, settings.region, settings.terrain, settings.candidates, settings.sources.sectors, *transport])


def _load_files(
    stages: Stages, study: Study, folder: Folder, settings: Settings, discard_edits: bool
) -> tuple[dict[str, int], dict[str, int], Bounds]:
    db = stages.db
    datasets = {item.role: load_dataset(db, study.name, folder, item, discard_edits) for item in datasets_of(settings)}
    _check_countries(db, settings, datasets)
    maps = {"region.borders": load_borders(stages, folder, settings)}
    maps |= load_lines(stages, folder, settings)
    given = settings.region.bounds
    bounds = Bounds(*given) if given else _fitted_bounds(stages, settings, datasets, maps)
    with _naming_strays(db, settings, datasets, maps, folder):
        maps["terrain.elevation"] = load_elevation(stages, folder, settings, bounds)
    return datasets, maps | load_layers(stages, folder, settings.terrain, bounds), bounds


def _check_countries(db: Database, settings: Settings, datasets: dict[str, int]) -> None:
    """On every load, since a file is read only once. A study with its own map may give codes its own meaning."""
    if settings.region.borders:
        return
    for item in datasets_of(settings):
        if item.table in ("sources", "sinks", "projects"):
            query = SQL["stated_countries"].format(table=sql.Identifier("input", item.table))
            sites = db.execute(query, {"dataset_id": datasets[item.role]})
            warn_of_far_countries(item.file, sites, item.role.removesuffix(".file"))


def _record(db: Database, study: Study, scenario: Scenario) -> None:
    key = {"study": scenario.study, "scenario": scenario.name}
    if before := db.execute(SQL["read"], key).fetchone():
        for item in datasets_of(scenario.settings):
            old = before.datasets.get(item.role)
            if old not in (None, scenario.datasets[item.role]) and is_edited(db, item.table, old):
                log.warning(
                    "Scenario %s now reads %s in another way, so it no longer uses the edits made with SQL to "
                    "input.%s. They are still there, under dataset_id %s.",
                    *(scenario.name, item.role, item.table, old),
                )
    documents = {"settings": scenario.settings.model_dump(mode="json"), "datasets": scenario.datasets}
    documents |= {"maps": scenario.maps, "overrides": to_jsonable_python(study.overrides, fallback=str)}
    source = {
        "study_file": str(study.file_to_follow or ""),
        "host": socket.gethostname(),
        "in_sweep": scenario.in_sweep,
    }
    values = {name: Jsonb(value) for name, value in documents.items()}
    not_chosen = [name for name in study.scenario_names if name not in study.scenarios]
    db.execute(SQL["record"], key | values | source | {"bounds": list(scenario.bounds), "not_chosen": not_chosen})


def read_scenario(stages: Stages, study: str, name: str) -> Scenario:
    """As it was loaded, but with its bounds fitted again to the sites, which may have been edited since."""
    row = stages.db.execute(SQL["read"], {"study": study, "scenario": name}).fetchone()
    if row is None:
        raise InputError(f"The study {study} no longer has a scenario {name}. Load it with `infraccs load`.")
    settings = Settings.model_validate(row.settings)
    maps = row.maps
    bounds = Bounds(*row.bounds)
    fitted = bounds if settings.region.bounds else _fitted_bounds(stages, settings, row.datasets, maps)
    terrain = settings.terrain
    if not (terrain.elevation or terrain.factors or any(layer.classes for layer in terrain.layers)):
        if fitted != bounds:
            with _naming_strays(stages.db, settings, row.datasets, maps):
                maps = maps | {"terrain.elevation": load_elevation(stages, Folder(Path(), {}), settings, fitted)}
            bounds = fitted
            stages.db.execute(
                SQL["refit"], {"study": study, "scenario": name, "maps": Jsonb(maps), "bounds": list(bounds)}
            )
    elif fitted != bounds and _reach_beyond(stages, settings, row.datasets, maps["region.borders"], bounds):
        raise InputError(
            f"A site of {study} now lies beyond the rasters as they were loaded. Load the study again where its "
            "files are, with `infraccs load`, or set region.bounds."
        )
    return Scenario(study, name, settings, row.datasets, maps, bounds, row.in_sweep)


def _reach_beyond(stages: Stages, settings: Settings, datasets: dict[str, int], borders_id: int, old: Bounds) -> bool:
    places = stages.db.execute(SQL["places"], selection(settings, datasets, borders_id))
    return not all(old.holds(place.longitude, place.latitude) for place in places)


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


def _fitted_bounds(stages: Stages, settings: Settings, datasets: dict[str, int], maps: dict[str, int]) -> Bounds:
    places = stages.db.execute(SQL["places"], selection(settings, datasets, maps["region.borders"])).fetchall()
    if not places:
        raise InputError(
            f"No site of {settings.sources.file} or {settings.sinks.file} is left. "
            "Check region.countries and sources.sectors."
        )
    passed = [point for route in settings.candidates.routes for point in route.via]
    sites = [(place.longitude, place.latitude) for place in places]
    needed = [*sites, *passed, *places_of_lines(stages.db, maps, CANDIDATES_KEY)]
    options = [*settings.own_places(), *places_of_lines(stages.db, maps, EXISTING_KEY)]
    # Other bounds give another grid, and so slightly other costs. An option that fits in therefore moves none.
    bounds = Bounds.around(needed).with_room()
    if all(_has_room(bounds, place) for place in options):
        return bounds
    return Bounds.around([*needed, *options]).with_room()


def _has_room(bounds: Bounds, place: tuple[float, float]) -> bool:
    room = Bounds.around([place]).widened(MIN_ROOM_KM)
    fits_across = bounds.width == 360 or (room.west - bounds.west) % 360 + room.width <= bounds.width
    return fits_across and bounds.south <= room.south and room.north <= bounds.north


@contextmanager
def _naming_strays(
    db: Database, settings: Settings, datasets: dict[str, int], maps: dict[str, int], folder: Folder | None = None
) -> Iterator[None]:
    """The database keeps no row numbers, so the files are read again for them, if their `folder` is at hand."""
    try:
        yield
    except RegionTooLargeError:
        from infraccs.readers.tables.positions import rows_by_place

        from .outliers import Spot, describe, find_strays

        spots = [Spot(*row) for row in db.execute(SQL["places"], selection(settings, datasets, maps["region.borders"]))]
        spots += [Spot(x, y, "the study file", "a hub, landfall, route or port") for x, y in settings.own_places()]
        for key in (EXISTING_KEY, CANDIDATES_KEY):
            spots += [Spot(x, y, key, "a line") for x, y in places_of_lines(db, maps, key)]
        if settings.region.bounds or not (strays := find_strays(spots, settings.terrain.cell_km)):
            raise
        items = {item.role: item for item in datasets_of(settings)}
        rows = {}
        for role in items.keys() & {spot.role for spot in strays.far}:
            if folder:
                rows[role] = rows_by_place(items[role].read, locate(db, folder, items[role].file, role)[0])
        raise InputError(describe(strays, {role: item.file for role, item in items.items()}, rows)) from None
