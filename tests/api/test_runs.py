"""A run's tables and map, and comparisons of runs."""

import subprocess
import sys

import geopandas as gpd
import pandas as pd
import pytest
from matplotlib import pyplot

import infraccs
from tests.studies import KM_PER_DEGREE, write_network


@pytest.fixture
def run(study):
    return infraccs.run(study)[0]


@pytest.fixture
def _figures():
    pyplot.switch_backend("agg")
    yield
    pyplot.close("all")


def test_a_view_holds_the_rows_of_its_run_alone(study, run):
    infraccs.run(study, overrides={"capture.scale": 0.5})
    builds = run.table("builds")
    assert isinstance(builds, gpd.GeoDataFrame)
    assert builds.crs == "EPSG:4326"
    assert builds.total_bounds == pytest.approx([0.5, 0, 3.5, 0], abs=1e-3)
    assert sorted(builds["capacity_mtpa"]) == pytest.approx([6, 8, 12])
    kinds = builds.dtypes[["year", "capacity_mtpa", "mode", "cross_border"]]
    assert list(map(str, kinds)) == ["Int64", "float64", "string", "boolean"]
    years = run.table("report.years")
    assert type(years) is pd.DataFrame
    assert years["year"].tolist() == [2030, 2040]
    assert run.table("runs")["started_at"].tolist() == [run.started_at]


def test_every_view_has_its_columns_and_dtypes_even_when_empty(run, db):
    views = "select table_name, array_agg(column_name::text order by ordinal_position) from information_schema.columns"
    for view, columns in db.execute(f"{views} where table_schema = 'report' group by 1").fetchall():
        table = run.table(view)
        assert list(table) == columns
        assert "object" not in set(map(str, table.dtypes))
        assert isinstance(table, gpd.GeoDataFrame) == ("geom" in columns)
    empty = run.table("sweep_corridors")
    assert (len(empty), empty.crs) == (0, "EPSG:4326")


def test_views_without_a_run_give_what_concerns_its_scenario(study, run, db):
    infraccs.run(study | {"name": "other"})
    db.execute("create view report.loaded as select study, scenario from report.scenarios")
    assert run.table("loaded")["study"].tolist() == ["tiny"]
    own = (
        """select 1.5 as "in %", array[1] as list, '{}'::json as more, 'SRID=3857;POINT(111319.49 0)'::geometry as at"""
    )
    db.execute(f"create view report.own as {own}")
    [row] = run.table("own").to_dict("records")
    assert (row["in %"], row["list"], row["more"], row["at"].x) == (1.5, [1], {}, pytest.approx(1))


def test_unknown_views_years_and_runs_are_refused(study, run, db):
    with pytest.raises(infraccs.InputError, match=r"Did you mean builds\? The views are border_flows, builds,.*years"):
        run.table("build")
    with pytest.raises(infraccs.InputError, match=r"no year 2035\. Choose one of 2030, 2040"):
        run.plot(2035)
    infraccs.run(study)
    db.execute("select result.prune(array[1])")
    for read in (lambda: run.table("builds"), run.plot, lambda: infraccs.get_run(1)):
        with pytest.raises(infraccs.InputError, match="There is no run 1"):
            read()


def test_a_run_is_found_by_its_id_or_its_name(run):
    assert infraccs.get_run(run.table("runs")["run_id"][0]) == infraccs.get_run("tiny/base@1") == run


@pytest.mark.usefixtures("_figures")
def test_the_map_shows_the_last_year_unless_told_and_keeps_to_given_axes(run):
    axes = run.plot()
    assert pyplot.gcf() is axes.figure
    assert "Network in 2040: base" in [text.get_text() for text in axes.texts]
    figure, (left, right) = pyplot.subplots(1, 2, figsize=(9, 3))
    assert run.plot(year=2030, ax=left) is left
    assert left.get_title() == "Network in 2030: base"
    [pipes] = (each for each in left.collections if each.get_gid() == "pipes")
    assert len(pipes.get_segments()) == 3
    assert (list(figure.get_size_inches()), figure.legends, right.has_data()) == ([9, 3], [], False)
    assert len(pyplot.get_fignums()) == 2
    figure.canvas.draw()


@pytest.mark.usefixtures("_figures")
def test_a_solved_network_has_tables_and_a_map(url, tmp_path):
    run = infraccs.solve(write_network(tmp_path / "net.json"), overrides={"solver.method": "plain"})
    assert run.table("builds")["investment"].tolist() == pytest.approx([84])
    assert "pipes" in [each.get_gid() for each in run.plot().collections]


def test_a_comparison_gives_a_table_for_each_part(study, run):
    [half] = infraccs.run(study, overrides={"capture.scale": 0.5})
    parts = infraccs.compare(run, "base")
    assert list(parts) == ["settings", "inputs", "costs", "years", "chain", "routes", "design"]
    assert parts["settings"]["key"].tolist() == ["capture.scale"]
    saved = (parts["costs"]["old_in_objective"] - parts["costs"]["new_in_objective"]).sum()
    assert saved == pytest.approx(13 * 0.019 * KM_PER_DEGREE, rel=1e-4)
    same = infraccs.compare(half.run_id, half)["chain"]
    assert (len(same), list(same)) == (0, ["what", "place", "year", "old_mtpa", "new_mtpa"])
    with pytest.raises(infraccs.InputError, match="within_km"):
        infraccs.compare(run, half, within_km=-1)


def test_the_functions_are_imported_without_pandas_or_matplotlib():
    program = "import sys; from infraccs import *; assert not {'pandas', 'geopandas', 'matplotlib'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", program], check=True)
