"""Totals that go to whole plants. The tiny study's plants emit 6 and 2 Mt/y in Austria, and 4 in Belgium."""

import numpy as np
import pytest
from pytest import approx

import infraccs
from infraccs.capture.equipping import equip
from infraccs.errors import InputError
from tests.studies import KM_PER_DEGREE, PLAIN, build, write_study

WHOLE = PLAIN | {"capture.whole_plants": True}
NATIONAL = WHOLE | {"capture.total_mtpa": None, "capture.by_country": "national.csv"}
PILOT = "name,year,capture_mtpa,lon,lat\npilot,2040,1,1.9,0.5\n"


def captured(db, origin):
    found = db.execute(
        """select name, array_agg(capture_mtpa order by year) from model.nodes join model.node_years using (problem_id, node_id)
        where problem_id = %s and kind = 'source' group by name""",  # noqa: E501
        [origin.problem_id],
    )
    return dict(found.fetchall())


def test_the_example_of_the_manual():
    rates = np.array([[2] * 4, [6] * 4, [0, 0, 9, 9], [4] * 4], dtype=float)
    result = equip(range(4), rates, np.array(["AT"] * 4), {"AT": np.array([5, 11, 15, 7])})
    assert result.tolist() == [[0, 1, 2, 0], [5, 6, 6, 6], [0, 0, 3, 0], [0, 4, 4, 1]]


def test_a_plant_that_stood_idle_runs_again_before_a_larger_one_is_equipped():
    rates = np.array([[3, 3, 3], [0, 8, 8]], dtype=float)
    assert equip(range(3), rates, np.array(["AT", "BE"]), {}, np.array([3, 0, 4])).tolist() == [[3, 0, 3], [0, 0, 1]]


def test_a_baseline_comes_first_and_its_plant_is_then_filled():
    rates = np.array([[6], [2], [4]], dtype=float)
    result = equip([2030], rates, np.array(["AT", "AT", "BE"]), {"BE": np.array([1])}, np.array([5]))
    assert result.ravel().tolist() == [2, 0, 4]


@pytest.mark.parametrize("seed", range(30))
def test_totals_are_met_by_whole_plants_and_one_in_part(seed):
    random = np.random.default_rng(seed)
    rates = random.lognormal(size=(20, 1)) * (np.arange(5) >= random.integers(-3, 3, (20, 1)))
    country = random.choice(["AT", "BE"], 20)
    rising = seed % 2
    shares = np.sort(random.random(5)) if rising else random.random(5)
    totals = {code: shares * rates[country == code].sum(axis=0) for code in ("AT", "BE")}
    result = equip(range(5), rates, country, totals)
    assert ((result >= 0) & (result <= rates)).all()
    is_whole = np.isclose(result, rates)
    was_equipped = (result.cumsum(axis=1) - result) > 1e-9
    for code, total in totals.items():
        own = country == code
        assert result[own].sum(axis=0) == approx(total)
        assert ((result > 0) & ~is_whole)[own].sum(axis=0).max() <= 1
        equips_more = ((result > 0) & ~was_equipped)[own].any(axis=0)
        assert (is_whole | ~was_equipped)[own][:, equips_more].all()
    assert not rising or (np.diff(result) > -1e-12).all()


def test_a_run_connects_and_lists_only_the_equipped_plants(db, tmp_path):
    [run] = infraccs.run(write_study(tmp_path, WHOLE | {"capture.total_mtpa": [5, 9]}))
    plants = run.table("plant_years")
    assert sorted(zip(plants.site_id, plants.year, plants.captured_mtpa, strict=True)) == [
        ("power", 2040, 3),
        ("steel", 2030, 5),
        ("steel", 2040, 6),
    ]
    sites = run.table("sites")
    assert sites[sites.node_id.isna()].site_id.tolist() == ["cement"]
    assert set(run.table("nodes").name) == {"Steelworks", "Power station", "Deep sandstone"}
    years = run.table("years")
    assert years.captured_mtpa.tolist() == [5, 9]
    assert years.route_km.max() == approx(3 * KM_PER_DEGREE, rel=1e-3)
    assert (run.unpriced_km, run.unpriced_investment) == (0, 0)


@pytest.mark.slow
def test_the_figures_draw_a_site_without_a_node(db, tmp_path):
    infraccs.run(write_study(tmp_path, WHOLE | {"capture.total_mtpa": 5}))
    infraccs.figures(tmp_path / "figures")
    assert list((tmp_path / "figures").glob("*clusters*"))


def test_national_totals_with_a_project_a_share_and_a_scale(db, tmp_path):
    keys = {"capture.projects": "projects.csv", "capture.max_share": 0.5, "capture.scale": 2}
    study = write_study(tmp_path, NATIONAL | keys, national="country,2030,2040\nAT,2,4.5\n", projects=PILOT)
    assert captured(db, build(db, study)) == {"Steelworks": [4, 6], "Cement works": [0, 1], "pilot": [0, 2]}


def test_a_baseline_includes_its_projects(db, tmp_path):
    keys = {"capture.projects": "projects.csv", "capture.baseline": "floor.csv", "capture.total_mtpa": [5, 8]}
    study = write_study(tmp_path, WHOLE | keys, floor="country,2030,2040\nAT,0,2\nBE,1,1\n", projects=PILOT)
    assert captured(db, build(db, study)) == {"Power station": [4, 4], "Steelworks": [1, 3], "pilot": [0, 1]}


def test_plants_have_their_own_rates_and_years(db, tmp_path, caplog):
    sources = "id,emissions_mtpa,lon,lat,max_capture_mtpa,first_year,last_year\n"
    sources += "old,6,0.5,0,3,,2030\nsmall,2,1.5,0,,,\nnew,4,2.5,0,,2040,\n"
    study = write_study(tmp_path, WHOLE | {"capture.total_mtpa": [4, 5]}, sources=sources)
    assert captured(db, build(db, study)) == {"old": [3, 0], "small": [1, 2], "new": [0, 3]}
    assert "do not count" not in caplog.text


def test_a_cluster_captures_what_its_plants_do(db, tmp_path):
    study = write_study(tmp_path, WHOLE | {"capture.total_mtpa": [5, 11], "clustering.max_rms_km": 500})
    assert captured(db, build(db, study)) == {"Steelworks": [5, 7], "Power station": [0, 4]}


def test_a_total_beyond_all_plants_is_met_with_a_warning(db, tmp_path, caplog):
    study = write_study(tmp_path, NATIONAL | {"capture.min_node_mtpa": 5}, national="country,2030,2040\nAT,8,12\n")
    assert captured(db, build(db, study)) == {"Steelworks": [6, 9], "Cement works": [2, 3]}
    assert "each runs above its rate: AT in 2040." in caplog.text
    assert "min_node_mtpa does not count" in caplog.text


@pytest.mark.parametrize(
    ("national", "message"),
    [("CZ,0,1", "CZ has 1 Mt/y to give to whole plants in 2040"), ("AT,1,0.5", "the projects in AT capture 1 Mt/y")],
)
def test_a_total_that_cannot_be_met_is_refused(db, tmp_path, national, message):
    keys = NATIONAL | {"capture.projects": "projects.csv"}
    with pytest.raises(InputError, match=rf"national\.csv: {message}"):
        build(db, write_study(tmp_path, keys, national=f"country,2030,2040\n{national}\n", projects=PILOT))


def test_a_plant_that_a_route_names_keeps_its_node(db, tmp_path):
    study = write_study(tmp_path, WHOLE | {"capture.total_mtpa": 5})
    assert set(captured(db, build(db, study))) == {"Steelworks"}
    routes = {"candidates.routes": [{"from": "power", "to": "deep"}]}
    assert captured(db, build(db, study, routes)) == {"Steelworks": [5, 5], "Power station": [0, 0]}


def test_nothing_to_capture_is_an_empty_plan(db, tmp_path):
    [run] = infraccs.run(write_study(tmp_path, WHOLE | {"capture.total_mtpa": 0}))
    assert run.objective == 0
