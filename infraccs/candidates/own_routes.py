"""The study's own hubs, landfalls and routes."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from infraccs.errors import InputError
from infraccs.settings.routing import Candidates, Landfall, OwnRoute
from infraccs.terrain.picture import OUTSIDE_BOUNDS

from .choice import FindRoutes
from .ground import Ground
from .routes import Route, countries_of, measured

FARTHEST_COAST_KM = 50
MIN_FORCED_MTPA = 0.01


class RouteRequest(NamedTuple):
    """`stops` are the nodes at a route's ends, with the points that it passes between them."""

    stops: list[int]
    settings: OwnRoute

    @property
    def pair(self) -> frozenset[int]:
        return frozenset([self.stops[0], self.stops[-1]])

    @property
    def is_restricted(self) -> bool:
        return self.settings.forbid or (self.settings.first_year is not None and not self.settings.via)


def with_own_places(ground: Ground, settings: Candidates) -> Ground:
    """The ground with the hubs and the landfalls as further nodes. The points that routes pass are checked too."""
    if not settings.places():
        return ground
    grid = ground.surface.grid
    hubs = [*settings.hubs, *settings.landfalls]
    degrees = np.array(settings.places())
    countries = []
    for k, place in enumerate(grid.from_degrees(degrees)):
        hub = hubs[k] if k < len(hubs) else None
        title = repr(hub.name) if hub else f"the point {degrees[k].tolist()} of a route"
        if not (np.isfinite(place).all() and not ground.picture.at(ground.picture.bars, place) >> OUTSIDE_BOUNDS & 1):
            raise InputError(f"candidates: {title} is outside region.bounds. Check its longitude and latitude.")
        if hub is None:
            continue
        if isinstance(hub, Landfall):
            if (place := ground.land.nearest_coast(place, FARTHEST_COAST_KM / grid.cell_km)) is None:
                raise InputError(
                    f"candidates.landfalls: the map has no coast within {FARTHEST_COAST_KM} km of {title}. "
                    "Check its longitude and latitude, or make it one of candidates.hubs."
                )
            degrees[k] = grid.to_degrees(place)
        [on_map] = ground.land.countries_met(shapely.points([place]))
        nearest = ground.country[np.hypot(*(ground.places - place).T).argmin()]
        countries.append(hub.country or min(on_map, default=nearest))
    at_hubs = degrees[: len(hubs)]
    return replace(ground, degrees=np.vstack([ground.degrees, at_hubs]), country=[*ground.country, *countries])


def route_requests(routes: Iterable[tuple[OwnRoute, Sequence[int]]], first_point: int) -> list[RouteRequest]:
    """Each route comes with the nodes at its ends."""
    requests = []
    for route, (start, end) in routes:
        requests.append(RouteRequest([start, *range(first_point, first_point + len(route.via)), end], route))
        first_point += len(route.via)
    return requests


def with_own_routes(ground: Ground, routes: list[Route], requests: list[RouteRequest], find: FindRoutes) -> list[Route]:
    """A request without points to pass is for the cheapest route between its ends, which may be there already.

    A forced one keeps within its country if it can, since a ban on borders might not let it be built in time.
    """
    requests = [request for request in requests if not request.settings.forbid]
    legs = sorted({leg for request in requests for leg in pairwise(request.stops)})
    found = {(route.start, route.end): route for route in find(np.array(legs, dtype=int).reshape(-1, 2))}
    for request in requests:
        own = request.settings
        route = _joined_legs(ground, request, found)
        known = [r for r in routes if {r.start, r.end} == request.pair and r.is_found]
        if known and not own.via:
            route = min(known, key=lambda r: (own.force and len(r.countries) > 1, r.effective_km))
            others = [r for r in routes if r is not route]
            routes = [replace(r, first_year=own.first_year) if r in known else r for r in others]
        forced_mtpa = (own.capacity_mtpa or MIN_FORCED_MTPA) if own.force else None
        route = replace(route, first_year=own.first_year, forced_mtpa=forced_mtpa, forced_by=own.year, is_found=False)
        routes = [*routes, route]
    return routes


def _joined_legs(ground: Ground, request: RouteRequest, found: dict[tuple[int, int], Route]) -> Route:
    legs = list(pairwise(request.stops))
    if any(leg not in found for leg in legs):
        raise InputError(
            f"candidates.routes: no route leads from {request.settings.from_} to {request.settings.to}. "
            "Barred ground, or the edge of region.bounds, is in the way."
        )
    ends = (request.stops[0], request.stops[-1])
    path = np.vstack([found[leg].path for leg in legs])
    return measured(ground, ends, path, countries_of(ground, ends, path))
