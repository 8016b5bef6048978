"""infraccs fit-costs"""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from infraccs.errors import InputError

from .formats import print_json, print_table
from .planning import Assignments
from .terminal import harmless, showing_progress

if TYPE_CHECKING:
    from infraccs.costs.regression import Fit


def fit_costs(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Projects: length, terrain, cost, and size.")],
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE.png|svg|pdf", help="Where to draw; NAME-fit.png here by default.")
    ] = None,
    base_index: Annotated[
        float | None, typer.Option(metavar="X", help="The price index of the year whose prices you want.")
    ] = None,
    assignments: Assignments = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the fit as JSON.")] = False,
) -> None:
    """Fit the cost of a pipe to your own projects."""
    from infraccs.costs.assumptions import assume
    from infraccs.costs.plot import check_plot_path, draw
    from infraccs.costs.projects import read_projects
    from infraccs.costs.regression import POWER_LAW_EXPONENT, fit, why_unusable
    from infraccs.settings.study import parse_assignments

    plot = plot or Path(f"{file.stem}-fit.png")
    overrides = parse_assignments(assignments or ())
    check_plot_path(plot)
    with showing_progress(spinner=False):
        projects = read_projects(file, assume(overrides), base_index)
    points = [project.capacity_mtpa for project in projects], [project.cost_per_km for project in projects]
    line = fit(*points)
    power_law = fit(*points, POWER_LAW_EXPONENT)
    draw(plot, projects, line, power_law)
    if fault := why_unusable(line):
        raise InputError(f"{fault} The projects are drawn in {plot}.")
    study = _study_lines(line, overrides)
    if as_json:
        fits = {"line": vars(line), "power_law": vars(power_law)}
        print_json({**fits, "study": study, "plot": str(plot), "projects": [p._asdict() for p in projects]})
        return
    print(f"{len(projects):,} projects of {min(points[0]):.4g} to {max(points[0]):.4g} Mt/y", end="; ")
    print("costs in millions per km of flat land\n")
    _print_fits(line, power_law)
    print(harmless(f"The fit is drawn in {plot}.\n"))
    print("For the study, which uses the straight line. If it has a [heading] already, paste only the keys under it:\n")
    print(harmless(study), end="")


def _print_fits(line: "Fit", power_law: "Fit") -> None:
    rows = [
        [name, f"{f.a0:.4g}", f"{f.a0_se:.3g}", f"{f.beta:.4g}", f"{f.beta_se:.3g}", f"{f.r_squared:.3f}"]
        for name, f in (("a₀ + β·Q", line), (f"a₀ + β·Q^{power_law.exponent:g}", power_law))
    ]
    print_table(["fit", "a₀", "std. error", "β", "std. error", "R²"], rows, right=[False] + [True] * 5)
    if gain := round(power_law.r_squared, 3) - round(line.r_squared, 3):
        print(f"\nThe {'power law' if gain > 0 else 'straight line'} fits better, by {abs(gain):.3f} in R².")
    else:
        print("\nThe straight line and the power law fit equally well.")


def _study_lines(line: "Fit", overrides: Mapping[str, Any]) -> str:
    """TOML for a study. The fit holds only with the keys that it assumed, so those go with it."""
    sections = {"pipelines": [f"fixed_cost_per_km = {line.a0:.6g}", f"capacity_cost_per_km = {line.beta:.6g}"]}
    for key, value in overrides.items():
        section, name = key.split(".")
        sections.setdefault(section, []).append(f"{name} = {value}")
    return "\n".join("\n".join([f"[{section}]", *lines, ""]) for section, lines in sections.items())
