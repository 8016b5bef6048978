"""Finds the columns by which one site may have several rows: years, pollutants and estimates."""

import json
import logging
import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping

from infraccs.messages.faults import shown
from infraccs.messages.wording import some_of
from infraccs.readers import cells
from infraccs.readers.cells import dates, gases
from infraccs.readers.tables import headers
from infraccs.readers.tables.columns import Column, matching
from infraccs.readers.tables.table import Table, plain
from infraccs.settings.schema import Reading

log = logging.getLogger(__name__)

# The units of one plant may well differ in the year in which something happened to them.
_EVENT = re.compile(
    r"start|first|last|commission|buil[td]|construct|open|clos|retire|discov|online|operat|since"
    r"|creat|modif|updat|permit|issued"
)
_START = re.compile(r"start|begin|from")
_END = re.compile(r"end|until|^to|to$")
_ESTIMATE = re.compile(
    r"(low|mid|medium|central|base|best|high|min|minimum|mean|max|maximum|p[0-9]{2})(case|estimate)?"
)
_MAX_NAMES = 200


def find_series(table: Table, used: Collection[int]) -> dict[int, str]:
    """What each holds, known by its header or else by its cells. Dates that may be those of events are `date`."""
    series = {}
    period = period_columns(table)
    has_start = any("start" in plain(header) for header in table.header)
    for at, header in enumerate(table.header):
        if what := headers.SERIES.get(plain(header)):
            series[at] = what
        elif at in period:
            series[at] = "year"
        elif at in used or _EVENT.search(plain(header)) or (has_start and plain(header).startswith("end")):
            continue
        elif what := _by_content(header, held(table, at)):
            series[at] = what
    return series


def held(table: Table, at: int) -> set[str]:
    return {cell for cell in {row.cells[at] for row in table.rows} if not cells.is_missing_number(cell)}


def period_columns(table: Table) -> tuple[int, ...]:
    """The start and the end of the period that each row reports on, if there are such columns."""
    starts, ends = (
        [at for at, header in enumerate(table.header) if pattern.search(plain(header))] for pattern in (_START, _END)
    )
    for start, end in ((start, end) for start in starts for end in ends if start != end):
        lengths = (months_between(row.cells[start], row.cells[end]) for row in table.rows)
        if table.rows and all(months is not None and 0 <= months <= 12 for months in lengths):
            return start, end
    return ()


def months_between(start: str, end: str) -> int | None:
    """An end on the first of a month lies outside the period."""
    first = dates.parse(start)
    last = dates.parse(end)
    if not (first and last):
        return None
    if not (first.month and last.month):
        return 12 * (last.year - first.year + 1) if start.isdigit() and end.isdigit() else None
    return 12 * (last.year - first.year) + last.month - first.month + (last.day != 1)


def year_of(cell: str) -> str:
    date = dates.parse(cell)
    return str(date.year) if date else cell


def chosen_columns(table: Table, reading: Reading) -> set[int]:
    return {at for header in reading.where or {} for at in matching(table, Column(header, frozenset()))}


def how_to_choose(table: Table, series: Mapping[int, str], reading: Reading, section: str) -> str:
    """Advice that keeps the study's other conditions, and takes a likely value from each of these columns."""
    picks = {table.header[at]: _likely(table, at, what) for at, what in series.items()}
    if lacking := [header for header, value in picks.items() if value is None]:
        if reading.where:
            return f"No chosen row of {shown(lacking[0])} is known as CO₂. Choose the rows of CO₂ in {section}.where."
        return f"No name in {shown(lacking[0])} is known as CO₂. If one stands for it, choose it in {section}.where."
    where = reading.where or {}
    kept = {
        header: values[0] if len(values) == 1 else values
        for header, values in where.items()
        if plain(header) not in map(plain, picks)
    }
    conditions = ", ".join(f"{_toml(header)} = {_toml(value)}" for header, value in (kept | picks).items())
    return f"Choose one, as with {section}.where = {{{conditions}}}."


def check_gases(table: Table, series: Mapping[int, str], quantity: int, reading: Reading, section: str) -> None:
    """Rows of another gas are no source of CO₂, even where no site repeats."""
    for at in (at for at, what in series.items() if what == "pollutant"):
        names = {name: gases.named_in(name) for name in sorted(held(table, at))}
        is_known = plain(table.header[at]) in headers.SERIES
        if is_known and "CO" in names:  # elsewhere it may be Colorado, or a company
            names["CO"] = "other"
        # Beside CO₂, a name that we do not know is that of some other pollutant.
        foreign = {"other", None} if is_known and gases.nearest_to_co2(names) else {"other"}
        others = [name for name, gas in names.items() if gas in foreign]
        if not others or not (is_known or gases.nearest_to_co2(names)):
            continue
        what = f"has rows of {some_of(others)}, which is not CO₂."
        advice = how_to_choose(table, {at: "pollutant"}, reading, section)
        is_sure = is_known and "other" in names.values() and gases.named_in(table.header[quantity]) != "co2"
        if is_sure and at not in chosen_columns(table, reading):
            table.faults.add(f"column {shown(table.header[at])}", f"{what} {advice}")
        else:
            log.warning("%s: column %r %s They are read as CO₂. %s", table.path, table.header[at], what, advice)


def _by_content(header: str, values: set[str]) -> str | None:
    if not values:
        return None
    # Codes and figures may look like 20210101 or 2300 by chance.
    is_doubtful = any(re.match(r"[0-9]{5}|2[1-4][0-9]{2}", value) for value in values)
    if all(map(dates.parse, values)) and (not is_doubtful or re.search("(?i)dat|period|month|time|year|yy", header)):
        return "year" if all(date and date.may_bound_a_period for date in map(dates.parse, values)) else "date"
    if len(values) < _MAX_NAMES and any(_is_a_gas(value) for value in values):
        return "pollutant"
    is_of_estimates = re.search("estimate|case|scenario|percentile|probab", plain(header))
    return "estimate" if is_of_estimates and all(_ESTIMATE.fullmatch(plain(value)) for value in values) else None


def _is_a_gas(cell: str) -> bool:
    """As opposed to a plant or a product that has a gas in its name."""
    name = plain(cell)
    is_formula = re.fullmatch(r"co2(eq?([0-9]+yr)?)?|ch4|n2o|nox|so[2x]|sf6|nh3|[hp]fcs?", name)
    return bool(is_formula or re.match(r"carbondioxide|methane|nitrousoxide|kohlendioxid|dioxydedecarbone", name))


def _likely(table: Table, at: int, what: str) -> str | None:
    values = held(table, at)
    if what == "pollutant":
        return gases.nearest_to_co2(values)
    if what == "estimate":
        return min(sorted(values), key=lambda value: not re.match("mid|me|central|base|best|p50", plain(value)))
    return _latest_whole_year(values, (row.cells[at] for row in table.rows))


def _latest_whole_year(values: set[str], column: Iterable[str]) -> str:
    """A register's last year often lacks months, or most of its sites."""
    parts = Counter(map(year_of, values))
    rows = Counter(year_of(cell) for cell in column if cell in values)
    whole = [year for year in parts if parts[year] == max(parts.values())]
    return max(year for year in whole if 2 * rows[year] >= max(rows[other] for other in whole))


def _toml(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)
