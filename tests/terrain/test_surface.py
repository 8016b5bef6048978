import numpy as np
import pytest
from shapely import box

from infraccs.errors import InputError
from infraccs.geo.bounds import Bounds
from infraccs.geo.grid import Grid
from infraccs.settings.routing import Terrain
from infraccs.terrain.relief import mountains
from tests.candidates.studies import prepare

SITES = {"a": (0.2, 0.2, "FR")}, {"b": (0.8, 0.2, "FR")}
CELL = "select factor, barred from stage.cost_surface where ST_Intersects(geom, ST_Point(%s, %s, 4326))"


def cell_at(db, longitude, latitude):
    return db.execute(CELL, [longitude, latitude]).fetchone()


def test_each_kind_of_ground_has_its_factor(db, tmp_path):
    land = {"FR": box(0, 0, 3, 2), "CH": box(0, 2, 1, 3), "LI": box(0.5, 1.01, 0.505, 1.015)}
    region = {"bounds": [-1, -1, 4, 4], "countries": ["FR"]}
    terrain = {"mountain_factor": 3, "offshore_factor": 7}
    prepare(db, tmp_path, *SITES, land, lambda lon, _: 2000 * (lon > 2), region=region, terrain=terrain)
    assert cell_at(db, 1.2, 1.2) == (1, False)
    assert cell_at(db, 2.6, 1.2) == (3, False)
    assert cell_at(db, 3.6, 1.2) == (7, False)
    assert cell_at(db, 0.5, 2.5).barred
    assert cell_at(db, 0.502, 1.012).barred  # a speck far smaller than the cell
    assert cell_at(db, 4.5, 1.2) is None


def test_the_packaged_map_knows_the_alps_the_po_valley_and_the_sea(db, tmp_path):
    region = {"bounds": [6, 43, 12, 48], "countries": ["IT", "FR"]}
    prepare(db, tmp_path, {"a": (9.2, 45.4, "IT")}, {"b": (11, 45, "IT")}, region=region)
    assert cell_at(db, 7.27, 45.52) == (1.5, False)  # Gran Paradiso
    assert cell_at(db, 10.8, 45.15) == (1, False)  # Mantua
    assert cell_at(db, 8.8, 43.7) == (2, False)  # Ligurian Sea
    assert cell_at(db, 7.45, 46.95).barred  # Bern


def test_land_without_heights_is_flat_and_warned_of(db, tmp_path, caplog):
    sites = {"a": (9.2, 0.2, "FR")}, {"b": (10.8, 0.2, "FR")}
    prepare(db, tmp_path, *sites, {"FR": box(9, 0, 11, 1)}, lambda lon, _: 0 * lon + 2000)
    assert (cell_at(db, 9.5, 0.5).factor, cell_at(db, 10.5, 0.5).factor) == (1.5, 1)
    assert "no height for 50% of the land" in caplog.text


@pytest.mark.parametrize(
    ("heights", "expected"),
    [
        ([1200, 1200, 1201, 1201], [0, 0, 1, 1]),
        ([0, 0, 0, 500, 500, 500], [0, 0, 1, 1, 0, 0]),
        ([0, 0, 499, 499], [0, 0, 0, 0]),
        ([-3000, -3000, 10, 10], [0, 0, 0, 0]),
        ([900, np.nan, 0, 0], [0, 0, 0, 0]),
    ],
)
def test_mountains_are_high_or_rough(heights, expected):
    assert mountains(np.array([heights], dtype=float), 10, Terrain())[0].tolist() == expected


@pytest.mark.parametrize("seed", range(10))
def test_a_grid_holds_all_of_its_bounds_anywhere(seed):
    random = np.random.default_rng(seed)
    west, south, width, height = random.uniform([-180, -90, 1, 1], [180, 60, 100, 30])
    grid = Grid.covering(Bounds(west, south, (west + width + 180) % 360 - 180, south + height), 25)
    degrees = np.add([west, south], random.choice([0, 1, *random.random(9)], (200, 2)) * [width, height])
    places = grid.from_degrees(degrees)
    assert ((places > 1) & (places < [grid.columns - 1, grid.rows - 1])).all()
    assert (grid.to_degrees(places) - degrees + 180) % 360 - 180 == pytest.approx(0 * degrees, abs=1e-7)


def test_too_large_a_grid_is_refused_with_advice_that_works():
    bounds = Bounds(-10, 35, 30, 70)
    with pytest.raises(InputError, match=r"terrain\.cell_km to 0\.58 or more"):
        Grid.covering(bounds, 0.1)
    assert Grid.covering(bounds, 0.58).rows > 1000
    with pytest.raises(InputError, match="more than a continent"):
        Grid.covering(Bounds(-170, -60, 170, 70), 100)
