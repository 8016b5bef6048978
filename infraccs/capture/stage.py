"""Reads the clusters and the yearly tables; writes the nodes, and the plants, stores and targets."""

import logging

from infraccs.database.outputs import Details, Output, Stages
from infraccs.database.statements import statements_beside
from infraccs.settings.chain import CHOSEN_WAYS, GIVEN_WAYS
from infraccs.settings.schema import Settings
from infraccs.snapshot.stage import Snapshot

from .year_warnings import timing_warnings

log = logging.getLogger(__name__)
SQL = statements_beside(__file__)

# Keys whose tables are in the snapshot, or which count only in the problem.
_ELSEWHERE = {"baseline", "projects", "injectivity", "shortfall_cost_per_t", "tail_years"}


def make_nodes(stages: Stages, snapshot: Snapshot, clusters: Output, settings: Settings) -> Output:
    def build(output_id: int) -> Details:
        from .nodes import write_nodes

        return write_nodes(stages.db, output_id, snapshot, clusters, settings)

    shares_sinks = stages.db.execute(SQL["shared_sinks"], {"clusters_id": clusters.id}).fetchone() is not None
    inputs = {
        "method": 6,
        "sinks_apart": settings.keeps_sinks_apart(),
        # It decides whether a sink can fill up, and so whether those of one node must be kept apart.
        "tail_years": settings.storage.tail_years if shares_sinks else None,
        "from": [snapshot.sites.fingerprint, snapshot.rates.fingerprint, clusters.fingerprint],
        "years": settings.years,
        "total_mtpa": settings.region_total_mtpa(),
        "targets": [settings.capture.is_chosen, settings.targets_mtpa(), sorted(settings.region.countries or ())],
        "capture": settings.capture.model_dump(exclude={*GIVEN_WAYS, *CHOSEN_WAYS, *_ELSEWHERE, "whole_plants"}),
        "storage": settings.storage.model_dump(exclude=_ELSEWHERE) | {"exclude": sorted(settings.storage.exclude)},
    }
    if settings.capture.goes_to_whole_plants:
        inputs["whole_plants"] = [bool(settings.candidates.file), settings.candidates.route_ends()]
    nodes = stages.reuse_or_build("nodes", inputs, build)
    ids = {"sites_id": snapshot.sites.id, "rates_id": snapshot.rates.id, "nodes_id": nodes.id}
    for warning in timing_warnings(stages.db, ids, settings):
        log.warning("%s", warning)
    return nodes
