"""The packaged base map is small, well formed and has things where they are on Earth."""

from pathlib import Path

import numpy as np
import pycountry
import pyogrio.raw
import pytest
import rasterio
import shapely

from infraccs.geo.basemap import packaged_countries

BASEMAP = Path(__file__).parents[2] / "infraccs" / "data" / "basemap"


@pytest.fixture(scope="module")
def countries() -> dict[str, shapely.MultiPolygon]:
    _, _, shapes, (codes, _) = pyogrio.raw.read(BASEMAP / "countries.zip")
    return dict(zip(codes, shapely.from_wkb(shapes), strict=True))


def countries_at(countries, longitude, latitude):
    return [code for code, shape in countries.items() if shapely.contains_xy(shape, longitude, latitude)]


def elevation_m(longitude, latitude):
    with rasterio.open(BASEMAP / "elevation.tif") as raster:
        return next(raster.sample([(longitude, latitude)]))[0]


def test_fits_in_eight_megabytes():
    assert sum(path.stat().st_size for path in BASEMAP.iterdir()) < 8_000_000


def test_our_reader_finds_what_gdal_finds(countries):
    codes, shapes = packaged_countries()
    assert list(codes) == list(countries)
    assert [shape.wkb for shape in shapes] == [shape.wkb for shape in countries.values()]


def test_each_country_appears_once_with_a_code_and_a_name():
    meta, _, _, (codes, names) = pyogrio.raw.read(BASEMAP / "countries.zip", read_geometry=False)
    assert meta["crs"] == "EPSG:4326"
    assert list(meta["fields"]) == ["iso_a2", "name"]
    assert len(codes) == len(set(codes)) == len(set(names)) == 238
    assert set(codes) - {country.alpha_2 for country in pycountry.countries} == {"XK"}
    assert names[codes == "CI"].item() == "Côte d'Ivoire"


def test_countries_are_valid_multipolygons_on_the_globe(countries):
    world = shapely.box(-180, -90, 180, 90)
    for code, shape in countries.items():
        assert shape.geom_type == "MultiPolygon", code
        assert shape.is_valid, code
        assert world.covers(shape.envelope), code


@pytest.mark.parametrize(
    ("longitude", "latitude", "code"),
    [
        pytest.param(6.76, 51.43, "DE", id="Duisburg"),
        pytest.param(7.45, 46.95, "CH", id="Bern"),
        pytest.param(21.17, 42.66, "XK", id="Pristina"),
        pytest.param(-95.37, 29.76, "US", id="Houston"),
        pytest.param(-46.63, -23.55, "BR", id="Sao Paulo"),
        pytest.param(29.17, -26.52, "ZA", id="Secunda"),
        pytest.param(28.25, -29.55, "LS", id="Lesotho, a hole in South Africa"),
        pytest.param(44.06, 9.56, "SO", id="Hargeisa"),
        pytest.param(116.40, 39.90, "CN", id="Beijing"),
        pytest.param(146.40, -38.23, "AU", id="Latrobe Valley"),
        pytest.param(179.99, 67.0, "RU", id="Chukotka, west of the 180th meridian"),
        pytest.param(-179.99, 67.0, "RU", id="Chukotka, east of the 180th meridian"),
        pytest.param(179.3, -16.6, "FJ", id="Vanua Levu"),
        pytest.param(-179.95, -16.85, "FJ", id="Taveuni"),
        pytest.param(0, -89.9, "AQ", id="South Pole"),
        pytest.param(179.99, -88, "AQ", id="Antarctica, west of the 180th meridian"),
        pytest.param(-179.99, -88, "AQ", id="Antarctica, east of the 180th meridian"),
    ],
)
def test_places_lie_in_their_country_alone(countries, longitude, latitude, code):
    assert countries_at(countries, longitude, latitude) == [code]


@pytest.mark.parametrize(
    ("longitude", "latitude", "lowest_m", "highest_m"),
    [
        pytest.param(1.9, 58.4, -150, -50, id="North Sea"),
        pytest.param(-91, 25, -4000, -3000, id="Gulf of Mexico"),
        pytest.param(142.5, 11.33, -11000, -8000, id="Mariana Trench"),
        # A ring wrongly closed across the 180th meridian would draw a band of land through these.
        pytest.param(0, 67, -4000, -2000, id="Atlantic at Chukotka's latitude"),
        pytest.param(0, -16.5, -6000, -4000, id="Atlantic at Fiji's latitude"),
    ],
)
def test_seas_have_a_depth_and_no_country(countries, longitude, latitude, lowest_m, highest_m):
    assert countries_at(countries, longitude, latitude) == []
    assert lowest_m < elevation_m(longitude, latitude) < highest_m


@pytest.mark.parametrize(
    ("longitude", "latitude", "lowest_m", "highest_m"),
    [
        pytest.param(7.75, 46.0, 2000, 4500, id="Alps"),
        pytest.param(88, 33, 4500, 6000, id="Tibet"),
        pytest.param(-67.5, -19, 3500, 4500, id="Altiplano"),
        pytest.param(-106.3, 39.2, 2500, 4400, id="Rockies"),
        pytest.param(5.1, 52.1, -10, 50, id="Utrecht"),
    ],
)
def test_land_has_its_height(longitude, latitude, lowest_m, highest_m):
    assert lowest_m < elevation_m(longitude, latitude) < highest_m


def test_elevation_is_plain_metres_centred_on_the_grid_lines_of_the_whole_globe():
    with rasterio.open(BASEMAP / "elevation.tif") as raster:
        assert raster.crs.to_epsg() == 4326
        assert (raster.dtypes, raster.scales, raster.offsets) == (("int16",), (1,), (0,))
        assert raster.bounds == pytest.approx((-180 - 1 / 24, -90 - 1 / 24, 180 + 1 / 24, 90 + 1 / 24))
        heights_m = raster.read(1)
    assert np.array_equal(heights_m[:, 0], heights_m[:, -1])
    assert (heights_m.min(), heights_m.max()) == (-10400, 7833)
