"""A route's km by terrain, country and layer."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from infraccs.terrain.land import SEA
from infraccs.terrain.picture import AT_SEA, FIRST_LAYER, MOUNTAIN

from .ground import Ground
from .routes import Route


def km_by_aspect(ground: Ground, route: Route, layers: Sequence[str]) -> Iterator[tuple[str, str, float]]:
    marks, owners = (values.ravel()[route.pixels] for values in (ground.picture.marks, ground.picture.owner))
    on = {bit: marks >> bit & 1 == 1 for bit in range(FIRST_LAYER + len(layers))}
    parts = {
        ("terrain", "flat"): ~on[AT_SEA] & ~on[MOUNTAIN],
        ("terrain", "mountain"): on[MOUNTAIN],
        ("terrain", "offshore"): on[AT_SEA],
    }
    for index, name in enumerate(layers):  # layers of one name count as one
        parts["layer", name] = parts.get(("layer", name), False) | on[FIRST_LAYER + index]
    yield from ((*key, float(route.km[where].sum())) for key, where in parts.items() if route.km[where].any())

    by_country, country = defaultdict[str, float](float), ground.country[route.start]
    starts = np.flatnonzero(np.diff(owners.astype(int), prepend=-1))
    for owner, km in zip(ground.land.codes[owners[starts]].tolist(), np.add.reduceat(route.km, starts), strict=True):
        # A pixel's centre can be over a border that the route does not cross.
        country = owner if owner in route.countries else country
        by_country[SEA if owner == SEA else country] += float(km)
    yield from (("country", name, km) for name, km in by_country.items() if km)
