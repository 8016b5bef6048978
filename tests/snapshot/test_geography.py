import json

import shapely

from tests.studies import load, write_study


def test_the_nearest_country_is_the_nearest_on_the_globe(db, tmp_path):
    # From 3°E 60°N, nine islets lie 1° north, or 111 km, and another country 1.5° east, or 83 km.
    land = [("AT", shapely.box(2.9 + k / 50, 61, 2.91 + k / 50, 61.01)) for k in range(9)]
    land += [("BE", shapely.box(4.5, 59, 6, 61)), ("AT", shapely.box(177, -1, 178, 1))]
    land += [("CZ", shapely.box(-179.5, -1, -178, 1)), ("AT", shapely.box(0, -1, 4, 1))]
    features = [
        {"type": "Feature", "properties": {"iso_a2": code}, "geometry": box.__geo_interface__} for code, box in land
    ]
    study = write_study(tmp_path)
    (tmp_path / "borders.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    borders_id = load(db, study).maps["region.borders"]

    def nearest(longitude, latitude, countries=None):
        query = "select stage.nearest_country(%s, ST_Point(%s, %s, 4326), %s)"
        return db.execute(query, [borders_id, longitude, latitude, countries]).fetchone()[0]

    assert [nearest(3, 60), nearest(3, 60, ["AT"]), nearest(3, 60, ["FR"])] == ["BE", "AT", None]
    assert [nearest(179.9, 0), nearest(178.5, 0), nearest(5, 60), nearest(4.5, 60)] == ["CZ", "AT", "BE", "BE"]
