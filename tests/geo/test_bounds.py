import pytest

from infraccs.geo.bounds import Bounds
from tests.candidates.studies import geodesic_km


def test_bounds_take_the_short_way_round():
    assert Bounds.around([(-10, 5), (30, -2), (0, 0)]) == (-10, -2, 30, 5)
    pacific = Bounds.around([(170, -40), (-175, -15), (179, -20)])
    assert (pacific, pacific.width) == ((170, -40, -175, -15), 15)
    assert pacific.boxes() == [(170, -40, 180, -15), (-180, -40, -175, -15)]


@pytest.mark.parametrize("bounds", [Bounds(0, 40, 10, 70), Bounds(170, -60, 179.9, -40), Bounds(-179.9, 50, -170, 60)])
def test_widening_leaves_that_much_room_at_every_latitude(bounds):
    wider = bounds.widened(200)
    for latitude in (bounds.south, bounds.north):
        assert 200 <= geodesic_km((bounds.west, latitude), (wider.west, latitude)) < 500
        assert 200 <= geodesic_km((bounds.east, latitude), (wider.east, latitude)) < 500
    assert geodesic_km((0, bounds.north), (0, wider.north)) == pytest.approx(200, rel=0.01)
    assert max(abs(wider.west), abs(wider.east)) <= 180


def test_bounds_that_reach_a_pole_span_every_longitude():
    assert Bounds(0, 88, 10, 89.5).widened(111) == (-180, 87, 180, 90)


def test_whole_degrees_round_outwards():
    assert Bounds(179.2, -17.5, -178.4, -16.1).in_whole_degrees() == (179, -18, -178, -16)
