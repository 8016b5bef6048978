"""Why there is no plan, and planning with CO₂ left unstored."""

import json

import numpy as np
import pytest

import infraccs
from infraccs.optimise.enlarge import Enlarger
from infraccs.settings.schema import Solver
from infraccs.solvers.compile import compile_problem
from infraccs.solvers.highs import solve_linear
from infraccs.solvers.shortage import find_shortages
from infraccs.solvers.solve import solve
from tests.networks import network, random_network, sink, source, with_shortfall
from tests.studies import write_study

SINK = "id,name,kind,capacity_mt,injectivity_mtpa,longitude,latitude\ndeep,Deep sandstone,aquifer,{},{},3.5,0\n"


def refusal(folder, settings=None, **tables):
    with pytest.raises(infraccs.InfeasibleError) as raised:
        infraccs.run(write_study(folder, settings, **tables))
    return str(raised.value)


@pytest.mark.slow
def test_there_is_a_shortage_exactly_when_the_model_has_no_solution():
    outcomes = []
    for seed in range(150):
        net = random_network(seed, nodes=6, extra_pipes=1)
        outcomes.append(solve_linear(compile_problem(net, tight=False)) is None)
        assert bool(find_shortages(net).shortages) == outcomes[-1], seed
    assert 20 < sum(outcomes) < 130


def test_too_little_injectivity(url, tmp_path):
    text = refusal(tmp_path, sinks=SINK.format(1000, 10))
    assert "In 2040, 2 of the 12 Mt/y captured in Austria, Belgium cannot be stored (from Steelworks (" in text
    assert "Cause: injectivity, of which 10 Mt/y is in reach. Add 2 Mt/y" in text
    assert "2030" not in text and "capacity" not in text


def test_too_little_capacity_and_the_change_that_is_named_mends_it(url, tmp_path):
    text = refusal(tmp_path, sinks=SINK.format(150, 20))  # 60 Mt by 2040, and 120 Mt after it
    assert "In 2040, 3 of the 12 Mt/y" in text
    assert "Cause: capacity, which runs out. Add 30 Mt for these 10 years" in text
    assert infraccs.run(write_study(tmp_path, sinks=SINK.format(180, 20)))


def test_injectivity_that_would_overfill_the_sink_is_named_with_the_capacity_it_needs(url, tmp_path):
    text = refusal(tmp_path, sinks=SINK.format(165, 10))  # 160 Mt go in at this rate, and 180 Mt are captured
    assert "Add 2 Mt/y at Deep sandstone" in text
    assert "Also capacity, which runs out. Add 15 Mt for these 10 years at Deep sandstone" in text


@pytest.mark.slow
def test_the_enlargements_that_are_named_are_enough_together():
    mended = 0
    for seed in range(100):
        net = random_network(seed)
        net = net.changed(links={"first_year": 0}, nodes={"injectivity_mtpa": 0.6 * net.nodes.injectivity_mtpa})
        balance, rates, volumes = find_shortages(net), net.nodes.injectivity_mtpa.copy(), net.nodes.capacity_mt.copy()
        enlarger = Enlarger(net, balance.stored_mtpa)
        for shortage in balance.shortages:
            more = enlarger.enlarge(shortage, np.flatnonzero(rates[:, shortage.step]).tolist())
            assert more.mtpa.any() or more.mt.any()
            assert more.mtpa.sum() <= shortage.mtpa + 1e-9
            rates[:, shortage.step] += more.mtpa
            volumes += more.mt
        assert not find_shortages(net.changed(nodes={"injectivity_mtpa": rates, "capacity_mt": volumes})).shortages, (
            seed
        )
        mended += bool(balance.shortages)
    assert mended > 40


def test_the_border_ban(url, tmp_path):
    text = refusal(tmp_path, {"pipelines.cross_border_from": 2040})
    assert "In 2030, 4 of the 4 Mt/y captured in Austria" in text
    assert "Cause: the ban on cross-border pipes until 2040" in text
    assert "Cement works" in text and "Set pipelines.cross_border_from to 2030" in text


def test_a_missing_route_and_excluded_storage(url, tmp_path):
    (tmp_path / "wall.json").write_text(json.dumps({"type": "LineString", "coordinates": [[1, -5], [1, 5]]}))
    with pytest.raises(infraccs.InfeasibleError, match=r"Steelworks.*a missing route.*Deep sandstone.*334 km"):
        infraccs.run(write_study(tmp_path), overrides={"terrain.layers": [{"file": "wall.json", "barred": True}]})
    assert "check storage.exclude" in refusal(tmp_path, {"storage.exclude": ["aquifer"]})


def test_europe_without_onshore_aquifers_names_poland_spain_2015_and_the_ban(url, shared):
    with pytest.raises(infraccs.InfeasibleError) as raised:
        infraccs.solve(shared / "bench" / "europe_93_infeasible.json")
    _, *lines = str(raised.value).splitlines()
    assert len(lines) == 2
    for country in ("Poland", "Spain"):
        assert any(f"in {country}" in line and "In 2015" in line and "the ban" in line for line in lines)


def test_check_compares_by_year_and_stores_no_run(url, cli, tmp_path):
    done = cli("check", write_study(tmp_path, sinks=SINK.format(150, 20)))
    title, _, _, *years = done.stdout.strip().splitlines()
    assert (done.returncode, title) == (3, "tiny / base: no plan exists")
    assert [line.split() for line in years] == [
        ["2030", "6.00", "20.00", "60.00", "150.00", "0.00"],
        ["2040", "12.00", "20.00", "180.00", "150.00", "3.00"],
    ]
    assert "Cause: capacity" in done.stderr
    assert cli("check", write_study(tmp_path)).stdout.startswith("tiny / base: a plan exists")
    assert infraccs.query("runs") == []


def test_with_a_shortfall_cost_the_run_goes_on_and_reports_what_stays(url, tmp_path, caplog):
    settings = {"capture.shortfall_cost_per_t": 100, "finance.discount_rate": 0.05}
    [run] = infraccs.run(write_study(tmp_path, settings, sinks=SINK.format(1000, 10)))
    years = infraccs.query("select * from report.years order by year")
    assert [year["unstored_mtpa"] for year in years] == pytest.approx([0, 2])
    [row] = infraccs.query("unstored")
    assert (row["source"], row["year"], row["unstored_mtpa"]) == ("Steelworks", 2040, pytest.approx(2))  # the farthest
    assert "Left unstored: 2 Mt/y in 2040" in caplog.text
    builds = sum(b["investment"] / 1.05 ** (b["year"] - 2030) for b in infraccs.query("builds"))
    assert run.objective == pytest.approx(builds + sum(2 * 100 / 1.05**k for k in range(10, 20)))


@pytest.mark.parametrize("method", ["fast", "plain"])
@pytest.mark.parametrize(("price", "cost", "unstored"), [(20, 100, 5), (40, 150, 0)])
def test_a_source_stays_unstored_where_its_pipe_costs_more(method, price, cost, unstored):
    net = network([2030], {"a": source(5), "s": sink()}, [("a", "s", 100)])
    solution = solve(with_shortfall(net, price), Solver(gap=0, method=method))
    assert (solution.objective, solution.plan["unstored"].sum()) == pytest.approx((cost, unstored))


def test_without_any_pipe_a_node_stores_what_it_can():
    net = with_shortfall(network([2030, 2040], {"a": (5, 4, 60)}, []), [2.0, 1])
    solution = solve(net, Solver())
    assert (solution.plan["unstored"].tolist(), solution.objective, solution.status) == ([[1, 3]], 5, "optimal")


def test_the_sites_of_one_node_are_enlarged_one_by_one(url, tmp_path):
    """Together they have rate and room enough. But in ten years one gives 20 Mt, and the other 3 Mt/y."""
    sinks = "id,capacity_mt,injectivity_mtpa,longitude,latitude\nsmall,20,10,3.5,0\nslow,1000,3,3.6,0\n"
    settings = {"years": [2030], "capture.total_mtpa": 6, "clustering.max_rms_km": 500, "storage.cost_per_t": 1}
    text = refusal(tmp_path, settings, sinks=sinks)
    assert "1 of the 6 Mt/y" in text
    assert "Cause: capacity, which runs out. Add 10 Mt for these 10 years at the site small." in text


@pytest.mark.parametrize("ban", [None, 2035])
def test_each_rule_that_holds_a_route_back_is_named(url, tmp_path, ban):
    line = {"type": "LineString", "coordinates": [[0.5, 0], [3.5, 0]]}
    (tmp_path / "own.json").write_text(
        json.dumps({"type": "Feature", "geometry": line, "properties": {"first_year": 2040}})
    )
    settings = {"candidates.file": "own.json", "pipelines.cross_border_from": ban}
    text = refusal(tmp_path, settings, sources="id,emissions_mtpa,longitude,latitude\nsteel,6,0.5,0\n")
    assert "routes that may not be built until 2040. Set first_year to 2030 for pipe p1" in text
    assert ("the ban on cross-border pipes until 2035. It helps" in text) if ban else "ban" not in text


def test_a_target_for_a_country_without_sources(url, tmp_path):
    text = refusal(tmp_path, {"capture.total_mtpa": None, "capture.target_mtpa.CZ": 1})
    assert "Czechia falls 1 Mt/y short of its target of 1 Mt/y. Cause: it has no source" in text
