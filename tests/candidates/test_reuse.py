"""Existing pipelines as candidates."""

import pytest
import shapely

from .studies import geodesic_km, km_by, line_of, prepare, write_lines

LAND = {"FR": shapely.box(-5, -5, 1, 5), "DE": shapely.box(1, -5, 5, 5)}
DEGREE_KM = 111.3195  # on the equator
SOURCES, SINKS = {"a": (0, 0, "FR"), "b": (0.5, 0.3, "FR")}, {"z": (2.2, 0, "DE")}
OLD = {"name": "old", "points": [[0, 0], [2, 0]], "capacity_mtpa": 3}


def reusing(db, folder, *existing, sources=SOURCES, **settings):
    settings = {"terrain": {"cell_km": 25}, "pipelines": {"existing": list(existing)}} | settings
    found = prepare(db, folder, sources, SINKS, LAND, **settings)
    return found, sorted((p for p in found.pipes if p.mode == "reused"), key=lambda p: p.position)


def link_of(db, pipe):
    query = "select * from model.links where (problem_id, pipe_id) = (%s, %s)"
    return db.execute(query, [pipe.problem_id, pipe.pipe_id]).fetchone()


def test_an_end_is_a_node_or_a_junction_that_pipes_reach(db, tmp_path):
    found, [old] = reusing(db, tmp_path, OLD | {"conversion_cost": 10, "tariff_per_t_km": 0.01})
    assert (old.start, old.end, old.name, old.cross_border, old.valid) == ("a", "old, end", "old", True, True)
    assert old.length_km == pytest.approx(2 * DEGREE_KM, rel=1e-5)
    assert km_by(db, old, "country") == pytest.approx({"FR": DEGREE_KM, "DE": DEGREE_KM}, abs=3.2)  # a pixel
    assert found.between("old, endz")[0].length_km == pytest.approx(0.2 * DEGREE_KM, rel=1e-3)
    link = link_of(db, old)
    assert (link.fixed_cost, link.cost_per_mtpa, link.max_mtpa, link.one_way) == (10, 0, 3, False)
    assert link.cost_per_t == pytest.approx(0.02 * DEGREE_KM, rel=1e-5)

    _, [dearer] = reusing(db, tmp_path, OLD | {"conversion_cost": 20, "first_year": 2045})
    assert (link_of(db, dearer).fixed_cost, dearer.first_year) == (20, 2045)
    assert db.execute("select count(*) from stage.outputs where stage = 'candidates'").fetchone() == (1,)


def test_nodes_in_reach_tie_in_and_share_the_costs_by_length(db, tmp_path):
    sources = SOURCES | {"beside": (0.52, -0.4, "FR"), "far": (1.5, 1, "DE"), "on": (1.5, 0, "DE")}
    keys = {"tie_in_km": 50, "conversion_cost": 8, "tariff_per_t": 4, "direction": "backward"}
    found, parts = reusing(db, tmp_path, OLD | keys, sources=sources)
    assert [(p.start, p.end) for p in parts] == [("old, start", "on"), ("on", "old, tie-in"), ("old, tie-in", "a")]
    links = [link_of(db, part) for part in parts]
    assert [link.fixed_cost for link in links] == pytest.approx([2, 4, 2], rel=1e-3)
    assert [link.cost_per_t for link in links] == pytest.approx([1, 2, 1], rel=1e-3)
    assert all(link.one_way for link in links)
    assert found.between("bold, tie-in")[0].length_km == pytest.approx(geodesic_km((0.5, 0.3), (0.5, 0)), rel=1e-3)
    assert found.between("besideold, tie-in")


def test_a_branch_joins_the_pipeline_that_it_ends_on(db, tmp_path):
    branch = {"points": [[0.5, 0.3], [0.8, 0.0004]], "capacity_mtpa": 1}
    crossing = {"points": [[1.5, -0.5], [1.5, 0.5]], "capacity_mtpa": 1}
    _, [first, second, side, _] = reusing(db, tmp_path, OLD, branch, crossing)
    assert first.to_node == second.from_node == side.to_node
    assert line_of(first).coords[-1] == line_of(second).coords[0] == line_of(side).coords[-1]
    assert (side.start, side.name) == ("b", "existing pipeline 2")


def test_the_other_candidates_stay_as_they_were(db, tmp_path):
    settings = {"sources": {"a": (0, -0.6, "FR"), "b": (0, 0.6, "FR")}, "candidates": {"junctions": True}}
    without, with_it = (
        {round(pipe.effective_km, 6) for pipe in reusing(db, tmp_path, *existing, **settings)[0].pipes}
        for existing in ([], [OLD | {"tie_in_km": 100}])
    )
    assert len(without) > 3 and without < with_it


def test_what_cannot_be_used_is_named(db, tmp_path, caplog):
    courses = {"long": [[0, 0], [0, 4]], "abroad": [[0, 0], [1.5, 0]], "ring": [[0, 0], [0.2, 0.2], [0, 0.2], [0, 0]]}
    existing = [OLD | {"name": name, "points": points} for name, points in courses.items()]
    sites = {"a": (0, 0, "FR")}, {"z": (0.5, 0, "FR")}
    region = {"bounds": [-1, -1, 3, 1], "countries": ["FR"]}
    found = prepare(db, tmp_path, *sites, LAND, region=region, pipelines={"existing": existing})
    assert [pipe.mode for pipe in found.pipes] == ["pipe"]
    assert "1 pipeline not within region.bounds: long" in caplog.text
    assert "1 pipeline with an end outside region.countries: abroad" in caplog.text
    assert "1 pipeline with both ends together: ring" in caplog.text


def test_given_candidates_tie_in_where_they_end(db, tmp_path, caplog):
    lines = [([(0.5, 0.3), (0.6, 0)], {}), ([(2, 0), (2.2, 0)], {})]
    own = {"file": write_lines(tmp_path / "own.geojson", lines)}
    found, parts = reusing(db, tmp_path, OLD | {"tie_in_km": 50}, candidates=own)
    assert [(part.from_node, part.to_node) for part in parts] == [(parts[0].from_node, "j1"), ("j1", "j2")]
    assert (parts[0].start, len(found.pipes)) == ("a", 4)
    assert "candidates.file" not in caplog.text
