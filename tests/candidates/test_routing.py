"""pgRouting against SciPy's Dijkstra, on a graph that is built here from the stored cells with GEOS and pyproj."""

from itertools import combinations, product
from math import gcd

import numpy as np
import pytest
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra
from shapely import box

from tests.candidates.studies import geodesic_km, line_of, prepare

CORNERS = {"a": (0.3, 0.3), "b": (2.7, 0.35), "c": (2.65, 2.7), "d": (0.35, 2.6)}


def squares_met(start, end):
    """The (column, row) of each cell that a line touches, and the share of the line in it."""
    line = shapely.LineString([start, end])
    left, top, right, bottom = np.floor(line.bounds).astype(int)
    squares = {(x, y): box(x, y, x + 1, y + 1) for x in range(left, right + 1) for y in range(top, bottom + 1)}
    return {xy: line.intersection(s).length / line.length for xy, s in squares.items() if line.intersects(s)}


def reference_graph(db, grid, sites):
    """Vertices are the cell ids, then the sites."""
    rows = db.execute(
        "select cell_id, factor, ST_X(ST_Centroid(geom)), ST_Y(ST_Centroid(geom)) "
        "from stage.cost_surface where not barred"
    )
    cells = {(k % grid.columns, k // grid.columns): (k, factor, centre) for k, factor, *centre in rows}
    links = []
    for step in product(range(-3, 4), repeat=2):
        if gcd(*step) == 1:
            shares = squares_met((0.5, 0.5), np.add(step, 0.5))
            for (x, y), (source, _, start) in cells.items():
                if all((x + i, y + j) in cells for i, j in shares):
                    target, _, end = cells[x + step[0], y + step[1]]
                    factor = sum(share * cells[x + i, y + j][1] for (i, j), share in shares.items())
                    links.append((source, target, factor * geodesic_km(start, end)))
    size = grid.rows * grid.columns
    for vertex, degrees in enumerate(sites, start=size):
        place = grid.from_degrees(np.array(degrees))
        for xy, (target, _, end) in cells.items():
            if np.hypot(*(xy - np.floor(place))) <= 3:
                factor = sum(share * cells[met][1] for met, share in squares_met(place, np.add(xy, 0.5)).items())
                links.append((vertex, target, factor * geodesic_km(degrees, end)))
    source, target, cost = zip(*links, strict=True)
    return coo_array((cost, (source, target)), shape=2 * (size + len(sites),)).tocsr()


@pytest.fixture(params=range(3))
def world(request, db, tmp_path):
    """Random lakes and peaks around a barred country."""
    random = np.random.default_rng(request.param)
    lakes = shapely.union_all(shapely.buffer(shapely.points(random.uniform(0, 3, (12, 2))), 0.25))
    barred = shapely.buffer(shapely.Point(random.uniform(1.3, 1.7, 2)), 0.5)
    sites = {name: (*place, "FR") for name, place in CORNERS.items()}
    return prepare(
        db,
        tmp_path,
        {name: sites[name] for name in "abc"},
        {"d": sites["d"]},
        {"FR": box(-1, -1, 4, 4) - lakes - barred, "CH": barred},
        lambda lon, _: 2500 * (random.random(lon.shape) < 0.03),
        region={"bounds": [-0.2, -0.2, 3.2, 3.2], "countries": ["FR"]},
        terrain={"straighten": False},
    )


def test_paths_between_cells_cost_what_scipy_finds(db, world):
    assert set(world.surface.factor.ravel()) >= {1, 1.5, 2}
    cells = np.random.default_rng(0).choice(np.flatnonzero(world.surface.open), 12, replace=False).tolist()
    expected = dijkstra(reference_graph(db, world.surface.grid, []), indices=cells)
    pairs = list(combinations(cells, 2))
    with db.transaction():
        db.execute("create temp table spurs (source int, target int, cost float8, country text)")
        db.execute("create temp table wanted (source int, target int)")
        db.cursor().executemany("insert into wanted values (%s, %s)", pairs)
        paths = db.execute("select * from stage.least_cost_paths((select min(output_id) from stage.graph))")
        found = {(path.source, path.target): path.cost for path in paths}
    assert found == pytest.approx({(a, b): expected[cells.index(a), b] for a, b in pairs}, rel=1e-5)


def test_candidates_follow_the_route_that_scipy_finds_cheapest(db, world):
    grid, names = world.surface.grid, list(CORNERS)
    first = grid.rows * grid.columns
    graph = reference_graph(db, grid, CORNERS.values())
    expected = dijkstra(graph, directed=False, indices=first + np.arange(4))[:, first:]
    assert world.pairs == ["ab", "ad", "bc", "cd"]
    for pipe in world.pipes:
        assert [*line_of(pipe).coords][:: len(line_of(pipe).coords) - 1] == [CORNERS[pipe.start], CORNERS[pipe.end]]
        [(on_cells_km,)] = db.execute(
            "select sum(factor * ST_Length(ST_Intersection(geom, %(line)s)::geography)) / 1000 "
            "from stage.cost_surface where geom && %(line)s::geometry",
            {"line": pipe.geom},
        )
        assert on_cells_km == pytest.approx(expected[names.index(pipe.start), names.index(pipe.end)], rel=1e-4)
