from itertools import product

import numpy as np
import pytest
import shapely
from pytest import approx
from threadpoolctl import threadpool_limits

from infraccs.clustering.kmeans import cluster_sites, site_weights
from infraccs.clustering.land import LandMap
from infraccs.clustering.places import Lies
from infraccs.geo.projection import distance_km

DEGREE_KM = 111.3195  # along the equator


def cluster(longitude, latitude=0.0, size=1.0, kind="source", country="AA", offshore=False, **options):
    return cluster_sites(*np.broadcast_arrays(longitude, latitude, size, kind, country, offshore), **options)


def random_sites(seed, count=80, longitude=10, latitude=50):
    rng = np.random.default_rng(seed)
    return {
        "longitude": (longitude + rng.uniform(-8, 8, count) + 180) % 360 - 180,
        "latitude": latitude + rng.uniform(-5, 5, count),
        "size": rng.lognormal(size=count) * (rng.random(count) > 0.2),
        "kind": rng.choice(["source", "aquifer"], count),
        "country": rng.choice(["AA", "BB"], count),
    }


def test_each_kind_weighs_the_same_even_without_sizes():
    weight = site_weights(np.array([1, 3, 500, 0, 0.0]), np.array(["s", "s", "a", "h", "h"]))
    assert weight * 12 == approx([1, 3, 4, 2, 2])


def test_a_node_stands_at_the_weighted_centre():
    found = cluster([0, 1], size=[3, 1], max_rms_km=49)
    assert found.longitude == approx([0.25], abs=1e-4)
    assert found.rms_km == approx(DEGREE_KM * np.sqrt(3) / 4, rel=1e-5)


def test_a_tighter_limit_adds_nodes_and_lone_ones_stand_exactly_on_their_sites():
    found = cluster([1.1, 0.1], [0.3, 0.2], size=[3, 1], max_rms_km=48)
    assert (found.longitude.tolist(), found.latitude.tolist(), found.rms_km) == ([0.1, 1.1], [0.2, 0.3], 0)
    assert found.label.tolist() == [1, 0]


def test_sites_across_the_180th_meridian_share_a_node():
    found = cluster([179.5, -179.5], max_rms_km=60)
    assert abs(found.longitude) == approx([180])
    assert found.rms_km == approx(DEGREE_KM / 2, rel=1e-5)


def test_groups_never_mix_and_give_the_order():
    kind, country = ["source", "aquifer", "aquifer", "aquifer"], ["AA", "BB", "AA", "AA"]
    found = cluster([0, 1, 2, 3], 0, 1, kind, country, [False, False, True, False], max_rms_km=None, max_nodes=2)
    assert found.label.tolist() == [3, 2, 1, 0]


@pytest.mark.parametrize("options", [{"max_rms_km": 0}, {"max_rms_km": None, "max_nodes": 4}])
def test_every_site_is_kept_even_if_coincident_or_of_no_size(options):
    found = cluster([2, 1, 1, 3], size=[1, 1, 1, 0], **options)
    assert found.label.tolist() == [2, 0, 1, 3]
    assert found.longitude.tolist() == [1, 1, 2, 3]


def test_no_sites_give_no_nodes():
    found = cluster([], max_rms_km=10)
    assert (found.label.size, found.longitude.size, found.rms_km) == (0, 0, 0)


def test_sites_of_no_size_join_the_nearest_node_without_moving_it():
    found = cluster([0, 1, 9, 10], size=[1, 0, 0, 1], max_rms_km=1)
    assert found.label.tolist() == [0, 0, 1, 1]
    assert found.longitude == approx([0, 10], abs=1e-6)


def test_a_group_of_no_size_gets_a_node_in_its_middle():
    found = cluster([0, 10, 12], size=[1, 0, 0], country=["AA", "BB", "BB"], max_rms_km=1)
    assert found.longitude == approx([0, 11])


@pytest.mark.parametrize(
    ("longitude", "latitude"),
    [
        ([0, 180], [0, 0]),
        ([0, 90, 180, -90, 0, 0], [0, 0, 0, 0, 90, -90]),
        ([0, 50, 100, 180, -180], [90, 90, 90, 3, 3]),
        ([0, 1e-11, 2e-11, 3e-11, 20, 20 + 1e-11], 0),
    ],
)
@pytest.mark.parametrize("limit_km", [1e-12, 5000])
def test_awkward_places_meet_the_limit(longitude, latitude, limit_km):
    assert cluster(longitude, latitude, max_rms_km=limit_km).rms_km <= limit_km


def test_a_centre_abroad_moves_to_the_nearest_site_at_home_and_that_counts():
    def abroad(country, longitude, latitude):
        return np.where((country == "AA") & (longitude > 0.2) & (longitude < 0.9), Lies.ABROAD, Lies.AT_HOME)

    sites = {"longitude": [0, 0.5, 1], "size": [2, 1, 1]}
    assert len(cluster(**sites, max_rms_km=50).longitude) == 1
    assert len(cluster(**sites, max_rms_km=50, locate=abroad).longitude) == 2
    moved = cluster(**sites, max_rms_km=70, locate=abroad)
    assert moved.longitude.tolist() == [0]
    assert moved.rms_km == approx(DEGREE_KM * np.sqrt(1.25 / 4), rel=1e-5)


@pytest.mark.parametrize(
    ("longitude", "size", "expected"),
    [
        pytest.param([0, 1], [3, 1], 0, id="across a strait"),
        pytest.param([0, 0.3, 1], [3, 1, 1], 0, id="past a small site at sea"),
        pytest.param([0, 0.4], [1, 3], 0.3, id="mostly at sea"),
        pytest.param([0.3, 0.5], [1, 1], 0.4, id="all at sea"),
        pytest.param([1.5, 2.5], [3, 2], 1.5, id="at sea around foreign land"),
    ],
)
def test_a_centre_at_sea_moves_ashore_if_its_sites_are_there(longitude, size, expected):
    islands = [(code, shapely.box(x - 0.2, -1, x + 0.2, 1).wkb) for code, x in (("AA", 0), ("AA", 1), ("BB", 2))]
    found = cluster(longitude=longitude, size=size, max_rms_km=500, locate=LandMap(islands).locate)
    assert found.longitude == approx([expected], abs=1e-4)


def test_a_centre_stays_if_all_its_sites_are_abroad():
    found = cluster([0, 1], max_rms_km=60, locate=lambda _, lon, lat: np.full(len(lon), Lies.ABROAD))
    assert found.longitude == approx([0.5])


@pytest.mark.parametrize("seed", range(4))
def test_small_cases_equal_brute_force(seed):
    rng = np.random.default_rng(seed)
    points, weight = rng.uniform(0, 0.5, (7, 2)), rng.dirichlet(np.full(7, 5))
    xy_km = points * [DEGREE_KM, 110.574]
    member = np.array(list(product(range(3), repeat=7)))[:, None, :] == np.arange(3)[:, None]
    explained = np.sum(((member * weight) @ xy_km) ** 2, axis=2) / np.maximum(member @ weight, 1e-30)
    best_km = np.sqrt(weight @ np.sum(xy_km**2, axis=1) - explained.sum(axis=1).max())
    assert cluster(*points.T, weight, max_rms_km=None, max_nodes=3).rms_km == approx(best_km, rel=1e-3)
    assert len(cluster(*points.T, weight, max_rms_km=best_km * 1.001).longitude) == 3


@pytest.mark.parametrize(
    ("longitude", "latitude", "limit_km"), [(10, 50, 150), (180, -20, 40), (-100, 85, 60), (60, 0, 2)]
)
def test_the_limit_holds_on_the_ellipsoid_and_one_node_fewer_breaks_it(longitude, latitude, limit_km):
    sites = random_sites(1, longitude=longitude, latitude=latitude)
    found = cluster(**sites, max_rms_km=limit_km)
    apart_km = distance_km(
        sites["longitude"], sites["latitude"], found.longitude[found.label], found.latitude[found.label]
    )
    assert np.sqrt(site_weights(sites["size"], sites["kind"]) @ apart_km**2) == approx(found.rms_km)
    assert found.rms_km <= limit_km
    assert set(found.label) == set(range(len(found.longitude)))
    assert cluster(**sites, max_rms_km=None, max_nodes=len(found.longitude) - 1).rms_km > limit_km


def test_many_separate_towns_get_a_node_each():
    town = np.repeat(np.arange(30), 5)
    jitter = np.random.default_rng(0).uniform(-0.02, 0.02, (2, town.size))
    found = cluster(town % 6 + jitter[0], town // 6 + jitter[1], max_rms_km=3)
    assert len(found.longitude) == len(set(zip(town, found.label, strict=True))) == 30


def test_neither_threads_nor_the_order_of_sites_matter():
    sites = random_sites(2, count=1500)
    with threadpool_limits(1):
        first = cluster(**sites, max_rms_km=200)
    with threadpool_limits(2):
        again = cluster(**sites, max_rms_km=200)
    backwards = cluster(**{name: values[::-1] for name, values in sites.items()}, max_rms_km=200)
    assert first.longitude.tolist() == again.longitude.tolist()
    assert first.label.tolist() == again.label.tolist() == backwards.label[::-1].tolist()
