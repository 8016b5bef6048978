"""Ships, reused pipelines and full costs, on the page and in print.

Each of two works captures 2 Mt/y at 30 a tonne, and storage costs 5. One sends it through an old pipeline for a tariff
of 1, and the other by ship for 3. New pipes are far too dear.
"""

from dataclasses import replace

import pytest

import infraccs
from infraccs.database.connection import open_connection
from infraccs.publish.figures.network import draw_years
from infraccs.publish.figures.plans import read_plan
from infraccs.publish.figures.style import print_style
from infraccs.publish.page import write_page
from tests.studies import write_study

SOURCES = "id,emissions_mtpa,longitude,latitude\ninland,2,3.5,0\ncoast,2,0.05,0\n"
SINKS = "id,capacity_mt,injectivity_mtpa,longitude,latitude\ndeep,900,2,4.5,0\nreef,900,2,-0.8,0\n"
SETTINGS = {
    "years": [2030],
    "capture.total_mtpa": None,
    "capture.target_mtpa": 4,
    "capture.cost_per_t": 30,
    "storage.cost_per_t": 5,
    "pipelines.fixed_cost_per_km": 100,
    "pipelines.existing": [{"name": "Old", "points": [[3.5, 0], [4.5, 0]], "capacity_mtpa": 2, "tariff_per_t": 1}],
    "ships": {"enabled": True, "terminal_cost": 0, "liquefaction_per_t": 3, "cost_per_t": 0, "cost_per_t_km": 0},
}


@pytest.fixture(scope="module")
def stored(new_database, tmp_path_factory):
    folder = tmp_path_factory.mktemp("chain")
    with new_database() as url, pytest.MonkeyPatch.context() as patch, open_connection(url) as db:
        patch.setenv("INFRACCS_DATABASE_URL", url)
        [run] = infraccs.run(write_study(folder, SETTINGS, sources=SOURCES, sinks=SINKS))
        yield read_plan(db, run, "base", "base"), infraccs.report(folder / "chain.html"), db, run


def test_the_page_splits_the_cost_and_names_each_way_of_carrying(stored, visit):
    page = visit(stored[1], width=1100)
    assert page.locator("#per-tonne td").all_text_contents()[:5] == ["2030", "30.00", "2.00", "5.00", "37.00"]
    assert page.locator("#per-tonne").evaluate("box => box.scrollWidth <= box.clientWidth")
    assert {"Ship", "Reused pipeline"} <= set(page.locator("#legend li").all_text_contents())
    assert {"Ship", "Reused pipeline: Old"} <= set(page.locator("td").all_text_contents())


def test_the_transport_cost_is_that_of_the_ship_and_the_tariff(stored):
    run = stored[3]
    assert run.transport_cost == pytest.approx(run.objective * 2 / 37)
    assert run.absolute_gap == run.objective - run.bound
    assert run.transport_gap == pytest.approx(run.absolute_gap / run.transport_cost)


def test_the_page_gives_a_gap_on_an_objective_near_zero_in_money(stored, visit, tmp_path):
    *_, db, run = stored
    figures = {"objective": -2, "bound": -66, "gap": 32, "absolute_gap": 64, "transport_cost": 640}
    write_page(db, [replace(run, **figures, transport_gap=0.1)], tmp_path / "page.html")
    page = visit(tmp_path / "page.html")
    assert "proven within 64.0 million of the least cost" in page.locator("#summary").text_content()
    assert page.locator("#solver td").all_text_contents()[-5:-2] == ["\N{EN DASH}", "64.0 EUR", "10.0%"]


def test_the_longest_legend_fits_on_a_printed_map(stored):
    with print_style():
        [(_, _, figure)] = draw_years([stored[0]])
        figure.draw_without_rendering()
    assert [text.get_text() for text in figure.legends[0].texts][-2:] == ["Reused pipeline", "Ship"]
    assert figure.legends[0].get_window_extent().y0 >= 0
