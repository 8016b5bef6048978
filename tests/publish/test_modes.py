"""A further mode needs no more than its rows in the table of modes to show in the views, the page and the exports.

Each of two works captures 2 Mt/y. One sends it through an old pipeline for 1 a tonne, and the other by ship for 3. The
ships of the stored run are then turned into airships, which the program does not know.
"""

import re
import sqlite3
from contextlib import closing
from xml.etree import ElementTree

import pytest
from matplotlib.colors import to_hex
from psycopg.types.json import Jsonb

import infraccs
from infraccs.database.connection import open_connection
from infraccs.database.stamp import definitions_digest
from infraccs.database.upgrade import upgrade
from infraccs.model.modes import MODES, Family, Mode
from infraccs.publish.figures.network import draw_years
from infraccs.publish.figures.plans import read_plan
from infraccs.results.history import differences
from infraccs.runtime import resources
from tests.publish.test_chain import SETTINGS, SINKS, SOURCES
from tests.studies import write_study

AIRSHIPS = Family("airship", "Zeppelin's airship", "airships", "#123456", (2, 2), section="airships")
MAST = Mode("mast", "mast", "Mooring mast", AIRSHIPS, is_loading=True)
FLIGHT = Mode("airship", "flight", "Flight", AIRSHIPS, is_voyage=True)
WINCH = Mode("winch", "winch", "Winch", AIRSHIPS, is_unloading=True)
IN_PLACE_OF = {"loading": MAST, "ship": FLIGHT, "offshore_unloading": WINCH}


@pytest.fixture(scope="module")
def db(new_database):
    with new_database() as url, pytest.MonkeyPatch.context() as patch, open_connection(url) as db:
        patch.setenv("INFRACCS_DATABASE_URL", url)
        yield db


@pytest.fixture(scope="module")
def runs(db, tmp_path_factory):
    """The run by airship, and one that captures only what the old pipeline can take."""
    settings = SETTINGS | {"scenarios.air.capture.target_mtpa": 4, "scenarios.none.capture.target_mtpa": 2}
    found = infraccs.run(write_study(tmp_path_factory.mktemp("modes"), settings, sources=SOURCES, sinks=SINKS))
    with pytest.MonkeyPatch.context() as patch:
        for mode in IN_PLACE_OF.values():
            patch.setitem(MODES, mode.name, mode)
        upgrade(db)
        with db.transaction():
            db.execute("set local session_replication_role = replica")  # to pass the seals
            for table in ("stage.candidates", "stage.prices", "result.builds"):
                for name, mode in IN_PLACE_OF.items():
                    db.execute(f"update {table} set mode = %s where mode = %s", [mode.name, name])
        yield {run.scenario: run for run in found}


def test_a_changed_trait_changes_the_digest(monkeypatch):
    before = definitions_digest()
    monkeypatch.setitem(MODES, "ship", MODES["ship"]._replace(is_voyage=False))
    assert definitions_digest() != before


def test_no_view_query_or_script_of_the_page_names_a_mode():
    package = resources.DEFINITIONS.parent / "infraccs"
    files = [*resources.DEFINITIONS.glob("*.sql"), *resources.READY_QUERIES.glob("*.sql")]
    files += [path for part in ("publish", "results") for path in (package / part).rglob("*.sql")]
    files += (package / "publish").rglob("*.js")
    naming = re.compile(rf"\bmode\b\s*(?:[=!<>]+|when|(?:not )?in)\s*\(?['\"](?:{'|'.join(MODES)})['\"]")
    assert naming.search("where b.mode not in ('pipe', 'reused')")
    assert [path.name for path in files if naming.search(path.read_text(encoding="utf-8"))] == []


def test_the_views_give_it_its_own_cost_item_and_count_it_as_neither_pipe_nor_ship(db, runs):
    run = [runs["air"].run_id]
    costs = db.execute("select item, running_cost from report.costs where run_id = %s and part = 'transport'", run)
    assert dict(costs.fetchall()) == pytest.approx({"airships": 6, "reused pipes": 2})
    totals = db.execute("select pipeline_km, reused_km, shipped_mtpa from report.years where run_id = %s", run)
    assert totals.fetchone() == pytest.approx((0, 111.32, 0), abs=0.01)  # a degree of the equator
    meanings = db.execute("select string_agg(description, ' ') from pg_description").fetchone()[0]
    assert "mast: mooring mast." in meanings
    assert "ships, airships;" in meanings


def test_its_terminals_work_one_way_and_its_first_year_is_its_own(db, runs):
    links = "select distinct mode, one_way, first_year from model.pipes join model.links using (problem_id, pipe_id)"
    with db.transaction(force_rollback=True):
        db.execute("set local session_replication_role = replica")
        db.execute("update stage.problems set ships_from = 2035, options = %s", [Jsonb({"airships.first_year": 2040})])
        assert set(db.execute(links)) == {
            ("pipe", False, 2030),
            ("reused", False, 2030),
            ("unloading", True, 2035),
            ("mast", True, 2040),
            ("airship", False, 2040),
            ("winch", True, 2040),
        }


def test_a_comparison_tells_what_its_terminals_handle(db, runs):
    chain = differences(db, runs["none"], runs["air"], within_km=10)["chain"]
    handled = {row.what: row.new_mtpa - row.old_mtpa for row in chain}
    assert handled == pytest.approx({"captured": 2, "loaded": 2, "unloaded": 2, "stored": 2})


def test_the_page_names_and_draws_it(runs, visit, tmp_path):
    page = visit(infraccs.report(tmp_path / "air.html", runs=[runs["air"].run_id]))
    assert AIRSHIPS.label in page.locator("#legend li").all_text_contents()
    assert {"Mooring mast", "Flight", "Winch", "Transport: airships"} <= set(page.locator("td").all_text_contents())
    assert page.locator("path.pipe[stroke='#123456'][stroke-dasharray]").count() == 3
    flight = page.locator("#pipes tr", has_text="Flight")
    assert flight.locator("td").all_text_contents()[-2] == "–"  # it has no capacity to spare


def test_the_printed_map_draws_it(db, runs):
    [(_, _, figure)] = draw_years([read_plan(db, runs["air"], "air", "air")])
    assert [text.get_text() for text in figure.legends[0].texts][-2:] == ["Reused pipeline", AIRSHIPS.label]
    [lines] = figure.findobj(lambda artist: artist.get_gid() == "airship")
    assert [to_hex(colour) for colour in lines.get_colors()] == ["#123456"] * 3


def test_the_geopackage_styles_it(runs, tmp_path):
    [path] = infraccs.export(tmp_path / "air.gpkg", runs=[runs["air"].run_id])
    with closing(sqlite3.connect(path)) as package:
        [(style,)] = package.execute("select styleQML from layer_styles where f_table_name = 'flows'")
        drawn = {}
        for rule in ElementTree.fromstring(style).iter("rule"):
            rows = package.execute(f"select mode from flows where {rule.get('filter')}")
            drawn[rule.get("label")] = {mode for (mode,) in rows}
    assert {label: modes for label, modes in drawn.items() if modes} == {
        "Reused pipeline": {"reused"},
        AIRSHIPS.label: {"mast", "airship", "winch"},
    }
