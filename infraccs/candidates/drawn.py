"""Lines that the study gives, laid on the ground as they are drawn."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from infraccs.geo.projection import without_jumps
from infraccs.terrain.picture import OUTSIDE_BOUNDS

from .coincidence import first_on_spot
from .ground import Ground
from .routes import LONGEST_SEGMENT_KM, NUDGE_DEGREES, Route, countries_of


def in_bounds(ground: Ground, degrees: np.ndarray) -> np.ndarray:
    places = ground.surface.grid.from_degrees(degrees)
    return np.isfinite(places).all(axis=-1) & (
        ground.picture.at(ground.picture.bars, np.nan_to_num(places, posinf=0, neginf=0)) >> OUTSIDE_BOUNDS & 1 == 0
    )


def with_nodes(ground: Ground, degrees: np.ndarray, among: Sequence[int] = ()) -> Ground:
    """Further nodes, each of the country whose land it is on, or at sea of the nearest node's: any, or `among` some."""
    among = among or range(len(ground.country))
    known = ground.places[list(among)]
    degrees = np.column_stack([degrees[:, 0] - 360 * np.round(degrees[:, 0] / 360), degrees[:, 1]])
    places = ground.surface.grid.from_degrees(degrees)
    countries = [
        min(on_map, default=ground.country[among[np.hypot(*(known - place).T).argmin()]])
        for place, on_map in zip(places, ground.land.countries_met(shapely.points(places)), strict=True)
    ]
    return replace(ground, degrees=np.vstack([ground.degrees, degrees]), country=[*ground.country, *countries])


def with_ends(
    ground: Ground, tips: np.ndarray, nodes: np.ndarray, among: Sequence[int] = ()
) -> tuple[Ground, np.ndarray]:
    """`nodes` has the node at each tip, or -1. Each spot without one gets a junction. Returns each line's two nodes."""
    ends = nodes.copy()
    loose = np.flatnonzero(nodes < 0)
    if len(loose):
        firsts, junction = np.unique(first_on_spot(tips[loose]), return_inverse=True)
        ends[loose] = len(ground.country) + junction
        ground = with_nodes(ground, tips[loose[firsts]], among)
    return ground, ends.reshape(-1, 2)


def as_route(ground: Ground, ends: tuple[int, int], degrees: np.ndarray, effective_km: float | None = None) -> Route:
    """Its lengths are the line's own, but it is drawn on to its nodes. Without `effective_km`, that is the length."""
    picture = ground.picture
    grid = ground.surface.grid
    places = grid.from_degrees(degrees)
    if (line := shapely.LineString(places)).length > 0:
        places = shapely.get_coordinates(shapely.segmentize(line, min(LONGEST_SEGMENT_KM / grid.cell_km, 10)))
    _, pixels, km = picture.pieces(places[:-1], places[1:])
    whole = without_jumps(np.vstack([ground.degrees[ends[0]], degrees, ground.degrees[ends[1]]]))
    whole = whole[np.r_[True, np.diff(whole, axis=0).any(axis=1)]]
    if len(whole) == 1:
        whole = whole + np.array([[0, 0], [NUDGE_DEGREES, 0], [0, 0]])
    countries = frozenset(countries_of(ground, ends, places))
    effective_km = float(km.sum()) if effective_km is None else effective_km
    return Route(*ends, places, whole, countries, effective_km, pixels, km, is_found=False, is_drawn=True)
