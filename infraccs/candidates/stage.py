"""Reads `stage.nodes` and the graph; writes `stage.candidates`."""

from infraccs.database.outputs import Details, Output, Stages
from infraccs.terrain.stage import make_graph


def make_candidates(stages: Stages, nodes: Output, surface: Output) -> Output:
    """Depends on where the nodes are, not on what they capture or store, nor on the year that borders open."""
    inputs = {"method": 2, "nodes": nodes.details["places_digest"], "surface": surface.fingerprint}
    if found := stages.find("candidates", inputs):
        return found
    graph = make_graph(stages, surface)

    def build(output_id: int) -> Details:
        from .storage import write_candidates

        return write_candidates(stages.db, output_id, nodes, surface, graph)

    return stages.reuse_or_build("candidates", inputs, build)
