import numpy as np
import pytest
import shapely

from infraccs.geo.grid import Grid, crossings
from infraccs.geo.projection import Projection
from infraccs.terrain.links import make_links
from infraccs.terrain.surface import Surface
from tests.candidates.studies import WGS84

SIDE = 9
MIDDLE = (4, 4)


def flat(side=SIDE, centre=(0, 0), cell_km=1):
    grid = Grid(Projection(*centre), -side * cell_km / 2, side * cell_km / 2, cell_km, side, side)
    shape = grid.shape
    return Surface(
        grid, np.ones(shape), np.zeros(shape, bool), np.ones(shape, bool), np.full(shape, "FR"), np.zeros(shape, bool)
    )


def links_of(surface):
    """(cost, country) by the (row, column) of both ends, in both directions."""
    found = {}
    for band in make_links(surface):
        for source, target, cost, country in zip(*band, strict=True):
            a, b = divmod(int(source), surface.grid.columns), divmod(int(target), surface.grid.columns)
            assert (a, b) not in found
            found[a, b] = found[b, a] = (cost, country.decode())
    return found


def steps_from(cell, links):
    return {(b[0] - a[0], b[1] - a[1]) for a, b in links if a == cell}


def test_a_cell_has_32_neighbours_and_a_corner_9():
    quadrant = {(0, 1), (1, 0), (1, 1), (1, 2), (2, 1), (1, 3), (3, 1), (2, 3), (3, 2)}
    around = {(i * down, j * right) for down, right in quadrant for i in (1, -1) for j in (1, -1)}
    links = links_of(flat())
    assert len(around) == 32
    assert steps_from(MIDDLE, links) == around
    assert steps_from((0, 0), links) == quadrant


@pytest.mark.parametrize(
    ("end", "expected_km"),
    [
        ((4, 5), (1 + 2) / 2),
        ((5, 5), 2**0.5 * (1 + 7) / 2),
        ((5, 6), 5**0.5 * (1 + 2 + 7 + 11) / 4),
        ((5, 7), 10**0.5 * (1 / 6 + 2 / 3 + 11 / 3 + 13 / 6)),
        ((6, 7), 13**0.5 * (1 / 6 + 2 / 12 + 7 / 4 + 11 / 4 + 19 / 12 + 23 / 6)),
    ],
)
def test_a_link_costs_its_length_in_each_cell_times_that_cells_factor(end, expected_km):
    surface = flat()
    surface.factor[4:7, 4:8] = [[1, 2, 3, 100], [5, 7, 11, 13], [100, 17, 19, 23]]
    assert links_of(surface)[MIDDLE, end][0] == pytest.approx(expected_km, rel=1e-6)


@pytest.mark.parametrize("seed", range(3))
def test_exactly_the_links_that_touch_a_barred_cell_are_missing(seed):
    surface, everything = flat(), links_of(flat())
    surface.barred[:] = np.random.default_rng(seed).random(surface.grid.shape) < 0.12
    barred = shapely.union_all(
        [shapely.box(r - 0.5, c - 0.5, r + 0.5, c + 0.5) for r, c in np.argwhere(surface.barred)]
    )
    clear = {ends for ends in everything if not shapely.LineString(ends).intersects(barred)}
    assert 0 < len(clear) < len(everything)
    assert set(links_of(surface)) == clear


def test_no_link_slips_through_a_diagonal_wall():
    surface = flat()
    np.fill_diagonal(surface.barred, True)
    assert {(a[0] > a[1], b[0] > b[1]) for a, b in links_of(surface)} == {(True, True), (False, False)}


def test_a_link_belongs_to_the_one_country_whose_cells_it_passes():
    surface = flat()
    surface.country[0] = ["FR", "FR", "--", "--", "DE", "FR", "**", "--", "--"]
    links = links_of(surface)
    assert [links[(0, c), (0, c + 1)][1] for c in range(8)] == ["FR", "FR", "--", "DE", "**", "**", "**", "--"]


@pytest.mark.parametrize("centre", [(0, 0), (140, -55), (20, 70), (180, -17), (0, 90)])
def test_flat_links_cost_their_geodesic_length_far_from_the_projections_centre(centre):
    surface = flat(40, centre, cell_km=80)  # more rows than are linked at once
    degrees = surface.grid.to_degrees(surface.grid.centres()).reshape(-1, 2)
    source, target, cost, _ = map(np.concatenate, zip(*make_links(surface), strict=True))
    assert len(cost) == sum(2 * (40 - a) * (40 - b) for a, b in [(0, 1), (1, 1), *2 * [(1, 2), (1, 3), (2, 3)]])
    assert cost == pytest.approx(WGS84.inv(*degrees[source].T, *degrees[target].T)[2] / 1000, rel=2e-6)


def test_lines_are_cut_into_cells_as_geos_cuts_them():
    start, end = np.random.default_rng(0).uniform(-4, 4, (2, 200, 2))
    line, middle, share = crossings(start, end)
    lines, corner = shapely.linestrings(np.stack([start, end], axis=1))[line], np.floor(middle)
    inside = shapely.intersection(lines, shapely.box(*corner.T, *(corner + 1).T))
    assert share == pytest.approx(shapely.length(inside) / shapely.length(lines))
    assert np.bincount(line, share) == pytest.approx(np.ones(200))
