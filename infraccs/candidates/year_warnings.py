"""Warnings of the years of routes, existing pipelines, modes and borders that fall inside a step."""

from collections.abc import Iterator

from infraccs.database.connection import Database
from infraccs.database.statements import statements_beside
from infraccs.load.lines import CANDIDATES_KEY, EXISTING_KEY
from infraccs.model.modes import families
from infraccs.settings.schema import Settings
from infraccs.settings.steps import Steps

SQL = statements_beside(__file__)


def timing_warnings(db: Database, settings: Settings, maps: dict[str, int]) -> Iterator[str]:
    steps = Steps(settings.years, settings.storage.tail_years)
    for key in (EXISTING_KEY, CANDIDATES_KEY):
        if key in maps:
            yield from steps.late_starts(f"first_year in {key}", db.execute(SQL["lines"], {"lines_id": maps[key]}))
    routes = [(f"the route from {route.from_} to {route.to}", route) for route in settings.candidates.routes]
    yield from steps.late_starts("first_year in candidates.routes", [(name, own.first_year) for name, own in routes])
    yield from steps.early_deadlines("year in candidates.routes", [(name, own.year) for name, own in routes])
    for family in families():
        if family.section and (keys := getattr(settings, family.section)).in_use:
            start = (family.activity or family.section, keys.first_year)
            yield from steps.late_starts(f"{family.section}.first_year", [start])
    opening = [("transport across borders", settings.pipelines.cross_border_from)]
    yield from steps.late_starts("pipelines.cross_border_from", opening)
