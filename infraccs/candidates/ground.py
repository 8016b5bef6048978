"""Nodes on the terrain: where they stand, and whose land a line from one to another meets."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from infraccs.terrain.land import Land
from infraccs.terrain.picture import Picture
from infraccs.terrain.surface import Surface

# Maps are coarse, so a site on a river bank may stand on the neighbour's land. So far around it, that land counts as
# its own.
HOME_KM = 40
MIN_HOME_CELLS = 4


@dataclass(frozen=True)
class Ground:
    """`degrees` and `country` are by node. `allowed` are the region's countries; None allows all."""

    surface: Surface
    picture: Picture
    land: Land
    allowed: frozenset[str] | None
    degrees: np.ndarray
    country: list[str]

    @cached_property
    def places(self) -> np.ndarray:
        return self.surface.grid.from_degrees(self.degrees)

    @property
    def home_cells(self) -> float:
        return max(HOME_KM / self.surface.grid.cell_km, MIN_HOME_CELLS)

    @cached_property
    def stands_abroad(self) -> list[set[str]]:
        met = self.land.countries_met(shapely.points(self.places))
        return [countries - {own} for countries, own in zip(met, self.country, strict=True)]

    def countries_crossed(self, lines: np.ndarray, ends: np.ndarray) -> list[set[str]]:
        """Whose land each line crosses. `ends` holds the two nodes that each belongs to."""
        crossed = self.land.countries_met(lines)
        for k, pair in enumerate(ends.tolist()):
            if abroad := [node for node in pair if self.stands_abroad[node]]:
                homes = shapely.union_all(shapely.buffer(shapely.points(self.places[abroad]), self.home_cells))
                [further_on] = self.land.countries_met(np.array([shapely.difference(lines[k], homes)]))
                crossed[k] -= set().union(*(self.stands_abroad[node] for node in abroad)) - further_on
        return crossed

    def is_barred(self, crossed: set[str]) -> bool:
        return self.allowed is not None and not crossed <= self.allowed
