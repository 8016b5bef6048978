"""Puts a scenario's files together as a study."""

from pathlib import Path

from infraccs.errors import InputError
from infraccs.importers.study import Imported
from infraccs.messages.faults import shown
from infraccs.messages.wording import some_of

from .curve import fit, read_lines
from .edges import read_edges
from .files import find, need
from .grid import read_grid
from .network import draw
from .periods import read_periods
from .sites import read_site_file
from .solutions import read_terms

_OF_PRICES = (
    "Configurations/priceInput.csv is not imported. For a range of prices, use infraccs sweep on capture.price_per_t, "
    "with the signs changed: SimCCS's credit of -50 is a price of 50."
)
_OF_PERIODS = (
    "Over periods, some versions of SimCCS leave out wells, and the capital and fixed costs of sites. This study "
    "counts them; to do as those versions do, delete their columns from sources.csv and sinks.csv."
)
_BEYOND_PERIODS = ("capital_cost", "fixed_cost", "well_rate_mtpa")


def read_scenario(dataset: Path, name: str | None = None) -> Imported:
    folder = _choose(dataset, name)
    notes = [_OF_PRICES] if find(folder, "Configurations/priceInput.csv") else []
    periods = read_periods(folder, notes)
    sources, sinks = (read_site_file(folder, kind, notes) for kind in ("Sources", "Sinks"))
    lines = read_lines(need(folder, "Transport/Linear.txt"))
    max_mtpa = sum(source.values["emissions_mtpa"] for source in sources.records)
    if network := find(folder, "Network/CandidateNetwork/CandidateNetwork.txt"):
        grid = read_grid(dataset)
        edges = read_edges(network, grid)
        curve, effective_km, error = fit(lines, edges, max_mtpa)
        candidates = draw(edges, effective_km, grid, [sources, sinks], notes)
        if error > 1e-6:
            notes.append(
                "The right of way is folded into one cost curve, so the cost of a pipe may differ from SimCCS's by up "
                f"to {100 * error:.2g}%."
            )
    else:
        curve = fit(lines, [], max_mtpa)[0]
        candidates = []
        notes.append(
            "The scenario has no candidate network, so routes will be found over the terrain of InfraCCS. A km of flat "
            "land counts as a construction cost of 1, with no right of way: adjust that with pipelines.cost_scale."
        )
    origin = f"the SimCCS data set {dataset.resolve().name}, scenario {folder.name}"
    if periods and any(site.values.get(key) for site in sources.records + sinks.records for key in _BEYOND_PERIODS):
        notes.append(_OF_PERIODS)
    terms = read_terms(folder, notes, sum(period.length_years for period in periods))
    return Imported(origin, sources.records, sinks.records, *terms, candidates, curve, notes, periods)


def _choose(dataset: Path, name: str | None) -> Path:
    if not dataset.exists():
        raise InputError(f"{dataset} does not exist. Check the name and the folder.")
    scenarios = find(dataset, "Scenarios")
    folders = [path for path in sorted(scenarios.glob("[!.]*")) if path.is_dir()] if scenarios else []
    if not folders:
        raise InputError(f"{dataset} has no SimCCS scenarios. Name the folder that holds BaseData and Scenarios.")
    exact = [folder for folder in folders if name in (None, folder.name)]
    chosen = exact or [folder for folder in folders if folder.name.lower() == str(name).lower()]
    if len(chosen) == 1:
        return chosen[0]
    fault = "has several scenarios" if name is None else f"has no scenario {shown(name)}"
    raise InputError(f"{dataset} {fault}. Give --scenario one of: {some_of([path.name for path in folders], 20)}.")
