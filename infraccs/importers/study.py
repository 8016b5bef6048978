"""What every importer gives."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from infraccs.readers.tables.columns import Record

FIRST_YEAR = 2030  # where the original names none

Point = tuple[float, float]


class Period(NamedTuple):
    year: int
    length_years: int
    target_mtpa: float


class Candidate(NamedTuple):
    name: str
    effective_km: float
    degrees: list[Point]


@dataclass(frozen=True)
class Imported:
    """A study of one typical year, whose objective is that year's cost, or of periods, whose costs are added up."""

    origin: str
    sources: Sequence[Record]
    sinks: Sequence[Record]
    """The values of both go by the names of our own columns."""
    project_years: float
    recovery_factor: float
    candidates: Sequence[Candidate] = ()
    cost_curve: Sequence[Point] = ()
    notes: Sequence[str] = ()
    """Where the study departs from the original. They are warned of, and kept in the study file."""
    periods: Sequence[Period] = ()
