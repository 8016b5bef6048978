"""Reads existing and planned pipelines, and settles their terms between the file and the study's keys."""

import logging
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from infraccs.errors import InputError
from infraccs.messages.faults import nearest, shown
from infraccs.messages.wording import some_of
from infraccs.readers import cells
from infraccs.readers.cells import numbers
from infraccs.readers.cells.numbers import Numbers
from infraccs.readers.subjects.economics import LAST_YEARS, check_money, money_unit
from infraccs.readers.subjects.line_records import Drawn, length_km, optional
from infraccs.readers.subjects.line_tables import ORDER, courses, has_wkt_lines, wkt_lines
from infraccs.readers.subjects.lines import FIRST_YEAR, ID, NAME, Line, drawn, is_gis, open_lines
from infraccs.readers.tables.columns import Column, find_columns, has_columns, in_section, quantity
from infraccs.readers.tables.ignored_columns import wanted_positions
from infraccs.readers.tables.quantities import Stated, in_our_unit
from infraccs.readers.tables.table import Table, plain, read_table
from infraccs.settings.existing import ExistingPipelines
from infraccs.settings.schema import Reading

log = logging.getLogger(__name__)

KEY = "pipelines.existing"

_DIRECTIONS = {
    **dict.fromkeys(["both", "bothways", "twoway", "bidirectional", "reversible"], "both"),
    **dict.fromkeys(["forward", "forwards", "oneway", "unidirectional"], "forward"),
    **dict.fromkeys(["backward", "backwards", "reverse"], "backward"),
}


def _direction(cell: str) -> str:
    if direction := _DIRECTIONS.get(plain(cell)):
        return direction
    raise ValueError(f"{shown(cell)} is not a direction. Write both, forward or backward")


_CAPACITIES = frozenset(["capacity", "co2capacity", "maxflow", "uppercap"])
_CAPACITY = replace(quantity("capacity_mtpa", _CAPACITIES, numbers.EMISSIONS), required=False, may_be_empty=True)
_TERMS = (
    _CAPACITY,
    FIRST_YEAR,
    optional("direction", "flowdirection", _direction, "direction|one.?way|reversible"),
    optional(
        "conversion_cost",
        "",
        Numbers(0, 1e6, "It must be from 0 to 1000000, in millions"),
        "conver|capex|capital|invest",
    ),
    optional(
        "tariff_per_t",
        "tariff tariffpertonne",
        Numbers(0, 1e5, "It must be from 0 to 100000 for a tonne"),
        r"tariff|toll|\bfee\b|cost",
    ),
)
_NOT_MODELLED = {"least flow": r"(lower|min\w*) ?(cap|flow)", "last year": LAST_YEARS}


def inline_pipeline(keys: ExistingPipelines, number: int) -> list[Line]:
    degrees = np.array(keys.points, dtype=float)
    degrees[:, 0] = np.unwrap(degrees[:, 0], period=360)
    return list(_lines(Drawn(number, {}, [degrees]), keys.name or f"existing pipeline {number}", keys))


def read_pipelines(path: Path, keys: ExistingPipelines) -> list[Line]:
    features = _chosen(path, _features(path, keys), keys.only)
    titles = [f.values.get("name") or f.values.get("id") or keys.name or f.title(path) for f in features]
    capacities = [feature.values.get("capacity_mtpa") for feature in features]
    if not keys.capacity_mtpa and None in capacities:
        raise InputError(
            f"{path} gives no capacity for {some_of([t for t, c in zip(titles, capacities, strict=True) if c is None])}"
            f". Set {KEY}.capacity_mtpa, or name the column in {KEY}.columns.capacity_mtpa. With both, the key fills "
            "the empty cells."
        )
    if closed := [title for title, capacity in zip(titles, capacities, strict=True) if capacity == 0]:
        raise InputError(f"{path}: the capacity of {some_of(closed)} is 0. Correct it, or leave it out by {KEY}.only.")
    return [line for feature, title in zip(features, titles, strict=True) for line in _lines(feature, title, keys)]


def _features(path: Path, keys: ExistingPipelines) -> list[Drawn]:
    if is_gis(path):
        table, shapes = open_lines(path)
        if {part.geom_type for parts in shapes for part in parts} != {"Point"}:
            for key in ("crs", "swap_coordinates"):
                if getattr(keys, key):
                    raise InputError(f"{path} is a GIS file, which is read as it is. Remove {KEY}.{key}.")
            return drawn(table, _columns(table, keys), shapes)
    named = keys.columns.model_dump(exclude_none=True)
    table = read_table(path, fits=lambda sheet: _has_places(sheet, named))
    reading = Reading(decimal=keys.decimal, crs=keys.crs, swap_coordinates=keys.swap_coordinates)
    if (at := has_wkt_lines(table)) is not None:
        return drawn(table, _columns(table, keys), wkt_lines(table, at, reading, KEY))
    places, reading = wanted_positions(table, named, reading, KEY)
    return courses(table, _columns(table, keys, ORDER, *places), reading, KEY)


def _has_places(table: Table, named: dict[str, str]) -> bool:
    places, _ = wanted_positions(table, named, Reading(), KEY)
    return has_columns(table, places, named) or has_wkt_lines(table) is not None


def _columns(table: Table, keys: ExistingPipelines, *more: Column) -> dict[Column, int]:
    """A key takes the place of its column, unless the study names that too."""
    named = keys.columns.model_dump(exclude_none=True)
    found = {}
    terms = [column for column in _TERMS if column.key in named or getattr(keys, column.key) is None]
    terms = [replace(column, wanted_in=money_unit(column.key)) for column in terms]
    for column, at in find_columns(table, [NAME, ID, *terms, *more], named, f"{KEY}.columns").items():
        column = in_section(column, KEY, keys.decimal)
        if column.key == _CAPACITY.key:
            column = in_our_unit(table, column, at, Stated(f"{KEY}.unit", keys.unit))
        found[column] = at
    check_money(table, found)
    _warn_of_unmodelled(table)
    return found


def _warn_of_unmodelled(table: Table) -> None:
    for at, header in enumerate(table.header):
        for rule, pattern in _NOT_MODELLED.items():
            stated = (cell for row in table.rows if not cells.is_missing_number(cell := row.cells[at]))
            if re.search(pattern, header.lower().replace("_", " ")) and any(cell.strip("0.,") for cell in stated):
                log.warning("%s: column %r is not used: an existing pipeline has no %s.", table.path, header, rule)


def _chosen(path: Path, features: list[Drawn], only: list[str] | None) -> list[Drawn]:
    aliases = [{feature.values.get(key) for key in ("name", "id")} - {None} for feature in features]
    wanted = {cells.text(name) for name in only or ()}
    known = sorted(map(str, set().union(*aliases)))
    for name in sorted(wanted - set(known)):
        meant = nearest(name, known)
        hint = f"Did you mean {meant!r}?" if meant else f"It has {some_of(known) or 'no names'}."
        raise InputError(f"{KEY}.only: {path} has no pipeline {name!r}. {hint}")
    return [feature for feature, own in zip(features, aliases, strict=True) if not wanted or own & wanted]


def _lines(feature: Drawn, title: str, keys: ExistingPipelines) -> Iterator[Line]:
    """One for each unbroken part, with its share of the costs."""
    terms = keys.model_dump() | {key: value for key, value in feature.values.items() if value is not None}
    for part, share in zip(feature.parts, feature.shares, strict=True):
        km = length_km(part)
        yield Line(
            part[::-1] if terms["direction"] == "backward" else part,
            title,
            terms["first_year"],
            one_way=terms["direction"] in ("forward", "backward"),
            capacity_mtpa=terms["capacity_mtpa"],
            conversion_cost=share * (terms["conversion_cost"] or 0) + km * keys.conversion_cost_per_km,
            tariff_per_t=share * (terms["tariff_per_t"] or 0) + km * keys.tariff_per_t_km,
            tie_in_km=keys.tie_in_km,
        )
