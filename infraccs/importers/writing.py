"""Writes an imported study: its tables, its lines and the commented study file."""

import csv
import io
import json
import logging
import os
import textwrap
from collections.abc import Sequence
from pathlib import Path

from infraccs.errors import InputError
from infraccs.files.serialising import csv_cell
from infraccs.files.writing import write_all
from infraccs.readers.tables.columns import Record

from .study import FIRST_YEAR, Candidate, Imported, Period

log = logging.getLogger(__name__)

STUDY_FILE = "study.toml"
CANDIDATES_FILE = "candidates.geojson"

_COLUMNS = [
    *("id", "name", "longitude", "latitude", "emissions_mtpa", "capacity_mt", "injectivity_mtpa", "capital_cost"),
    *("fixed_cost", "cost_per_t", "well_rate_mtpa", "well_cost", "well_fixed_cost"),
]
_STUDY = """\
{heading}
# Run it with `infraccs run study.toml`. All keys are described in docs/study.md, and the import in docs/simccs.md.

{years}

[sources]
file = "sources.csv"  # emissions_mtpa is what can be captured; costs are in millions, but for cost_per_t

[sinks]
file = "sinks.csv"  # a cost_per_t below zero is a credit

[clustering]
max_rms_km = 0  # every site stays where it is

[capture]
{capture}

[storage]
{storage}

{transport}

[finance]
currency = "USD"
accounting = "annuity"
recovery_factor = {recovery_factor:.12g}  # the share of an investment that is paid each year
{objective}

[solver]
gap = 0.00001  # stop at a plan proven within 0.001% of the cheapest
time_limit_s = 60  # or else take the best plan so far
"""
_CANDIDATES = f"""\
[candidates]
file = "{CANDIDATES_FILE}"  # the imported routes; without this key, routes are found over the terrain

"""
_OWN_PIPE_COSTS = """\
# A km on flat land costs fixed + capacity cost × Mt/y, in millions. These defaults are in euros of 2010.
# fixed_cost_per_km = 0.533
# capacity_cost_per_km = 0.019"""


def write_study(study: Imported, folder: Path, overwrite: bool = False) -> list[Path]:
    # Without the byte order mark, Excel reads a table in the machine's own code page.
    files = {"sources.csv": _table(study.sources), "sinks.csv": _table(study.sinks)}
    contents = {folder / name: text.encode("utf-8-sig") for name, text in files.items()}
    if study.candidates:
        contents[folder / CANDIDATES_FILE] = _lines(study.candidates).encode()
    contents[folder / STUDY_FILE] = _settings(study).encode()
    if not overwrite and (taken := [path.name for path in contents if os.path.lexists(path)]):
        raise InputError(
            f"{folder} already has {', '.join(taken)}, so nothing was written. Name another folder, or add --overwrite."
        )
    try:
        folder.mkdir(parents=True, exist_ok=True)
        write_all(contents, overwrite)
    except OSError as error:
        raise InputError(f"Cannot write a study in {folder}: {error.strerror}. Name another folder.") from None
    for note in study.notes:
        log.warning("%s", note)
    return list(contents)


def _table(sites: Sequence[Record]) -> str:
    keys = [key for key in _COLUMNS if any(site.values.get(key) is not None for site in sites)]
    text = io.StringIO()
    csv.writer(text).writerows([keys, *([csv_cell(site.values.get(key)) for key in keys] for site in sites)])
    return text.getvalue()


def _lines(candidates: Sequence[Candidate]) -> str:
    features = (
        {
            "type": "Feature",
            "properties": {"name": name, "effective_km": effective_km},
            "geometry": {"type": "LineString", "coordinates": degrees},
        }
        for name, effective_km, degrees in candidates
    )
    return '{"type": "FeatureCollection", "features": [\n' + ",\n".join(map(json.dumps, features)) + "\n]}\n"


def _settings(study: Imported) -> str:
    points = "".join(f"  [{size:.12g}, {cost:.12g}],\n" for size, cost in study.cost_curve)
    curve = f"# Points of [Mt/y, millions for each effective km]. The last line goes on.\ncost_curve = [\n{points}]"
    return _STUDY.format(
        heading="\n".join(map(_comment, [f"Imported from {study.origin}.", *study.notes])),
        recovery_factor=study.recovery_factor,
        transport=_CANDIDATES * bool(study.candidates) + "[pipelines]\n" + (curve if points else _OWN_PIPE_COSTS),
        **(_over_periods(study.periods) if study.periods else _over_one_year(study.project_years)),
    )


def _over_one_year(project_years: float) -> dict[str, str]:
    return {
        "years": f"years = [{FIRST_YEAR}]  # one typical year; to plan when to build, list several and see [storage]",
        "capture": "price_per_t = 0  # what a stored tonne earns; without a target, only what pays is captured\n"
        "# target_mtpa = 1  # the least to capture, in Mt/y",
        "storage": "# Both are the project's length, in years. With several steps, give the last one's length.\n"
        f"years_to_fill = {project_years:.12g}\n"
        f"tail_years = {project_years:.12g}",
        "objective": "per_year = true  # the objective is one year's cost",
    }


def _over_periods(periods: Sequence[Period]) -> dict[str, str]:
    targets = ", ".join(f"{period.target_mtpa:.12g}" for period in periods)
    shortest = min(period.length_years for period in periods)
    return {
        "years": f"years = {[period.year for period in periods]}  # the first year of each period",
        "capture": f"target_mtpa = [{targets}]  # the least to capture in each period, in Mt/y",
        "storage": f"years_to_fill = {shortest}  # the shortest period: only capacity and wells limit a sink\n"
        f"tail_years = {periods[-1].length_years}  # the length of the last period",
        "objective": "discount_rate = 0  # the objective is the plain sum of all years' costs",
    }


def _comment(text: str) -> str:
    """No name of a file or a site can end the comment."""
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return textwrap.fill(printable, 120, initial_indent="# ", subsequent_indent="#   ")
