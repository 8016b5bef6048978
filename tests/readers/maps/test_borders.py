import json

import numpy as np
import pyogrio
import pytest
import shapely
from shapely import Point, Polygon, box

from infraccs.errors import InputError
from infraccs.readers.maps.borders import read_borders
from infraccs.readers.maps.vector import read_shapes


def geojson(folder, *features):
    listed = [
        {"type": "Feature", "properties": fields, "geometry": shape and shape.__geo_interface__}
        for fields, shape in features
    ]
    path = folder / "map.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": listed}))
    return path


def layer(path, shape, crs, **options):
    wkb, codes = np.array([shape.wkb], dtype=object), np.array(["FJI"], dtype=object)
    pyogrio.raw.write(path, wkb, [codes], ["ISO_A3"], crs=crs, geometry_type="Polygon", **options)
    return path


def shapes(path, warn=print):
    found = {border.country: shapely.from_wkb(border.wkb) for border in read_borders(path, warn)}
    assert all(shape.is_valid and shape.geom_type == "MultiPolygon" for shape in found.values())
    return found


def test_one_valid_shape_for_each_code(tmp_path):
    path = geojson(
        tmp_path,
        ({"ISO_A2": "NA", "NAME": "x"}, box(0, 0, 3, 3).difference(box(1, 1, 2, 2))),
        ({"ISO_A2": "FR", "NAME": "x"}, box(4, 0, 5, 1)),
        ({"ISO_A2": "-99", "NAME": "France"}, box(5, 0, 6, 1)),
        ({"ISO_A2": None, "NAME": "Atlantis"}, Polygon([(10, 0), (12, 2), (12, 0), (10, 2)])),
        ({"ISO_A2": "DE", "NAME": "x"}, None),
    )
    assert {code: shape.area for code, shape in shapes(path).items()} == {"FR": 2, "NA": 8, "ZZ": 2}
    assert read_borders(path, (flaws := []).append)[0].name == "France"
    assert "Atlantis" in flaws[-1]


@pytest.mark.parametrize("name", ["map.gpkg", "map.shp"])
def test_other_formats_and_projections(tmp_path, name):
    found = shapes(layer(tmp_path / name, box(0, 0, 111319.49, 111325.14), "EPSG:3857"))
    assert found["FJ"].bounds == pytest.approx((0, 0, 1, 1), abs=1e-6)


@pytest.mark.parametrize(
    ("shape", "crs"), [(box(179, 0, 181, 1), "EPSG:4326"), (box(3228265.23, 0, 3450904.21, 110579.97), "EPSG:3832")]
)
def test_land_is_cut_at_the_180th_meridian(tmp_path, shape, crs):
    land = shapes(layer(tmp_path / "map.gpkg", shape, crs))["FJ"]
    assert (len(land.geoms), land.area) == (2, pytest.approx(2, rel=1e-4))


def test_land_may_surround_a_pole(tmp_path):
    land = shapes(layer(tmp_path / "map.gpkg", box(-1e6, -1e6, 1e6, 1e6), "EPSG:3031"))["FJ"]
    assert all(land.contains(Point(lon, -88)) for lon in (-170, -60, 10, 170))
    assert land.bounds[3] < -70


def test_metres_without_a_coordinate_system_are_refused(tmp_path):
    with pytest.raises(InputError, match="feature 1 lies off the globe"):
        read_borders(geojson(tmp_path, ({"iso_a2": "DE"}, box(4e5, 5e6, 5e5, 6e6))), print)


def test_several_layers_are_not_chosen_among(tmp_path):
    for name in ("old", "new"):
        layer(tmp_path / "map.gpkg", box(0, 0, 1, 1), "EPSG:4326", layer=name)
    with pytest.raises(InputError, match="several layers"):
        read_borders(tmp_path / "map.gpkg", print)


def test_a_file_that_is_no_map_is_explained(tmp_path):
    with pytest.raises(InputError, match="does not exist"):
        read_borders(tmp_path / "map.geojson", print)
    for features in ([], [({"iso_a2": "DE"}, Point(0, 0))]):
        with pytest.raises(InputError, match="no polygons"):
            read_borders(geojson(tmp_path, *features), print)
    (tmp_path / "map.geojson").write_text("{ broken")
    with pytest.raises(InputError, match="cannot be read"):
        read_borders(tmp_path / "map.geojson", print)


@pytest.mark.parametrize(("good", "broken"), [('"Polygon"', '"Polygon "'), ("[[[1.0", "[[[null"), ("[[[1.0", "[[[NaN")])
def test_a_country_whose_geometry_is_broken_is_named(tmp_path, good, broken):
    path = geojson(tmp_path, ({"name": "Belgium"}, box(0, 0, 1, 1)), ({"name": "France"}, box(2, 0, 3, 1)))
    path.write_text(path.read_text().replace(good, broken, 1))
    assert list(shapes(path, (flaws := []).append)) == ["FR"]
    assert "no polygon could be read for feature 1 (Belgium)" in flaws[-1]


@pytest.mark.parametrize("wrong", ['"type": "Featuer", ', '"type": "feature", ', ""])
def test_a_feature_of_a_misspelt_type_is_not_dropped(tmp_path, wrong):
    path = geojson(tmp_path, ({"name": "Belgium"}, box(0, 0, 1, 1)), ({"name": "France"}, box(2, 0, 3, 1)))
    path.write_text(path.read_text().replace('"type": "Feature", ', wrong, 1))
    for read in (lambda: read_borders(path, print), lambda: read_shapes(path, None, print)):
        with pytest.raises(InputError, match='feature 1 lacks "type": "Feature"'):
            read()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_geojson_may_be_saved_by_notepad(tmp_path, encoding):
    path = geojson(tmp_path, ({"name": "NAME"}, box(0, 0, 1, 1)))
    path.write_text(path.read_text().replace("NAME", "Côte d'Ivoire"), encoding=encoding)
    assert list(shapes(path)) == ["CI"]
    assert read_shapes(path, "map", print) == [box(0, 0, 1, 1)]


def test_esri_json_needs_no_feature_types(tmp_path):
    feature = {"attributes": {}, "geometry": {"rings": [[[0, 0], [0, 1], [1, 1], [0, 0]]]}}
    layer = {"geometryType": "esriGeometryPolygon", "spatialReference": {"wkid": 4326}, "features": [feature]}
    (path := tmp_path / "park.json").write_text(json.dumps(layer))
    assert [shape.area for shape in read_shapes(path, None, print)] == [0.5]
