"""The maps of what goes into the optimisation: the clusters and the candidate routes."""

from collections import Counter

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from infraccs.messages.wording import counted
from infraccs.publish.palette import CANDIDATE, KINDS

from .canvas import Canvas, amount, examples, line_key, marker_key
from .frame import Frame
from .plans import Plan, course, places
from .style import INK, MUTED

LARGEST_SITE_PT2 = 110


def frame_of_inputs(plans: list[Plan]) -> Frame:
    points = [places(plan.sites + plan.nodes) for plan in plans]
    return Frame(np.vstack(points + [course(route) for plan in plans for route in plan.candidates]))


def draw_clusters(plan: Plan, frame: Frame) -> Figure:
    members = Counter(site.node_id for site in plan.sites)
    nodes = {node.node_id: node for node in plan.nodes if node.node_id in members}
    subtitle = f"{counted(len(plan.sites), 'site')} in {counted(len(nodes), 'cluster')}"
    canvas = Canvas(frame, f"Clusters: {plan.label}", subtitle)
    emissions = max((site.size for site in plan.sites if site.kind == "source"), default=0)
    capacity = max((site.size for site in plan.sites if site.kind != "source"), default=0)
    kinds = [kind for kind in KINDS if any(site.kind == kind for site in plan.sites)]
    for kind in kinds:
        sites = [site for site in plan.sites if site.kind == kind]
        ends = frame.to_km(places(sites)), frame.to_km(places([nodes.get(site.node_id, site) for site in sites]))
        ties = list(np.stack(ends, axis=1))
        canvas.axes.add_collection(LineCollection(ties, colors=MUTED, linewidths=0.35, alpha=0.7))
        largest = (emissions if kind == "source" else capacity) or 1
        canvas.mark(kind, places(sites), [LARGEST_SITE_PT2 * site.size / largest for site in sites], alpha=0.7)
        centres = places([node for node in nodes.values() if node.kind == kind])
        canvas.mark(kind, centres, 12, facecolors="white", edgecolors=INK, linewidths=0.7, zorder=5)
    node_key = marker_key("source", "Node", 14, color="white", markeredgecolor=INK, markeredgewidth=0.7)
    canvas.legends(
        ("Sites", [marker_key(kind) for kind in kinds]),
        ("Clusters", [node_key, line_key("Site to its node", MUTED, 0.5)]),
        (
            "Emissions (Mt/y)",
            [marker_key("source", amount(x), LARGEST_SITE_PT2 * x / emissions) for x in examples(emissions)],
        ),
        (
            "Storage capacity (Mt)",
            [marker_key("aquifer", amount(x), LARGEST_SITE_PT2 * x / capacity) for x in examples(capacity)],
        ),
    )
    return canvas.figure


def draw_triangulation(plan: Plan, frame: Frame) -> Figure:
    subtitle = f"{counted(len(plan.candidates), 'route')} between {counted(len(plan.nodes), 'node')}"
    canvas = Canvas(frame, f"Candidate routes: {plan.label}", subtitle)
    routes = [frame.to_km(course(route)) for route in plan.candidates]
    canvas.axes.add_collection(LineCollection(routes, colors=CANDIDATE, linewidths=0.5, alpha=0.8, gid="routes"))
    areas = {kind: 6 if kind == "junction" else 16 for kind in KINDS if any(node.kind == kind for node in plan.nodes)}
    for kind, area in areas.items():
        canvas.mark(kind, places([node for node in plan.nodes if node.kind == kind]), area)
    canvas.legends(
        ("Nodes", [marker_key(kind, area_pt2=area) for kind, area in areas.items()]),
        ("Routes", [line_key("Candidate", CANDIDATE, 0.7)]),
    )
    return canvas.figure
