"""The map of the network in each year."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from infraccs.model.modes import MODES, families
from infraccs.publish.palette import KINDS, USES, use_of

from .canvas import Canvas, Key, amount, examples, line_key, marker_key
from .frame import Frame
from .plans import Plan, course, places
from .style import MUTED

THINNEST_PT = 0.6
WIDEST_PT = 5.0
SMALLEST_NODE_PT2 = 8
LARGEST_NODE_PT2 = 200
SMALLEST_PUMP_PT2 = 6
LARGEST_PUMP_PT2 = 30
IDLE_MTPA = 1e-6


@dataclass(frozen=True)
class Scales:
    capacity_mtpa: float
    rate_mtpa: float
    inches: float
    pump_mw: float

    def width(self, capacity_mtpa: float) -> float:
        return max(THINNEST_PT, WIDEST_PT * math.sqrt(capacity_mtpa / (self.capacity_mtpa or 1)))

    def bore_width(self, inches: float) -> float:
        return max(THINNEST_PT, WIDEST_PT * inches / self.inches)

    def pump_area(self, power_mw: float) -> float:
        return max(SMALLEST_PUMP_PT2, LARGEST_PUMP_PT2 * power_mw / self.pump_mw)

    def area(self, rate_mtpa: float) -> float:
        return max(SMALLEST_NODE_PT2, LARGEST_NODE_PT2 * rate_mtpa / (self.rate_mtpa or 1))


def draw_years(plans: list[Plan]) -> Iterator[tuple[Plan, int, Figure]]:
    """All with one extent and one set of scales."""
    frame, scales = _frame_and_scales(plans)
    for plan in plans:
        for totals in plan.years:
            yield plan, totals.year, _draw_year(plan, totals, frame, scales).figure


def draw_one_year(plan: Plan, year: int, on: Figure | Axes) -> Axes:
    """With the extent and the scales of all the plan's years, so that their maps can be compared."""
    [totals] = (totals for totals in plan.years if totals.year == year)
    return _draw_year(plan, totals, *_frame_and_scales([plan]), on).axes


def _frame_and_scales(plans: list[Plan]) -> tuple[Frame, Scales]:
    """For whatever is used in any year."""
    points = [course(flow) for plan in plans for flow in plan.flows]
    for plan in plans:
        active = {rate.node_id for rate in plan.rates}
        points.append(places([node for node in plan.nodes if node.node_id in active] or plan.nodes))
    frame = Frame(np.vstack(points))
    scales = Scales(
        max((flow.capacity_mtpa for plan in plans for flow in plan.flows), default=0),
        max((max(rate.captured_mtpa, rate.stored_mtpa) for plan in plans for rate in plan.rates), default=0),
        max((plan.inches(flow) for plan in plans for flow in plan.flows), default=0),
        max((pump.power_mw for plan in plans for pump in plan.pumps), default=0),
    )
    return frame, scales


def _draw_year(plan: Plan, totals: Any, frame: Frame, scales: Scales, on: Figure | Axes | None = None) -> Canvas:
    subtitle = (
        f"{amount(totals.captured_mtpa)} Mt/y captured  ·  {amount(totals.pipeline_km)} km of pipeline  ·  "
        f"{amount(totals.cumulative_investment)} million {plan.run.currency} invested to date"
    )
    if pumps := [pump for pump in plan.pumps if pump.year == totals.year]:
        subtitle += f"  ·  {amount(sum(pump.power_mw for pump in pumps))} MW of pumps"
    kinds = [kind for kind in KINDS if kind != "junction" and any(node.kind == kind for node in plan.nodes)]
    lines = [line_key(use.label, use.colour, 2.5) for use in reversed(USES) if plan.flows]
    used = {MODES[flow.mode].family for flow in plan.flows}
    for family in families():
        if family.colour and family in used:
            lines.append(line_key(family.label, family.colour, 2.5, family.dashes or ()))
    widths = _width_legend(plan, scales)
    symbols = [marker_key(kind) for kind in (*kinds, *(["pump"] if plan.pumps else []))]
    keys = max(len(lines), len(widths[1]), len(USES))
    canvas = Canvas(frame, f"Network in {totals.year}: {plan.label}", subtitle, keys, on)
    _draw_pipes(canvas, plan, totals.year, scales)
    _draw_nodes(canvas, plan, totals.year, scales)
    if pumps:
        canvas.mark("pump", places(pumps), [scales.pump_area(pump.power_mw) for pump in pumps], gid="pumps", zorder=5)
    canvas.legends(
        ("Pipes (arrow: flow)", lines),
        widths,
        ("Nodes and pumps" if plan.pumps else "Nodes in use", symbols),
        (
            "Captured or stored (Mt/y)",
            [marker_key("source", amount(x), scales.area(x)) for x in examples(scales.rate_mtpa)],
        ),
    )
    return canvas


def _width_legend(plan: Plan, scales: Scales) -> tuple[str, list[Key]]:
    """Designed pipes go by their diameter, and all else by its capacity."""
    capacities = examples(scales.capacity_mtpa)
    sizes = sorted({pipe.diameter_in for pipe in plan.designed_pipes})
    if not sizes:
        return "Capacity (Mt/y)", [line_key(amount(mtpa), MUTED, scales.width(mtpa)) for mtpa in capacities]
    shown = dict.fromkeys((sizes[0], sizes[len(sizes) // 2], sizes[-1]))
    keys = [line_key(f"{inches:g} in", MUTED, scales.bore_width(inches)) for inches in shown]
    if all(plan.inches(flow) for flow in plan.flows):
        return "Diameter", keys
    dashed = [line_key(f"{amount(mtpa)} Mt/y", MUTED, scales.width(mtpa), (3, 1)) for mtpa in capacities[1:]]
    return "Diameter or capacity", keys + dashed


def _draw_pipes(canvas: Canvas, plan: Plan, year: int, scales: Scales) -> None:
    flows = [flow for flow in plan.flows if flow.year == year]
    lines = [canvas.frame.to_km(course(flow)) for flow in flows]
    widths = [
        scales.bore_width(inches) if (inches := plan.inches(flow)) else scales.width(flow.capacity_mtpa)
        for flow in flows
    ]
    colours = [_colour_of(flow) for flow in flows]
    for family in families():
        own = [k for k, flow in enumerate(flows) if MODES[flow.mode].family == family]
        if family.colour and not own:
            continue
        pipes = LineCollection([lines[k] for k in own], capstyle="round", joinstyle="round", gid="pipes")
        pipes.set(color=[colours[k] for k in own], linewidth=[widths[k] for k in own])
        if family.dashes:
            pipes.set(linestyle=(0, family.dashes), capstyle="butt", gid=family.name)
        canvas.axes.add_collection(pipes)
    heads = []
    fills = []
    for flow, line, width, colour in zip(flows, lines, widths, colours, strict=True):
        length_km = (4 + 1.5 * width) * canvas.km_per_point
        if flow.carried_mtpa > IDLE_MTPA and (head := arrowhead(line, length_km)) is not None:
            heads.append(head)
            fills.append(colour)
    arrows = PolyCollection(heads, facecolors=fills, edgecolors="white", linewidths=0.3, zorder=3, gid="arrows")
    canvas.axes.add_collection(arrows)


def _colour_of(flow: Any) -> str:
    if flow.carried_mtpa <= IDLE_MTPA:
        return use_of(0).colour
    return MODES[flow.mode].family.colour or use_of(flow.utilisation).colour


def arrowhead(points: np.ndarray, length: float) -> np.ndarray | None:
    """A triangle, tip first, that points along the middle of a line; None if it would hide the line."""
    line = shapely.LineString(points)
    if line.length < 1.8 * length:
        return None
    base, tip = shapely.get_coordinates(
        shapely.line_interpolate_point(line, (line.length + np.array([-1, 1]) * length) / 2)
    )
    side = 0.45 * np.array([base[1] - tip[1], tip[0] - base[0]])
    return np.array([tip, base + side, base - side])


def _draw_nodes(canvas: Canvas, plan: Plan, year: int, scales: Scales) -> None:
    nodes = {node.node_id: node for node in plan.nodes}
    symbols: dict[str, list[tuple[Any, float]]] = {}
    for rate in plan.rates:
        if rate.year == year and (node := nodes.get(rate.node_id)):
            store = node.kind if node.kind == "hydrocarbon" else "aquifer"
            for kind, mtpa in ((store, rate.stored_mtpa), ("source", rate.captured_mtpa)):
                if mtpa > IDLE_MTPA:
                    symbols.setdefault(kind, []).append((node, scales.area(mtpa)))
    for kind in reversed(KINDS):
        if kind in symbols:
            canvas.mark(
                kind, places([node for node, _ in symbols[kind]]), [area for _, area in symbols[kind]], gid=kind
            )
