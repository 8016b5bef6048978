"""A designed network on the page, in files and figures, and in the terminal.

The hilly study runs with hydraulics and without. Its CO2 comes down from the steelworks' mountain, through a valve, and
is pumped up to the store. The views are the reference, since the audit has checked them.
"""

import json
import math
import re
import sqlite3
from contextlib import closing

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from pytest import approx

import infraccs
from infraccs.cli import app
from infraccs.cli.summary import print_run
from infraccs.database.connection import open_connection
from tests.publish.test_page import figures
from tests.studies import write_hilly_study

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def url(new_database):
    with new_database() as url, pytest.MonkeyPatch.context() as patch:
        patch.setenv("INFRACCS_DATABASE_URL", url)
        yield url


@pytest.fixture(scope="module")
def runs(url, tmp_path_factory):
    scenarios = {"scenarios.designed.hydraulics.enabled": True, "scenarios.plain.hydraulics.enabled": False}
    return infraccs.run(write_hilly_study(tmp_path_factory.mktemp("hilly"), scenarios))


@pytest.fixture(scope="module")
def run(runs):
    return runs[0]


@pytest.fixture(scope="module")
def path(runs, tmp_path_factory):
    return infraccs.report(tmp_path_factory.mktemp("page") / "hilly.html")


def rows(run, view, condition="true"):
    return infraccs.query(f"select * from report.{view} where run_id = {run.run_id} and {condition}")


def test_the_page_gives_the_designed_cost_and_each_years_pumps(visit, path, run):
    page = visit(path)
    assert f"it costs {run.designed_cost:,.0f} million" in page.inner_text("#summary")
    assert f"{run.designed_cost:,.1f} EUR" in page.inner_text("#solver")
    for step, year in enumerate((2030, 2040)):
        page.fill("#year", str(step))
        pumps = rows(run, "pumps", f"year = {year}")
        assert page.locator("[data-pump]").count() == page.locator("#pumps tbody tr").count() == len(pumps) > 0
        power_mw = sum(pump["power_mw"] for pump in pumps)
        assert figures(page, "#headlines")["Pump stations"] == f"{len(pumps)} with {power_mw:.1f} MW"
    assumed = figures(page, "#assumptions")
    assert (assumed["Least pressure"], assumed["Greatest speed"]) == ("85 bar", "2 m/s")
    assert "A km of pipe" not in assumed
    assert f"The depth of the sea closes {len(rows(run, 'restricted_routes'))} candidate" in page.inner_text(
        "#warnings"
    )
    assert page.locator("#chain").is_hidden()


def test_a_pipe_is_drawn_as_wide_as_its_diameter(visit, path, run):
    page = visit(path)
    inches = {}
    for build in rows(run, "builds"):
        inches[build["pipe_id"]] = math.hypot(inches.get(build["pipe_id"], 0), build["commercial_diameter_in"])
    drawn = "pipes => pipes.map(pipe => [pipe.nextSibling.dataset.pipe, +pipe.getAttribute('stroke-width')])"
    widths = dict(page.locator(".pipe").evaluate_all(drawn))
    assert widths == approx({pipe_id: 10 * size / max(inches.values()) for pipe_id, size in inches.items()})


def test_each_lines_profile_follows_its_routes_end_to_end(visit, path, run):
    page = visit(path)
    page.get_by_text("Whole pipelines, by name").click()
    lengths = {route["pipe_id"]: route["length_km"] for route in rows(run, "candidates")}
    marked = set()
    for line in rows(run, "lines"):
        page.locator("#lines").get_by_role("button", name=line["name"], exact=True).click()
        assert page.inner_text("#profile h3").startswith(line["name"])
        expected = []
        start = 0
        for stretch in rows(run, "line_builds", f"line_id = {line['line_id']} order by position"):
            length = lengths[stretch["pipe_id"]]
            for point in rows(
                run, "pressure_profiles", f"pipe_id = '{stretch['pipe_id']}' and year = 2040 order by position"
            ):
                expected.append(
                    (start + (length - point["km"] if stretch["backwards"] else point["km"]), point["pressure_bar"])
                )
            start += length
        # The axis and the two limits give the chart's scales.
        left, right = (float(page.get_attribute("#profile .axis", end)) for end in ("x1", "x2"))
        low, high = (float(page.get_attribute(f"#profile > svg .{name}", "y1")) for name in ("least", "rating"))
        curves = page.locator("#profile polyline.pressure").evaluate_all(
            "all => all.map(one => one.getAttribute('points'))"
        )
        x, y = np.array(re.split("[ ,]", " ".join(curves)), dtype=float).reshape(-1, 2).T
        drawn = np.c_[(x - left) / (right - left) * line["length_km"], 85 + 65 * (y - low) / (high - low)]
        assert drawn == approx(np.array(expected), abs=0.06)
        for name in ("pump", "valve"):
            found = rows(run, f"{name}s", f"year = 2040 and pipe_id = any('{{{line['pipe_ids']}}}')")
            assert page.locator(f"#profile > svg .{name}").count() == len(found)
            marked |= {name} if found else set()
    assert marked == {"pump", "valve"}


def test_a_pump_leads_to_its_line_on_a_narrow_screen(visit, path):
    page = visit(path, width=340)
    page.locator("#pumps button").first.click()
    assert page.inner_text("#details h3") == "Pump station in 2040"
    assert page.locator("#profile > svg .pump").count() > 0
    assert page.evaluate("document.documentElement.scrollWidth") <= 340
    assert not re.search("NaN|undefined|null", page.inner_html("main"))
    page.keyboard.press("Escape")
    assert page.locator("#profile").is_hidden()


def test_a_run_without_hydraulics_has_named_lines_and_no_design(visit, path, runs):
    page = visit(path)
    page.select_option("#scenario", "plain")
    page.locator("#pipes button").first.click()
    page.locator("#details li button").click()
    assert page.inner_text("#details h3") in [line["name"] for line in rows(runs[1], "lines")]
    assert all(page.locator(part).is_hidden() for part in ("#profile", "#design", "#warnings", "[data-pump]"))
    assert "Diameter" not in page.inner_text("#legend")
    assumed = figures(page, "#assumptions")
    assert "A km of pipe" in assumed
    assert "Greatest speed" not in assumed


def test_every_export_holds_the_pumps(run, tmp_path):
    power_mw = approx([pump["power_mw"] for pump in rows(run, "pumps", "true order by fid")])
    for extension in ("gpkg", "geojson", "xlsx", "csv"):
        infraccs.export(tmp_path / f"plan.{extension}", runs=[run.run_id])
    with closing(sqlite3.connect(tmp_path / "plan.gpkg")) as package:
        assert [mw for (mw,) in package.execute("select power_mw from pumps")] == power_mw
        [(style,)] = package.execute("select styleQML from layer_styles where f_table_name = 'pumps'")
    assert "triangle" in style
    features = [each["properties"] for each in json.loads((tmp_path / "plan.geojson").read_bytes())["features"]]
    assert [each["power_mw"] for each in features if each["layer"] == "pumps"] == power_mw
    assert pd.read_excel(tmp_path / "plan.xlsx", "pumps", engine="openpyxl")["power_mw"].tolist() == power_mw
    assert pd.read_csv(tmp_path / "plan_pumps.csv")["power_mw"].tolist() == power_mw
    assert pd.read_csv(tmp_path / "plan.csv")["wall_mm"].min() > 0


def test_a_figure_marks_the_pumps_of_its_year(runs):
    designed, plain = (each.plot(2030, ax=Figure().add_subplot()) for each in runs)
    [pumps] = (each for each in designed.collections if each.get_gid() == "pumps")
    assert len(pumps.get_offsets()) == len(rows(runs[0], "pumps", "year = 2030"))
    words = [{text.get_text() for text in axes.get_legend().get_texts()} for axes in (designed, plain)]
    assert [{"Diameter", "Pump station"} & each for each in words] == [{"Diameter", "Pump station"}, set()]


def test_the_ready_queries(run):
    assert len(infraccs.query("pumps")) == len(rows(run, "pumps"))
    assert sum(row["in_designed_cost"] for row in infraccs.query("designed_costs")) == approx(run.designed_cost)
    ends = {(row["inlet"], row["outlet"]) for row in infraccs.query("pressures")}
    assert ("Power station", "Deep sandstone") in ends
    km = sum(row["length_km"] for row in infraccs.query("sizes") if row["scenario"] == "designed")
    assert km == approx(rows(run, "years", "year = 2040")[0]["pipeline_km"])


def test_the_terminal_and_a_comparison_know_the_design(url, runs, capsys):
    run, plain = runs
    with open_connection(url) as db:
        print_run(db, run)
    _, header, _, _, last_year, cost, sizes, *_ = capsys.readouterr().out.splitlines()
    pumps = rows(run, "pumps", "year = 2040")
    assert header.split()[-2:] == ["pumps", "MW"]
    assert last_year.split()[-2:] == [str(len(pumps)), f"{sum(pump['power_mw'] for pump in pumps):.1f}"]
    assert f"as designed: {run.designed_cost:,.1f} million EUR" in cost
    assert f"km of {min(build['commercial_diameter_in'] for build in rows(run, 'builds')):g} in" in sizes

    design = infraccs.compare(plain, run)["design"]
    assert design["old_value"].isna().all()
    assert design.query("what == 'pump stations' and year == 2040")["new_value"].tolist() == [len(pumps)]
    assert infraccs.compare(run, run)["design"].empty
    app(["compare", str(plain.run_id), str(run.run_id)], standalone_mode=False)
    said = capsys.readouterr().out
    assert "pump MW" in said
    assert f"{run.designed_cost:,.1f} MEUR" in said
