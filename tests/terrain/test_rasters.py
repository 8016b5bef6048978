import numpy as np
import pytest
import rasterio
from pyproj import Transformer

from infraccs.errors import InputError
from infraccs.geo.bounds import Bounds
from infraccs.geo.grid import Grid
from infraccs.readers.maps.rasters import read_onto_grid
from tests.candidates.studies import write_raster


def hills(longitude, latitude):
    return 1000 * np.sin(np.radians(180 * longitude)) + 10 * latitude


@pytest.mark.parametrize("west", [-180, 0])
@pytest.mark.parametrize("bounds", [(5, 45, 9, 48), (-11, 34, 35, 72), (170, -45, -175, -35), (-100, 25, -90, 32)])
def test_heights_keep_their_relief_whatever_the_region(tmp_path, bounds, west):
    step = 0.125
    lon, lat = np.meshgrid(np.arange(west + step / 2, west + 360, step), np.arange(80 - step / 2, -50, -step))
    path = write_raster(tmp_path / "world.tif", hills(lon, lat).astype("i2"), west, 80, step)
    grid = Grid.covering(Bounds(*bounds), 10)
    expected = hills(*np.moveaxis(grid.to_degrees(grid.centres()), -1, 0))
    # Within half a pixel of the raster's seam there is nothing to interpolate with.
    off_m = np.abs(read_onto_grid(path, grid) - expected)
    assert np.quantile(off_m, 0.97) < 30
    assert off_m.max() < 220


def test_a_projected_raster_with_a_scale_and_gaps(tmp_path):
    x, y = np.meshgrid(np.arange(400_500, 600_000, 1000), np.arange(5_099_500, 4_900_000, -1000))
    stored = np.where(y > 5_050_000, -1, (x - 400_000) / 100).astype("i2")
    path = write_raster(tmp_path / "utm.tif", stored, 400_000, 5_100_000, 1000, "EPSG:32632", nodata=-1)
    with rasterio.open(path, "r+") as raster:
        raster.scales, raster.offsets = [0.5], [100]
    grid = Grid.covering(Bounds(7, 44, 11, 47), 10)
    heights = read_onto_grid(path, grid)
    x, y = Transformer.from_crs(4326, 32632, always_xy=True).transform(*grid.to_degrees(grid.centres()).T)
    x, y = x.T, y.T
    inside = (abs(x - 500_000) < 99_000) & (y > 4_901_000) & (y < 5_049_000)
    assert heights[inside] == pytest.approx(100 + (x[inside] - 400_000) / 200, abs=1)
    assert np.isnan(heights[(y > 5_051_000) | (x < 399_000)]).all()


def test_unusable_files_are_input_errors(tmp_path):
    grid = Grid.covering(Bounds(0, 0, 1, 1), 10)
    (tmp_path / "text.tif").write_text("no raster")
    with pytest.raises(InputError, match=r"text\.tif cannot be read as a raster"):
        read_onto_grid(tmp_path / "text.tif", grid)
    with pytest.raises(InputError, match="states no coordinate system"):
        read_onto_grid(write_raster(tmp_path / "bare.tif", np.ones((4, 4), "i2"), 0, 2, 0.5, crs=None), grid)


def test_heights_in_feet_become_metres(tmp_path):
    path = write_raster(tmp_path / "feet.tif", np.full((8, 8), 5000, "i2"), -1, 3, 0.5)
    with rasterio.open(path, "r+") as raster:
        raster.units = ["ft"]
    assert read_onto_grid(path, Grid.covering(Bounds(0, 0, 1, 1), 10)) == pytest.approx(1524)


@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
def test_a_raster_with_a_coordinate_system_but_no_place_is_refused(tmp_path):
    with rasterio.open(tmp_path / "scan.tif", "w", "GTiff", 4, 4, 1, dtype="int16", crs="EPSG:4326") as raster:
        raster.write(np.ones((1, 4, 4), "i2"))
    with pytest.raises(InputError, match="does not say where its pixels lie"):
        read_onto_grid(tmp_path / "scan.tif", Grid.covering(Bounds(0, 0, 1, 1), 10))
