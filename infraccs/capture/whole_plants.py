"""`capture.whole_plants`: reads the sources, equips some, and writes what each captures."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from infraccs.database.bulk import copy_rows
from infraccs.database.connection import Database
from infraccs.database.statements import statements_beside
from infraccs.messages.wording import some_of
from infraccs.settings.schema import Settings

from .allocation import check_country, check_region
from .equipping import equip

SQL = statements_beside(__file__)


def write_whole_plants(
    db: Database, output_id: int, projects: list[Any], national: Mapping[str, np.ndarray], settings: Settings
) -> tuple[dict[str, np.ndarray], list[str]]:
    """Gives the capture by year of each node that has an equipped plant, and any warnings.

    `national` holds the countries' totals, or their baselines where the region has a total.
    """
    years = settings.years
    plants = db.execute(SQL["plants"]).fetchall()
    max_mtpa = np.array([plant.max_mtpa for plant in plants]).reshape(len(plants), len(years))
    country = np.array([plant.country for plant in plants], dtype=str)
    captured = equip(years, max_mtpa, country, *_left_by_projects(projects, national, settings))
    warnings = list(_warnings(country, captured > max_mtpa * (1 + 1e-6), settings))

    is_listed = (captured.cumsum(axis=1) > 0) & (max_mtpa > 0)
    captured *= settings.capture.scale
    rows = ((plants[k].site_id, plants[k].node_id, years[t], captured[k, t]) for k, t in np.argwhere(is_listed))
    copy_rows(db, "stage.whole_plants", "site_id node_id year capture_mtpa", rows, output_id=output_id)
    by_node = defaultdict[str, np.ndarray](lambda: np.zeros(len(years)))
    for k in np.flatnonzero(is_listed.any(axis=1)):
        by_node[plants[k].node_id] += captured[k]
    return dict(by_node), warnings


def named_nodes(db: Database, names: list[str]) -> set[str]:
    """Those that have one of the names as their id, or as the id or the name of a site."""
    return {row.node_id for row in db.execute(SQL["named_nodes"], {"names": names})}


def _left_by_projects(
    projects: list[Any], national: Mapping[str, np.ndarray], settings: Settings
) -> tuple[dict[str, np.ndarray], np.ndarray | None]:
    """What is left for the plants of each country, and on top of that for those of the region."""
    years = np.array(settings.years)
    named = defaultdict[str, np.ndarray](lambda: np.zeros(len(years)))
    for project in projects:
        named[project.country] += project.capture_mtpa * (years >= project.year)
    left = {country: np.maximum(totals - named[country], 0) for country, totals in national.items()}
    regional = settings.region_total_mtpa()
    if regional is None:
        for country, totals in national.items():
            for step, year in enumerate(settings.years):
                check_country(country, year, totals[step], named[country][[step]])
        return left, None
    floors = {country: amount + left.get(country, 0) for country, amount in named.items()}
    for step, year in enumerate(settings.years):
        check_region(year, regional[step], {code: floor[step] for code, floor in floors.items()}, has_sources=True)
    return left, np.array(regional) - sum(floors.values())


def _warnings(country: np.ndarray, is_over: np.ndarray, settings: Settings) -> Iterator[str]:
    if cases := sorted({f"{country[k]} in {settings.years[t]}" for k, t in np.argwhere(is_over)}):
        yield (
            f"capture.whole_plants: the total is more than all plants can capture, so each runs above its rate: "
            f"{some_of(cases)}. Lower the total, add sources, or raise capture.max_share."
        )
    if settings.capture.min_node_mtpa:
        yield "capture.min_node_mtpa does not count with capture.whole_plants, which makes no small shares."
