"""Studies that are dicts, with DataFrames in place of files."""

import logging
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
from shapely import LineString, Point, box

import infraccs
from infraccs.jobs.freshness import recompute
from infraccs.load.folder import Folder
from infraccs.readers.tables.table import read_table
from infraccs.settings.study import read_study
from tests.studies import KM_PER_DEGREE, PLAIN, write_study

# Three pipes of one degree each, laid at once for 6, 8 and 12 Mt/y.
COST = (3 * 0.533 + 26 * 0.019) * KM_PER_DEGREE


def shapes(geometries, **columns):
    return gpd.GeoDataFrame(columns, geometry=geometries, crs=4326)


def given(frame):
    return Folder(Path(), {"frame": frame}) / "frame"


def test_the_same_frames_reuse_all_stages_and_a_changed_one_is_noticed(study):
    [first] = infraccs.run(study)
    assert first.objective == pytest.approx(COST, rel=1e-4)
    [again] = infraccs.run(study | {"sources.file": study["sources.file"].convert_dtypes()})
    assert again.table("stages")["reused"].all()
    study["sinks.file"].loc[0, "longitude"] = 4.5
    [moved] = infraccs.run(study)
    assert moved.objective == pytest.approx(COST + (0.533 + 12 * 0.019) * KM_PER_DEGREE, rel=1e-4)
    assert infraccs.compare(again, moved)["settings"].empty
    settings = moved.table("settings").set_index("key")["value"]
    assert settings[["sinks.file", "region.borders"]].tolist() == ["frame:sinks.file", "borders.geojson"]


def test_geodataframes_stand_for_sites_borders_layers_and_existing_pipelines(study):
    sources = study["sources.file"].set_index("id")
    points = gpd.points_from_xy(sources.pop("longitude"), sources.pop("latitude"), crs=4326)
    line = shapes([LineString([(2.5, 0), (3.5, 0)])], name=["Old line"], capacity_mtpa=[20])
    study |= {
        "sources.file": gpd.GeoDataFrame(sources, geometry=points).to_crs(3857),
        "region.borders": shapes([box(0, -1, 2, 1), box(2, -1, 6, 1)], iso_a2=["FR", "DE"]).to_crs(3857),
        "terrain.layers": [{"file": gpd.GeoSeries([box(-1, -1.5, 7, 1.5)], crs=4326), "factor": 2}],
        "pipelines.existing": [{"file": line}],
    }
    [run] = infraccs.run(study)
    # The old line is free, and the layer doubles the cost of the two new ones.
    assert run.objective == pytest.approx(2 * (2 * 0.533 + 14 * 0.019) * KM_PER_DEGREE, rel=1e-3)
    countries = run.table("sites").set_index("site_id")["country"].to_dict()
    assert countries == {"steel": "FR", "cement": "FR", "power": "DE", "deep": "DE"}
    assert infraccs.run(study)[0].table("stages")["reused"].all()
    line["capacity_mtpa"] = 1
    assert infraccs.run(study)[0].objective > run.objective + 0.533 * KM_PER_DEGREE


@pytest.mark.parametrize("as_text", [False, True])
def test_candidates_are_lines_or_their_text(study, as_text):
    lines = shapes([LineString([(x, 0), (x + 1, 0)]) for x in (0.5, 1.5, 2.5)], effective_km=[100, 100, 100])
    [run] = infraccs.run(study | {"candidates.file": pd.DataFrame(lines.to_wkt()) if as_text else lines})
    assert run.objective == pytest.approx((3 * 0.533 + 26 * 0.019) * 100, rel=1e-4)


def test_each_scenario_has_its_own_yearly_tables_and_projects(study):
    del study["capture.total_mtpa"]
    by_site = pd.DataFrame({2030: [1.0], 2040: [5.0]}, index=pd.Index(["steel"], name="id"))
    by_country = pd.DataFrame({2030: [2, 1], 2040: [4, 3]}, index=["AT", "BE"])
    project = shapes([Point(1.5, 0)], name=["Pilot"], year=[2030], capture_mtpa=[0.5])
    study["scenarios"] = {
        "sites": {"capture": {"by_site": {"file": by_site * 1000, "unit": "kt"}}},
        "countries": {"capture.by_country": {"file": by_country, "columns": {"country": "index"}}},
        "pilot": {"capture.total_mtpa": pd.Series({2030: 0.5, 2040: 7}), "capture.projects": project},
    }
    found = infraccs.check(study).groupby("scenario")["captured_mtpa"].agg(list)
    assert found.to_dict() == {
        "sites": pytest.approx([1, 5]),
        "countries": pytest.approx([3, 7]),
        "pilot": pytest.approx([0.5, 7]),
    }


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (
            {"sources.file": pd.DataFrame({"emissions": [1, -2], "lon": [1, 2], "lat": [0, 0]})},
            r"^frame:sources\.file: row 2\b.*emissions",
        ),
        ({"sinks.file": pd.DataFrame({"capacity": []})}, r"frame:sinks\.file has no rows"),
        ({"sinks.file": shapes([], capacity=[])}, r"frame:sinks\.file has no rows"),
        ({"region.borders": pd.DataFrame({"iso_a2": ["AT"]})}, r"frame:region\.borders has no geometry"),
        ({"region.borders": shapes([Point(0, 0)])}, r"frame:region\.borders holds no polygons"),
        ({"region.borders": shapes([])}, r"frame:region\.borders holds no polygons"),
        ({"terrain.layers": [{"file": shapes([Point(0, 0)]), "classes": {1: 2}}]}, "number 1: classes go only with"),
        (
            {"pipelines.existing": [{"file": shapes([LineString([(0, 0), (1, 0)])], capacity=["much"])}]},
            r"frame:pipelines\.existing\.1\.file: row 1\b",
        ),
        ({"terrain.elevation": pd.DataFrame()}, r"terrain\.elevation: this key takes no DataFrame"),
        ({"sources.file": "absent.csv"}, "working folder"),
        ({"solver.gapp": 0}, r"The study: solver\.gapp \(in the dict\): unknown key"),
    ],
)
def test_errors_name_the_key_and_the_row(study, keys, message):
    with pytest.raises(infraccs.InputError, match=message):
        infraccs.check(study | keys)


def test_recompute_runs_a_dict_from_the_database_alone(study, db, tmp_path, caplog):
    [run] = infraccs.run(study)
    for file in ("borders.geojson", "elevation.tif"):
        (tmp_path / file).unlink()
    caplog.clear()
    assert list(recompute(db)) == []
    assert run.table("scenarios")["study_file"].isna().all()
    db.execute("update input.sinks set geom = 'SRID=4326;POINT(4.5 0)'")
    [new] = recompute(db)
    assert new.objective == pytest.approx(COST + (0.533 + 12 * 0.019) * KM_PER_DEGREE, rel=1e-4)
    assert [record.message for record in caplog.records if record.levelno >= logging.WARNING] == []


def test_a_file_is_still_followed_for_the_scenarios_that_have_no_frames(study, db, tmp_path):
    scenarios = PLAIN | {"scenarios.a.solver.gap": 0, "scenarios.b.solver.gap": 0}
    path = write_study(tmp_path, scenarios)
    infraccs.run(path, scenarios="a")
    infraccs.run(path, scenarios="b", overrides={"sinks.file": study["sinks.file"]})
    write_study(tmp_path, scenarios | {"capture.scale": 0.5})
    assert [run.scenario for run in recompute(db)] == ["a"]
    assert db.execute("select scenario, is_stale from report.scenarios order by 1").fetchall() == [
        ("a", False),
        ("b", False),
    ]


def test_a_dict_is_written_as_mps(study, tmp_path):
    infraccs.write_mps(study, "tiny.mps")
    assert "ENDATA" in (tmp_path / "tiny.mps").read_text()


def test_a_dict_takes_the_values_of_python_and_is_left_as_it_was():
    study = {
        "years": range(2030, 2041, 10),
        "sources": {"file": Path("a.csv")},
        "sinks.file": "b.csv",
        "capture.total_mtpa": np.array([1, 2]),
        "scenarios.wide.clustering.max_nodes": np.int64(7),
    }
    keys = list(study)
    wide = read_study(study).scenarios["wide"]
    assert (wide.name, wide.years, wide.sources.file) == ("study", [2030, 2040], "a.csv")
    assert (wide.region_total_mtpa(), wide.clustering.max_nodes) == ([1, 2], 7)
    assert list(study) == keys


def test_cells_read_as_they_are_shown():
    frame = pd.DataFrame(
        {
            "narrow": np.array([0.1, np.nan], dtype="float32"),
            "masked": pd.array([0.1, None], dtype="Float32"),
            "whole": pd.array([2**60 + 1, None], dtype="Int64"),
            "day": pd.to_datetime(["2030-01-01", None]),
            "kind": pd.Categorical(["coal", None]),
            2030: [1.234, 5.0],
        },
        index=[7, 3],
    )
    table = read_table(given(frame))
    assert table.header == ["narrow", "masked", "whole", "day", "kind", "2030"]
    assert [row.cells for row in table.rows] == [
        ["0.1", "0.1", "1152921504606846977", "2030-01-01", "coal", "1.2340"],
        ["", "", "", "", "", "5"],
    ]


def test_the_digest_sees_the_shapes_and_their_coordinate_system():
    frame = shapes([Point(1, 2)], a=[1])
    others = [frame.set_crs(3857, allow_override=True), shapes([Point(1, 3)], a=[1]), frame.rename(columns={"a": "b"})]
    assert len({given(each).digest for each in [frame, frame.copy(), *others]}) == 4
