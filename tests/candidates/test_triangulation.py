from itertools import combinations

import numpy as np
import pytest
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from infraccs.candidates.triangulation import delaunay_pairs
from infraccs.geo.globe import unit_vectors


def parts(pairs, count):
    return connected_components(coo_array((np.ones(len(pairs)), pairs.T), shape=(count, count)), directed=False)[0]


def test_fewer_than_three_nodes():
    assert delaunay_pairs([], []).shape == delaunay_pairs([1], [2]).shape == (0, 2)
    assert delaunay_pairs([1, 0], [2, 2]).tolist() == delaunay_pairs([1, 1], [2, 2]).tolist() == [[0, 1]]


@pytest.mark.parametrize("longitude", [[-3, 3, 0, 0], [177, -177, 180, 180]])
def test_a_kite_gets_its_short_diagonal(longitude):
    assert delaunay_pairs(longitude, [0, 0, 1, -1]).tolist() == [[0, 2], [0, 3], [1, 2], [1, 3], [2, 3]]


@pytest.mark.parametrize(
    ("longitude", "latitude"),
    [
        ([3, 0, 7, 1], [0] * 4),
        ([-179, 178, -170, 179], [0] * 4),
        ([7.12345] * 4, [53, 50, 57, 51]),
        ([180, 0, 180, 0], [89, 80, 70, 88]),
    ],
)
def test_nodes_on_a_line_form_a_chain(longitude, latitude):
    assert delaunay_pairs(longitude, latitude).tolist() == [[0, 2], [0, 3], [1, 3]]


def test_a_coincident_node_is_joined_to_its_twin():
    assert delaunay_pairs([0, 1, 0, 1], [0, 0, 1, 0]).tolist() == [[0, 1], [0, 2], [1, 2], [1, 3]]


def test_nodes_all_over_the_globe_are_connected():
    assert parts(delaunay_pairs([0, 90, 180, -90, 0, 0], [0, 0, 0, 0, 90, -90]), 6) == 1


@pytest.mark.parametrize("seed", range(5))
def test_edges_are_those_of_triangles_with_empty_circles(seed):
    lon, lat = np.random.default_rng(seed).uniform([[0], [45]], [[10], [55]], (2, 12))
    unit = unit_vectors(lon, lat)
    expected = set()
    for triangle in combinations(range(12), 3):
        a, b, c = unit[list(triangle)]
        normal = np.cross(b - a, c - a)
        if ((unit - a) @ normal * np.sign(normal @ a) < 1e-14).all():
            expected.update(combinations(triangle, 2))
    assert list(map(tuple, delaunay_pairs(lon, lat).tolist())) == sorted(expected)


@pytest.mark.parametrize("noise", [0, 1e-14, 1e-10, 1e-7, 1e-5])
@pytest.mark.parametrize("rows", [1, 3])
def test_crowded_and_nearly_flat_nodes_are_connected(noise, rows):
    rng = np.random.default_rng(rows)
    for count in range(3, 40, 2):
        lon, lat = rng.integers(0, [[6], [rows]], (2, count)) + rng.normal(0, noise, (2, count))
        pairs = delaunay_pairs(lon, lat)
        assert parts(pairs, count) == 1
        assert (pairs[:, 0] < pairs[:, 1]).all()
