"""A plan's pipelines, as the layout that is designed."""

from itertools import groupby

import numpy as np

from infraccs.costs.hydraulics import diameter_m
from infraccs.engineering.network.layout import Layout, Route
from infraccs.model.builds import as_built, builds_of
from infraccs.model.part import NOISE_MTPA
from infraccs.model.plan import Plan
from infraccs.model.problem import Problem
from infraccs.settings.hydraulics import Hydraulics
from infraccs.settings.transport import Pipelines
from infraccs.terrain.profiles import Relief


def layout_of(problem: Problem, plan: Plan, relief: Relief, pipelines: Pipelines, hydraulics: Hydraulics) -> Layout:
    """Its routes are named by their `pipe_id`."""
    links = problem.links
    plan = as_built(problem, plan)
    is_pipeline = links.has("is_pipeline")
    is_existing = links.has("is_existing")
    flows = links.by_route(plan.flow_mtpa)
    routes = []
    laid = (build for build in builds_of(problem, plan) if is_pipeline[build.link])
    for p, on_route in groupby(laid, key=lambda build: links.lead[build.link]):
        builds = list(on_route)
        route = Route(
            name=links.pipe_id[p],
            start=links.from_node[p],
            end=links.to_node[p],
            profile=relief.profile(links.pipe_id[p]),
            effective_km=links.effective_km[p],
            laid_in=np.array([build.step for build in builds]),
            capacity_mtpa=np.array([build.capacity_mtpa for build in builds]),
            flow_mtpa=np.where(np.abs(flows[p]) > NOISE_MTPA, flows[p], 0),
            forced_mtpa=links.forced_mtpa[p].max(),
            existing_bore_m=diameter_m(builds[0].capacity_mtpa, pipelines) if is_existing[p] else None,
        )
        routes.append(route)

    # Only a node's balance enters or leaves the pipes: what is captured and stored there, or shipped, bypasses them.
    arriving = problem.incidence @ (plan.flow_mtpa * is_pipeline[:, None])
    some = 100 * NOISE_MTPA
    return Layout(
        routes,
        feeds=arriving < -some,
        receives=arriving > some,
        capital_weight=problem.horizon.capital_weight,
        yearly_weight=problem.horizon.yearly_weight,
        hydraulics=hydraulics,
        sizes_in=np.unique(pipelines.diameters_in),
        cost_scale=pipelines.cost_scale,
        operating_share=pipelines.operating_share or 0,
    )
