"""Reads `stage.nodes` and the graph; writes `stage.candidates`, and the junctions into `stage.nodes`."""

import logging
from collections.abc import Callable
from typing import NamedTuple

from infraccs.database.outputs import Details, Output, Stages, digest, read_output
from infraccs.load.lines import CANDIDATES_KEY, EXISTING_KEY
from infraccs.settings.schema import Settings
from infraccs.terrain.stage import FOR_ROUTING, graph_of

from .names import read_sites, read_stores_at_sea, route_ends
from .year_warnings import timing_warnings

log = logging.getLogger(__name__)


class Places(NamedTuple):
    sites: Output
    clusters: Output
    nodes: Output


class Basis(NamedTuple):
    """What refining starts from. `problem_on` makes the scenario's problem on other candidates."""

    stages: Stages
    places: Places
    surface: Output
    candidates: Output
    settings: Settings
    problem_on: Callable[[Output], Output]


def make_candidates(
    stages: Stages, places: Places, surface: Output, settings: Settings, maps: dict[str, int]
) -> Output:
    """Depends on where the nodes are, not on what they capture or store, nor on the year that borders open."""
    for warning in timing_warnings(stages.db, settings, maps):
        log.warning("%s", warning)
    ids = {f"{name}_id": output.id for name, output in places._asdict().items()}
    ends = route_ends(stages.db, ids, settings.candidates)
    ships = settings.ships
    existing = read_output(stages.db, maps[EXISTING_KEY]) if EXISTING_KEY in maps else None
    inputs = {
        "method": 7,
        "nodes": places.nodes.details["places_digest"],
        "surface": surface.fingerprint,
        "ends": ends,
        "ships": ships.in_use and [ships.model_dump(include={"ports", "to_offshore_storage"}), ships.reach_km],
        "at_sea": ships.in_use and read_stores_at_sea(stages.db, ids),
        "existing": existing and existing.details["courses_digest"],
        **settings.terrain.model_dump(include=FOR_ROUTING),
        **settings.candidates.model_dump(mode="json", exclude={"refine"}),
    }
    if CANDIDATES_KEY in maps:
        lines = read_output(stages.db, maps[CANDIDATES_KEY])
        sites = read_sites(stages.db, ids)

        def take(output_id: int) -> Details:
            from .from_file import take_candidates

            return take_candidates(stages.db, output_id, places.nodes, surface, lines, existing, sites, settings)

        return stages.reuse_or_build("candidates", inputs | {"lines": lines.fingerprint, "sites": digest(sites)}, take)
    if found := stages.find("candidates", inputs):
        return found
    with graph_of(stages, surface, settings.terrain) as graph:

        def build(output_id: int) -> Details:
            from .build import build_candidates

            return build_candidates(stages.db, output_id, places.nodes, surface, graph, settings, ends, existing)

        return stages.reuse_or_build("candidates", inputs, build)
