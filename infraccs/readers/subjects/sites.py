"""Reads the tables of emitters and of storage sites."""

import logging
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from infraccs.messages.wording import some_of
from infraccs.readers import cells
from infraccs.readers.cells import numbers
from infraccs.readers.subjects import economics
from infraccs.readers.tables import atlas, headers
from infraccs.readers.tables.columns import (
    COUNTRY,
    Column,
    Record,
    find_columns,
    has_columns,
    in_section,
    matching,
    quantity,
    read_records,
)
from infraccs.readers.tables.false_countries import warn_of_far_countries
from infraccs.readers.tables.ignored_columns import wanted_positions, without_codes
from infraccs.readers.tables.positions import locate, warn_of_zeros
from infraccs.readers.tables.quantities import Stated, in_our_unit
from infraccs.readers.tables.registers import as_register, register_of
from infraccs.readers.tables.repeats import one_for_each_site
from infraccs.readers.tables.selection import LeftOut, choose_rows
from infraccs.readers.tables.table import Table, plain, read_table
from infraccs.readers.tables.unit_columns import with_unit_row
from infraccs.settings.schema import Reading, Section, SinkColumns, SourceColumns

log = logging.getLogger(__name__)


class Source(NamedTuple):
    site_id: str
    name: str
    country: str | None
    sector: str | None
    emissions_mtpa: float
    longitude: float
    latitude: float
    max_capture_mtpa: float | None = None
    first_year: int | None = None
    last_year: int | None = None
    capital_cost: float | None = None
    fixed_cost: float | None = None
    cost_per_t: float | None = None
    group: str | None = None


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
    first_year: int | None = None
    capital_cost: float | None = None
    fixed_cost: float | None = None
    well_rate_mtpa: float | None = None
    well_cost: float | None = None
    well_fixed_cost: float | None = None
    cost_per_t: float | None = None
    credit_per_t: float | None = None
    group: str | None = None


# Registers have many headers with the word, such as "Activity group", which are not worth a warning.
_GROUP = Column("group", frozenset(), required=False, may_be_empty=True, hint="groups")
_SITE_COLUMNS = (
    Column("id", headers.ID, required=False, may_be_empty=True),
    Column("name", headers.NAME, required=False, may_be_empty=True),
    COUNTRY,
    _GROUP,
)
_SOURCE_COLUMNS = (
    *_SITE_COLUMNS,
    Column("sector", headers.SECTOR, required=False, may_be_empty=True),
    quantity("emissions_mtpa", headers.EMISSIONS, numbers.EMISSIONS),
    *economics.OF_SOURCES,
)
_SINK_COLUMNS = (
    *_SITE_COLUMNS,
    Column("kind", headers.KIND, cells.sink_kind, required=False),
    Column("offshore", headers.OFFSHORE, cells.offshore, required=False, may_be_empty=True),
    quantity("capacity_mt", headers.CAPACITY, numbers.CAPACITIES),
    quantity("injectivity_mtpa", headers.INJECTIVITY, numbers.RATES, required=False),
    *economics.OF_SINKS,
)
_UNIT_KEYS = dict.fromkeys(("emissions_mtpa", "max_capture_mtpa", "capacity_mt"), "unit")
_UNIT_KEYS |= dict.fromkeys(("injectivity_mtpa", "well_rate_mtpa"), "injectivity_unit")


def read_sources(
    path: Path,
    columns: SourceColumns | None = None,
    reading: Reading | None = None,
    left_out: list[LeftOut] | None = None,
    tell_zeros: bool = True,
) -> list[Source]:
    """The emitters. Rows that give none are added to `left_out`.

    `tell_zeros` is whether to warn of sites at 0, 0 or far from their country, which a study does on every run.
    """
    sites = _read_sites(
        path, _SOURCE_COLUMNS, columns or SourceColumns(), reading or Reading(), "source", left_out, tell_zeros
    )
    return [Source(**site) for site in sites]


def read_sinks(
    path: Path,
    columns: SinkColumns | None = None,
    reading: Reading | None = None,
    left_out: list[LeftOut] | None = None,
    tell_zeros: bool = True,
) -> list[Sink]:
    """The storage sites. Rows that give none are added to `left_out`."""
    sites = _read_sites(
        path, _SINK_COLUMNS, columns or SinkColumns(), reading or Reading(), "sink", left_out, tell_zeros
    )
    return [Sink(**site)._replace(kind=site["kind"] or "aquifer") for site in sites]


def _read_sites(
    path: Path,
    columns: Sequence[Column],
    named: Section,
    reading: Reading,
    noun: str,
    left_out: list[LeftOut] | None,
    tell_zeros: bool,
) -> list[dict[str, Any]]:
    section = f"{noun}s"
    given = named.model_dump(exclude_none=True)
    table = read_table(path, fits=lambda sheet: _fits(sheet, columns, given, section))
    table, usual, unit = as_register(with_unit_row(table), section)
    given = _with_one_group(table, usual | given, section)
    places, reading = wanted_positions(table, given, reading, section)
    wanted = economics.without_claimed(table, [*columns, *places], given)
    found = find_columns(table, wanted, given, f"{section}.columns")
    rows, dropped = choose_rows(table, found, reading, section)
    chosen = replace(table, rows=rows)
    found = _as_meant(chosen, without_codes(chosen, found, given, section), reading, section, unit)
    records = _records(chosen, found, reading, section, dropped)
    table.faults.raise_if_any()
    if not records:
        _refuse_empty(table, dropped, noun, section)
    if dropped:
        log.warning("%s: %d row%s left out: %s.", path, len(dropped), "s" * (len(dropped) > 1), _reasons(dropped))
    if tell_zeros:
        warn_of_zeros(table, records, section)
        stated = ((values.get("country"), values["longitude"], values["latitude"]) for _, values in records)
        warn_of_far_countries(table.path, stated, section)
    if left_out is not None:
        set_aside = [LeftOut(row, None, None, reason) for row, reason in getattr(table, "set_aside", [])]
        left_out += sorted([*set_aside, *dropped], key=lambda entry: entry.row)
    return _as_sites(table, records, columns, noun)


def _refuse_empty(table: Table, dropped: list[LeftOut], noun: str, section: str) -> None:
    is_filtered = all(entry.reason.endswith(".where") for entry in dropped)
    advice = "No row meets all its conditions at once" if is_filtered else f"Fill them in, or check {section}.columns"
    table.faults.add(f"no {noun} is left", f"{_reasons(dropped)}. {advice}.")
    table.faults.raise_if_any()


def _as_sites(table: Table, records: list[Record], columns: Sequence[Column], noun: str) -> list[dict[str, Any]]:
    made_up = _made_up_ids(table, records, noun)
    sites = []
    for row, values in records:
        site = {key: values.get(key) for key in (*(column.key for column in columns), "longitude", "latitude")}
        site_id = site.pop("id") or made_up[row]
        sites.append(site | {"site_id": site_id, "name": site["name"] or site_id})
    return sites


def _with_one_group(table: Table, named: dict[str, str], section: str) -> dict[str, str]:
    """Rival headers for the groups are no fault, since only a limit reads them."""
    if "group" in named or len(rivals := matching(table, _GROUP)) < 2:
        return named
    listed = " and ".join(repr(table.header[at]) for at in rivals)
    log.warning(
        "%s: %s could each be group, so none is read. Name one in %s.columns.group.", table.path, listed, section
    )
    return named | {"group": "none"}


def _fits(table: Table, columns: Sequence[Column], named: Mapping[str, str], section: str) -> bool:
    places, _ = wanted_positions(table, named, Reading(), section)
    return bool(register_of(table, section)) or has_columns(table, [*columns, *places], named)


def _as_meant(
    table: Table, found: Mapping[Column, int], reading: Reading, section: str, unit: str | None
) -> dict[Column, int]:
    """The columns, made to convert their cells as their headers and the study say."""
    converting = {}
    for column, at in found.items():
        column = in_section(column, section, reading.decimal)
        if column.key == "offshore" and plain(table.header[at]) in headers.ONSHORE:
            column = replace(column, content=cells.not_onshore)
        if key := _UNIT_KEYS.get(column.key):
            column = in_our_unit(table, column, at, Stated(f"{section}.{key}", getattr(reading, key, None), unit))
        converting[column] = at
    economics.check_money(table, converting)
    return converting


def _made_up_ids(table: Table, records: Sequence[Record], noun: str) -> dict[int, str]:
    """By row. Rows left out count too, so that filling in a blank does not change the ids of the others."""
    taken = {values.get("id") for _, values in records}
    made_up = {}
    for count, row in enumerate(table.rows, start=1):
        made_up[row.number] = f"{noun}_{count}"
        while made_up[row.number] in taken:
            made_up[row.number] += "_"
    if blank := [row for row, values in records if "id" in values and not values["id"]]:
        rows = f"row{'s' * (len(blank) > 1)} {some_of(blank)}"
        log.warning("%s: %s: no id is given, so one is made up, such as %s.", table.path, rows, made_up[blank[0]])
    return made_up


def _records(
    table: Table, found: Mapping[Column, int], reading: Reading, section: str, left_out: list[LeftOut]
) -> list[Record]:
    records = read_records(table, found)
    economics.check_years(table, records)
    locate(table, records, reading, section)
    if reading.swap_coordinates is None:
        atlas.check_not_swapped(table, records, section)
    return one_for_each_site(table, records, found, reading, section, left_out)


def _reasons(dropped: Sequence[LeftOut]) -> str:
    def rows(reason: str, count: int) -> str:
        return f"row{'s' * (count > 1)} {some_of([str(entry.row) for entry in dropped if entry.reason == reason])}"

    counts = Counter(entry.reason for entry in dropped)
    return "; ".join(f"{count} × {reason} ({rows(reason, count)})" for reason, count in counts.items())
