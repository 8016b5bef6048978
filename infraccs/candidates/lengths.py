"""A route's km by terrain, country and layer."""

from collections.abc import Iterator, Sequence

import numpy as np

from infraccs.terrain.land import SEA
from infraccs.terrain.picture import AT_SEA, FIRST_LAYER, MOUNTAIN

from .ground import Ground
from .routes import Route


def km_by_aspect(ground: Ground, route: Route, layers: Sequence[str]) -> Iterator[tuple[str, str, float, float]]:
    """The aspect, the name, and the real and the effective km."""
    picture = ground.picture
    marks, owners, factors = (values.ravel()[route.pixels] for values in (picture.marks, picture.owner, picture.factor))
    if route.is_drawn:
        factors = np.full(len(factors), route.effective_km / (route.length_km or 1))
    on = {bit: marks >> bit & 1 == 1 for bit in range(FIRST_LAYER + len(layers))}
    parts = {
        ("terrain", "flat"): ~on[AT_SEA] & ~on[MOUNTAIN],
        ("terrain", "mountain"): on[MOUNTAIN],
        ("terrain", "offshore"): on[AT_SEA],
    }
    for index, name in enumerate(layers):  # layers of one name count as one
        parts["layer", name] = parts.get(("layer", name), False) | on[FIRST_LAYER + index]

    countries = _countries_along(ground, route, owners)
    parts |= {("country", name): countries == name for name in sorted(set(countries))}
    for key, where in parts.items():
        if (km := route.km[where]).any():
            yield *key, float(km.sum()), float(np.abs(factors[where]) @ km)


def _countries_along(ground: Ground, route: Route, owners: np.ndarray) -> np.ndarray:
    """The country of each of the route's pixels, or SEA."""
    countries = np.empty(len(owners), dtype=object)
    country = ground.country[route.start]
    for start in np.flatnonzero(np.diff(owners.astype(int), prepend=-1)):
        owner = str(ground.land.codes[owners[start]])
        # A pixel's centre can be over a border that the route does not cross.
        country = owner if owner in route.countries else country
        countries[start:] = SEA if owner == SEA else country
    return countries
