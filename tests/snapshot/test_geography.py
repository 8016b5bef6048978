import json

import numpy as np
import pytest
import shapely

from tests.studies import load, write_study

STUDY = """
years = [2030]
sources.file = "sources.csv"
sinks.file = "sinks.csv"
capture.total_mtpa = 1
"""
AT_ONCE_AND_ALONE = """
    select
        stage.countries_at(%(borders)s, array_agg(place)) as lands, array_agg(land) as lands_alone,
        stage.nearest_countries(%(borders)s, array_agg(at_sea), %(countries)s) as nearest,
        array_agg(stage.nearest_country(%(borders)s, at_sea, %(countries)s)) as nearest_alone
    from unnest(%(x)s::float8[], %(y)s::float8[]) as given (x, y)
    cross join ST_Point(x, y, 4326) as place
    cross join stage.country_at(%(borders)s, place) as land
    cross join lateral (select case when land is null then place end) as sea (at_sea)
"""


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


@pytest.mark.parametrize("countries", [None, ["DK", "NO", "FJ"], ["XX"]])
def test_many_places_at_once_get_the_countries_that_each_gets_alone(db, tmp_path, countries):
    study = tmp_path / "on_the_base_map.toml"
    study.write_text(STUDY, encoding="utf-8")
    (tmp_path / "sources.csv").write_text("id,longitude,latitude,emissions_mtpa\na,9.123456789012345,56,1\n")
    (tmp_path / "sinks.csv").write_text("id,longitude,latitude,capacity_mt\nb,7,56.5,100\n")
    borders_id = load(db, study).maps["region.borders"]
    # The Danish straits, both sides of the 180th meridian, and the Arctic.
    boxes = [((9, 54), (13, 56), 250), ((178, -19), (182, -16), 30), ((0, 83), (40, 90), 3)]
    random = np.random.default_rng(0)
    x, y = np.vstack([random.uniform(low, high, (count, 2)) for low, high, count in boxes]).T
    values = {"x": [None, *((x + 180) % 360 - 180)], "y": [None, *y], "borders": borders_id, "countries": countries}
    [found] = db.execute(AT_ONCE_AND_ALONE, values)
    assert found.lands == found.lands_alone
    assert found.nearest == found.nearest_alone
    assert {"DK", "DE", None} <= set(found.lands)
    assert len(set(found.nearest)) > 2 or countries == ["XX"]
    same_json = """
        select infraccs.row_digest(stage.row_json(s, stage.place_json(s.geom))) = infraccs.row_digest(s)
        from input.sources s
    """
    assert db.execute(same_json).fetchall() == [(True,)]
