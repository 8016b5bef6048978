"""`report.lines`, on networks whose pipelines can be read off a sketch."""

import numpy as np
import pytest
import shapely
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import infraccs
from tests.studies import PLAIN, node, pipe, write_network, write_study

ONE_SIZE = {"pipelines.diameters_in": [60]}


def lines_of(folder, nodes, pipes):
    run = infraccs.solve(write_network(folder / "n.json", nodes=nodes, pipes=pipes), gap=0, overrides=PLAIN)
    return infraccs.query("select * from report.lines where run_id = %s order by line_id", [run.run_id])


def test_a_trunk_passes_its_branch_and_ends_where_size_or_year_changes(url, tmp_path):
    """A sends 10 Mt/y by J and B, where 30 more join, to S. C adds a little at J, and D as much from 2040."""
    nodes = [
        node("A", (10, 10)),
        node("J", longitude=1),
        node("B", (30, 30), longitude=2),
        node("S", injectivity=50, capacity=5000, longitude=3),
        node("C", (0.01, 0.01), longitude=1.2),
        node("D", (0, 0.01), longitude=4),
    ]
    pipes = [pipe("aj", "A", "J"), pipe("bj", "B", "J", 50), pipe("bs", "B", "S"), pipe("cj", "C", "J", 20)]
    lines = lines_of(tmp_path, nodes, [*pipes, pipe("ds", "D", "S")])
    assert [(line["name"], line["year"], line["pipe_ids"], line["length_km"]) for line in lines] == [
        ("B – S", 2030, "bs", 100),
        ("A – B", 2030, "aj,bj", 150),
        ("C – junction near C", 2030, "cj", 20),
        ("D – S", 2040, "ds", 100),
    ]
    trunk = lines[1]
    assert trunk["investment"] == pytest.approx(100 * (0.5 + 0.02 * 10) + 50 * (0.5 + 0.02 * 10.01))
    assert (trunk["min_capacity_mtpa"], trunk["capacity_mtpa"]) == pytest.approx((10, 10.01))
    assert trunk["geom"] == "LINESTRING (0 0, 1 0, 2 0)"
    assert (trunk["start_longitude"], trunk["longitude"], trunk["end_longitude"]) == (0, 1, 2)


def test_of_two_that_arrive_in_one_size_the_larger_goes_on(url, tmp_path):
    sources = "id,emissions_mtpa,longitude,latitude\nsmall,1,1.5,0.9\nlarge,8,0.5,0\nmiddle,3,1.5,0\n"
    [run] = infraccs.run(write_study(tmp_path, PLAIN | ONE_SIZE | {"candidates.junctions": False}, sources=sources))
    assert run.table("lines")["name"].tolist() == ["large – Deep sandstone", "small – middle"]


def test_parallel_pipes_and_a_reused_pipeline_are_lines_of_their_own(url, tmp_path):
    keys = {
        "years": [2030],
        "capture.total_mtpa": 12,
        "pipelines.max_capacity_mtpa": 4,
        "pipelines.existing": [{"name": "Old", "points": [[2.5, 0], [3.5, 0]], "capacity_mtpa": 4}],
    }
    [run] = infraccs.run(write_study(tmp_path, PLAIN | ONE_SIZE | keys))
    assert run.table("lines")["name"].tolist() == [
        "Steelworks – Deep sandstone",
        "Steelworks – Deep sandstone (2)",
        "Old: Power station – Deep sandstone",
    ]
    members, builds = (run.table(view)[["pipe_id", "number"]].values.tolist() for view in ("line_builds", "builds"))
    assert sorted(members) == sorted(builds)


def test_a_line_does_not_jump_at_the_180th_meridian(url, tmp_path):
    nodes = [node("A", (1, 1), longitude=179), node("J", longitude=-179.5)]
    nodes.append(node("S", injectivity=5, capacity=500, longitude=-178))
    [line] = lines_of(tmp_path, nodes, [pipe(1, "A", "J"), pipe(2, "J", "S")])
    assert np.diff(shapely.get_coordinates(shapely.from_wkt(line["geom"]))[:, 0]).tolist() == [1.5, 1.5]


@settings(max_examples=40, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.integers(0, 8).flatmap(lambda n: st.permutations(range(1, n + 1))), st.sets(st.integers(1, 8)))
def test_every_item_is_in_one_chain_even_in_a_ring(db, permutation, cut):
    successors = [None if item in cut else item for item in permutation]
    rows = db.execute("select * from result.chains(%s::integer[])", [successors]).fetchall()
    assert sorted(row.item for row in rows) == sorted(permutation)
    at = {(row.head, row.place): row.item for row in rows}
    for row in rows:
        successor = successors[row.item - 1]
        assert at.get((row.head, row.place + 1)) == (None if successor == row.head else successor)
