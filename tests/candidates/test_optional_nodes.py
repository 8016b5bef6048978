"""One more hub, landfall, port or existing pipeline takes no candidate away, and so never raises the cost."""

from itertools import combinations
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.sparse.csgraph import shortest_path

from infraccs.candidates.optional_nodes import NEAREST_OPTIONS, option_edges
from infraccs.candidates.ships.lanes import DETOUR, sparse_pairs
from infraccs.candidates.triangulation import delaunay_pairs
from infraccs.optimise.views import read_problem
from infraccs.settings.schema import Solver
from infraccs.solvers.solve import solve
from tests.studies import build, write_study

CANDIDATES = """select mode, ST_AsText(geom, 6), round(effective_km::numeric, 6), first_year
from model.pipes where problem_id = %s and mode <> 'reused'"""


def edges_of(degrees, given, kept):
    """With only some of the options, by the numbers that the nodes have among all."""
    nodes = np.array([*range(given), *kept])
    ground = SimpleNamespace(degrees=degrees[nodes], places=degrees[nodes], country=["AT"] * len(nodes))
    return {tuple(sorted(pair)) for pair in nodes[option_edges(ground, given, [], [])].tolist()}


@pytest.mark.parametrize("seed", range(4))
def test_the_edges_of_some_options_are_among_those_of_all(seed):
    rng = np.random.default_rng(seed)
    degrees, options = rng.random((12, 2)), rng.permutation(range(6, 12)).tolist()
    of_all = edges_of(degrees, 6, options)
    assert set().union(*(edges_of(degrees, 6, pair) for pair in combinations(range(6, 12), 2))) == of_all
    assert {(a, b) for a, b in delaunay_pairs(*degrees.T).tolist() if b >= 6} <= of_all


def test_edges_grow_in_step_with_the_options():
    """Every two of these would be neighbours, were there no third."""
    degrees = np.vstack([[(-5, -5), (5, -5), (0, 5)], np.random.default_rng(0).random((60, 2))])
    assert len(edges_of(degrees, 3, range(3, 63))) <= 60 * (3 + NEAREST_OPTIONS)


def test_the_lanes_of_some_listed_ports_are_among_those_of_all():
    rng = np.random.default_rng(0)
    for _ in range(20):
        places, countries = rng.random((14, 2)), rng.choice(["FR", "DE"], 14)
        distances = np.linalg.norm(places[:, None] - places, axis=2)
        of_all = sparse_pairs(distances, countries.tolist(), 5)
        kept = np.delete(np.arange(14), rng.integers(5))
        of_some = sparse_pairs(distances[np.ix_(kept, kept)], countries[kept].tolist(), 4)
        assert {(kept[a], kept[b]) for a, b in of_some} <= set(of_all)


def test_many_listed_ports_are_joined_with_little_detour():
    places = np.random.default_rng(0).random((60, 2))
    distances, lanes = np.linalg.norm(places[:, None] - places, axis=2), np.zeros((60, 60))
    pairs = sparse_pairs(distances, ["FR"] * 60, 55)
    lanes[*np.transpose(pairs)] = distances[*np.transpose(pairs)]
    assert (shortest_path(lanes, directed=False) <= DETOUR * distances).all()
    assert len(set(pairs)) == len(pairs) < 60 * 59 / 2 / 3


def random_options(rng):
    def place():
        return rng.uniform((0.3, -0.9), (3.7, 0.9)).round(3).tolist()

    def hub(name, longitude, latitude):
        return {"name": name, "longitude": longitude, "latitude": latitude}

    def pipeline(name):
        terms = {"capacity_mtpa": 2, "conversion_cost": 40, "tie_in_km": 60}
        return {"name": name, "points": [place(), place()], **terms}

    options = [
        *(("candidates.hubs", hub(name, *place())) for name in ("H1", "H2")),
        ("candidates.landfalls", hub("L", place()[0], 0.95)),
        *(("ships.ports", hub(name, place()[0], -0.98)) for name in ("P1", "P2")),
        *(("pipelines.existing", pipeline(name)) for name in ("E1", "E2")),
    ]
    return [options[k] for k in rng.permutation(len(options))]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
def test_no_option_raises_the_cost(db, tmp_path, seed):
    rng = np.random.default_rng(seed)
    sites = [f"{x:.3f},{y:.3f}\n" for x, y in rng.uniform((0.2, -0.7), (3.8, 0.7), (3, 2))]
    tables = {
        "sources": "id,emissions_mtpa,longitude,latitude\nw,2,0.2,-0.7\n" + f"a,2,{sites[0]}b,3,{sites[1]}",
        "sinks": f"id,capacity_mt,longitude,latitude\ne,900,3.8,0.7\nz,100,{sites[2]}",
    }
    settings = {"years": [2030], "capture.total_mtpa": 6, "finance.accounting": "annuity", "ships.coast_km": 40}
    study = write_study(tmp_path, settings | {"region.bounds": None}, **tables)
    chosen, candidates, cost = {"candidates.junctions": False}, set(), np.inf
    for key, option in [(None, None), ("candidates.junctions", True), *random_options(rng)]:
        if key:
            chosen[key] = option if option is True else [option, *chosen.get(key, [])]
        problem_id = build(db, study, chosen).problem_id
        before, candidates = candidates, set(db.execute(CANDIDATES, [problem_id]))
        assert before <= candidates, (key, option)
        if key in (None, "candidates.hubs", "pipelines.existing"):
            before, cost = cost, solve(read_problem(db, problem_id), Solver(gap=0, method="plain")).objective
            assert cost <= before * (1 + 1e-6), (key, option)
