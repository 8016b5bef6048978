"""Loads the study's own lines into `stage.lines`: existing pipelines, and candidate routes."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from infraccs.database.bulk import copy_rows, line
from infraccs.database.connection import Database
from infraccs.database.outputs import Details, Stages, digest, read_output
from infraccs.geo.bounds import Bounds
from infraccs.readers.formats import address
from infraccs.settings.existing import ExistingPipelines
from infraccs.settings.schema import Settings

from .folder import Folder
from .maps import map_digests

if TYPE_CHECKING:
    from infraccs.readers.subjects.lines import Line

EXISTING_KEY = "pipelines.existing"
CANDIDATES_KEY = "candidates.file"


def load_lines(stages: Stages, folder: Folder, settings: Settings) -> dict[str, int]:
    """The outputs' ids, by study key."""
    maps = {}
    if settings.pipelines.existing:
        maps[EXISTING_KEY] = _load_existing(stages, folder, settings.pipelines.existing)
    if settings.candidates.file:
        maps[CANDIDATES_KEY] = _load_candidates(stages, folder / settings.candidates.file)
    return maps


def places_of_lines(db: Database, maps: dict[str, int], key: str) -> list[tuple[float, float]]:
    """Places that a region must hold in order to hold the lines of this study key."""
    return [(x, y) for x, y in read_output(db, maps[key]).details["outline"]] if key in maps else []


def _load_existing(stages: Stages, folder: Folder, entries: Sequence[ExistingPipelines]) -> int:
    def build(output_id: int) -> Details:
        from infraccs.readers.subjects.existing import inline_pipeline, read_pipelines

        lines = []
        for number, keys in enumerate(entries, start=1):
            lines += read_pipelines(folder / keys.file, keys) if keys.file else inline_pipeline(keys, number)
        return _write(stages.db, output_id, lines) | {
            "has_tariffs": any(item.tariff_per_t for item in lines),
            # All that the candidates depend on, so that new terms call for no new routes.
            "courses_digest": digest([(item.degrees.tolist(), item.name, item.tie_in_km) for item in lines]),
        }

    files = [_digests(folder / keys.file, f"{EXISTING_KEY}.file") for keys in entries if keys.file]
    inputs = {"method": 3, "existing": [keys.model_dump(mode="json") for keys in entries], "files": files}
    return stages.reuse_or_build("lines", inputs, build).id


def _load_candidates(stages: Stages, path: Path) -> int:
    def build(output_id: int) -> Details:
        from infraccs.readers.subjects.lines import read_candidates

        return _write(stages.db, output_id, read_candidates(path))

    return stages.reuse_or_build("lines", {"method": 3, "candidates": _digests(path, CANDIDATES_KEY)}, build).id


def _digests(path: Path, key: str) -> list[str | None]:
    file, part = address.split(path)
    return [*map_digests(file, key), path.name, part]  # a line with no name is called after its file


def _write(db: Database, output_id: int, lines: "Sequence[Line]") -> Details:
    rows = ((str(k), line(item.degrees), *item[1:]) for k, item in enumerate(lines, start=1))
    copy_rows(db, "stage.lines", " ".join(["line_id", "geom", *lines[0]._fields[1:]]), rows, output_id=output_id)
    box = Bounds.around(((x + 180) % 360 - 180, y) for item in lines for x, y in item.degrees.tolist())
    middle = (box.west + box.width / 2 + 180) % 360 - 180
    return {"outline": [(box.west, box.south), (middle, box.south), (box.east, box.north)]}
