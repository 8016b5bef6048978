"""The tables that a study names, and how each is read."""

import hashlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from infraccs.database.bulk import point
from infraccs.database.connection import Database
from infraccs.errors import InputError
from infraccs.readers.formats.address import files_of
from infraccs.readers.formats.frames import InMemory
from infraccs.readers.subjects import projects, sites, yearly
from infraccs.readers.tables.selection import LeftOut
from infraccs.settings.schema import Settings, Sinks, Sources
from infraccs.settings.tables import TABLE_KEYS, ProjectFile, TableFile

from . import queries
from .folder import Folder

Reader = Callable[[Path], Sequence[Sequence[Any]]]
_PLACE = ("longitude", "latitude")


@dataclass(frozen=True)
class Dataset:
    """`role` is the study key that names the file. `read` gives rows under `columns`."""

    role: str
    file: str
    table: str
    columns: str
    read: Reader
    options: dict[str, Any] = field(default_factory=dict)
    left_out: list[LeftOut] = field(default_factory=list)
    """Filled by `read`."""


def datasets_of(settings: Settings) -> Iterator[Dataset]:
    sources = settings.sources
    sinks = settings.sinks
    capture = settings.capture
    no_sources: list[LeftOut] = []
    no_sinks: list[LeftOut] = []
    # Odd places are left to the checks that see them on every run, and after edits in SQL.
    yield Dataset(
        "sources.file",
        sources.file,
        "sources",
        _columns(sites.Source),
        lambda path: _with_points(sites.read_sources(path, sources.columns, sources, no_sources, tell_zeros=False)),
        _options(sources),
        no_sources,
    )
    yield Dataset(
        "sinks.file",
        sinks.file,
        "sinks",
        _columns(sites.Sink),
        lambda path: _with_points(sites.read_sinks(path, sinks.columns, sinks, no_sinks, tell_zeros=False)),
        _options(sinks),
        no_sinks,
    )
    targets = capture.target_mtpa if isinstance(capture.target_mtpa, str | TableFile) else None
    for role, given, table, columns, read in (
        ("capture.by_country", capture.by_country, "country_capture", "country", yearly.read_by_country),
        ("capture.baseline", capture.baseline, "country_capture", "country", yearly.read_by_country),
        ("capture.target_mtpa", targets, "country_capture", "country", yearly.read_by_country),
        ("capture.by_site", capture.by_site, "site_capture", "site_id", yearly.read_by_site),
    ):
        if given:
            yield _with_keys(role, given, table, f"{columns} year capture_mtpa", read)
    if capture.projects:
        yield _with_keys(
            "capture.projects", capture.projects, "projects", "name country year capture_mtpa geom", _read_projects
        )
    if given := settings.storage.injectivity:
        yield _with_keys(
            "storage.injectivity", given, "site_injectivity", "site_id year injectivity_mtpa", yearly.read_by_site
        )


def _with_keys(
    role: str,
    given: str | TableFile,
    table: str,
    columns: str,
    read: Callable[[Path, Any, str], Sequence[Sequence[Any]]],
) -> Dataset:
    """A table that the study gives by its name alone, or with keys."""
    keys = TABLE_KEYS[role](file=given) if isinstance(given, str) else given

    def read_with_keys(path: Path) -> Sequence[Sequence[Any]]:
        try:
            return read(path, keys, role)
        except InputError as error:
            if isinstance(given, str) and f"{role}." in str(error):
                form = (
                    '{"file": FRAME, KEY: VALUE}'
                    if isinstance(path, InMemory)
                    else f'{{file = "{given}", KEY = VALUE}}'
                )
                raise InputError(f"{error}\nTo set such a key, write {role} = {form}.") from None
            raise

    return Dataset(
        role, keys.file, table, columns, read_with_keys, keys.model_dump(exclude={"file"}, exclude_defaults=True)
    )


def _options(section: Sources | Sinks) -> dict[str, Any]:
    """The keys that change what is read from the file."""
    reading = section.model_dump(exclude={"file", "sectors", "columns"}, exclude_defaults=True)
    return section.columns.model_dump(exclude_none=True) | reading


def _read_projects(path: Path, keys: ProjectFile, role: str) -> Sequence[Sequence[Any]]:
    return _with_points(projects.read_projects(path, keys, role))


def _columns(row: Any) -> str:
    return " ".join([*(name for name in row._fields if name not in _PLACE), "geom"])


def _with_points(rows: Sequence[Any]) -> list[tuple[Any, ...]]:
    return [
        (*(value for name, value in row._asdict().items() if name not in _PLACE), point(row.longitude, row.latitude))
        for row in rows
    ]


def file_sha256(path: Path, key: str) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(
            f"{key}: cannot read {path}: {error.strerror}. Paths are relative to the study file's folder, or for a "
            "dict to the working folder."
        ) from None


def locate(db: Database, folder: Folder, file: str, key: str) -> tuple[Path, str]:
    """What to give the reader, and a digest that changes whenever the table may have."""
    if file.startswith(queries.PREFIX):
        return queries.fetch(db, file, key)
    path = folder / file
    if isinstance(path, InMemory):
        return path, path.digest
    digests = [file_sha256(each, key) for each in files_of(path)]
    return path, digests[0] if len(digests) == 1 else hashlib.sha256("".join(digests).encode()).hexdigest()
