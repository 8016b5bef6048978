"""Draws the projects and the curves fitted to them."""

import io
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from infraccs.errors import InputError
from infraccs.files.writing import check_writable, replacing

from .projects import Project
from .regression import Fit

FORMATS = ("png", "svg", "pdf")


def check_plot_path(path: Path) -> None:
    if path.suffix[1:].lower() not in FORMATS:
        raise InputError(f"Cannot draw {path}: end its name with one of .{', .'.join(FORMATS)}.")
    check_writable(path)


def draw(path: Path, projects: Sequence[Project], line: Fit, power_law: Fit) -> None:
    from matplotlib.figure import Figure  # not pyplot, which looks for a display

    figure = Figure(figsize=(7.5, 4.8), layout="constrained")
    axes = figure.subplots()
    for from_diameter, label, fill in ((False, "Projects", "#333333"), (True, "Projects sized by diameter", "white")):
        if points := [(p.capacity_mtpa, p.cost_per_km) for p in projects if p.from_diameter == from_diameter]:
            axes.plot(*zip(*points, strict=True), "o", color="#333333", markerfacecolor=fill, label=label, zorder=3)
    capacity_mtpa = np.linspace(0, 1.05 * max(project.capacity_mtpa for project in projects), 200)
    for curve, style, colour in ((line, "-", "#0072b2"), (power_law, "--", "#d55e00")):
        axes.plot(capacity_mtpa, curve.cost_per_km(capacity_mtpa), style, color=colour, label=_formula(curve))
    axes.set(xlabel="Capacity Q (Mt/y)", ylabel="Cost (millions per km of flat land)", xlim=(0, capacity_mtpa[-1]))
    axes.set_ylim(bottom=min(0, line.a0, power_law.a0))
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    axes.legend(loc="best")
    picture = io.BytesIO()  # on a full disk, Matplotlib's PDF writer raises an error of its own
    figure.savefig(picture, format=path.suffix[1:].lower(), dpi=150)
    with replacing(path) as draft:
        draft.write_bytes(picture.getvalue())


def _formula(curve: Fit) -> str:
    power = "" if curve.exponent == 1 else f"$^{{{curve.exponent:g}}}$"
    sign = "−" if curve.beta < 0 else "+"
    return f"{curve.a0:.3g} {sign} {abs(curve.beta):.3g} Q{power}  (R² = {curve.r_squared:.3f})"
