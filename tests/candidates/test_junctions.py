"""Junctions, and the study's own hubs, landfalls and routes."""

import numpy as np
import pytest
from shapely import LineString, Point, box

from infraccs.errors import InputError
from infraccs.optimise.views import read_problem
from infraccs.settings.schema import Solver
from infraccs.solvers.solve import solve
from tests.candidates.studies import geodesic_km, line_of, prepare, write_shapes

FLAT = {"FR": box(-5, -5, 9, 5)}
FORK = {"a": (0, 1, "FR"), "b": (0, -1, "FR")}, {"s": (4, 0, "FR")}
BY_LENGTH = {"fixed_cost_per_km": 1, "capacity_cost_per_km": 0}


def best(db, found):
    return solve(read_problem(db, found.problem_id), Solver(gap=0))


def junctions(db, found):
    query = "select *, ST_X(geom) as x, ST_Y(geom) as y from model.nodes where problem_id = %s and kind = 'junction'"
    return db.execute(query, [found.problem_id]).fetchall()


def test_three_sites_are_joined_at_their_fermat_point(db, tmp_path):
    found = prepare(db, tmp_path, *FORK, FLAT, candidates={"junctions": True}, pipelines=BY_LENGTH)
    [junction] = junctions(db, found)
    assert (junction.x, junction.y) == pytest.approx((1 / np.sqrt(3), 0), abs=0.02)
    assert best(db, found).objective == pytest.approx(4 * 111.32 + np.sqrt(3) * 110.57, rel=1e-3)


def test_a_shared_pass_is_paid_for_once(db, tmp_path):
    walls = box(1, -3, 3, 3) - box(0, -0.15, 4, 0.15)
    terrain = {"layers": [{"file": write_shapes(tmp_path / "walls.json", walls), "barred": True}]}
    found = prepare(db, tmp_path, *FORK, FLAT, terrain=terrain, candidates={"junctions": True}, pipelines=BY_LENGTH)
    assert not any(line_of(pipe).intersects(walls) for pipe in found.pipes)
    assert best(db, found).objective == pytest.approx(4 * 111.32 + np.sqrt(3) * 110.57, rel=0.005)


def test_routes_that_cross_can_be_switched_between(db, tmp_path):
    sites = {"a": (0, 0, "FR"), "b": (2, 1, "FR"), "c": (2, -1, "FR")}, {"s": (4, 0, "FR")}
    found = prepare(db, tmp_path, *sites, FLAT, candidates={"junctions": True, "routes": [{"from": "a", "to": "s"}]})
    [crossing] = [j for j in junctions(db, found) if np.hypot(j.x - 2, j.y) < 0.01]
    arms = [p for p in found.pipes if crossing.node_id in (p.from_node, p.to_node)]
    assert sorted(p.length_km for p in arms) == pytest.approx([110.6, 110.6, 222.6, 222.6], abs=1)


@pytest.mark.parametrize("seed", range(4))
def test_junctions_only_add_and_open_no_border_early(db, tmp_path, seed):
    rng = np.random.default_rng(seed)
    land = {"FR": box(-1, -1, 1.3, 4), "BE": box(1.7, -1, 4, 4)}
    places = [(*place, "FR" if place[0] < 1.5 else "BE") for place in rng.uniform(0, 3, (7, 2))]
    sites = dict(zip("abcdefg", places, strict=True)), {"s": (1.4, 0.5, "FR"), "t": (1.6, 2.5, "BE")}
    without, found = (prepare(db, tmp_path, *sites, land, candidates={"junctions": choice}) for choice in (False, True))
    assert junctions(db, found)
    assert {(p.from_node, p.to_node, p.wkb) for p in without.pipes} < {
        (p.from_node, p.to_node, p.wkb) for p in found.pipes
    }
    assert best(db, found).objective <= best(db, without).objective * (1 + 1e-6)
    nodes = db.execute(
        "select node_id, country, ST_X(geom), ST_Y(geom) from model.nodes where problem_id = %s", [found.problem_id]
    )
    nodes = {node: (country, (x, y)) for node, country, x, y in nodes}
    for pipe in found.pipes:
        (one, start), (other, end) = nodes[pipe.from_node], nodes[pipe.to_node]
        assert (line_of(pipe).coords[0], line_of(pipe).coords[-1]) == (start, end)
        met = {one, other} | {code for code, shape in land.items() if line_of(pipe).intersects(shape)}
        assert (pipe.first_year == 2040) == (len(met) > 1)


def test_a_hub_and_a_landfall_are_nodes(db, tmp_path):
    own = {
        "hubs": [{"name": "hub", "longitude": 0.6, "latitude": 0}],
        "landfalls": [{"name": "beach", "longitude": 2.2, "latitude": 0.5}],
    }
    found = prepare(db, tmp_path, *FORK, {"FR": box(-5, -5, 2, 5)}, candidates=own)
    placed = {j.name: (j.x, j.y) for j in junctions(db, found)}
    assert placed == {"hub": (0.6, 0), "beach": pytest.approx((2, 0.5), abs=0.002)}
    assert {"ahub", "bhub", "beachhub", "beachs"} <= set(found.pairs)


def test_a_route_can_be_added_with_points_to_pass(db, tmp_path):
    route = {"from": "a", "to": "s", "via": [[1, 3], [3, 3]], "first_year": 2040}
    found = prepare(db, tmp_path, *FORK, FLAT, candidates={"routes": [route]})
    direct, own = found.between("as")
    corners = [(0, 1), (1, 3), (3, 3), (4, 0)]
    assert own.length_km == pytest.approx(sum(map(geodesic_km, corners, corners[1:])), rel=1e-4)
    assert line_of(own).distance(Point(3, 3)) < 1e-6
    assert (direct.first_year, own.first_year, junctions(db, found)) == (2030, 2040, [])


def test_a_forbidden_route_is_gone_and_no_junction_brings_it_back(db, tmp_path):
    own = {"junctions": True, "routes": [{"from": "s", "to": "a", "forbid": True}]}
    assert prepare(db, tmp_path, *FORK, FLAT, candidates=own).pairs == ["ab", "bs"]


def test_a_forced_route_is_built_in_time(db, tmp_path):
    sites = {"a": (0, 0, "FR")}, {"s": (1, 0, "FR"), "t": (4, 0, "FR")}
    route = {"from": "s", "to": "t", "force": True, "year": 2045, "capacity_mtpa": 7}
    found = prepare(db, tmp_path, *sites, FLAT, candidates={"routes": [route]})
    assert sorted(best(db, found).plan["added"].round(6).tolist()) == [[0, 7], [1, 0]]


@pytest.mark.parametrize(
    ("own", "message"),
    [
        ({"routes": [{"from": "a", "to": "ss"}]}, "number 1: no site.*'ss'.*Did you mean 's'"),
        ({"routes": [{"from": "a", "to": "a"}]}, "in the same node"),
        (
            {"routes": [{"from": "a", "to": "s"}, {"from": "s", "to": "a", "forbid": True}]},
            "same two nodes as number 1",
        ),
        ({"routes": [{"from": "a", "to": "s", "force": True, "forbid": True}]}, "takes only from and to"),
        ({"routes": [{"from": "a", "to": "s", "force": True, "year": 2035, "first_year": 2040}]}, "forced by 2035"),
        ({"routes": [{"from": "a", "to": "s", "via": [[2, 1.5]]}]}, "no route leads from a to s"),
        ({"hubs": [{"name": "h", "longitude": 40, "latitude": 0}]}, "'h' is outside region.bounds"),
        ({"landfalls": [{"name": "h", "longitude": 1, "latitude": 0}]}, "no coast within 50 km of 'h'"),
    ],
)
def test_a_wrong_wish_is_explained(db, tmp_path, own, message):
    ring = LineString(Point(2, 1.5).buffer(0.3).exterior)
    terrain = {"layers": [{"file": write_shapes(tmp_path / "ring.json", ring), "barred": True}]}
    with pytest.raises(InputError, match=message):
        prepare(db, tmp_path, *FORK, FLAT, candidates=own, terrain=terrain, region={"bounds": [-1, -2, 5, 2]})


def test_a_forbidden_link_in_a_chain_is_bridged(db, tmp_path):
    sites = {"a": (0, 0, "FR"), "b": (1, 0, "FR")}, {"s": (2, 0, "FR")}
    own = {"routes": [{"from": "b", "to": "s", "forbid": True}]}
    assert prepare(db, tmp_path, *sites, FLAT, candidates=own).pairs == ["ab", "as"]


def test_no_junction_opens_a_late_route_early(db, tmp_path):
    sites = {"a": (0, 0, "FR"), "b": (2, 1, "FR"), "c": (2, -1, "FR")}, {"s": (4, 0, "FR")}
    own = {"junctions": True, "routes": [{"from": "a", "to": "s", "via": [[3, 0]], "first_year": 2040}]}
    found = prepare(db, tmp_path, *sites, FLAT, candidates=own)
    assert not [j for j in junctions(db, found) if np.hypot(j.x - 2, j.y) < 0.01]
