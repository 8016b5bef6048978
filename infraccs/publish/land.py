"""The packaged countries, ready to be projected for the page or a figure."""

from functools import cache

import numpy as np
import shapely
from shapely.affinity import translate

from infraccs.geo.basemap import packaged_countries


@cache
def read_countries() -> tuple[np.ndarray, np.ndarray]:
    """Their codes and shapes. One that the 180th meridian cuts is joined, and runs on past 180°."""
    codes, shapes = packaged_countries()
    for k, (west, south, east, _) in enumerate(shapely.bounds(shapes)):
        if (west, east) == (-180, 180) and south > -90:
            parts = shapely.get_parts(shapes[k])
            shapes[k] = shapely.union_all([translate(x, 360) if x.bounds[0] < 0 else x for x in parts])
    return codes, shapely.segmentize(shapes, 1)  # long straight borders bend in the projection
