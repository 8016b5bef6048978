"""Rasters in any CRS, resampled onto a grid. Only the part that the grid covers is read."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import rasterio
from rasterio.enums import Resampling
from rasterio.errors import NotGeoreferencedWarning, RasterioError
from rasterio.warp import reproject

from infraccs.errors import InputError
from infraccs.geo.grid import Grid

_FEET = {"ft", "foot", "feet", "us survey foot", "us-ft", "ftus"}
METRES_PER_FOOT = 0.3048


def _is_news(record: logging.LogRecord) -> bool:
    """GDAL tries the whole raster's corners in the grid's projection, and complains of those on the far side."""
    return "stere: Invalid latitude" not in record.getMessage()


@contextmanager
def opened(path: Path) -> Iterator[rasterio.DatasetReader]:
    logging.getLogger("rasterio._err").addFilter(_is_news)
    try:
        with warnings.catch_warnings(action="ignore", category=NotGeoreferencedWarning), rasterio.open(path) as raster:
            if raster.crs is None:
                raise InputError(f"{path} states no coordinate system. Save it as a GeoTIFF with one.")
            if raster.transform.is_identity:
                raise InputError(
                    f"{path} does not say where its pixels lie. Georeference it, and save it as a GeoTIFF."
                )
            yield raster
    except RasterioError as error:
        raise InputError(f"{path} cannot be read as a raster ({error}). Save it as a GeoTIFF.") from None


def read_onto_grid(path: Path, grid: Grid) -> np.ndarray:
    """The first band's height in metres at each cell's centre, by row and column; NaN where the raster has no data."""
    values = np.full(grid.shape, np.nan, dtype=np.float32)
    with opened(path) as raster:
        reproject(
            rasterio.band(raster, 1),
            values,
            dst_transform=grid.transform,
            dst_crs=grid.projection.definition,
            dst_nodata=np.nan,
            resampling=Resampling.bilinear,
            # GDAL would widen its kernel by the share of the raster that it reads, and so flatten the
            # mountains of a large region, or of one across the raster's seam.
            XSCALE=1,
            YSCALE=1,
        )
        unit = np.float32(METRES_PER_FOOT if (raster.units[0] or "").lower() in _FEET else 1)
        return unit * (values * np.float32(raster.scales[0]) + np.float32(raster.offsets[0]))
