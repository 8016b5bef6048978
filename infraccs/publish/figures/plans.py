"""Reads what the figures show of a run."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from infraccs.database.connection import Database
from infraccs.database.statements import statements_beside
from infraccs.results.runs import Run, read_years

SQL = statements_beside(__file__)


@dataclass(frozen=True)
class Plan:
    """A run, its names, and its rows as `plans.sql` gives them."""

    run: Run
    label: str
    stem: str
    years: list[Any]
    sites: list[Any]
    nodes: list[Any]
    rates: list[Any]
    candidates: list[Any]
    flows: list[Any]
    designed_pipes: list[Any]
    pumps: list[Any]

    def inches(self, flow: Any) -> float:
        """Parallel pipes count as one of their joint cross-section. It is 0 for what is not designed."""
        pipes = self._pipes_by_route.get(flow.pipe_id, ())
        return math.hypot(*(pipe.diameter_in for pipe in pipes if pipe.year <= flow.year))

    @cached_property
    def _pipes_by_route(self) -> dict[str, list[Any]]:
        routes: dict[str, list[Any]] = {}
        for pipe in self.designed_pipes:
            routes.setdefault(pipe.pipe_id, []).append(pipe)
        return routes


def read_plan(db: Database, run: Run, label: str, stem: str) -> Plan:
    rows = {name: db.execute(statement, {"run_id": run.run_id}).fetchall() for name, statement in SQL.items()}
    return Plan(run, label, stem, read_years(db, run.run_id), **rows)


def places(rows: list[Any]) -> np.ndarray:
    """Sites or nodes × (longitude, latitude)."""
    return np.array([(row.longitude, row.latitude) for row in rows], dtype=float).reshape(-1, 2)


def course(row: Any) -> np.ndarray:
    """The points of a candidate or a flow × (longitude, latitude)."""
    return shapely.get_coordinates(shapely.from_wkb(row.geom))
