"""Finds the views that hold the results of runs, and reads them."""

import re
from dataclasses import dataclass
from itertools import groupby
from typing import Any, NamedTuple

from psycopg.sql import SQL as Text
from psycopg.sql import Identifier

from infraccs.database.connection import Database
from infraccs.database.statements import statements_beside
from infraccs.results.runs import Run
from infraccs.runtime import progress, resources

SQL = statements_beside(__file__)

DEFINITION = re.compile(r"^create\s+(?:or\s+replace\s+)?view\s+report\.(\w+)", re.MULTILINE | re.IGNORECASE)
NOT_RESULTS = re.compile(r"current_.*|scenarios|jobs|schedules|sweep.*")


class Column(NamedTuple):
    name: str
    type: str
    """As `pg_type` names it."""
    meaning: str


RUN_COLUMNS = (
    Column("study", "text", "Name of the study."),
    Column("scenario", "text", "Name of the scenario."),
    Column("run_id", "int4", "The run; see runs."),
)


@dataclass(frozen=True)
class Table:
    name: str
    purpose: str
    columns: list[Column]
    rows: list[tuple[Any, ...]]
    shape: str | None
    """The type of its geometry, such as Point; None if it has none."""
    geometries: list[str | None]
    """Hexadecimal EWKB for each row, if it has a shape."""

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]


def read_tables(db: Database, runs: list[Run]) -> list[Table]:
    """`runs` first, and the others by name. Each row starts with its study, scenario and run."""
    columns = db.execute(SQL["columns"], {"views": _result_views()}).fetchall()
    return [_read(db, runs, list(group)) for _, group in groupby(columns, lambda column: column.view)]


def _result_views() -> list[str]:
    """A view is ours if `db/` defines it; users may have put their own beside them."""
    texts = (file.read_text(encoding="utf-8") for file in resources.DEFINITIONS.glob("*.sql"))
    return [name for text in texts for name in DEFINITION.findall(text) if not NOT_RESULTS.fullmatch(name)]


def _read(db: Database, runs: list[Run], found: list[Any]) -> Table:
    view = found[0].view
    progress.status(f"Reading {view}")
    geometry = next((column for column in found if column.type == "geometry"), None)
    others = [column for column in found if column is not geometry]
    left_out = {"fid", *(column.name for column in RUN_COLUMNS)}
    kept = [Column(column.name, column.type, column.meaning) for column in others if column.name not in left_out]
    statement = SQL["rows"].format(
        view=Identifier(view),
        columns=_listed([*kept, geometry] if geometry else kept),
        order=_listed(others),
    )
    rows: list[tuple[Any, ...]] = []
    geometries: list[str | None] = []
    for run in runs:
        for row in db.execute(statement, {"run_id": run.run_id}):
            rows.append((run.study, run.scenario, run.run_id, *row[: len(kept)]))
            geometries += row[len(kept) :]
    shape = (geometry.shape or "Geometry") if geometry else None
    return Table(view, found[0].purpose, [*RUN_COLUMNS, *kept], rows, shape, geometries)


def _listed(columns: list[Any]) -> Any:
    return Text(", ").join(Identifier(column.name) for column in columns)
