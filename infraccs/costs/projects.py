"""Reads pipeline projects, and brings their costs to one currency, one year's prices and flat land."""

import logging
import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

from infraccs.errors import InputError
from infraccs.messages.wording import some_of
from infraccs.readers.cells import is_missing
from infraccs.readers.tables.columns import Record, find_columns, read_records
from infraccs.readers.tables.table import Table, read_table

from .assumptions import Assumptions
from .columns import COLUMNS, METRES_PER_UNIT
from .hydraulics import capacity_mtpa

log = logging.getLogger(__name__)

SIZES = ("capacity_mtpa", *METRES_PER_UNIT)
LARGEST_RELATIVE_INDEX = 10  # above this, an index is surely in points and no ratio
USUAL_COST_PER_KM = (0.01, 100)


class Project(NamedTuple):
    row: int
    capacity_mtpa: float
    cost_per_km: float
    """In millions per km of flat land."""
    from_diameter: bool


def read_projects(path: Path, assumed: Assumptions, base_index: float | None = None) -> list[Project]:
    """`base_index` is the price index of the year whose prices are wanted."""
    if base_index is not None and not (math.isfinite(base_index) and base_index > 0):
        raise InputError(f"--base-index must be a number above 0; it is {base_index:g}.")
    table = read_table(path)
    positions = find_columns(table, COLUMNS)
    if not (sized := any(column.key in SIZES for column in positions)):
        table.faults.add("header", f"no column for the pipes' size. Give one of these headers: {', '.join(SIZES)}.")
    records = read_records(table, positions)
    if sized:
        _note_missing_sizes(table, records, [at for column, at in positions.items() if column.key in SIZES])
    if fault := _index_fault(records, base_index):
        table.faults.add("price_index", fault)
    table.faults.raise_if_any()
    projects = [_project(record.row, record.values, assumed, base_index or 1) for record in records]
    _warn_of_missing_indices(path, records)
    _warn_of_odd_costs(path, projects)
    return projects


def _note_missing_sizes(table: Table, records: Sequence[Record], positions: Sequence[int]) -> None:
    unsized = {record.row for record in records if all(record.values.get(key) is None for key in SIZES)}
    for row in table.rows:  # A size that is there but wrong has its fault already.
        if row.number in unsized and all(is_missing(row.cells[at]) for at in positions):
            table.faults.add(f"row {row.number}", "has no capacity and no diameter. Fill one in, or remove the row.")


def _index_fault(records: Sequence[Record], base_index: float | None) -> str | None:
    indices = [index for record in records if (index := record.values.get("price_index"))]
    if base_index is not None and not indices:
        return "no row has one, so --base-index would do nothing. Add the column, or leave out the flag."
    if base_index is None and indices and max(indices) > LARGEST_RELATIVE_INDEX:
        return (
            f"runs up to {max(indices):g}, so it needs a base. "
            "Give the index of the year whose prices you want with --base-index."
        )
    return None


def _project(row: int, values: Mapping[str, Any], assumed: Assumptions, base_index: float) -> Project:
    factors = {"flat": 1, "mountain": assumed.terrain.mountain_factor, "offshore": assumed.terrain.offshore_factor}
    effective_km = values["length_km"] * factors.get(values["terrain"], values["terrain"])
    cost = values["cost"] * (values.get("exchange_rate") or 1) * base_index / (values.get("price_index") or base_index)
    if stated := values.get("capacity_mtpa"):
        return Project(row, stated, cost / effective_km, from_diameter=False)
    diameter_m = next(values[key] * metres for key, metres in METRES_PER_UNIT.items() if values.get(key))
    return Project(row, capacity_mtpa(diameter_m, assumed.pipelines), cost / effective_km, from_diameter=True)


def _warn_of_missing_indices(path: Path, records: Sequence[Record]) -> None:
    rows = [record.row for record in records if not record.values.get("price_index")]
    if 0 < len(rows) < len(records):
        log.warning(
            "%s: no price_index in row %s, so its cost counts as in the wanted year's prices. If not, fill it in.",
            path,
            some_of(rows),
        )


def _warn_of_odd_costs(path: Path, projects: Sequence[Project]) -> None:
    low, high = USUAL_COST_PER_KM
    if projects and not low <= (typical := median(project.cost_per_km for project in projects)) <= high:
        log.warning(
            "%s: a typical km costs %.3g million. Check that costs are in millions and lengths in km.", path, typical
        )
