"""The part of the Earth that a map shows, and the land in it."""

from functools import cached_property, reduce
from typing import Any

import numpy as np
import shapely
from matplotlib.path import Path as Outline

from infraccs.geo.bounds import KM_PER_DEGREE
from infraccs.geo.globe import EDGE_KM
from infraccs.geo.projection import Projection
from infraccs.publish.land import read_countries

MARGIN = 0.06
MIN_WIDTH_KM = 100
FLATTEST = 0.55  # height over width
TALLEST = 1.08


class Frame:
    """A rectangle around some points, in km of the projection fitted to them."""

    def __init__(self, degrees: np.ndarray) -> None:
        self.projection = Projection.fitted(*degrees.T)
        points = self.to_km(degrees)
        low = points.min(axis=0)
        high = points.max(axis=0)
        width, height = high - low + 2 * MARGIN * max(high - low)
        self.width_km = float(max(width, height / TALLEST, MIN_WIDTH_KM))
        self.height_km = float(max(height, self.width_km * FLATTEST))
        half = np.array([self.width_km, self.height_km]) / 2
        self.west, self.south = (low + high) / 2 - half
        self.east, self.north = (low + high) / 2 + half

    def to_km(self, degrees: np.ndarray) -> np.ndarray:
        """Points × 2."""
        points = np.column_stack(self.projection.to_km(*degrees.T))
        return np.clip(np.nan_to_num(points, nan=EDGE_KM), -EDGE_KM, EDGE_KM)

    @cached_property
    def land(self) -> list[Outline]:
        """The outline of each country and island in view, no finer than print can show."""
        spare = self.width_km / 50
        view = shapely.box(self.west - spare, self.south - spare, self.east + spare, self.north + spare)
        land = shapely.get_parts(read_countries()[1])
        pieces = land[shapely.intersects(land, self._surroundings())]
        # The point opposite the centre goes to infinity, so land around it would cover the whole map.
        longitude = self.projection.longitude
        latitude = -self.projection.latitude
        opposite = shapely.multipoints([(longitude + turn, latitude) for turn in (-180, 180, 540)]).buffer(2)
        outlines = []
        for piece in pieces:
            for part in shapely.get_parts(piece.difference(opposite) if piece.intersects(opposite) else piece):
                if not part.is_empty and (outline := self._outline(part, view)) is not None:
                    outlines.append(outline)
        return outlines

    def _surroundings(self) -> Any:
        """Boxes in degrees that hold at least all that is in view."""
        farthest_km = np.hypot(max(-self.west, self.east), max(-self.south, self.north))
        reach = 1.1 * farthest_km / KM_PER_DEGREE  # the projection never shrinks a distance
        longitude = self.projection.longitude
        latitude = self.projection.latitude
        polar = abs(latitude) + reach
        across = reach / np.cos(np.radians(polar)) if polar < 89 else 360
        middles = longitude + np.array([-360, 0, 360])
        return shapely.union_all(shapely.box(middles - across, latitude - reach, middles + across, latitude + reach))

    def _outline(self, polygon: Any, view: Any) -> Outline | None:
        # Ring by ring, since the hole around the opposite point becomes the outermost ring.
        rings = [shapely.Polygon(self.to_km(shapely.get_coordinates(ring))) for ring in shapely.get_rings(polygon)]
        areas = shapely.intersection(shapely.make_valid(rings, method="structure", keep_collapsed=False), view)
        seen = reduce(shapely.symmetric_difference, areas).simplify(self.width_km / 4000)
        edges = shapely.get_rings(shapely.orient_polygons(shapely.get_parts(seen)))
        paths = [Outline(shapely.get_coordinates(edge), closed=True) for edge in edges if not edge.is_empty]
        return Outline.make_compound_path(*paths) if paths else None
