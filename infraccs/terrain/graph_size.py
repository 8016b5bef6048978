"""Refuses a graph that pgRouting cannot load."""

import math
from collections.abc import Iterable, Iterator

from infraccs.errors import InputError
from infraccs.settings.sizes import MAX_LINKS

from .links import Links, count_links
from .surface import Surface


def check_links(min_links: int, cell_km: float, in_corridors: bool) -> None:
    if min_links <= MAX_LINKS:
        return
    if in_corridors:  # only on ground that is all specks, or on a route that winds through most of the grid
        advice = f"Set terrain.cell_km to {2 * cell_km:g} or more"
    else:
        # The margin is for rounding to two digits, and for the spurs.
        coarser_km = 1.08 * cell_km * math.sqrt(min_links / MAX_LINKS)
        advice = f"Set terrain.corridors to true, or terrain.cell_km to {coarser_km:.2g} or more"
    raise InputError(
        f"With terrain.cell_km = {cell_km:g}, the graph has at least {min_links:,} links, and pgRouting can load "
        f"{MAX_LINKS:,}. {advice}, or narrow region.bounds."
    )


def check_full_graph(surface: Surface, neighbours: int) -> None:
    """Before any link is made. Those beside a barrier may be dropped, so they count only once they are."""
    if surface.open.sum() * neighbours // 2 > MAX_LINKS:
        check_links(count_links(surface.open & ~surface.obstructed, neighbours), surface.grid.cell_km, False)


def within_limit(batches: Iterable[Links], cell_km: float, in_corridors: bool) -> Iterator[Links]:
    count = 0
    for links in batches:
        count += len(links.source)
        check_links(count, cell_km, in_corridors)
        yield links
