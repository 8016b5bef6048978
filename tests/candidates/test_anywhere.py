"""Lengths and layers around the globe, on the packaged map."""

import pytest
import shapely

from infraccs.database.connection import open_connection
from tests.candidates.studies import WGS84, WORST_DETOUR, geodesic_km, line_of, prepare

# Two sites, and the cost factor of all that lies between them.
PLACES = {
    "Congo basin, across the equator": ((19, -1.5, "CD"), (22, 1.2, "CD"), 1),
    "Australian outback": ((141, -27, "AU"), (145, -29, "AU"), 1),
    "Texas and Louisiana": ((-96, 31, "US"), (-92, 32, "US"), 1),
    "Gulf of Mexico": ((-93, 26, "US"), (-89, 26.6, "US"), 2),
    "Southern Ocean": ((80, -58, "AU"), (87, -59, "AU"), 2),
    "Norwegian Sea, 70°N": ((-1, 69.5, "NO"), (8, 70.5, "NO"), 2),
    "off New Zealand, across 180°": ((178.5, -45, "NZ"), (-178, -46.5, "NZ"), 2),
    "across the North Pole": ((10, 88.5, "NO"), (-160, 88.5, "NO"), 2),
}
LAYERS = {
    "cost_surface": "POLYGON",
    "graph": "LINESTRING",
    "nodes": "POINT",
    "sites": "POINT",
    "candidates": "LINESTRING",
}


@pytest.fixture(scope="module")
def db(new_database):
    """One for all these studies, so that the map is loaded once."""
    with new_database() as url, open_connection(url) as connection:
        yield connection


@pytest.mark.parametrize("place", PLACES)
def test_on_even_ground_a_route_is_nearly_the_geodesic(db, tmp_path, place):
    source, sink, factor = PLACES[place]
    [pipe] = prepare(db, tmp_path, {"a": source}, {"b": sink}).pipes
    assert 1 - 1e-9 <= pipe.length_km / geodesic_km(source, sink) <= WORST_DETOUR
    assert pipe.length_km == pytest.approx(pipe.postgis_km, rel=1e-6)
    assert pipe.effective_km == pytest.approx(factor * pipe.length_km, rel=1e-5)


@pytest.fixture(scope="module")
def fiji(db, tmp_path_factory):
    """Vanua Levu and Taveuni lie on the 180th meridian. Two of the sites share a place."""
    sources = {"a": (178.4, -18.1, "FJ"), "b": (179.4, -16.45, "FJ"), "c": (-179.95, -16.85, "FJ")}
    sinks = {"d": (-178.5, -17.5, "FJ"), "e": sources["a"]}
    return prepare(db, tmp_path_factory.mktemp("fiji"), sources, sinks, region={"countries": ["FJ"]})


def test_routes_across_the_180th_meridian_go_the_short_way_and_use_its_land(fiji):
    [pipe] = fiji.between("bc")
    assert pipe.length_km == pytest.approx(WGS84.geometry_length(line_of(pipe)) / 1000)
    assert 82 < pipe.length_km < pipe.effective_km < 1.7 * 82
    assert max(shapely.length(line_of(pipe)) for pipe in fiji.pipes) < 5  # degrees


def test_the_stages_are_valid_typed_layers(db, fiji):
    for table, shape in LAYERS.items():
        registered = "select type, srid from geometry_columns where (f_table_schema, f_table_name) = ('stage', %s)"
        assert db.execute(registered, [table]).fetchall() == [(shape, 4326)]
        [found] = db.execute(
            f"select bool_and(ST_IsValid(geom)), max(ST_XMax(geom) - ST_XMin(geom)) < 20 from stage.{table} "
            "where ST_YMax(geom) < 80"  # near the pole, a cell spans many degrees
        )
        assert tuple(found) == (True, True), table
