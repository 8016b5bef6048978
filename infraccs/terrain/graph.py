"""Writes the graph, and its cells for maps."""

from collections.abc import Iterable
from itertools import chain

import numpy as np

from infraccs.database.arrays import write_arrays
from infraccs.database.bulk import copy_arrays, geometries
from infraccs.database.connection import Database
from infraccs.database.outputs import Details
from infraccs.database.statements import statements_beside
from infraccs.geo.projection import without_jumps
from infraccs.runtime import progress

from .drawing import by_block
from .graph_size import check_full_graph, within_limit
from .links import Links, make_links
from .picture import Picture
from .surface import Surface

SQL = statements_beside(__file__)


def write_graph(
    db: Database, output_id: int, surface: Surface, neighbours: int | None, picture: Picture | None
) -> Details:
    """Of every open cell or, without `neighbours`, the coarse graph."""
    grid = surface.grid
    side = 1
    count = 0
    batches: Iterable[tuple[Links, bool]]
    if neighbours:
        check_full_graph(surface, neighbours)
        vertices = np.flatnonzero(surface.open)
        made = within_limit(make_links(surface, neighbours, picture), grid.cell_km, in_corridors=False)
        batches = ((links, False) for links in made)
    else:
        from .blocks import block_side, find_patches, straight_links, touching_links

        patches = find_patches(surface)
        side = block_side(grid)
        write_arrays(db, output_id, **patches._asdict())
        vertices = patches.vertices()
        made = chain([touching_links(surface, patches)], straight_links(surface, patches))
        touching, *straight = within_limit(made, grid.cell_km, in_corridors=True)
        batches = [(touching, True), *((links, False) for links in straight)]
    _write_cells(db, output_id, surface, side)
    degrees = grid.to_degrees(grid.centres(vertices))
    for links, estimated in batches:
        size = len(links.source)
        ends = np.searchsorted(vertices, np.stack([links.source, links.target], axis=1))
        columns: dict[str, np.ndarray] = {
            "output_id": np.full(size, output_id, dtype=np.int32),
            "link_id": np.arange(count, count + size, dtype=np.int64) + 1,
            "estimated": np.full(size, estimated),
            "geom": geometries(without_jumps(degrees[ends])),
        }
        copy_arrays(db, "stage.graph", columns | links.columns())
        count += size
        progress.status(f"graph: {count:,} links")
    db.execute(SQL["index"])
    blocks = "" if neighbours else f" between blocks of {side * grid.cell_km:g} km"
    return {"summary": f"{count:,} links{blocks}", "links": count}


def _write_cells(db: Database, output_id: int, surface: Surface, side: int) -> None:
    grid = surface.grid
    in_region = by_block(np.add, surface.in_region.astype(np.float32), side)
    row, column = np.nonzero(in_region)
    rings = np.stack([column[:, None] + (0, 0, 1, 1, 0), row[:, None] + (0, 1, 1, 0, 0)], axis=-1) * side
    columns = {
        "output_id": np.full(len(row), output_id, dtype=np.int32),
        "cell_id": ((row * grid.columns + column) * side).astype(np.int32),
        "factor": (
            by_block(np.add, surface.factor * surface.in_region, side)[row, column] / in_region[row, column]
        ).astype(float),
        "barred": ~by_block(np.logical_or, surface.open, side)[row, column],
        "geom": geometries(without_jumps(grid.to_degrees(rings)), polygons=True),
    }
    copy_arrays(db, "stage.cost_surface", columns)
