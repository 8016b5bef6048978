"""The columns of imported sites. They have a study's limits, so that a fault is named in the user's own file."""

from collections.abc import Callable
from typing import Any

from infraccs.readers import cells
from infraccs.readers.cells import numbers
from infraccs.readers.cells.numbers import Numbers
from infraccs.readers.subjects import economics
from infraccs.readers.tables.columns import Column, Record, check_unique, read_records
from infraccs.readers.tables.table import Table

_REQUIRED: dict[str, Numbers | Callable[[str], Any]] = {
    "id": cells.text,
    "longitude": Numbers(-180, 180, "It must be from -180 to 180 degrees", may_have_thousands=False),
    "latitude": Numbers(-90, 90, "It must be from -90 to 90 degrees", may_have_thousands=False),
    "emissions_mtpa": numbers.EMISSIONS,
    "capacity_mt": numbers.CAPACITIES,
}
_OPTIONAL: dict[str, Numbers | Callable[[str], Any]] = {
    "name": cells.text,
    "well_rate_mtpa": numbers.EMISSIONS,
    **dict.fromkeys(("total_per_t", "cost_per_t"), economics.PER_T),
    **dict.fromkeys(("capital_cost", "fixed_cost", "well_cost", "well_fixed_cost"), economics.MILLIONS),
}


def site_column(key: str, *usual_headers: str) -> Column:
    content = (_REQUIRED | _OPTIONAL)[key]
    return Column(key, frozenset(usual_headers), content, key in _REQUIRED, key in _OPTIONAL, hint=key)


def read_sites(table: Table, positions: dict[Column, int]) -> list[Record]:
    """Raises the table's faults."""
    sites = read_records(table, positions)
    check_unique(table, sites, "id")
    table.faults.raise_if_any()
    return sites
