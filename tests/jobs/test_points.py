"""The points of a sweep."""

import pytest

from infraccs.errors import InputError
from infraccs.jobs.points import parse_variations, points_of


def points(*vary, samples=None, seed=0):
    return points_of(parse_variations(vary), samples, seed)


def test_a_grid_has_every_combination_once():
    assert [tuple(point.values()) for point in points("a=1,2,1", "b = x, y")] == [
        (1, "x"),
        (1, "y"),
        (2, "x"),
        (2, "y"),
    ]


def test_a_number_is_one_point_however_it_is_written():
    assert repr(points("a=1.0,1,1e0,0.50,true")) == "[{'a': 1}, {'a': 0.5}, {'a': True}]"


@pytest.mark.parametrize(
    ("text", "values"),
    [("[6, 12],[3, 6]", [[6, 12], [3, 6]]), ("2035,none", [2035, "none"]), ('"a,b.csv",true', ["a,b.csv", True])],
)
def test_values_are_read_as_toml_or_else_as_text(text, values):
    assert points(f"key={text}") == [{"key": value} for value in values]


def test_a_sample_covers_each_range_and_list_evenly():
    sample = points("capture.scale=1..11", "b=x,y", "pipelines.cross_border_from=2030..2034", samples=10)
    assert sorted(int(point["capture.scale"]) for point in sample) == list(range(1, 11))
    assert sorted(point["b"] for point in sample) == ["x"] * 5 + ["y"] * 5
    assert sorted(point["pipelines.cross_border_from"] for point in sample) == sorted([*range(2030, 2035)] * 2)


def test_a_seed_gives_its_own_sample_whatever_else_is_varied():
    def drawn(*vary, seed):
        return [point["a"] for point in points(*vary, samples=5, seed=seed)]

    assert drawn("a=0..1", seed=1) == drawn("b=0..1", "a=0..1", seed=1) != drawn("a=0..1", seed=2)
    assert all(point["a"] != point["b"] for point in points("a=0..1", "b=0..1", samples=5))


@pytest.mark.parametrize(
    ("vary", "samples", "advice"),
    [
        (["a"], None, "with its values"),
        (["a=1", "a=2"], None, "each key once"),
        (["name=a,b"], None, "other than name"),
        (["a=1..2"], None, "Add samples=N"),
        (["a=2..1"], 3, "low end first"),
        (["a=0..1e999"], 3, "finite"),
        ([f"{key}=1,2,3,4,5,6,7" for key in "abcde"], None, "16,807 points"),
    ],
)
def test_bad_variations_are_refused(vary, samples, advice):
    with pytest.raises(InputError, match=advice):
        points(*vary, samples=samples)
