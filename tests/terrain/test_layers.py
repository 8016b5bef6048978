"""Cost layers and the user's own factors, on flat land at the equator. The route runs from 0° to 4°E."""

import numpy as np
import pyogrio
import pytest
import shapely
from pyproj import Transformer
from shapely import LineString, Point, box

from infraccs.errors import InputError
from infraccs.readers.maps import factors
from tests.candidates.studies import km_by, line_of, prepare, write_raster, write_shapes

DEGREE = 111.3195
PIXEL = 1.25


@pytest.fixture
def routes(db, tmp_path):
    def find(*layers, heights=None, land=None, **terrain):
        sites = {"a": (0, 0, "FR")}, {"b": (4, 0, "FR")}
        settings = {"region": {"bounds": [-0.5, -1.5, 4.5, 1.5]}, "terrain": {"layers": list(layers), **terrain}}
        return prepare(db, tmp_path, *sites, {"FR": land or box(-5, -5, 9, 5)}, heights, **settings).pipes

    return find


def band(west, east):
    return box(west, -3, east, 3)


def test_overlapping_layers_multiply_and_a_layers_own_overlaps_count_once(db, routes, tmp_path):
    one = {"file": write_shapes(tmp_path / "one.json", band(1, 2), band(1.5, 2.5)), "factor": 2}
    other = {"file": write_shapes(tmp_path / "other.json", band(2, 3)), "factor": 1.5, "name": "towns"}
    [pipe] = routes(one, other)
    assert pipe.effective_km == pytest.approx(DEGREE * (1 + 1 * 2 + 0.5 * 3 + 0.5 * 1.5 + 1), abs=2 * PIXEL)
    assert km_by(db, pipe, "layer") == pytest.approx({"one.json": 1.5 * DEGREE, "towns": DEGREE}, abs=PIXEL)


def test_a_cheap_corridor_is_followed(routes, tmp_path):
    bent = LineString([(0, 0), (2, 1), (4, 0)])
    [pipe] = routes({"file": write_shapes(tmp_path / "gas.json", bent), "factor": 0.5, "buffer_km": 5})
    assert line_of(pipe).within(bent.buffer(6.5 / DEGREE))
    assert pipe.effective_km == pytest.approx(0.5 * 2 * np.hypot(2 * DEGREE, 110.57 - 5.6), rel=0.005)


def test_a_barrier_of_no_width_bars_and_wins_over_a_corridor(routes, tmp_path):
    wall = LineString([(2.01, -3), (2.03, 1)])
    corridor = {"file": write_shapes(tmp_path / "all.json", band(-1, 5)), "factor": 0.5}
    [pipe] = routes({"file": write_shapes(tmp_path / "wall.json", wall), "barred": True}, corridor)
    assert not line_of(pipe).intersects(wall)
    assert pipe.effective_km == pytest.approx(np.hypot(2 * DEGREE, 110.57), rel=0.005)


@pytest.mark.parametrize(("driver", "name"), [("GPKG", "p.gpkg"), ("ESRI Shapefile", "p.shp"), ("FlatGeobuf", "p.fgb")])
def test_a_buffered_point_in_another_crs_is_passed_at_its_radius(routes, tmp_path, driver, name):
    point = Point(Transformer.from_crs(4326, 32631, always_xy=True).transform(2, 0))
    options = {"driver": driver, "crs": "EPSG:32631", "geometry_type": "Point"}
    pyogrio.raw.write(tmp_path / name, shapely.to_wkb([point]), [], [], **options)
    [pipe] = routes({"file": name, "barred": True, "buffer_km": 60})
    half = 2 * DEGREE
    assert pipe.effective_km == pytest.approx(2 * np.sqrt(half**2 - 60**2) + 120 * np.arcsin(60 / half), rel=0.003)


def test_a_raster_of_classes_has_factors_and_bars(routes, tmp_path):
    classes = np.full((600, 1000), 7, dtype="u1")  # pixels of 0.005°, from 0.5°W and 1.5°N
    classes[:, 300:400] = 1
    classes[100:, 500] = 2  # 560 m wide, open north of 1°N
    write_raster(tmp_path / "cover.tif", classes, -0.5, 1.5, 0.005)
    [pipe] = routes({"file": "cover.tif", "classes": {"1": 3}})
    assert pipe.effective_km == pytest.approx(5 * DEGREE, rel=1e-3)
    [pipe] = routes({"file": "cover.tif", "classes": {"2": "barred"}})
    assert line_of(pipe).bounds[3] > 1


def test_slope_and_depth_come_from_the_elevation(routes):
    def heights(lon, _):  # a ramp of 1 in 111 from 0.5° to 1.5°E, and a trench from 3° to 3.5°E
        return np.where(lon < 2.5, 1000 * np.clip(lon - 0.5, 0, 1), np.where(abs(lon - 3.25) < 0.25, -900, -50))

    layers = {"steeper_than_deg": 0.3, "factor": 3}, {"deeper_than_m": 475, "factor": 2}
    settings = {"heights": heights, "land": box(-5, -5, 2.2, 5), "cell_km": 4, "mountain_factor": 1}
    [plain], [pipe] = routes(**settings), routes(*layers, **settings)
    assert pipe.effective_km - plain.effective_km == pytest.approx(DEGREE * (1 * 2 + 0.5 * 2), abs=16)


@pytest.mark.parametrize("at_once", [factors.MAX_AT_ONCE, 5000])
def test_own_factors_replace_the_rules_and_no_data_is_barred(routes, tmp_path, monkeypatch, at_once):
    monkeypatch.setattr(factors, "MAX_AT_ONCE", at_once * 10)
    tau = np.full((400, 600), 1.25, dtype="f4")  # pixels of 1 km in Web Mercator, from 60 km west
    tau[:, 160:260] = 4
    write_raster(tmp_path / "tau.tif", tau, -60_000, 200_000, 1000, "EPSG:3857", nodata=-9)
    [pipe] = routes(factors="tau.tif", land=box(-5, -5, 1, 5))
    assert pipe.effective_km == pytest.approx(1.25 * (4 * DEGREE - 100) + 400, rel=1e-3)
    tau[150:, 300] = -9
    write_raster(tmp_path / "tau.tif", tau, -60_000, 200_000, 1000, "EPSG:3857", nodata=-9)
    [pipe] = routes(factors="tau.tif")
    assert line_of(pipe).bounds[3] > 50 / DEGREE


def test_layers_work_across_the_180th_meridian(db, tmp_path):
    write_raster(tmp_path / "tau.tif", np.full((180, 360), 3, dtype="f4"), -180, 90, 1)
    wall = {"file": write_shapes(tmp_path / "wall.json", LineString([(179, 0), (-179, 0)])), "barred": True}
    sites = {"a": (179.8, 1, "FJ")}, {"b": (179.8, -1, "FJ")}
    settings = {"region": {"bounds": [177, -2, -177, 2]}, "terrain": {"factors": "tau.tif", "layers": [wall]}}
    [pipe] = prepare(db, tmp_path, *sites, **settings).pipes
    assert pipe.effective_km == pytest.approx(3 * 2 * np.hypot(0.8 * DEGREE, 110.57), abs=3 * 3 * PIXEL)


def test_a_node_inside_a_barred_area_is_named_and_leaves_by_the_shortest_way(routes, tmp_path, caplog):
    town = box(-0.2, -0.1, 0.4, 0.3)
    [pipe] = routes({"file": write_shapes(tmp_path / "t.json", town), "barred": True, "name": "Old town"})
    assert "Inside the barred layer Old town: n2 (a, FR)" in caplog.text
    assert line_of(pipe).intersection(town).length == pytest.approx(0.1, rel=0.05)


def test_a_node_just_beside_a_barrier_is_not_inside_it_and_does_not_cross_it(routes, tmp_path, caplog):
    wall = LineString([(0.0005, -0.5), (0.0005, 0.5)])
    [pipe] = routes({"file": write_shapes(tmp_path / "wall.json", wall), "barred": True})
    assert "Inside" not in caplog.text
    assert not line_of(pipe).intersects(wall)


@pytest.mark.parametrize("radius", [0.4, 0.02])
def test_a_node_that_is_walled_in_is_named_with_the_layer(routes, tmp_path, caplog, radius):
    other = {"file": write_shapes(tmp_path / "far.json", Point(3, 1)), "barred": True}
    ring = {"file": write_shapes(tmp_path / "moat.json", Point(0, 0).buffer(radius).boundary), "barred": True}
    assert routes(other, ring) == []
    assert "No route joins n2 (a, FR) to the other nodes. In the way: the barred layer moat.json." in caplog.text


@pytest.mark.parametrize(
    ("layer", "message"),
    [
        ({"file": "line.json", "factor": 2}, "number 1: .*line.json holds lines or points.*buffer_km"),
        ({"file": "line.json"}, "terrain.layers, number 1 .*give one of factor"),
        ({"file": "line.json", "barred": True, "bufer_km": 1}, "bufer_km.*Did you mean buffer_km"),
        ({"file": "line.json", "factor": -1}, "number 1, factor .*more than 0"),
        ({"file": "line.json", "barred": True, "layer": "x"}, "has the layers line"),
        ({"file": "heights.tif", "factor": 2}, "is a raster.*classes"),
        ({"file": "gone.json", "factor": 2}, "number 1: cannot read .*gone.json"),
    ],
)
def test_a_wrong_layer_is_explained(routes, tmp_path, layer, message):
    write_shapes(tmp_path / "line.json", LineString([(1, 1), (2, 2)]))
    with pytest.raises(InputError, match=message):
        routes(layer)


def test_a_factor_of_zero_and_a_raster_elsewhere_are_refused(routes, tmp_path):
    with pytest.raises(InputError, match=r"heights\.tif holds the cost factor 0"):
        routes(factors="heights.tif")
    write_raster(tmp_path / "far.tif", np.ones((5, 5), dtype="f4"), 100, 50, 1)
    with pytest.raises(InputError, match="wholly outside the region"):
        routes(factors="far.tif")


def test_only_the_latest_graphs_are_kept(db, routes):
    first = routes(cell_km=40)
    for cell_km in (41, 42, 43, 44):
        routes(cell_km=cell_km)
    for table in ("outputs where stage = 'graph'", "graph", "cost_surface"):
        assert db.execute(f"select count(distinct output_id) from stage.{table}").fetchone() == (3,)
    assert routes(cell_km=40) == first
    assert len(routes(cell_km=40, straighten=False)) == 1


def test_nodes_at_one_place_in_a_barred_area_need_no_way_out(db, tmp_path):
    layer = {"file": write_shapes(tmp_path / "t.json", box(-0.3, -0.3, 0.3, 0.3)), "barred": True}
    sites = {"a": (0, 0, "FR")}, {"b": (0, 0, "FR")}
    [pipe] = prepare(db, tmp_path, *sites, {"FR": box(-5, -5, 5, 5)}, terrain={"layers": [layer]}).pipes
    assert pipe.effective_km == 0


def test_a_field_of_small_barriers_is_threaded(routes, tmp_path):
    specks = shapely.buffer(shapely.points(np.random.default_rng(0).uniform((1.5, -2), (2.5, 2), (900, 2))), 0.004)
    [pipe] = routes({"file": write_shapes(tmp_path / "specks.json", *specks), "barred": True})
    assert not shapely.intersects(specks, line_of(pipe)).any()
    assert pipe.effective_km < 1.05 * 4 * DEGREE
