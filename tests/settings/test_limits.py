"""`[[limits]]` in the study file, and the keys that go straight to the model."""

import re
from pathlib import Path
from typing import Annotated

import pytest

from infraccs.errors import InputError
from infraccs.settings.options import FOR_MODEL, model_options
from infraccs.settings.schema import Settings
from infraccs.settings.section import Section
from infraccs.settings.study import parse_assignments, read_study

STUDY = """
years = [2030, 2040]
sources.file = "sources.csv"
sinks.file = "sinks.csv"
capture.total_mtpa = 5
"""
TWO = """
[[limits]]
name = "budget"
of = "investment"
at_most = {2030 = 100, 2040 = 200}

[[limits]]
of = "stored_mtpa"
at_least = [1, 2]
where = {country = ["Norway", "NO", "dk"], group = 7}
"""


@pytest.fixture
def read(tmp_path):
    def read(more, *assignments, scenario="base"):
        (tmp_path / "study.toml").write_text(STUDY + more, encoding="utf-8")
        return read_study(tmp_path / "study.toml", (), parse_assignments(assignments)).scenarios[scenario]

    return read


def test_limits_reach_the_options_and_survive_being_stored(read):
    settings = read(TWO)
    assert model_options(settings) == {
        "limits": [
            {"of": "investment", "at_most": {"2030": 100, "2040": 200}, "name": "budget", "where": {}},
            {"of": "stored_mtpa", "at_least": [1, 2], "where": {"country": ["NO", "DK"], "group": ["7"]}},
        ]
    }
    assert Settings.model_validate(settings.model_dump(mode="json")) == settings


@pytest.mark.parametrize("assignment", ["limits=none", "limits=[]"])
def test_a_study_whose_limits_are_taken_back_is_one_without(read, assignment):
    assert read(TWO, assignment) == read("")
    assert model_options(read("")) == {}


@pytest.mark.parametrize(
    ("assignment", "at_most"),
    [
        ("limits.1.at_most=5", 5),
        ("limits[1].at_most=[5, 6]", [5, 6]),
        ("limits.budget.at_most.2040=5", {2030: 100, 2040: 5}),
        ("limits.budget.at_most={2040 = 5}", {2030: 100, 2040: 5}),
        ("limits.budget.at_most.2030=none", {2040: 200}),
    ],
)
def test_one_key_of_one_limit_can_be_set(read, assignment, at_most):
    first, second = read(TWO, assignment).limits
    assert (first.at_most, second) == (at_most, read(TWO).limits[1])


def test_a_scenario_changes_a_limit_for_itself_alone(read):
    more = TWO + "[scenarios.tight]\nlimits.budget.at_most = 50\n[scenarios.base]\n"
    assert read(more, scenario="tight").limits[0].at_most == 50
    assert read(more).limits[0].at_most == {2030: 100, 2040: 200}


@pytest.mark.parametrize("key", ["limits.3.at_most", "limits.0.at_most", "limits.cap.at_most"])
def test_a_limit_that_is_not_there_cannot_be_set(read, key):
    with pytest.raises(InputError, match=rf"{key} \(from overrides\): limits has no table with the number or name"):
        read(TWO, f"{key}=5")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ('of = "investment"', r" \(in the file\): sets no limit"),
        ('of = "money", at_most = 1', r", of \(in the file\): must be one of 'investment'"),
        ('of = "investment", at_most = -1', r", at_most .*must be at least 0"),
        ('of = "investment", at_mots = 1', r", at_mots .*Did you mean at_most\?"),
        ('of = "investment", at_most = [1]', "at_most has 1 values for 2 years"),
        ('of = "investment", at_most = {}', "at_most names no year"),
        ('of = "investment", at_least = {2035 = 1}', "at_least names 2035, but the study's years are 2030, 2040"),
        ('of = "investment", at_least = 2, at_most = {2040 = 1}', "at_least is above at_most in 2040"),
        ('of = "investment", at_most = 1, where.countries = "DE"', r", where\.countries .*Did you mean country\?"),
        ('of = "investment", at_most = 1, where.country = "Narnia"', r", where\.country .*not a known country"),
        ('of = "pipeline_km", at_most = 1, where.group = "a"', "narrowed only by country: remove where.group"),
        ('of = "stored_mtpa", at_most = 1, where.sector = "a"', "only by country and group: remove where.sector"),
        ('of = "imported_mtpa", at_most = 1', "add where.country"),
        ('of = "imported_mtpa", at_most = 2, at_least = 1, where.country = "DE"', "write them as two limits"),
        ('of = "plants", at_most = 1', "plants needs chosen capture"),
        ('of = "captured_mtpa", at_most = 1, where.sector = "a"', "by sector or group needs chosen capture"),
    ],
)
def test_a_limit_that_makes_no_sense_is_refused_by_its_number(read, keys, message):
    with pytest.raises(InputError, match=rf"limits, number 2.*{message}"):
        read(f'limits = [{{of = "pipeline_km", at_most = 1}}, {{{keys}}}]')


def test_plants_are_whole_and_names_are_unique(read):
    with pytest.raises(InputError, match="give whole numbers"):
        read('limits = [{of = "plants", at_most = 1.5}]', "capture.price_per_t=50")
    with pytest.raises(InputError, match="two limits have the name 'budget'"):
        read(TWO, "limits.2.name=budget")


def test_a_marked_key_is_an_option_once_it_is_set():
    class Inner(Section):
        outside: Annotated[float | None, FOR_MODEL] = None
        inside: Annotated[float, FOR_MODEL] | None = None
        unmarked: float | None = None

    class Outer(Section):
        some: Inner = Inner()
        whole: Annotated[Inner, FOR_MODEL] = Inner()

    assert model_options(Outer()) == {}
    outer = Outer(some=Inner(outside=0, inside=2, unmarked=3), whole=Inner(unmarked=4))
    assert model_options(outer) == {"some.outside": 0, "some.inside": 2, "whole.unmarked": 4}


def test_the_examples_of_the_manual_make_one_study(read):
    manual = (Path(__file__).parents[2] / "docs" / "limits.md").read_text(encoding="utf-8")
    examples = "".join(re.findall(r"```toml\n(.*?)```", manual, re.DOTALL))
    tight = read(examples, "capture.target_mtpa=5", scenario="tight")
    assert (len(tight.limits), tight.limits[0].at_most) == (7, {2030: 200, 2040: 500})
    assert read(examples, "capture.target_mtpa=5", scenario="free").limits is None
