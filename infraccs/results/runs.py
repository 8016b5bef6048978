"""A stored run, as `report.runs` shows it."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from infraccs.database.connection import Database
from infraccs.database.statements import statements_beside

SQL = statements_beside(__file__)


@dataclass(frozen=True, kw_only=True)
class Run:
    """A row of `report.runs`. Use `run_id` to select its rows from the other `report` views."""

    run_id: int
    study: str
    scenario: str
    version: int
    status: str
    is_current: bool
    objective: float
    bound: float
    gap: float
    currency: str
    started_at: datetime
    solve_seconds: float
    in_sweep: bool
    accounting: str
    per_year: bool
    unpriced_km: float | None = None
    unpriced_investment: float | None = None
    designed_cost: float | None = None
    absolute_gap: float | None = None
    transport_cost: float | None = None
    transport_gap: float | None = None


def read_run(db: Database, run_id: int) -> Run:
    [row] = db.execute(SQL["runs"], {"run_id": run_id})
    return Run(**row._asdict())


def read_runs(db: Database) -> list[Run]:
    return [Run(**row._asdict()) for row in db.execute(SQL["runs"], {"run_id": None})]


def read_years(db: Database, run_id: int) -> list[Any]:
    return db.execute(SQL["years"], {"run_id": run_id}).fetchall()


def read_sizes(db: Database, run_id: int) -> list[Any]:
    """The length of designed pipe in each size."""
    return db.execute(SQL["sizes"], {"run_id": run_id}).fetchall()


def read_pumping(db: Database, run_id: int) -> dict[int, Any]:
    """The number and the power of the stations, for each year in which any runs."""
    return {row.year: row for row in db.execute(SQL["pumping"], {"run_id": run_id})}


def read_binding_limits(db: Database, run_id: int) -> list[Any]:
    """Each with the years in which it binds."""
    return db.execute(SQL["binding_limits"], {"run_id": run_id}).fetchall()
