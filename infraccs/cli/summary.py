"""What the terminal says of a run that has just been stored."""

import textwrap
from typing import TYPE_CHECKING, Any

from infraccs.messages.gaps import gap_in_words

from .formats import print_table
from .terminal import harmless

if TYPE_CHECKING:
    from infraccs.database.connection import Database
    from infraccs.results.runs import Run

LINE_WIDTH = 100


def print_run(db: "Database", run: "Run") -> None:
    from infraccs.results.runs import read_binding_limits

    cost = f"{run.objective:,.1f} million {run.currency} {'a year' if run.per_year else 'discounted'}"
    title = f"{run.study} / {run.scenario}, version {run.version} (run {run.run_id})"
    print(harmless(f"{title}: {cost}, {gap_in_words(run.objective, run.bound, run.transport_cost)} ({run.status})"))
    _print_years(db, run)
    if run.designed_cost is not None:
        _print_design(db, run, run.designed_cost)
    binding = [
        f"{limit.name or f'number {limit.position}'} ({limit.of}) in {', '.join(map(str, limit.years))}"
        for limit in read_binding_limits(db, run.run_id)
    ]
    if binding:
        print(harmless(f"Limits that bind: {'; '.join(binding)}."))
    print(flush=True)


def _print_years(db: "Database", run: "Run") -> None:
    from infraccs.results.runs import read_pumping, read_years

    years = read_years(db, run.run_id)
    columns = _columns(run, years)
    titles = [title for title, _ in columns.values()]
    rows = [
        ["" if (value := getattr(year, name)) is None else format(value, style) for name, (_, style) in columns.items()]
        for year in years
    ]
    if run.designed_cost is not None:
        pumping = read_pumping(db, run.run_id)
        titles += ["pumps", "MW"]
        for row, year in zip(rows, years, strict=True):
            pumps = pumping.get(year.year)
            row += [f"{pumps.stations:,}", f"{pumps.power_mw:,.1f}"] if pumps else ["0", "0.0"]
    print_table(titles, rows, right=[True] * len(titles))


def _columns(run: "Run", years: list[Any]) -> dict[str, tuple[str, str]]:
    """The title and the format of some columns of `report.years`."""
    columns = {"year": ("year", "d"), "captured_mtpa": ("captured Mt/y", ",.1f"), "pipeline_km": ("pipes km", ",.0f")}
    # A designed network always has running costs, which alone do not make a chain.
    of_pipes = "cost_per_tonne" if run.designed_cost is None else "transport_cost_per_tonne"
    if any(
        year.full_cost_per_tonne != getattr(year, of_pipes) or year.reused_km or year.shipped_mtpa for year in years
    ):
        return columns | {
            "reused_km": ("reused km", ",.0f"),
            "shipped_mtpa": ("shipped Mt/y", ",.1f"),
            **{f"{part}_cost_per_tonne": (part, ",.2f") for part in ("capture", "transport", "storage")},
            "full_cost_per_tonne": (f"in all {run.currency}/t", ",.2f"),
        }
    return columns | {
        "route_km": ("routes km", ",.0f"),
        "cumulative_investment": (f"invested M{run.currency}", ",.0f"),
        of_pipes: (f"{run.currency}/t", ",.2f"),
        "cross_border_countries": ("countries linked", "d"),
    }


def _print_design(db: "Database", run: "Run", designed_cost: float) -> None:
    from infraccs.results.runs import read_sizes

    share = f" ({(designed_cost - run.objective) / abs(run.objective):+.1%})" if run.objective else ""
    print(harmless(f"With its pipes and pumps as designed: {designed_cost:,.1f} million {run.currency}{share}."))
    if sizes := read_sizes(db, run.run_id):
        listed = ", ".join(f"{size.length_km:,.0f}~km~of~{size.diameter_in:g}~in" for size in sizes)
        print(
            textwrap.fill(f"Sizes: {listed}.", LINE_WIDTH, subsequent_indent="  ").replace("~", " ")
        )  # ~ never breaks
