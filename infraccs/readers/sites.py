"""Reads the tables of emitters and of storage sites."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from infraccs.readers import cells, headers, numbers
from infraccs.readers.columns import COUNTRY, LATITUDE, LONGITUDE, Column, check_unique, find_columns, read_records
from infraccs.readers.table import read_table
from infraccs.settings.schema import Section, SinkColumns, SourceColumns


class Source(NamedTuple):
    site_id: str
    name: str
    country: str | None
    sector: str | None
    emissions_mtpa: float
    longitude: float
    latitude: float


class Sink(NamedTuple):
    site_id: str
    name: str
    kind: str
    country: str | None
    offshore: bool | None
    capacity_mt: float
    injectivity_mtpa: float | None
    longitude: float
    latitude: float


_SITE_COLUMNS = (
    Column("id", headers.ID, required=False),
    Column("name", headers.NAME, required=False, may_be_empty=True),
    COUNTRY,
    LONGITUDE,
    LATITUDE,
)
_SOURCE_COLUMNS = (
    *_SITE_COLUMNS,
    Column("sector", headers.SECTOR, required=False, may_be_empty=True),
    Column("emissions_mtpa", headers.EMISSIONS, numbers.EMISSIONS),
)
_SINK_COLUMNS = (
    *_SITE_COLUMNS,
    Column("kind", headers.KIND, cells.sink_kind, required=False),
    Column("offshore", headers.OFFSHORE, cells.offshore, required=False, may_be_empty=True),
    Column("capacity_mt", headers.CAPACITY, numbers.CAPACITIES),
    Column("injectivity_mtpa", headers.INJECTIVITY, numbers.RATES, required=False, may_be_empty=True),
)


def read_sources(path: Path, columns: SourceColumns | None = None) -> list[Source]:
    sites = _read_sites(path, _SOURCE_COLUMNS, columns or SourceColumns(), "source")
    return [Source(**site) for site in sites]


def read_sinks(path: Path, columns: SinkColumns | None = None) -> list[Sink]:
    sites = _read_sites(path, _SINK_COLUMNS, columns or SinkColumns(), "sink")
    return [Sink(**site)._replace(kind=site["kind"] or "aquifer") for site in sites]


def _read_sites(path: Path, columns: Sequence[Column], named: Section, noun: str) -> list[dict[str, Any]]:
    table = read_table(path)
    records = read_records(table, find_columns(table, columns, named.model_dump(), f"{noun}s.columns"))
    check_unique(table, records, "id")
    table.faults.raise_if_any()
    sites = []
    for order, record in enumerate(records, start=1):
        site = {column.key: record.values.get(column.key) for column in columns}
        site_id = site.pop("id") or f"{noun}_{order}"
        sites.append(site | {"site_id": site_id, "name": site["name"] or site_id})
    return sites
