import numpy as np
import pytest
from pytest import approx

from infraccs.capture.allocation import share_by_country, share_region
from infraccs.errors import InputError


def share(total, emissions, projects=0.0, minimum=5):
    named = np.broadcast_to(projects, len(emissions))[:, None]
    return share_by_country([2030], {"AA": [total]}, ["AA"] * len(emissions), emissions, named, minimum)[:, 0]


def region(total, baseline, projects=(0, 0, 0, 0)):
    baseline = {country: np.array([value]) for country, value in baseline.items()}
    named = np.array(projects)[:, None]
    found = share_region([2030], np.array([total]), baseline, ["AA", "BB", "AA", "CC"], [4, 3, 2, 1], named, 5)
    return {country: totals.item() for country, totals in found.items()}


@pytest.mark.parametrize(
    ("total", "emissions", "projects", "expected"),
    [
        pytest.param(50, [1, 6, 3], 0, [5, 30, 15], id="the minimum itself is enough"),
        pytest.param(16, [1, 6, 3], 0, [0, 32 / 3, 16 / 3], id="dropping the smallest lifts the next"),
        pytest.param(4, [1, 6, 3], 0, [0, 4, 0], id="the largest takes a small total"),
        pytest.param(6, [1, 6, 3], [2, 0, 0], [6, 0, 0], id="the project takes a small rest"),
        pytest.param(6, [1, 6, 3], [2, 0, 1], [5, 0, 1], id="the larger project takes it"),
        pytest.param(20, [1, 6, 3], [2, 0, 0], [2, 12, 6], id="a dropped node keeps its project"),
        pytest.param(12, [0, 0], 0, [6, 6], id="equal shares without emissions"),
        pytest.param(0, [1, 2], 0, [0, 0], id="nothing captured"),
    ],
)
def test_a_country_is_shared(total, emissions, projects, expected):
    assert share(total, emissions, projects) == approx(expected)


def test_rounding_is_neither_an_excess_nor_a_rest():
    assert share(0.3, [0, 0, 9], [0.1, 0.2, 0], minimum=0).tolist() == [0.1, 0.2, 0]
    assert share(0.8, [0, 0, 9], [0.1, 0.7, 0], minimum=0).tolist() == [0.1, 0.7, 0]


def test_a_country_without_a_total_captures_its_projects():
    projects = np.array([[0.0, 2], [0, 0]])
    found = share_by_country([2030, 2040], {"BB": [1, 7], "CC": [0, 0]}, ["AA", "BB"], [1, 1], projects, 5)
    assert found.tolist() == [[0, 2], [1, 7]]
    assert projects.tolist() == [[0, 2], [0, 0]]


def test_projects_above_the_total_are_refused():
    with pytest.raises(InputError, match=r"AA capture 2 Mt/y in 2030, more than its total of 1 "):
        share(1, [1], [2])


def test_capture_without_a_source_is_refused():
    with pytest.raises(InputError, match=r"AA captures 3 Mt/y in 2030 but has no source"):
        share(3, [])
    with pytest.raises(InputError, match=r"region captures 3 Mt/y in 2030 but has no source"):
        share_region([2030], np.array([3]), {}, [], [], np.zeros((0, 1)), 5)


def test_a_region_is_shared_on_top_of_the_larger_of_baseline_and_projects():
    assert region(100, {}) == approx({"AA": 60, "BB": 30, "CC": 10})
    assert region(25, {"BB": 1, "CC": 4}, [0, 3, 0, 2]) == approx({"AA": 12, "BB": 9, "CC": 4})


def test_a_small_regional_rest_goes_to_a_project_or_else_the_largest_emitter():
    assert region(4, {}, [0, 0, 0, 1]) == {"AA": 0, "BB": 0, "CC": 4}
    assert region(4, {"ZZ": 1}) == {"AA": 3, "BB": 0, "CC": 0, "ZZ": 1}


def test_floors_above_the_regional_total_are_refused():
    with pytest.raises(InputError, match=r"7 Mt/y in 2030 \(AA 4, BB 3\)"):
        region(6, {"AA": 4}, [0, 3, 0, 0])


@pytest.mark.parametrize("seed", range(20))
def test_shares_equal_dropping_nodes_one_by_one(seed):
    rng = np.random.default_rng(seed)
    emissions, total = rng.lognormal(size=8), rng.uniform(1, 100)
    left = emissions.copy()
    while np.count_nonzero(left) > 1 and total * left[left > 0].min() / left.sum() < 5:
        left[left == left[left > 0].min()] = 0
    assert share(total, emissions) == approx(total * left / left.sum())


@pytest.mark.parametrize("seed", range(10))
def test_totals_are_kept_from_region_to_node(seed):
    rng = np.random.default_rng(seed)
    years, country, emissions = [2030, 2040, 2050], np.repeat(["AA", "BB", "CC"], 4), rng.lognormal(size=12)
    projects = rng.random((12, 3)) * (rng.random((12, 1)) < 0.3)
    total, baseline = rng.uniform(20, 200, 3), rng.uniform(0, 8, 3)
    national = share_region(years, total, {"BB": baseline}, country, emissions, projects, 5)
    found = share_by_country(years, national, country, emissions, projects, 5)
    assert found.sum(axis=0) == approx(total, rel=1e-14)
    assert found[country == "BB"].sum(axis=0) == approx(national["BB"], rel=1e-14)
    assert (national["BB"] >= baseline).all()
    assert (found >= projects).all()
