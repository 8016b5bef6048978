"""From paths to routes: straightened, run from node to node, and measured on the pixels."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
import shapely
from scipy import ndimage

from infraccs.geo.grid import crossings
from infraccs.geo.projection import without_jumps
from infraccs.terrain.land import SEA
from infraccs.terrain.straightening import SWAYS, TRACKS, straightened

from .ground import Ground
from .routing import Paths

# A line that is straight on the grid bends in longitude and latitude; at this spacing, by a few metres at most.
LONGEST_SEGMENT_KM = 10
# A line of one point is invalid in PostGIS and QGIS, so that between coincident nodes goes 0.1 mm out and back.
NUDGE_DEGREES = 1e-9


@dataclass(frozen=True, eq=False)
class Route:
    """`path` runs from gate to gate, `degrees` from node to node. `countries` are the nodes' and those it crosses.

    `pixels` and `km` list the pieces that it is cut into.
    """

    start: int
    end: int
    path: np.ndarray
    degrees: np.ndarray
    countries: frozenset[str]
    effective_km: float
    pixels: np.ndarray
    km: np.ndarray
    is_found: bool = True  # rather than given by the study
    is_drawn: bool = False  # by the study, which then says what it costs, whatever the terrain
    first_year: int | None = None
    forced_mtpa: float | None = None
    forced_by: int | None = None

    @property
    def length_km(self) -> float:
        return float(self.km.sum())


def make_routes(ground: Ground, paths: Paths, straighten: bool) -> list[Route]:
    """Straightening never takes a domestic route abroad, which could put off the year it may be built in."""
    routes = []
    for ends, path in paths.items():
        countries = countries_of(ground, ends, path)
        if straighten:
            better = straightened(ground.picture.view, path)
            better_countries = countries_of(ground, ends, better)
            if len(countries) == 1 and better_countries != countries:
                with _others_barred(ground, path, countries):
                    better = straightened(ground.picture.view, path)
                better_countries = countries_of(ground, ends, better)
            if len(countries) > 1 or better_countries == countries:
                path = better
                countries = better_countries
        routes.append(measured(ground, ends, path, countries))
    return routes


def countries_of(ground: Ground, ends: tuple[int, int], path: np.ndarray) -> set[str]:
    [crossed] = ground.countries_crossed(np.array([_line(ground, ends, path)]), np.array([ends]))
    return crossed | {ground.country[node] for node in ends}


def measured(ground: Ground, ends: tuple[int, int], path: np.ndarray, countries: set[str]) -> Route:
    picture = ground.picture
    line = _line(ground, ends, path)
    if line.length > 0:
        line = shapely.segmentize(shapely.simplify(line, 1e-9), min(LONGEST_SEGMENT_KM / picture.grid.cell_km, 10))
    places = shapely.get_coordinates(line)
    _, pixels, km = picture.pieces(places[:-1], places[1:])
    degrees = picture.grid.to_degrees(places)
    degrees[[0, -1]] = ground.degrees[list(ends)]  # to the last digit, so that GIS tools see them meet
    if line.length == 0:
        degrees = degrees[0] + np.array([[0, 0], [NUDGE_DEGREES, 0], [0, 0]])
    effective_km = float(np.abs(picture.factor.ravel()[pixels]) @ km)
    return Route(*ends, path, without_jumps(degrees), frozenset(countries), effective_km, pixels, km)


def _line(ground: Ground, ends: tuple[int, int], path: np.ndarray) -> shapely.LineString:
    start, end = ground.places[list(ends)]
    needs_no_way_out = (start == end).all() and np.allclose(path, path[0], rtol=0, atol=1e-9)
    return shapely.LineString([start, end] if needs_no_way_out else np.vstack([start, path, end]))


@contextmanager
def _others_barred(ground: Ground, path: np.ndarray, countries: set[str]) -> Iterator[None]:
    """Bars, for a while, the pixels near a path that may hold other countries' land, but for those that it passes."""
    picture = ground.picture
    path = path * ground.picture.grid.detail
    rows, columns = picture.grid.pixels.around(path, TRACKS * sum(SWAYS) * picture.grid.detail)
    foreign = ndimage.maximum_filter(~np.isin(ground.land.codes, [SEA, *countries])[picture.owner[rows, columns]], 3)
    passed = np.vstack([path, crossings(path[:-1], path[1:])[1]]).astype(int) - (columns.start, rows.start)
    foreign[passed[:, 1], passed[:, 0]] = False
    factor = picture.factor[rows, columns]
    flipped = foreign & (factor > 0)
    factor[flipped] *= -1
    try:
        yield
    finally:
        factor[flipped] *= -1
