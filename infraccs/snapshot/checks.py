"""Faults that show only when a scenario's tables and settings are seen together."""

import difflib
import logging
from collections import defaultdict

from infraccs.database.connection import Database
from infraccs.database.outputs import read_output
from infraccs.database.statements import statements_beside
from infraccs.errors import InputError
from infraccs.load.datasets import datasets_of
from infraccs.load.study import Scenario, selection
from infraccs.messages.wording import some_of
from infraccs.settings.amounts import target_shape
from infraccs.settings.limits import label
from infraccs.settings.schema import Settings

log = logging.getLogger(__name__)
SQL = statements_beside(__file__)

BORDER_DOUBT_KM = 5

YEARLY_ROLES = [
    "capture.by_country",
    "capture.baseline",
    "capture.by_site",
    "capture.target_mtpa",
    "storage.injectivity",
]


def check_sites(db: Database, scenario: Scenario) -> None:
    settings = scenario.settings
    [seen] = db.execute(SQL["sites"])
    for sector in settings.sources.sectors or ():
        if sector not in seen.sectors:
            nearest = difflib.get_close_matches(sector, seen.sectors, n=1)
            advice = f"Did you mean {nearest[0]!r}?" if nearest else "Check it, and sources.columns.sector."
            raise InputError(f"sources.sectors: no row of {settings.sources.file} has the sector {sector!r}. {advice}")
    if not seen.sources and not seen.projects:
        raise InputError(_none_left(settings.sources.file, seen.source_reasons))
    if not seen.sinks:
        raise InputError(_none_left(settings.sinks.file, seen.sink_reasons))
    _check_limits(db, settings)
    if seen.at_zero:
        log.warning(
            "Longitude and latitude are both 0 for %s. That is in the Gulf of Guinea, and often stands for an unknown "
            "place: correct it, or remove the row.",
            some_of(seen.at_zero),
        )
    mapped = read_output(db, scenario.maps["region.borders"]).details["countries"]
    if unmapped := [code for code in settings.region.countries or () if code not in mapped]:
        log.warning("region.countries: the map of borders has no land of %s", some_of(unmapped))
    _warn_of_borders(db, scenario)


def _check_limits(db: Database, settings: Settings) -> None:
    for position, limit in enumerate(settings.limits or (), start=1):
        if not (limit.where.sector or limit.where.group):
            continue
        role = "sink" if limit.is_by_sink else "source"
        [seen] = db.execute(SQL["sectors_and_groups"], {"of_sources": role == "source"})
        for key, named, known in (
            ("sector", limit.where.sector, seen.sectors),
            ("group", limit.where.group, seen.groups),
        ):
            if unknown := [name for name in named or () if name not in known]:
                advice = (
                    f"Use one of {some_of(list(map(repr, known)), 40)}."
                    if known
                    else f"None has a {key}: add a column {key} to the file, or name it in {role}s.columns.{key}."
                )
                raise InputError(
                    f"{label(position, limit.name)}, where.{key}: no {role} of this scenario has the {key} "
                    f"{unknown[0]!r}. {advice}"
                )


def _warn_of_borders(db: Database, scenario: Scenario) -> None:
    """Plants stand on rivers, rivers are borders, and the map may be out by a few km."""
    settings = scenario.settings
    files = {dataset.role: dataset.file for dataset in datasets_of(settings)}
    has_table = bool({"capture.by_country", "capture.baseline", "capture.target_mtpa"} & files.keys())
    by_country = has_table or target_shape(settings.capture.target_mtpa) == "<countries>"
    if not (by_country or settings.region.countries):
        return
    values = selection(settings, scenario.datasets, scenario.maps["region.borders"])
    values |= {"metres": 1000.0 * BORDER_DOUBT_KM, "by_country": by_country}
    doubts = defaultdict(list)
    for row in db.execute(SQL["near_borders"], values):
        doubts[row.role, row.left_out].append(f"{row.name} (in {row.country}, near {row.neighbour})")
    for (role, left_out), sites in doubts.items():
        named = some_of(sites)
        log.warning(
            "%s: the map %s, but it may be wrong within %d km of a border. To settle it, fill in a column country.",
            files[role],
            f"puts {named} outside region.countries" if left_out else f"decides where to count the CO₂ of {named}",
            BORDER_DOUBT_KM,
        )


def _none_left(file: str, reasons: list[str] | None) -> str:
    return (
        f"No site of {file} is left to plan with ({', '.join(reasons or ['no rows'])}). Check the file and these keys."
    )


def check_rates(db: Database, scenario: Scenario) -> None:
    files = {dataset.role: dataset.file for dataset in datasets_of(scenario.settings)}
    values = {"roles": [role for role in YEARLY_ROLES if role in files], "years": scenario.settings.years}
    faults = [
        f"{files[row.role]} has no {some_of(row.years)} for {some_of(row.subjects)}. "
        "Give a value for each of the study's years; 0 is a value."
        for row in db.execute(SQL["missing_years"], values)
    ]
    faults += [
        f"{files[row.role]} lists {some_of(row.subjects)}, but {files[row.site_role]} has no such id. "
        "Correct one of them."
        for row in db.execute(SQL["unknown_sites"])
    ]
    if faults:
        raise InputError("\n".join(faults))
    for row in db.execute(SQL["left_out"]):
        log.warning(
            "%s: left out %d not in this scenario's region or sectors: %s",
            files[row.role],
            len(row.subjects),
            some_of(row.subjects),
        )
