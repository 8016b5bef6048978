"""Routing in corridors against routing in full."""

import numpy as np
import pytest
import shapely
from shapely import LineString, box

from tests.candidates.studies import line_of, prepare, write_shapes

SITES = {"a": (0.1, 0.1, "FR")}, {"b": (1.9, 0.1, "FR")}
REGION = {"bounds": [0, -0.3, 2, 1.2]}


def both_ways(db, folder, sites, land, heights=None, **terrain):
    terrain = {"cell_km": 1} | terrain
    return (
        prepare(db, folder, *sites, land, heights, region=REGION, terrain=terrain | {"corridors": choice})
        for choice in (False, True)
    )


def test_a_crooked_gap_far_from_the_straight_line_is_found(db, tmp_path):
    gap = LineString([(0.8, 0.9), (1, 0.9), (1, 1.0), (1.2, 1.0)]).buffer(0.012)
    wall = box(0.9, -1, 1.1, 2) - gap
    layers = [{"file": write_shapes(tmp_path / "wall.json", wall), "barred": True}]
    full, narrow = both_ways(db, tmp_path, SITES, {"FR": box(-1, -1, 3, 3)}, layers=layers)
    assert not line_of(narrow.pipes[0]).intersects(wall)
    assert narrow.pipes[0].effective_km == pytest.approx(full.pipes[0].effective_km, rel=1e-3)


def test_a_thin_winding_causeway_is_found(db, tmp_path):
    causeway = LineString([(0.4, 0.5), (0.8, 0.55), (1, 0.45), (1.2, 0.55), (1.6, 0.5)]).buffer(0.01)
    land = shapely.union_all([box(-1, -1, 0.5, 3), causeway, box(1.5, -1, 3, 3)])
    full, narrow = both_ways(db, tmp_path, SITES, {"FR": land}, offshore_factor=3)
    assert narrow.pipes[0].effective_km < 1.02 * narrow.pipes[0].length_km
    assert narrow.pipes[0].effective_km == pytest.approx(full.pipes[0].effective_km, rel=5e-3)


@pytest.mark.parametrize("seed", range(3))
def test_on_random_ground_both_give_the_same_candidates(db, tmp_path, seed):
    rng = np.random.default_rng(seed)
    lakes = shapely.union_all(shapely.buffer(shapely.points(rng.uniform(0, 2, (30, 2))), rng.uniform(0.02, 0.15, 30)))
    belgium = box(0.9, -0.1, 1.1, 0.7) - lakes
    land = {"FR": box(-1, -1, 3, 3) - lakes - belgium, "BE": belgium}
    sources = {name: (x, rng.uniform(-0.2, 1), "FR") for name, x in zip("abcd", (0.1, 0.6, 1.4, 1.9), strict=True)}
    full, narrow = both_ways(db, tmp_path, (sources, {"s": (1.6, 0.2, "FR")}), land)
    assert narrow.pairs == full.pairs
    for pair in full.pairs:
        expected = [pipe.effective_km for pipe in full.between(pair)]
        assert [pipe.effective_km for pipe in narrow.between(pair)] == pytest.approx(expected, rel=5e-3)
