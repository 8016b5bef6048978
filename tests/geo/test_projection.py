import numpy as np
import pytest

from infraccs.geo.projection import Projection, distance_km


def test_known_distances():
    assert distance_km(0, 0, 0, 90) == pytest.approx(10001.966, abs=1e-3)
    assert distance_km(179.5, 0, -179.5, 0) == pytest.approx(111.3195, abs=1e-3)


@pytest.mark.parametrize("shape", [(0,), (1,), (1, 1), (2, 3)])
def test_distances_keep_the_shape(shape):
    assert distance_km(np.zeros(shape), 0, 1, 1).shape == shape


@pytest.mark.parametrize(
    ("lon", "lat"), [([0, 8, 4], [50, 52, 58]), ([178, -178, 179], [-40, -42, -45]), ([0, 120, -120], [86, 87, 88])]
)
def test_the_fitted_projection_is_reversible_and_true_to_scale(lon, lat):
    projection = Projection.fitted(lon, lat)
    x, y = projection.to_km(lon, lat)
    np.testing.assert_allclose(projection.to_degrees(x, y), [lon, lat], atol=1e-7)
    true_km = distance_km(lon[0], lat[0], lon[1], lat[1])
    assert np.hypot(x[1] - x[0], y[1] - y[0]) == pytest.approx(true_km, rel=0.005)


def test_a_single_point_is_the_centre():
    np.testing.assert_allclose(Projection.fitted([5], [52]).to_km([5], [52]), [[0], [0]], atol=1e-6)
