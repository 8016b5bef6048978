"""Charts by year and scenario."""

import math
from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from infraccs.publish.palette import SERIES

from .plans import Plan
from .style import MUTED, WIDTH_IN

MARKERS = "os^Dv"
DASHES = ("-", "--", "-.", ":")
MAX_YEAR_TICKS = 7


def draw_summary(plans: list[Plan]) -> Figure:
    currencies = {plan.run.currency for plan in plans}
    mixed = len(currencies) > 1
    currency = "own currency" if mixed else currencies.pop()
    charts = (
        ("pipeline_km", "Pipeline length", "km"),
        ("cumulative_investment", "Investment to date, undiscounted", f"million {currency}"),
        ("full_cost_per_tonne", "Cost per tonne", f"{currency}/t"),
        ("cross_border_countries", "Countries with cross-border flow", "countries"),
    )
    labels = [f"{plan.label} ({plan.run.currency})" if mixed else plan.label for plan in plans]
    columns = min(len(plans), max(1, 100 // (max(map(len, labels)) + 8)))
    figure = Figure(figsize=(WIDTH_IN, 4.8 + 0.18 * math.ceil(len(plans) / columns)))
    for axes, (column, title, unit) in zip(figure.subplots(2, 2).flat, charts, strict=True):
        _draw_chart(axes, plans, column)
        axes.set_title(title, loc="left", fontsize=9, weight="bold")
        axes.set_ylabel(unit)
    figure.align_ylabels()
    figure.set_layout_engine("constrained", h_pad=0.08, w_pad=0.08)
    legend = figure.legend(
        figure.axes[0].lines, ["-"] * len(plans), loc="outside lower center", ncols=columns, handlelength=3
    )
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set_text(label)  # set afterwards, since a legend may skip labels that start with _
    return figure


def _draw_chart(axes: Any, plans: list[Plan], column: str) -> None:
    for k, plan in enumerate(plans):
        values = [math.nan if (value := getattr(row, column)) is None else value for row in plan.years]
        axes.plot(
            [row.year for row in plan.years],
            values,
            color=SERIES[k % len(SERIES)],
            marker=MARKERS[k % len(MARKERS)],
            linestyle=DASHES[k % len(DASHES)],
            linewidth=1.2,
            markersize=4.5,
            markerfacecolor="none",
            clip_on=False,
        )
    years = sorted({row.year for plan in plans for row in plan.years})
    span = max(years[-1] - years[0], 1)
    ticks = years[:1]
    for year in years:
        if year - ticks[-1] >= span / (MAX_YEAR_TICKS + 0.5):
            ticks.append(year)
    axes.set_xticks(ticks, [str(year) for year in ticks])
    axes.set_xlim(years[0] - 0.05 * span, years[-1] + 0.05 * span)
    largest = max((getattr(row, column) or 0 for plan in plans for row in plan.years), default=0)
    axes.set_ylim(0, 1.08 * largest or 1)
    axes.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], integer=column == "cross_border_countries"))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[:].set(color=MUTED, linewidth=0.6)
    axes.tick_params(color=MUTED, width=0.6, labelsize=7.5)
    axes.grid(axis="y", color="#e3e3e3", linewidth=0.5)
