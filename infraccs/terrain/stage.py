"""Reads the maps and layers; writes the surface's arrays, `stage.cost_surface` and `stage.graph`."""

from collections.abc import Iterator
from contextlib import contextmanager

from infraccs.database.outputs import Details, Output, Stages, read_output
from infraccs.database.statements import statements_beside
from infraccs.load.lines import CANDIDATES_KEY, EXISTING_KEY
from infraccs.load.study import Scenario
from infraccs.settings.routing import Terrain

SQL = statements_beside(__file__)

KEPT_GRAPHS = 3
FOR_ROUTING = {"neighbours", "straighten", "corridors"}
MAX_CELLS_IN_FULL = 400_000  # pgRouting needs about 4 kB for each


def make_surface(stages: Stages, scenario: Scenario) -> Output:
    def build(output_id: int) -> Details:
        from .persistence import write_surface

        return write_surface(stages.db, output_id, scenario)

    settings = scenario.settings
    maps = {key: output_id for key, output_id in scenario.maps.items() if key not in (EXISTING_KEY, CANDIDATES_KEY)}
    inputs = {
        "method": 2,
        "maps": {key: read_output(stages.db, output_id).fingerprint for key, output_id in maps.items()},
        "countries": sorted(settings.region.countries or ()),
        **settings.terrain.model_dump(mode="json", exclude={"elevation", *FOR_ROUTING}),
    }
    return stages.reuse_or_build("surface", inputs, build)


def uses_corridors(surface: Output, terrain: Terrain) -> bool:
    return surface.details["open_cells"] > MAX_CELLS_IN_FULL if terrain.corridors is None else terrain.corridors


@contextmanager
def graph_of(stages: Stages, surface: Output, terrain: Terrain) -> Iterator[Output]:
    """The graph, which no other command drops meanwhile. Afterwards, the oldest graphs are dropped."""
    db = stages.db
    coarse = uses_corridors(surface, terrain)

    def build(output_id: int) -> Details:
        from .graph import write_graph
        from .persistence import read_picture, read_surface

        cells = read_surface(db, surface, coarse)
        picture = read_picture(db, surface) if cells.obstructed.any() else None
        return write_graph(db, output_id, cells, None if coarse else terrain.neighbours, picture)

    inputs = {"method": 3, "surface": surface.fingerprint, "neighbours": None if coarse else terrain.neighbours}
    db.execute(SQL["hold"], inputs)
    try:
        yield stages.reuse_or_build("graph", inputs, build)
    finally:
        if not db.broken:
            db.execute(SQL["release"], inputs)
    [(dropped,)] = db.execute(SQL["drop_old"], {"kept": KEPT_GRAPHS})
    if dropped:
        db.execute(SQL["reclaim"])
