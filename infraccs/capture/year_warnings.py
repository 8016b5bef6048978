"""Warnings of the years of sites, projects and amounts that fall inside a step."""

from collections.abc import Iterator

from infraccs.database.connection import Database
from infraccs.database.statements import statements_beside
from infraccs.settings.schema import Settings
from infraccs.settings.steps import Steps

SQL = statements_beside(__file__)


def timing_warnings(db: Database, ids: dict[str, int], settings: Settings) -> Iterator[str]:
    steps = Steps(settings.years, settings.storage.tail_years)
    capture = settings.capture
    # Otherwise the sources' years do not count, of which there is a warning of its own.
    if capture.is_chosen or capture.goes_to_whole_plants:
        sources = db.execute(SQL["sources"], ids).fetchall()
        opening = [(row.title, row.first_year) for row in sources]
        unused = {row.title for row in sources if not row.is_plant}
        yield from steps.late_starts("first_year of the sources", opening, unused)
        closing = [(row.title, row.last_year) for row in sources if row.last_year is not None and row.is_plant]
        yield from steps.late_ends("last_year of the sources", closing)
    sinks = db.execute(SQL["sinks"], ids | {"exclude": settings.storage.exclude})
    yield from steps.late_starts("first_year of the sinks", sinks)
    yield from steps.late_starts("capture.projects", db.execute(SQL["projects"], ids))

    amounts: dict[str, object] = {key: getattr(capture, key) for key in ("total_mtpa", "price_per_t", "target_mtpa")}
    if isinstance(capture.target_mtpa, dict):
        amounts |= {f"target_mtpa.{code}": own for code, own in capture.target_mtpa.items()}
    for key, values in amounts.items():
        if isinstance(values, dict) and all(isinstance(year, int) for year in values):
            yield from steps.unused_values(f"capture.{key}", values)
