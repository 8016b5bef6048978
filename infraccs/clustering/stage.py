"""Reads `stage.sites`; writes `stage.clusters` and `stage.cluster_members`."""

from infraccs.database.bulk import copy_rows, point
from infraccs.database.connection import Database
from infraccs.database.outputs import Details, Output, Stages, read_output
from infraccs.database.statements import statements_beside
from infraccs.settings.schema import Clustering

SQL = statements_beside(__file__)


def cluster(stages: Stages, sites: Output, borders_id: int, settings: Clustering) -> Output:
    inputs = {
        "method": 2,
        "sites": sites.details["clustered_digest"],
        "borders": read_output(stages.db, borders_id).fingerprint,
        **settings.model_dump(),
    }
    return stages.reuse_or_build(
        "clusters", inputs, lambda output_id: _build(stages.db, output_id, sites.id, borders_id, settings)
    )


def _build(db: Database, output_id: int, sites_id: int, borders_id: int, settings: Clustering) -> Details:
    import numpy as np

    from .kmeans import cluster_sites
    from .land import LandMap

    sites = db.execute(SQL["sites"], {"sites_id": sites_id}).fetchall()
    _, *columns = (np.array(column) for column in zip(*sites, strict=True))
    land = LandMap(db.execute(SQL["borders"], {"borders_id": borders_id}, binary=True).fetchall())
    clusters = cluster_sites(*columns, **settings.model_dump(), locate=land.locate)

    labels = clusters.label.tolist()
    a_site_of = dict(zip(labels, sites, strict=True))
    centres = (
        (f"n{k + 1}", k + 1, a_site_of[k].kind, a_site_of[k].country, a_site_of[k].offshore, point(*place))
        for k, place in enumerate(zip(clusters.longitude, clusters.latitude, strict=True))
    )
    members = ((site.site_id, site.kind, f"n{k + 1}") for site, k in zip(sites, labels, strict=True))
    copy_rows(db, "stage.clusters", "node_id position kind country offshore geom", centres, output_id=output_id)
    copy_rows(db, "stage.cluster_members", "site_id kind node_id", members, output_id=output_id)
    summary = f"{len(a_site_of):,} nodes, {clusters.rms_km:.1f} km RMS from their sites"
    return {"summary": summary, "rms_km": clusters.rms_km}
