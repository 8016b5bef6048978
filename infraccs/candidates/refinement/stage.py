"""Reads some candidates and a plan on them; writes them again as a new output, followed by those that it suggests."""

from dataclasses import replace
from functools import partial

import numpy as np

from infraccs.candidates.finder import Finder
from infraccs.candidates.names import route_ends
from infraccs.candidates.persistence import read_ground
from infraccs.candidates.stage import Basis
from infraccs.database.outputs import Details, Output, digest
from infraccs.model.plan import Plan
from infraccs.model.problem import Problem
from infraccs.terrain.stage import graph_of, uses_corridors

from .build import build_refined

DECIMALS = 9  # of a flow in Mt/y: well below what counts as none, and above what differs between two solves of one plan


def refine_candidates(basis: Basis, made_from: Output, problem: Problem, plan: Plan) -> Output:
    """`made_from` is the problem's own output. The details count the new `routes`, and give `flows` that use them."""
    stages, places, surface, base, settings, _ = basis
    db = stages.db
    terrain = settings.terrain
    by_route = problem.links.by_route(plan.flow_mtpa).round(DECIMALS) + 0.0
    flows = {problem.links.pipe_id[link]: by_route[link].tolist() for link in np.flatnonzero(by_route.any(axis=1))}
    # Pruning keeps the output that `refines` names for as long as it keeps this one.
    inputs = {"method": 1, "refines": base.fingerprint, "problem": made_from.fingerprint, "flows": digest(flows)}
    if found := stages.find("candidates", inputs):
        return found
    with graph_of(stages, surface, terrain) as graph:

        def build(output_id: int) -> Details:
            nodes = problem.nodes
            ground, _ = read_ground(db, places.nodes, surface, uses_corridors(surface, terrain))
            ground = replace(ground, degrees=np.c_[nodes.longitude, nodes.latitude], country=nodes.country.tolist())
            ids = {f"{name}_id": output.id for name, output in places._asdict().items()}
            ends = route_ends(db, ids, settings.candidates)
            finder = partial(Finder, db, surface, graph, terrain)
            return build_refined(db, output_id, base.id, ground, finder, problem, flows, settings, ends)

        return stages.reuse_or_build("candidates", inputs, build)
