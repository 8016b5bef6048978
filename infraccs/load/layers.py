"""The files of the cost layers, and the user's own factors, as stage outputs."""

import logging
from collections.abc import Mapping
from pathlib import Path

from infraccs.database.bulk import copy_rows
from infraccs.database.outputs import Details, Stages
from infraccs.errors import InputError
from infraccs.geo.bounds import Bounds
from infraccs.readers.formats import address, geojson
from infraccs.readers.formats.frames import InMemory
from infraccs.runtime.progress import NO_NEWS
from infraccs.settings.routing import CostLayer, Terrain

from .folder import Folder
from .maps import map_digests

log = logging.getLogger(__name__)

FACTORS_KEY = "terrain.factors"
RASTER_SUFFIXES = {".tif", ".tiff", ".asc", ".img", ".vrt", ".nc"}


def layer_key(index: int) -> str:
    return f"terrain.layers, number {index + 1}"


def load_layers(stages: Stages, folder: Folder, terrain: Terrain, bounds: Bounds) -> dict[str, int]:
    """The outputs' ids, by study key."""
    maps = {}
    if terrain.factors:
        maps[FACTORS_KEY] = _load_raster(stages, folder / terrain.factors, FACTORS_KEY, None, bounds, terrain.cell_km)
    for index, layer in enumerate(terrain.layers):
        key = layer_key(index)
        if layer.file and layer.classes:
            if isinstance(folder / layer.file, InMemory):
                raise InputError(f"{key}: classes go only with a raster's file. Give a GeoDataFrame factor or barred.")
            if layer.buffer_km or layer.layer:
                raise InputError(f"{key}: a raster takes no buffer_km or layer. Remove them.")
            maps[key] = _load_raster(stages, folder / layer.file, key, layer.classes, bounds, terrain.cell_km)
        elif layer.file:
            maps[key] = _load_shapes(stages, folder / layer.file, key, layer)
    return maps


def _load_raster(
    stages: Stages, path: Path, key: str, classes: Mapping[int, float | str] | None, bounds: Bounds, cell_km: float
) -> int:
    def build(output_id: int) -> Details:
        from infraccs.database.arrays import write_arrays
        from infraccs.geo.grid import Grid
        from infraccs.readers.maps.factors import read_classes, read_factors

        pixels = Grid.covering(bounds, cell_km).pixels
        factor = read_classes(path, pixels, classes) if classes else read_factors(path, pixels)
        write_arrays(stages.db, output_id, factor=factor)
        return {}

    inputs = {"method": 1, "files": map_digests(path, key), "classes": classes, "bounds": bounds, "cell_km": cell_km}
    return stages.reuse_or_build("factors", inputs, build).id


def _load_shapes(stages: Stages, path: Path, key: str, layer: CostLayer) -> int:
    path, part = address.split(path)
    if part and layer.layer not in (None, part):
        raise InputError(f"{key}: file names the layer {part!r}, and layer names {layer.layer!r}. Remove one.")
    name = part or layer.layer

    def build(output_id: int) -> Details:
        import shapely

        from infraccs.readers.maps.vector import read_shapes

        flaws: list[str] = []
        shapes = read_shapes(path, name, flaws.append)
        wkb = shapely.to_wkb(shapely.set_srid(shapes, 4326), hex=True, output_dimension=2, include_srid=True)
        copy_rows(stages.db, "stage.shapes", "part geom", enumerate(wkb), output_id=output_id)
        return {"flaws": flaws, "thin": int((shapely.get_dimensions(shapes) < 2).sum())}

    if path.suffix.lower() in RASTER_SUFFIXES:
        raise InputError(
            f'{key}: {path} is a raster, so say what its values mean, as in classes = {{1 = 3, 2 = "barred"}}, '
            "in place of factor or barred. For a raster of factors, use terrain.factors."
        )
    files = map_digests(path, key)
    method = 3 if geojson.has_inner_layers(path) else 2  # as for the borders
    output = stages.reuse_or_build("shapes", {"method": method, "files": files, "layer": name}, build)
    for flaw in output.details["flaws"]:
        log.warning("%s: %s", path, flaw, extra=NO_NEWS)
    if output.details["thin"] and not (layer.barred or layer.buffer_km):
        raise InputError(f"{key}: {path} holds lines or points, which have no area for a factor. Set buffer_km.")
    return output.id
