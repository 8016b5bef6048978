"""Studies with `[[limits]]`, from the files to the views, against sums done by hand.

A pipe of one degree and q Mt/y costs (0.5 + 0.02 q) × 111.3 million.
"""

import pytest

import infraccs
from tests.studies import KM_PER_DEGREE, write_study

PRICES = {"pipelines.fixed_cost_per_km": 0.5, "pipelines.capacity_cost_per_km": 0.02, "candidates.junctions": False}
ONE_STEP = {"years": [2030], "capture.total_mtpa": 6}
SOURCE = "id,emissions_mtpa,lon,lat\nworks,10,{},0\n"
SINK = "id,capacity_mt,lon,lat\ndeep,900,{},0\n"
BUDGET = {"capture.total_mtpa": [2, 10], "limits": [{"name": "budget", "of": "investment", "at_most": {"2030": 65}}]}


def near(value):
    return pytest.approx(value, rel=2e-3)


def cost(degrees, mtpa):
    return degrees * KM_PER_DEGREE * (0.5 + 0.02 * mtpa)


def rows(run, view, columns):
    found = infraccs.query(f"select {columns} from report.{view} where run_id = {run.run_id} order by {columns}")
    return [tuple(row.values()) for row in found]


@pytest.fixture(params=["fast", "plain"])
def plan(request, url, tmp_path):
    def plan(settings, **tables):
        [run] = infraccs.run(write_study(tmp_path, PRICES | {"solver.method": request.param} | settings, **tables))
        return run

    return plan


def test_a_budget_defers_a_pipe_and_binds_though_it_is_not_spent(plan):
    # One pipe of 10 Mt/y would be cheapest, but costs 77.9 in 2030.
    run = plan(BUDGET, sources=SOURCE.format(0.5), sinks=SINK.format(1.5))
    assert rows(run, "builds", "year, capacity_mtpa") == [(2030, near(2)), (2040, near(8))]
    assert run.objective == near(cost(1, 2) + cost(1, 8) / 1.075**10)
    assert rows(run, "limits", "year, used, binds") == [(2030, near(cost(1, 2)), True)]


def test_a_build_rate_connects_the_larger_source_first(plan):
    limits = [{"of": "pipeline_km", "at_most": 120}, {"of": "pipeline_km", "at_most": 500, "where": {"country": "BE"}}]
    settings = {"capture.total_mtpa": None, "capture.price_per_t": 50, "limits": limits}
    sources = "id,emissions_mtpa,lon,lat\nlarge,6,0.5,0\nsmall,2,2.5,0\n"
    run = plan(settings, sources=sources, sinks=SINK.format(1.5))
    assert rows(run, "builds", "year, capacity_mtpa") == [(2030, near(6)), (2040, near(2))]
    first, second, *in_belgium = rows(run, "limits", "position, year, used, binds")
    assert (first, second[2]) == ((1, 2030, near(KM_PER_DEGREE), True), near(KM_PER_DEGREE))
    assert in_belgium == [(2, 2030, 0, False), (2, 2040, pytest.approx(KM_PER_DEGREE / 2, rel=0.05), False)]


def test_an_import_cap_sends_the_rest_to_a_farther_sink_at_home(plan):
    limits = [{"of": "imported_mtpa", "at_most": 4, "where": {"country": "Belgium"}}]
    sinks = "id,capacity_mt,injectivity_mtpa,lon,lat\nabroad,900,10,2.5,0\nhome,900,3,0.1,0\n"
    run = plan(ONE_STEP | {"limits": limits}, sources=SOURCE.format(1.5), sinks=sinks)
    assert run.objective == near(cost(1, 4) + cost(1.4, 2))
    assert rows(run, "limits", "country, used, binds") == [("BE", near(4), True)]


def test_one_plant_of_a_group_is_sited(plan):
    # The two small ones together would need only a degree of pipe, and the works outside the group less still.
    sources = (
        "id,group,emissions_mtpa,lon,lat\nold,,5,3.2,0\na,new,1,3,0\nb,new,1,2.5,0\nc,new,2,1.5,0\nd,new,2,0.5,0\n"
    )
    limits = [
        {"of": "plants", "at_most": 1, "where": {"group": "new"}},
        {"of": "captured_mtpa", "at_least": 2, "where": {"group": "new"}},
    ]
    chosen = {"capture.total_mtpa": None, "capture.target_mtpa": 2, "capture.capital_cost": 10}
    settings = ONE_STEP | chosen | {"finance.accounting": "investment", "limits": limits}
    run = plan(settings, sources=sources, sinks=SINK.format(3.5))
    assert rows(run, "plant_years", 'site_id, "group", captured_mtpa') == [("c", "new", near(2))]
    assert run.objective == near(10 + cost(2, 2))
    assert rows(run, "limits", "position, used, binds") == [(1, 1, True), (2, near(2), True)]


def test_a_cap_on_a_group_of_sinks_spares_another_in_the_same_place(plan):
    sinks = (
        "id,group,capacity_mt,injectivity_mtpa,lon,lat\n"
        "upper,basin,900,3,1.5,0\nlower,basin,900,3,1.5,0\nloose,,300,1,1.5,0\nfar,,900,3,3.5,0\n"
    )
    limits = [{"of": "stored_mtpa", "at_most": 4, "where": {"group": "basin"}}]
    run = plan(ONE_STEP | {"limits": limits}, sources=SOURCE.format(0.5), sinks=sinks)
    assert run.objective == near(cost(1, 6) + cost(2, 1))
    assert rows(run, "limits", "used, binds") == [(near(4), True)]


def test_a_study_that_a_limit_makes_impossible_names_it(url, tmp_path, cli):
    study = write_study(tmp_path, PRICES | BUDGET, sources=SOURCE.format(0.5), sinks=SINK.format(1.5))
    result = cli("run", study, "--set", "limits.budget.at_most=55")
    assert result.returncode == 3
    assert "budget" in result.stderr


def test_a_sweep_varies_a_budget(url, tmp_path, cli):
    study = write_study(tmp_path, PRICES | BUDGET, sources=SOURCE.format(0.5), sinks=SINK.format(1.5))
    result = cli("sweep", study, "--vary", "limits.budget.at_most.2030=65,80")
    assert result.returncode == 0, result.stderr
    swept = infraccs.query("select at_most, used, binds from report.limits order by 1")
    assert [tuple(row.values()) for row in swept] == [(65, near(cost(1, 2)), True), (80, near(cost(1, 10)), False)]
