"""Rasters of cost factors or of classes, read a window at a time onto a grid."""

from collections.abc import Callable, Iterator, Mapping
from pathlib import Path

import numpy as np
import rasterio
from affine import Affine
from pyproj import Transformer
from rasterio.enums import Resampling
from rasterio.warp import reproject
from rasterio.windows import Window

from infraccs.errors import InputError
from infraccs.geo.grid import Grid

from .rasters import opened

BARRED = np.float32(-1)
MAX_AT_ONCE = 4_000_000  # pixels, of the raster and of the grid

# From a window's values to factors, or BARRED.
Meaning = Callable[[np.ma.MaskedArray], np.ndarray]


def read_factors(path: Path, grid: Grid) -> np.ndarray:
    """BARRED wherever any part of a cell has no data, and outside the raster."""

    def meaning(values: np.ma.MaskedArray) -> np.ndarray:
        factors = np.ma.filled(values.astype(np.float32), np.nan)
        if (factors <= 0).any():
            raise InputError(
                f"{path} holds the cost factor {np.nanmin(factors):g}. Factors must be above 0; "
                "to bar ground, declare its value as the raster's no-data value."
            )
        return np.where(np.isfinite(factors), factors, BARRED)

    return _read(path, grid, meaning, BARRED)


def read_classes(path: Path, grid: Grid, classes: Mapping[int, float | str]) -> np.ndarray:
    """Classes that are not listed, and ground without data, have a factor of 1."""

    def meaning(values: np.ma.MaskedArray) -> np.ndarray:
        factors = np.ones(values.shape, dtype=np.float32)
        for code, factor in classes.items():
            factors[(values == code).filled(False)] = BARRED if factor == "barred" else factor
        return factors

    return _read(path, grid, meaning, np.float32(1))


def _read(path: Path, grid: Grid, meaning: Meaning, outside: np.float32) -> np.ndarray:
    result = np.full(grid.shape, outside, dtype=np.float32)
    overlaps = False
    with opened(path) as raster:
        for rows, columns, window in _tiles(raster, grid):
            values = raster.read(1, window=window, masked=True)
            overlaps = True
            if (raster.scales[0], raster.offsets[0]) != (1, 0):
                values = values * raster.scales[0] + raster.offsets[0]
            source = meaning(values)
            tile = grid.window(rows, columns)
            mean, barred = (
                _warped(band.astype(np.float32), raster, window, tile, how)
                for band, how in (
                    (np.where(source > 0, source, np.nan), Resampling.average),
                    (source < 0, Resampling.max),
                )
            )
            result[rows, columns] = np.where(barred > 0, BARRED, np.where(np.isnan(mean), outside, mean))
    if not overlaps:
        raise InputError(f"{path} lies wholly outside the region. Check its coordinate system, and region.bounds.")
    return result


def _warped(
    band: np.ndarray, raster: rasterio.DatasetReader, window: Window, tile: Grid, how: Resampling
) -> np.ndarray:
    warped = np.full(tile.shape, np.nan, dtype=np.float32)
    a, b, c, d, e, f = raster.transform[:6]
    left = window.col_off
    top = window.row_off
    source = {
        "src_transform": Affine(a, b, c + a * left + b * top, d, e, f + d * left + e * top),
        "src_crs": raster.crs,
        "src_nodata": np.nan,
    }
    target = {"dst_transform": tile.transform, "dst_crs": tile.projection.definition, "dst_nodata": np.nan}
    reproject(band, warped, resampling=how, **source, **target)
    return warped


def _tiles(raster: rasterio.DatasetReader, grid: Grid) -> Iterator[tuple[slice, slice, Window]]:
    """Parts of the grid, each with the window of the raster under it. Parts are halved until both are small."""
    to_raster = Transformer.from_crs("EPSG:4326", raster.crs.to_wkt(), always_xy=True)
    waiting = [(slice(0, grid.rows), slice(0, grid.columns))]
    while waiting:
        rows, columns = waiting.pop()
        tile = grid.window(rows, columns)
        if (window := _window_under(tile, raster, to_raster)) is None:
            continue
        if max(window.width * window.height, tile.rows * tile.columns) <= MAX_AT_ONCE or max(tile.shape) == 1:
            yield rows, columns, window
        elif tile.rows > tile.columns:
            waiting += [(half, columns) for half in _halves(rows)]
        else:
            waiting += [(rows, half) for half in _halves(columns)]


def _halves(span: slice) -> tuple[slice, slice]:
    middle = (span.start + span.stop) // 2
    return slice(span.start, middle), slice(middle, span.stop)


def _window_under(tile: Grid, raster: rasterio.DatasetReader, to_raster: Transformer) -> Window | None:
    steps = np.linspace(-0.02, 1.02, 33)
    places = np.stack(np.meshgrid(steps * tile.columns, steps * tile.rows), axis=-1).reshape(-1, 2)
    x, y = to_raster.transform(*tile.to_degrees(places).T)
    if not (known := np.isfinite(x) & np.isfinite(y)).any():
        return None
    x = x[known]
    y = y[known]
    if raster.crs.is_geographic:
        middle = (raster.bounds.left + raster.bounds.right) / 2
        x -= 360 * np.round((x - middle) / 360)
        if np.ptp(x) > 180:  # the tile is on the seam, or on a pole
            x = np.r_[x, middle - 180, middle + 180]
            y = np.r_[y, y.min() - 1, y.max() + 1]
    inverse = ~raster.transform
    column = inverse.a * x + inverse.b * y + inverse.c
    row = inverse.d * x + inverse.e * y + inverse.f
    left = max(int(column.min()) - 2, 0)
    top = max(int(row.min()) - 2, 0)
    right = min(int(column.max()) + 3, raster.width)
    bottom = min(int(row.max()) + 3, raster.height)
    return Window(left, top, right - left, bottom - top) if left < right and top < bottom else None
