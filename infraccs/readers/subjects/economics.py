"""The optional columns of sites: what capture and storage cost, and when they are possible.

Money is never converted, so a header that states a unit of money counts only if the study names it.
"""

import logging
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from infraccs.readers import cells
from infraccs.readers.cells import numbers
from infraccs.readers.cells.numbers import Numbers
from infraccs.readers.tables import plausibility
from infraccs.readers.tables.columns import Column, Record, figures_in, matching, quantity
from infraccs.readers.tables.table import Table

log = logging.getLogger(__name__)

MILLIONS = Numbers(0, 1e6, "It must be from 0 to 1000000, in millions")
PER_T = Numbers(-1e5, 1e5, "It must be from -100000 to 100000 for a tonne")


FIRST_YEARS = r"(first|start\w*|build|opening|from) ?(year|date)|available ?from|^start$"
LAST_YEARS = r"(last|end|final|closing|closure) ?(year|date)|available ?until|^closure$"
_CAPITAL = "capex|capital|invest|opening ?cost"
_FIXED = r"opex|fixed|\bo ?& ?m\b"
_NOT_MILLIONS = re.compile(
    r"(?i)(?<![a-z])(k ?[€$£]|[€$£] ?(k|bn?)|k(eur|usd|gbp)|b(eur|usd)|thousands?|billions?|bn|'?000s?)(?![a-z0-9])"
    r"|[(\[]([€$£]|eur|usd|gbp)(/(y|yr|year|a))?[)\]]|/ ?(k|m)wh?\b"
)
_NOT_PER_T = re.compile(r"(?i)(/|per )\s*(kg|kt|[km]wh|gj|mcf|y|yr|year)\b|\bcents?\b")


def _optional(key: str, usual: str, content: Numbers | Callable[[str], Any], akin: str) -> Column:
    names = frozenset([key.replace("_", ""), *usual.split()])
    return Column(key, names, content, False, True, hint=key, akin=akin, wanted_in=money_unit(key))


def money_unit(key: str) -> str:
    if key.endswith("_per_t"):
        return "per tonne"
    return f"in millions{' a year' * ('fixed' in key)}" if key.endswith("_cost") else ""


def _rate(key: str, usual: str, akin: str) -> Column:
    return replace(quantity(key, frozenset(usual.split()), numbers.EMISSIONS, required=False), hint=key, akin=akin)


# An unused header is put down to the first column that it is akin to, so the narrower ones come first.
_OF_SITES = (
    _optional("first_year", "availablefrom", cells.year, FIRST_YEARS),
    _optional("capital_cost", "capex openingcost", MILLIONS, _CAPITAL),
    _optional("fixed_cost", "fixedopex fixedom", MILLIONS, _FIXED),
    _optional("cost_per_t", "costpertonne variablecost", PER_T, r"\bcost|cost\b|tariff|\bfee\b|(eur|usd|gbp|[€$£])/t"),
)
OF_SOURCES = (
    _rate(
        "max_capture_mtpa",
        "maxcapture maximumcapture capturable capturableco2 capturecapacity",
        r"capturable|max\w* ?capture|capture ?(rate|potential|capacity)",
    ),
    _optional("last_year", "availableuntil", cells.year, LAST_YEARS),
    *_OF_SITES,
)
OF_SINKS = (
    _rate("well_rate_mtpa", "wellrate wellinjectionrate", "(?=.*well).*(rate|injectivity)"),
    _optional("well_fixed_cost", "wellopex", MILLIONS, f"(?=.*well).*({_FIXED})"),
    _optional("well_cost", "wellcapex wellcapitalcost", MILLIONS, f"(?=.*well).*(cost|{_CAPITAL})"),
    _optional(
        "credit_per_t", "creditpertonne", replace(PER_T, low=0, advice="It must be from 0 to 100000"), "credit|revenue"
    ),
    *_OF_SITES,
)


def without_claimed(table: Table, columns: Sequence[Column], named: Mapping[str, str]) -> list[Column]:
    """A header that the study names for something else is not taken for one of these as well."""
    claimed = {at for column in columns if column.key in named for at in matching(table, column, named[column.key])}
    unnamed = [column for column in (*OF_SOURCES, *OF_SINKS) if column.key not in named]
    return [column for column in columns if column not in unnamed or claimed.isdisjoint(matching(table, column))]


def check_money(table: Table, found: Mapping[Column, int]) -> None:
    """Warns of a column whose header or figures show it to be in another unit."""
    for column, at in found.items():
        if not (isinstance(column.content, Numbers) and (unit := money_unit(column.key))):
            continue
        header = table.header[at]
        if (_NOT_PER_T if column.key.endswith("_per_t") else _NOT_MILLIONS).search(header):
            log.warning("%s: %r is read %s, whatever its header says. Convert the column.", table.path, header, unit)
        elif usual := plausibility.BY_KEY.get(column.key):
            figures = figures_in(table, at, column.content)
            if max(figures.values(), default=0) <= column.content.high:
                plausibility.check(table, at, figures, usual, f"Give them {unit}", may_refuse=False)


def check_years(table: Table, records: Sequence[Record]) -> None:
    for row, values in records:
        first = values.get("first_year")
        last = values.get("last_year")
        if first and last and last < first:
            table.faults.add(f"row {row}", f"its last year, {last}, is before its first, {first}. Correct one.")
