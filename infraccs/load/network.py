"""Loads a ready network into the tables that a study's stages fill."""

from infraccs.database.bulk import copy_rows, line, point
from infraccs.database.outputs import Details, Output, Stages, digest
from infraccs.messages.wording import counted
from infraccs.readers.subjects.network import NetworkFile, Node


def load_network(stages: Stages, network: NetworkFile) -> tuple[Output, Output]:
    """The nodes and the candidates. Pipes are drawn straight, and cross a border if their ends' countries differ."""
    db = stages.db
    by_id = {node.id: node for node in network.nodes}
    nodes = [
        (str(n.id), k, n.kind, n.country, n.offshore, n.capacity_mt, point(n.longitude, n.latitude))
        for k, n in enumerate(network.nodes, start=1)
    ]
    node_years = [
        (str(n.id), *rates)
        for n in network.nodes
        for rates in zip(network.years, n.capture_mtpa, n.injectivity_by_year(), strict=True)
    ]
    pipes = [
        (str(p.id), k, p.length_km, p.effective_km, p.first_year, *_between(by_id[p.from_node], by_id[p.to_node]))
        for k, p in enumerate(network.pipes, start=1)
    ]

    def write_nodes(output_id: int) -> Details:
        columns = "node_id position kind country offshore capacity_mt geom"
        copy_rows(db, "stage.nodes", columns, nodes, output_id=output_id)
        copy_rows(db, "stage.node_years", "node_id year capture_mtpa injectivity_mtpa", node_years, output_id=output_id)
        return {"summary": f"{len(nodes):,}"}

    def write_pipes(output_id: int) -> Details:
        columns = "pipe_id position length_km effective_km first_year from_node to_node countries geom"
        copy_rows(db, "stage.candidates", columns, pipes, output_id=output_id)
        return {"summary": counted(len(pipes), "route")}

    return (
        stages.reuse_or_build("nodes", {"method": 1, "rows": digest([nodes, node_years])}, write_nodes),
        stages.reuse_or_build("candidates", {"method": 1, "rows": digest(pipes)}, write_pipes),
    )


def _between(start: Node, end: Node) -> tuple[str, str, list[str], str]:
    countries = sorted({node.country for node in (start, end) if node.country})
    the_short_way = end.longitude - 360 * round((end.longitude - start.longitude) / 360)
    return (
        str(start.id),
        str(end.id),
        countries,
        line([(start.longitude, start.latitude), (the_short_way, end.latitude)]),
    )
