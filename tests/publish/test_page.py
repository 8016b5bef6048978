"""The page, as a reader sees it in Chromium."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest
import shapely

import infraccs
from infraccs.database.connection import open_connection
from infraccs.errors import InputError
from infraccs.publish.page import write_page
from infraccs.publish.page.basemap import draw_countries
from infraccs.publish.page.plane import Plane
from tests.studies import SOURCES, node, pipe, write_network, write_study

HOSTILE = "</script><b>$title<!--<img src=x onerror=alert(1)>"


@pytest.fixture(scope="module")
def url(new_database):
    with new_database() as url, pytest.MonkeyPatch.context() as patch:
        patch.setenv("INFRACCS_DATABASE_URL", url)
        yield url


@pytest.fixture(scope="module")
def db(url):
    with open_connection(url) as connection:
        yield connection


@pytest.fixture(scope="module")
def study(url, tmp_path_factory):
    """Steel, cement and power capture half their 6, 2 and 4 Mt/y in 2030, and all in 2040; or half of that."""
    scenarios = {
        "scenarios.full.capture.total_mtpa": [6, 12],
        "scenarios.half.capture.total_mtpa": [3, 6],
        "capture.min_node_mtpa": 0,
        "candidates.junctions": False,
    }
    sources = SOURCES.replace("Power station", HOSTILE)
    return infraccs.run(write_study(tmp_path_factory.mktemp("study"), scenarios, sources=sources))


@pytest.fixture(scope="module")
def study_page(db, study, tmp_path_factory):
    return infraccs.report(tmp_path_factory.mktemp("page") / "tiny.html", study="tiny")


@pytest.fixture
def network_page(url, tmp_path):
    def write(**keys):
        run = infraccs.solve(write_network(tmp_path / "ready.json", **keys), time_limit_s=5, gap=0)
        return infraccs.report(tmp_path / "ready.html", runs=[run.run_id])

    return write


def figures(page, within):
    names, values = (page.locator(f"{within} {tag}").all_text_contents() for tag in ("dt", "dd"))
    return dict(zip(names, (value.strip() for value in values), strict=True))


def middle(page, selector):
    box = page.locator(selector).bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_a_click_on_a_pipe_gives_its_figures_for_the_sliders_year(visit, network_page):
    page = visit(network_page())
    page.mouse.click(*middle(page, "[data-pipe='7']"))
    shown = figures(page, "#details")
    assert shown.pop("Laid in 2030").startswith("5.0 Mt/y")
    money = {"Length": "70.0 km", "Investment": "84.0 million EUR"}  # (0.5 + 0.02 × 5) × 140
    assert shown == {"Flow": "5.0 Mt/y", "Capacity": "5.0 Mt/y", "Spare": "0%", **money}
    when_full = page.get_attribute(".pipe", "stroke")

    page.press("#year", "ArrowLeft")
    assert page.inner_text("#year-shown") == page.get_attribute("#year", "aria-valuetext") == "2030"
    assert figures(page, "#details").items() >= {"Flow": "2.0 Mt/y", "Spare": "60%", **money}.items()
    assert figures(page, "#headlines").items() >= {"Captured": "2.0 Mt/y", "Pipe laid": "70 km"}.items()
    assert page.get_attribute(".pipe", "stroke") != when_full
    assert page.is_disabled("#layer-sites")
    assert page.is_disabled("#layer-surface")


def test_a_flow_against_its_route_over_the_180th_meridian_takes_the_short_way(visit, network_page):
    source = node(1, capture=(2, 5), longitude=179.5)
    store = node(2, injectivity=6, capacity=200, longitude=-179.5, country="BE")
    page = visit(network_page(nodes=[source, store], pipes=[pipe(7, 2, 1)]))
    (west, _), (east, _) = (middle(page, f"[data-node='{id_}']") for id_ in (1, 2))
    km_per_pixel = float(page.inner_text("#scale").split()[0]) / page.locator("#scale").bounding_box()["width"]
    assert (east - west) * km_per_pixel == pytest.approx(111.3, rel=0.01)
    heading = re.search(r"rotate\((.*)deg", page.get_attribute("#map .arrow", "style"))[1]
    assert float(heading) == pytest.approx(90)
    assert page.inner_text("#pipes button") == "Source 1 → Saline aquifer 2"
    assert page.locator("#trade li span").all_text_contents() == ["Austria → Belgium", "", "5.0"]


def test_one_node_in_one_year_without_pipes(visit, network_page):
    page = visit(network_page(years=[2030], nodes=[node(1, capture=(0,))], pipes=[]))
    assert page.is_disabled("#year")
    assert page.inner_text("#pipes") == "No pipe is laid by 2030."
    assert figures(page, "#headlines")["Cost per tonne"] == "– EUR/t"
    assert not re.search("NaN|undefined|null", page.inner_text("body"))


def test_the_scenario_switch_keeps_the_year(visit, study_page):
    page = visit(study_page)
    assert figures(page, "#headlines")["Captured"] == "12.0 Mt/y"
    page.fill("#year", "0")
    page.select_option("#scenario", "half")
    assert figures(page, "#headlines")["Captured"] == "3.0 Mt/y"
    assert page.locator("#charts polyline").count() == 4 * 2
    assert page.locator("#differences td").all_text_contents() == ["capture.total_mtpa", "[6.0, 12.0]", "[3.0, 6.0]"]
    assert page.locator("#solver tbody td:nth-child(5)").all_text_contents() == ["0.00%", "0.00%"]


def test_the_keyboard_reaches_a_pipe_and_a_hostile_name_stays_text(visit, study_page):
    page = visit(study_page)
    button = page.get_by_role("button", name=f"{HOSTILE} → Deep sandstone")
    button.press("Enter")
    assert page.inner_text("#details h3") == f"{HOSTILE} → Deep sandstone"
    assert figures(page, "#details")["Length"] == "111 km"  # a degree of the equator
    page.mouse.move(*middle(page, ".mark"))
    assert HOSTILE in page.inner_text(".leaflet-tooltip")
    assert page.locator("b, img").count() == 0
    page.keyboard.press("Escape")
    assert page.inner_text("#details") == ""
    assert button.evaluate("button => button === document.activeElement")


def test_each_layer_draws_and_joins_the_legend(visit, study_page):
    page = visit(study_page)
    page.check("#layer-sites")
    assert page.locator(".leaflet-sites-pane .leaflet-interactive").count() == 4
    page.check("#layer-candidates")
    assert page.get_attribute(".leaflet-candidates-pane path", "d").count("M") >= 3
    page.check("#layer-surface")
    assert page.get_by_alt_text("Cost surface").evaluate("image => image.decode().then(() => image.naturalWidth)") > 20
    assert {"Emitter", "Route on offer", "1 to 2"} <= set(page.locator("#legend li").all_text_contents())


def test_a_narrow_screen_needs_no_sideways_scrolling(visit, study_page):
    page = visit(study_page, width=340)
    page.locator("#pipes button").first.click()
    assert page.evaluate("document.documentElement.scrollWidth") <= 340
    frame, details = (page.locator(part).bounding_box() for part in ("#map", "#details"))
    assert frame["width"] > 300
    assert details["y"] >= frame["y"] + frame["height"] - 1


def content_of(path):
    return json.loads(re.search(r'application/json">(.*?)</script>', path.read_text(encoding="utf-8"))[1])


def test_the_page_forbids_requests_and_keeps_the_librarys_licence(study_page):
    text = study_page.read_text(encoding="utf-8")
    assert "content=\"default-src 'none'; img-src data:;" in text
    assert "Redistributions of source code must retain" in text


def test_scenarios_share_what_they_have_in_common(study_page):
    full, half = content_of(study_page)["runs"]
    assert full["surface"] == half["surface"]
    assert all(full["tables"][name] == half["tables"][name] for name in ("sites", "candidates"))
    assert full["tables"]["flows"] != half["tables"]["flows"]


def test_versions_and_studies_are_told_apart(db, study, tmp_path):
    write_page(db, [study[0], replace(study[0], version=2), replace(study[1], study="<i>")], tmp_path / "a.HTM")
    labels = [run["label"] for run in content_of(tmp_path / "a.HTM")["runs"]]
    assert labels == ["tiny / full v1", "tiny / full v2", "<i> / half"]
    assert "<h1>tiny, &lt;i&gt;</h1>" in (tmp_path / "a.HTM").read_text(encoding="utf-8")


def test_a_login_that_reads_only_the_views_gets_no_surface(db, study, tmp_path, caplog):
    with db.transaction(force_rollback=True):
        db.execute("create role page_reader; grant usage on schema report to page_reader")
        db.execute("grant select on all tables in schema report to page_reader; set local role page_reader")
        write_page(db, study, tmp_path / "page.html")
    content = content_of(tmp_path / "page.html")
    assert content["shared"][content["runs"][0]["surface"]] is None
    assert "no cost surface" in caplog.text


@pytest.mark.parametrize(("name", "advice"), [("study.toml", "ends in .html"), ("missing/a.html", "no folder")])
def test_a_wrong_name_is_refused(db, tmp_path, name, advice):
    with pytest.raises(InputError, match=advice):
        write_page(db, [], tmp_path / name)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("nodes", "on_land", "at_sea"),
    [
        ([(177, 66), (-175, 67)], [(179, 67), (-179, 67)], [(-179, 64)]),  # Chukotka
        ([(0, -80), (180, -80)], [(90, -85), (-90, -85)], [(180, -70)]),  # round the South Pole
        ([(-100, 40), (10, 50), (135, -25)], [(-100, 40), (135, -25)], [(80, -20)]),  # the world
    ],
)
@pytest.mark.slow
def test_land_lies_under_the_right_places_anywhere_on_earth(nodes, on_land, at_sea):
    plane = Plane.around(np.array(nodes))
    countries = draw_countries(plane, np.array(nodes), [])
    rings = [shapely.Polygon(np.reshape(ring, (-1, 2)).cumsum(axis=0)) for one in countries for ring in one["rings"]]
    found = [shapely.contains_xy(rings, *plane.to_steps(np.array(place))).any() for place in on_land + at_sea]
    assert found == [True] * len(on_land) + [False] * len(at_sea)
