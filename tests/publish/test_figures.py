"""Figures for print.

Run 1 is the tiny study. Run 2 is a ready network whose one pipe, 70 km for 84 million, is drawn from the sink at 179°W
to the source at 179°E, and carries 2 and then 5 of its 5 Mt/y. Run 3 has one node, one year and no pipe.
"""

from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.colors import to_hex
from PIL import Image
from pytest import approx

import infraccs
from infraccs.database.connection import open_connection
from infraccs.errors import InputError
from infraccs.publish import figures
from infraccs.publish.figures.frame import Frame
from infraccs.publish.figures.network import draw_years
from infraccs.publish.figures.plans import read_plan
from infraccs.publish.figures.summary import draw_summary
from infraccs.publish.labels import file_stems
from infraccs.publish.palette import USES
from infraccs.results.runs import read_runs
from tests.studies import KM_PER_DEGREE, node, pipe, write_network, write_study


@pytest.fixture(scope="module")
def stored(new_database, tmp_path_factory):
    folder = tmp_path_factory.mktemp("figures")
    nodes = [node(1, (2, 5), longitude=179), node(2, injectivity=6, capacity=200, longitude=-179)]
    with new_database() as url, pytest.MonkeyPatch.context() as patch:
        patch.setenv("INFRACCS_DATABASE_URL", url)
        infraccs.run(write_study(folder, {"solver.time_limit_s": 5}))
        pacific = write_network(folder / "pacific.json", nodes=nodes, pipes=[pipe(7, 2, 1, 70, 140)])
        lone = write_network(folder / "lone.json", years=[2030], nodes=[node(1, (0,), 6, 200)], pipes=[])
        for network in (pacific, lone):
            infraccs.solve(network, time_limit_s=5)
        with open_connection(url) as db:
            yield db


@pytest.fixture(scope="module")
def runs(stored):
    return read_runs(stored)


def words(path):
    return [text.text for text in ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text")]


def test_a_study_gets_every_figure_and_its_name_stays_text(stored, runs, tmp_path):
    name, folder = r"../$\x$ <b>水", tmp_path / "new" / "figures"
    paths = figures.write_figures(stored, [replace(runs[0], scenario=name)], folder, "svg")
    stems = [*(f"x_b_水_{x}" for x in ("clusters", "triangulation", 2030, 2040)), "summary"]
    assert paths == [folder / f"{stem}.svg" for stem in stems]
    assert set(tmp_path.rglob("*.*")) == set(paths)
    assert {f"Clusters: {name}", "4 sites in 4 clusters"} <= set(words(paths[0]))
    assert name in words(paths[-1])


@pytest.mark.parametrize("format", ["png", "pdf"])
def test_one_year_without_sites_or_pipes(stored, runs, tmp_path, format, caplog):
    paths = figures.write_figures(stored, runs[2:], tmp_path, format)
    assert [path.stem.rpartition("_")[2] for path in paths] == ["triangulation", "2030", "summary"]
    assert caplog.text == ""
    for path in paths:
        if format == "pdf":
            assert path.read_bytes().startswith(b"%PDF")
        else:
            with Image.open(path) as image:
                assert image.width == 2010  # 6.7 inches at 300 dpi


def test_a_pipe_over_the_180th_meridian_is_short_and_shows_its_flow_and_use(stored, runs):
    maps = draw_years([read_plan(stored, runs[1], "a", "a")])
    for (_, _, figure), use, mtpa in zip(maps, (USES[1], USES[3]), (2, 5), strict=True):
        drawn = {item.get_gid(): item for item in figure.axes[0].get_children()}
        assert drawn["pipes"].get_segments()[0][[0, -1], 0] == approx([-KM_PER_DEGREE, KM_PER_DEGREE], rel=1e-3)
        assert to_hex(drawn["pipes"].get_color()[0]) == use.colour
        tip, base = drawn["arrows"].get_paths()[0].vertices[:2, 0]
        assert tip > base
        assert drawn["aquifer"].get_sizes() == approx([200 * mtpa / 5])
        assert np.ptp(drawn["scale"].get_xdata()) == approx(20)
        texts = [text.get_text() for text in figure.axes[0].texts]
        assert "20 km" in texts
        assert f"{mtpa} Mt/y captured  ·  70 km of pipeline  ·  84 million EUR invested to date" in texts


def test_the_summary_plots_each_year_and_tells_currencies_apart(stored, runs):
    plans = [read_plan(stored, replace(runs[1], currency=money), "_a", "a") for money in ("EUR", "NOK")]
    figure = draw_summary(plans)
    length, investment, cost, countries = (axes.lines[0].get_ydata() for axes in figure.axes)
    assert [*length, *investment, *countries] == approx([70, 70, 84, 84, 0, 0])
    assert cost[0] / cost[1] == approx(5 / 2)
    assert [text.get_text() for text in figure.legends[0].get_texts()] == ["_a (EUR)", "_a (NOK)"]


@pytest.mark.parametrize(
    ("land", "sea"),
    [
        ((-178, 67), (178, 71.5)),  # Chukotka
        ((-3.7, 40.4), (-5, 45)),
        ((170, -45), (178, -36)),  # New Zealand, opposite Spain
        ((135, -25), (-100, -30)),  # a third of the way round
        ((-40, 78), (0, 90)),
        ((0, -85), (0, -60)),
    ],
)
def test_land_is_where_it_should_be(land, sea):
    frame = Frame(np.array([land, sea], dtype=float))
    points = frame.to_km(np.array([land, sea], dtype=float))
    assert np.any([outline.contains_points(points) for outline in frame.land], axis=0).tolist() == [True, False]


@pytest.mark.parametrize(
    ("changes", "stems"),
    [
        ([{"scenario": "a/b"}, {"scenario": "A b"}], ["run1_a_b", "run2_A_b"]),
        ([{"scenario": ".."}, {"scenario": "x" * 300}], ["scenario", "x" * 35]),
        ([{"version": 1}, {"version": 2}], ["base_v1", "base_v2"]),
        ([{"study": "a"}, {"study": "b"}], ["a_base", "b_base"]),
    ],
)
def test_file_names_are_plain_and_distinct(runs, changes, stems):
    assert file_stems([replace(runs[0], run_id=k, **change) for k, change in enumerate(changes, start=1)]) == stems


def test_a_failure_leaves_no_file(stored, runs, tmp_path, monkeypatch):
    monkeypatch.setattr(figures, "draw_summary", lambda plans: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        figures.write_figures(stored, runs[2:], tmp_path, "svg")
    assert list(tmp_path.iterdir()) == []


def test_a_wrong_format_or_folder_is_refused(stored, runs, tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="png, svg, pdf"):
        figures.write_figures(stored, runs, tmp_path, "gif")
    with pytest.raises(InputError, match="Cannot make the folder"):
        figures.write_figures(stored, runs, tmp_path / "file", "png")
