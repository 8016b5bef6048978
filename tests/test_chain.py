"""Studies of the whole chain, from the files to the views, against sums done by hand."""

import re
from pathlib import Path

import pytest

import infraccs
from tests.studies import write_study

SOURCES = """id,name,emissions_mtpa,longitude,latitude,capital_cost,fixed_cost,cost_per_t,first_year,last_year
steel,Steelworks,6,0.5,0,600,10,20,{},{}
power,Power station,4,2.5,0,400,10,40,,
"""
SINKS = "id,name,kind,capacity_mt,longitude,latitude,first_year\ndeep,Deep sandstone,aquifer,914,3.5,0,{}\n"
FREE_PIPES = {"pipelines.fixed_cost_per_km": 0, "pipelines.capacity_cost_per_km": 0}


def run(folder, settings, steel=("", ""), sink_from=""):
    settings = {"capture.total_mtpa": None, "candidates.junctions": False} | settings
    [result] = infraccs.run(
        write_study(folder, settings, sources=SOURCES.format(*steel), sinks=SINKS.format(sink_from))
    )
    assert rows("select sum(in_objective) from report.costs", result) == [(pytest.approx(result.objective),)]
    transport = "select coalesce(sum(in_objective) filter (where part = 'transport'), 0) from report.costs"
    assert rows(transport, result) == [(pytest.approx(result.transport_cost, abs=1e-6),)]
    return result


def rows(query, result, order=""):
    found = infraccs.query(f"{query} where run_id = {result.run_id} {order and 'order by ' + order}")
    return [tuple(round(x, 6) if isinstance(x, float) else x for x in row.values()) for row in found]


def present_value(yearly, first, last, rate=0.075):
    return sum(yearly / (1 + rate) ** (year + 1 - 2030) for year in range(first, last + 1))


def test_the_worked_example_of_the_manual(url, tmp_path, cli):
    manual = (Path(__file__).parents[1] / "docs" / "chain.md").read_text(encoding="utf-8")
    for name, text in re.findall(r"`(\w+\.\w+)`:\n\n```\w+\n(.*?)```", manual, re.DOTALL):
        (tmp_path / name).write_text(text)
    printed = cli("run", tmp_path / "study.toml").stdout
    assert printed.strip() in manual
    plants = "select scenario, year, site_id, captured_mtpa from report.plant_years join report.runs using (run_id)"
    assert [tuple(row.values()) for row in infraccs.query(plants + " order by 1, 2, 3")] == [
        *(("price", year, "steel", pytest.approx(4)) for year in (2030, 2040)),
        ("target", 2030, "steel", pytest.approx(3)),
        ("target", 2040, "cement", pytest.approx(1)),
        ("target", 2040, "steel", pytest.approx(4)),
    ]
    costs = "select capture_cost_per_tonne, storage_cost_per_tonne from report.current_years where scenario = 'target'"
    assert [x for row in infraccs.query(costs + " order by year") for x in row.values()] == pytest.approx(
        [175 / 3, (14 + 6) / 3, (200 + 90) / 5, (18 + 10) / 5]
    )


def test_capital_pays_its_annuity_for_the_years_planned(url, tmp_path):
    result = run(tmp_path, FREE_PIPES | {"capture.target_mtpa": [3, 8], "storage.tail_years": 5})
    factor = 0.075 / (1 - 1.075**-40)
    steel, power = 600 * factor + 10, 400 * factor + 10
    by_hand = present_value(steel + 3 * 20, 2030, 2039) + present_value(steel + power + 6 * 20 + 2 * 40, 2040, 2044)
    assert (result.objective, result.accounting) == (pytest.approx(by_hand), "annuity")
    assert rows("select year, captured_mtpa from report.years", result, "year") == [(2030, 3), (2040, 8)]
    assert rows("select sum(delivered_mtpa) from report.deliveries", result) == [(11,)]


def test_a_plant_that_closes_repays_all_its_capital(url, tmp_path):
    result = run(tmp_path, FREE_PIPES | {"capture.target_mtpa": [6, 0]}, steel=("", 2039))
    assert result.objective == pytest.approx(600 + present_value(10 + 6 * 20, 2030, 2039))
    assert rows("select site_id, year, investment from report.plant_years", result) == [("steel", 2030, 600)]


@pytest.mark.parametrize(("price", "captured"), [(31.6, 0), (31.7, 6), (52.4, 6), (52.6, 10)])
def test_the_last_step_breaks_even_at_the_same_price_as_any(url, tmp_path, price, captured):
    """(60 + 10) / 6 + 20 = 31.67 for steel, and (40 + 10) / 4 + 40 = 52.5 for power, however little time is left."""
    settings = {"capture.price_per_t": [0, price], "finance.recovery_factor": 0.1, "storage.tail_years": 1}
    [result] = infraccs.run(
        write_study(tmp_path, FREE_PIPES | settings | {"capture.total_mtpa": None}, sources=SOURCES.format("", ""))
    )
    assert rows("select captured_mtpa from report.years", result, "year") == [(0,), (captured,)]
    assert result.gap < 1e-6


def test_a_country_meets_its_own_target_or_pays_for_missing_it(url, tmp_path):
    settings = {"capture.target_mtpa.BE": [2, 5], "capture.shortfall_cost_per_t": 500, "finance.per_year": True}
    result = run(tmp_path, settings)
    targets = rows("select country, captured_mtpa, missed_mtpa from report.targets", result, "year")
    assert targets == [("BE", 2, 0), ("BE", 4, 1)]
    assert (2040, "missed targets", 500) in rows("select year, item, running_cost from report.costs", result)


def test_pipes_follow_their_curve_and_their_largest_size(url, tmp_path):
    pipes = {"cost_curve": [[0, 0.2], [2, 0.6], [10, 1.0]], "max_capacity_mtpa": 3, "operating_share": 0.02}
    settings = {f"pipelines.{key}": value for key, value in pipes.items()} | {"finance.accounting": "investment"}
    result = run(tmp_path, settings | {"years": [2030], "capture.target_mtpa.BE": 4, "storage.tail_years": 1})
    [(km,)] = rows("select max(length_km) from report.builds", result)
    # 3 + 1 Mt/y cost 0.65 + 0.4 a km, and 2 + 2 cost 1.2. At the default pressure drop, 3 Mt/y take 13.2 inches.
    builds = rows("select capacity_mtpa, commercial_diameter_in, investment from report.builds", result, "1")
    assert builds == [(1, 10, pytest.approx(0.4 * km)), (3, 14, pytest.approx(0.65 * km))]
    assert rows("select pipe_number from report.parallel_pipes", result) == [(2,)]
    assert rows("select pipeline_km / route_km from report.years", result) == [(2,)]
    assert result.objective == pytest.approx(1.05 * km * 1.02 + 400 + 10 + 4 * 40)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"steel": (2035, "")}, ["In 2030, the region falls 1 Mt/y short of its target of 5", "cannot capture that"]),
        ({"sink_from": 2035}, ["In 2030, the region falls 5 Mt/y short", "Deep sandstone", "opens only later"]),
    ],
)
def test_a_target_that_cannot_be_met_is_explained(url, tmp_path, changes, said):
    with pytest.raises(infraccs.InfeasibleError, match="No plan can meet the target") as raised:
        run(tmp_path, {"capture.target_mtpa": 5}, **changes)
    assert all(words in str(raised.value) for words in said) and "2040" not in str(raised.value)
