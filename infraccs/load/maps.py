"""Borders and elevation. They are not edited in SQL, so they are stored as stage outputs, shared by all studies."""

import glob
import logging
from pathlib import Path

from infraccs.database.bulk import copy_rows
from infraccs.database.outputs import Details, Stages
from infraccs.geo.bounds import Bounds
from infraccs.readers.formats import address, geojson
from infraccs.readers.formats.frames import InMemory
from infraccs.runtime import resources
from infraccs.runtime.progress import NO_NEWS
from infraccs.settings.schema import Settings

from .datasets import file_sha256
from .folder import Folder

log = logging.getLogger(__name__)

SIDECARS = {".dbf", ".prj", ".cpg", ".tfw", ".wld", ".hdr", ".msk", ".xml", ".map", ".dat", ".mid", ".gpkg-wal"}


def map_digests(path: Path, key: str) -> list[str]:
    """A map can be a folder, or keep parts of itself in other files than the one that is named."""
    if isinstance(path, InMemory):
        return [path.digest]
    if path.is_dir():
        return [file_sha256(file, key) for file in sorted(path.iterdir()) if file.is_file()]
    files = [
        path,
        *(f for f in sorted(path.parent.glob(f"{glob.escape(path.stem)}.*")) if f.suffix.lower() in SIDECARS),
    ]
    if path.suffix.lower() == ".vrt" and path.is_file():
        from infraccs.readers.maps.rasters import opened

        with opened(path) as raster:
            files += [Path(name) for name in raster.files if Path(name).is_file()]
    return [file_sha256(file, key) for file in files]


def load_borders(stages: Stages, folder: Folder, settings: Settings) -> int:
    path = folder / settings.region.borders if settings.region.borders else resources.BASE_MAP_BORDERS

    def build(output_id: int) -> Details:
        import shapely

        from infraccs.readers.maps.borders import read_borders

        flaws: list[str] = []
        borders = read_borders(path, flaws.append)
        parts = [
            (
                border.country,
                shapely.to_wkb(shapely.set_srid(polygon, 4326), hex=True, output_dimension=2, include_srid=True),
            )
            for border in borders
            for polygon in shapely.get_parts(shapely.from_wkb(border.wkb))
        ]
        rows = ((index, *part) for index, part in enumerate(parts))
        copy_rows(stages.db, "stage.borders", "part country geom", rows, output_id=output_id)
        return {"countries": sorted(border.country for border in borders), "flaws": flaws}

    file, layer = address.split(path)
    files = map_digests(file, "region.borders") + ([layer] if layer else [])
    # A new method makes every run on the map stale, so it is only for the files that the old one misread.
    method = 4 if geojson.has_inner_layers(file) else 3
    output = stages.reuse_or_build("borders", {"method": method, "files": files}, build)
    # Not among the output's own warnings, since another study may have the same map under another name.
    for flaw in output.details["flaws"]:
        log.warning("%s: %s", path, flaw, extra=NO_NEWS)
    return output.id


def load_elevation(stages: Stages, folder: Folder, settings: Settings, bounds: Bounds) -> int:
    """The elevation is resampled onto the study's grid, so the database holds no more of a large raster than that."""
    terrain = settings.terrain
    path = folder / terrain.elevation if terrain.elevation else resources.BASE_MAP_ELEVATION

    def build(output_id: int) -> Details:
        from infraccs.database.arrays import write_arrays
        from infraccs.geo.grid import Grid
        from infraccs.readers.maps.rasters import read_onto_grid

        grid = Grid.covering(bounds, terrain.cell_km)
        write_arrays(stages.db, output_id, elevation_m=read_onto_grid(path, grid).round())
        return {}

    inputs = {"method": 3, "file": map_digests(path, "terrain.elevation"), "bounds": bounds, "cell_km": terrain.cell_km}
    return stages.reuse_or_build("elevation", inputs, build).id
