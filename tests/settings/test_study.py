import json
import re
import subprocess
import sys
from pathlib import Path

import pytest
from pydantic import ValidationError

from infraccs.errors import InputError
from infraccs.settings.reference import reference
from infraccs.settings.schema import Settings, walk
from infraccs.settings.study import parse_assignments, read_study

MINIMAL = """
years = [2030, 2040]
sources.file = "sources.csv"
sinks.file = "sinks.csv"
capture.total_mtpa = 5
"""


@pytest.fixture
def read(tmp_path):
    def read(more="", scenarios=(), assignments=(), text=MINIMAL, name="delta.toml", encoding="utf-8"):
        (tmp_path / name).write_text(text + more, encoding=encoding)
        return read_study(tmp_path / name, scenarios, parse_assignments(assignments))

    return read


def test_a_study_without_scenarios_has_base_with_the_defaults(read, tmp_path):
    study = read()
    assert (study.name, study.folder, study.scenario_names) == ("delta", tmp_path, ["base"])
    settings = study.scenarios["base"]
    assert (settings.terrain.cell_km, settings.clustering.max_nodes, settings.region.countries) == (10, 100, None)


def test_study_toml_is_named_after_its_folder(read, tmp_path):
    assert read(name="study.toml").name == tmp_path.name


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_notepad_files_open(read, encoding):
    assert read('name = "Rhône"\r\n', encoding=encoding).name == "Rhône"


def test_set_wins_over_a_scenario_which_wins_over_the_file(read):
    more = "solver.gap = 0.1\nsolver.time_limit_s = 5\n[scenarios.a]\n[scenarios.b]\nsolver.gap = 0.2\n[scenarios.c]"
    study = read(more, ["b", "a"])
    assert [(name, s.solver.gap, s.solver.time_limit_s) for name, s in study.scenarios.items()] == [
        ("a", 0.1, 5),
        ("b", 0.2, 5),
    ]
    assert study.scenario_names == ["a", "b", "c"]
    assert read(more, ["b"], ["solver.gap=0"]).scenarios["b"].solver.gap == 0


@pytest.mark.parametrize(
    ("total", "expected"), [("3", [3, 3]), ("[1, 2.5]", [1, 2.5]), ("{2040 = 2, 2030 = 1, 2050 = 9}", [1, 2])]
)
def test_the_total_is_given_by_year_and_survives_json(read, total, expected):
    settings = read("region.bounds = [170, -50, -170, -30]", assignments=[f"capture.total_mtpa={total}"]).scenarios[
        "base"
    ]
    assert settings.region_total_mtpa() == expected
    assert Settings.model_validate(json.loads(json.dumps(settings.model_dump(mode="json")))) == settings


def test_one_year_of_a_table_of_totals_can_be_changed(read):
    study = read("[scenarios.a.capture.total_mtpa]\n2030 = 1\n2040 = 2", assignments=["capture.total_mtpa.2040=7"])
    assert study.scenarios["a"].region_total_mtpa() == [1, 7]


def test_a_way_of_capture_replaces_the_inherited_one(read):
    settings = read('capture.baseline = "b.csv"\n[scenarios.a]\ncapture.by_site = "s.csv"').scenarios["a"]
    assert (settings.capture.by_site, settings.capture.baseline, settings.region_total_mtpa()) == ("s.csv", None, None)


def test_none_takes_back_an_optional_key(read):
    study = read("pipelines.cross_border_from = 2040", assignments=["pipelines.cross_border_from=none"])
    assert study.scenarios["base"].pipelines.cross_border_from is None


def test_a_node_count_without_effect_is_warned_of(read, caplog):
    read("clustering.max_rms_km = 50", assignments=["clustering.max_nodes=9"])
    assert "max_nodes has no effect" in caplog.text


def test_countries_become_codes(read):
    settings = read('region.countries = ["UK", "Czech Republic", "deu", "GB"]').scenarios["base"]
    assert settings.region.countries == ["GB", "CZ", "DE"]


def test_set_need_not_suit_a_scenario_that_is_not_run(read):
    study = read("[scenarios.a]\n[scenarios.b]\ncapture.total_mtpa = [1, 2]", ["a"], ["years=[2030]"])
    assert study.scenarios["a"].years == [2030]


@pytest.mark.parametrize(
    ("assignment", "message"),
    [
        ("solver.gapp=0.1", "Did you mean solver.gap?"),
        ("solver.discount_rate=0.1", "Did you mean finance.discount_rate?"),
        ("cell_km=5", "Did you mean terrain.cell_km?"),
        ("terain.cell_km=5", "Did you mean terrain.cell_km?"),
        ("solver=5", "is a section"),
        ("solver.gap=nan", "finite"),
        ("terrain.cell_km=true", "must be a number"),
        ("terrain.cell_km=0", "at least 0.01"),
        ("clustering.seed=true", "whole number"),
        ("clustering.max_nodes=0", "at least 1"),
        ("finance.discount_rate=7.5", "write 0.075"),
        ("years=[2040, 2030]", "must rise"),
        ("years=[]", "at least 1"),
        ("years=[2030, 20400]", "at most 2500"),
        ("region.bounds=[0, 60, 10, 50]", "no area"),
        ("region.bounds=[0, 60]", "four numbers"),
        ("region.countries=Atlantis", "not a known country"),
        ("region.countries=[DE,NL]", "quote each item"),
        ("storage.exclude=land", "'onshore_aquifer'"),
        ("capture.total_mtpa=[1]", "1 values for 2 years"),
        ("capture.total_mtpa={2030 = 1}", "no value for 2040"),
        ("capture.total_mtpa=-1", "at least 0"),
        ("capture.total_mtpa=none", "says nothing of what is captured"),
    ],
)
def test_a_bad_override_is_explained(read, assignment, message):
    with pytest.raises(InputError, match=f"from overrides.*{re.escape(message)}"):
        read(assignments=[assignment])


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ('capture.by_site = "s.csv"', "exclude each other"),
        ('[scenarios.a.capture]\nby_site = "s.csv"\nbaseline = "b.csv"', "only with total_mtpa"),
        ('[scenarios.a]\nname = "b"', "cannot rename"),
        ("[[scenarios]]", "scenarios.NAME"),
        ("[scenario.a]", "scenarios.NAME"),
        ("solver.gap = 0,1", "not valid TOML.*line 6"),
    ],
)
def test_a_bad_file_is_explained(read, more, message):
    with pytest.raises(InputError, match=message):
        read(more)


def test_all_faults_come_together_each_once_with_its_origin(read):
    more = "solver.gap = -1\n[scenarios.low]\n[scenarios.high]\nterrain.cell_km = -1"
    with pytest.raises(InputError) as raised:
        read(more, ["low", "hihg"], ["finance.curency=USD"])
    message = str(raised.value)
    assert "4 faults" in message
    for part in ("gap (in the file)", "cell_km (in scenario high)", "curency (from overrides)", "Did you mean high?"):
        assert part in message


def test_an_empty_file_lists_what_is_required(read):
    with pytest.raises(InputError, match=r"(?s)years.*sources\.file.*sinks\.file.*capture"):
        read(text="")


def test_assignments_are_toml_or_plain_text():
    texts = ["a=1", "b = [1, 2]", "c=x=y.csv", 'd="1"']
    assert parse_assignments(texts) == {"a": 1, "b": [1, 2], "c": "x=y.csv", "d": "1"}
    with pytest.raises(InputError, match="KEY=VALUE"):
        parse_assignments(["solver.gap"])


def test_settings_are_frozen(read):
    with pytest.raises(ValidationError, match="frozen"):
        read().scenarios["base"].solver.gap = 0.5


def test_every_key_is_described():
    assert [key for key, field in walk() if not field.description] == []


def test_the_reference_is_up_to_date():
    page = Path(__file__).parents[2] / "docs" / "study.md"
    assert page.read_text(encoding="utf-8") == reference(), "run scripts/write_reference.py"


def test_the_reference_example_is_a_valid_study(read):
    assert read(text=reference().split("```toml")[1].split("```")[0]).scenario_names == ["central", "at_sea"]


def test_settings_load_no_heavy_library():
    code = (
        "import sys, infraccs.settings.study, infraccs.readers.subjects.sites, infraccs.geo.countries as c;"
        "c.country_code('de'); print(*{'numpy', 'pyogrio', 'pycountry', 'shapely'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True, cwd=Path(__file__).parents[2])
    assert done.stdout.split() == []
