"""Deals with sites that have several rows: copies, years, pollutants, namesakes, and the parts of one site."""

import logging
import math
import re
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from infraccs.geo.bounds import KM_PER_DEGREE
from infraccs.messages.faults import shown
from infraccs.messages.wording import some_of
from infraccs.readers.cells import dates
from infraccs.readers.tables import series
from infraccs.readers.tables.columns import Column, Record
from infraccs.readers.tables.selection import LeftOut
from infraccs.readers.tables.table import Table, plain
from infraccs.settings.schema import Reading

log = logging.getLogger(__name__)

Group = list[Record]

_SUMMED = ("emissions_mtpa", "capacity_mt", "injectivity_mtpa", "max_capture_mtpa", "capital_cost", "fixed_cost")
_ROW_COUNTER = re.compile(r"|objectid|o?fid|ogcfid|gid|index|row(id|number)?|unnamed0")
_WHOLE = re.compile(r"(?i)\b(?:total|sum|summe|gesamt|insgesamt|totaal|totale|totalt|suma|razem)\b|^all\b")
# Registers move a site a little from one year to the next.
_NEAR_KM = 11
_WIDEST_PLANT_KM = 50


def one_for_each_site(
    table: Table,
    records: Sequence[Record],
    found: Mapping[Column, int],
    reading: Reading,
    section: str,
    left_out: list[LeftOut],
) -> list[Record]:
    """Adds up a site's rows if the study says so; else notes them as faults. Dropped copies go to `left_out`."""
    # A column headed "group" may hold anything, so it is searched for years and gases like an unused one.
    positions = {column.key: at for column, at in found.items() if column.key != "group"}
    repeats = _Repeats(table, positions, reading, section)
    records = repeats.without_copies(records, left_out)
    sites = _grouped(records, _identity)
    repeated = [group for group in sites if len(group) > 1]
    if not repeats.check_series(repeated):
        repeats.check_gases()
        repeats.warn_of_lookalikes(records)
        repeats.check_parts(repeated)
        repeats.warn_of_part_years(sites)
    return [_summed(group) for group in sites] if reading.sum_repeats else records


@dataclass(frozen=True)
class _Repeats:
    table: Table
    positions: Mapping[str, int]
    reading: Reading
    section: str

    @cached_property
    def cells(self) -> dict[int, list[str]]:
        return {row.number: row.cells for row in self.table.rows}

    @cached_property
    def series(self) -> dict[int, str]:
        return series.find_series(self.table, set(self.positions.values()))

    @cached_property
    def compared(self) -> list[int]:
        """The columns in which a copy equals its original: all but those that merely count the rows."""
        used = self.positions.values()
        return [
            at for at, name in enumerate(self.table.header) if at in used or not _ROW_COUNTER.fullmatch(plain(name))
        ]

    def without_copies(self, records: Sequence[Record], left_out: list[LeftOut]) -> list[Record]:
        """Copies that the study does not drop are faults, unless it says that they are parts."""
        drop = self.reading.drop_copies
        section = self.section
        if drop is False and self.reading.sum_repeats:
            return list(records)
        kept: list[Record] = []
        copies = []
        for group in _grouped(records, self._figures if drop == "figures" else self._whole_row):
            # Nothing added to nothing does no harm, and a row without figures is a fault already.
            is_harmless = not _has_figures(group[0]) and (self.reading.sum_repeats or not _has_values(group[0]))
            if is_harmless and not drop:
                kept += group
            else:
                kept.append(group[0])
                copies += [(copy, group[0].row) for copy in group[1:]]
        for (row, values), original in copies:
            if drop:
                left_out.append(LeftOut(row, values.get("id"), values.get("name"), "a copy of an earlier row"))
            else:
                self.table.faults.add(
                    f"row {row}",
                    f"repeats row {original} in full, so it seems a copy. Set {section}.drop_copies = true to count it "
                    f"once. Only if such rows are equal parts of a site, set it to false, with {section}.sum_repeats.",
                )
        return sorted(kept, key=lambda record: record.row)

    def check_series(self, repeated: Sequence[Group]) -> bool:
        """Whether a site has rows for several years, gases or estimates, which is noted as a fault."""
        varying = self._varying(repeated)
        # These are added up only if the study both lists them and asks for the sum.
        listed = series.chosen_columns(self.table, self.reading) & varying.keys() if self.reading.sum_repeats else set()
        excused = {"date", *(["year"] * any(self.series[at] == "year" for at in listed))}
        faulty = {at: group for at, group in varying.items() if at not in listed and self.series[at] not in excused}
        if faulty:
            where, what = self._explain(faulty)
            self.table.faults.add(where, f"the same site repeats, {what}")
        elif self.reading.sum_repeats and (
            summed := {a: g for a, g in varying.items() if self.series[a] != "pollutant"}
        ):
            log.warning(
                "%s: %s: these are added up, though they are one site %s", self.table.path, *self._explain(summed)
            )
        return bool(faulty)

    def check_gases(self) -> None:
        if (at := self.positions.get("emissions_mtpa")) is not None:
            series.check_gases(self.table, self.series, at, self.reading, self.section)

    def warn_of_lookalikes(self, records: Sequence[Record]) -> None:
        """Rows that may be one site which was renamed, moved a little, or given a new id each year."""
        placed = [record for record in records if record.values["longitude"] is not None]
        by_name = _grouped(placed, lambda record: record.values.get("name") or record.row)
        by_place = _grouped(placed, lambda record: (record.values["longitude"], record.values["latitude"]))
        alike = [
            group
            for group in (*by_name, *by_place)
            if len(group) > 1 and len(set(map(_identity, group))) > 1 and _spread_km(group) < _NEAR_KM
        ]
        chosen = series.chosen_columns(self.table, self.reading)
        varying = self._varying(alike).items()
        if unchosen := {at: group for at, group in varying if at not in chosen and self.series[at] != "date"}:
            message = "%s: %s: these count as several sites but seem to be one, %s"
            log.warning(message, self.table.path, *self._explain(unchosen))
        elif self.reading.drop_copies is not False and "emissions_mtpa" in self.positions:
            self._warn_of_renumbered([record for group in alike for record in group])

    def check_parts(self, repeated: Sequence[Group]) -> None:
        """Rows of one id, or of one name and place, that differ in no year or gas."""
        is_summed = self.reading.sum_repeats
        doubts: dict[str, list[Group]] = {}
        for group in repeated:
            site_id = group[0].values.get("id")
            what, is_fault = self._diagnosis(group)
            if is_fault and site_id:
                for row, _ in group[1:]:
                    self.table.faults.add(f"row {row}", f"repeats id {shown(site_id)} of row {group[0].row}. {what}")
            elif is_summed and what:
                doubts.setdefault(f"are added up. {what}", []).append(group)
            elif not is_summed and (group[0].values.get("name") or self._are_parts_of_a_year(group)):
                doubts.setdefault(f"have the same name and place, and each counts as a site. {what}", []).append(group)
        for what, groups in doubts.items():
            rows = some_of([f"{group[0].row} and {group[1].row}" for group in groups])
            log.warning("%s: rows %s %s", self.table.path, rows, what)

    def warn_of_part_years(self, sites: Sequence[Group]) -> None:
        if "emissions_mtpa" not in self.positions or not (period := series.period_columns(self.table)):
            return
        spans = [{tuple(self.cells[row][at] for at in period) for row, _ in group} for group in sites]
        months = max((sum(series.months_between(*span) or 0 for span in own) for own in spans), default=0)
        if 0 < months < 12:
            log.warning(
                "%s: by %r and %r, no site's rows cover more than %d of 12 months, yet they are read as a year's "
                "emissions. Choose all the rows of a whole year, and set %s.sum_repeats.",
                *(self.table.path, *(self.table.header[at] for at in period), months, self.section),
            )

    def _warn_of_renumbered(self, records: Sequence[Record]) -> None:
        """An export may give each copy an id of its own. Not so for sinks, where stacked traps may share a figure."""
        others = [at for at in self.compared if at != self.positions.get("id")]
        named = {record.row: record for record in records if record.values.get("name") and _has_figures(record)}
        groups = _grouped(list(named.values()), lambda record: tuple(self.cells[record.row][at] for at in others))
        if pairs := [f"{group[0].row} and {group[1].row}" for group in groups if len(group) > 1]:
            log.warning(
                '%s: rows %s differ only in their ids, and each counts. If they are copies, set %s.columns.id = "none" '
                'and %s.drop_copies = "figures".',
                *(self.table.path, some_of(pairs), self.section, self.section),
            )

    def _diagnosis(self, group: Group) -> tuple[str, bool]:
        """What to say of a site's rows, if anything, and whether it is a fault for rows that share an id."""
        section = self.section
        is_summed = self.reading.sum_repeats
        km = _spread_km(group)
        if km > _NEAR_KM:
            advice = f'If they are different sites, give each its own id, or set {section}.columns.id = "none".'
            # A formation may well be that wide.
            if not is_summed or (km > _WIDEST_PLANT_KM and "emissions_mtpa" in self.positions):
                return f"Its rows lie {km:,.0f} km apart. {advice}", True
            return f"They lie over {_NEAR_KM} km apart, and the first one's place is taken. {advice}", False
        if total := self._total_among(group):
            row, at = total
            choice = f"{shown(self.cells[row][at])} in {shown(self.table.header[at])}"
            advice = f"Remove it or, if every site has such a row, choose {choice} with {section}.where."
            return f"Row {row} is the total of the others. {advice}", True
        if self._are_parts_of_a_year(group):
            advice = (
                f"They differ in a date within one year. If each holds its part of the year, set {section}.sum_repeats;"
                f" if each holds a yearly figure, choose one date with {section}.where."
            )
            return ("", False) if is_summed else (advice, True)
        if self.reading.drop_copies is not False and _has_figures(group[0]) and len(_grouped(group, _amounts)) == 1:
            differing = [self.table.header[at] for at in self.compared if len(self._values(group, at)) > 1]
            return (
                f"They have the same figures, and differ only in {some_of(list(map(shown, differing)))}. If each "
                f'repeats the whole site\'s figure, set {section}.drop_copies = "figures"; if they are equal parts of '
                f"it, set that key to false, with {section}.sum_repeats."
            ), not is_summed
        if (yearly := self._run_of_years(group)) is not None:
            return (
                f"They have one year after another in {shown(self.table.header[yearly])}. If each holds that "
                f"year's figures, choose one with {section}.where. Add up only parts, with {section}.sum_repeats."
            ), not is_summed
        advice = (
            f"If they are parts of one site, set {section}.sum_repeats to add them up. If not, give each its own id, "
            f"or choose rows with {section}.where."
        )
        return ("", False) if is_summed else (advice, True)

    def _total_among(self, group: Group) -> tuple[int, int] | None:
        """The row that is called the total and is as large as the others together, and the column that says so."""
        sizes = {record.row: next(filter(None, _amounts(record)), 0) for record in group}
        largest = max(sizes, key=sizes.__getitem__)
        if not sizes[largest] or not math.isclose(2 * sizes[largest], sum(sizes.values()), rel_tol=0.01):
            return None
        for row in (row for row, size in sizes.items() if size == sizes[largest]):
            for at in self.compared:
                if [other for other in sizes if _WHOLE.search(self.cells[other][at])] == [row]:
                    return row, at
        return None

    def _run_of_years(self, group: Group) -> int | None:
        """A header like `Operating year` may mean when a unit started, but units seldom start year after year."""
        for at in self.compared:
            if at in self.series or at in self.positions.values():
                continue
            years = sorted(date.year for row, _ in group if (date := dates.parse(self.cells[row][at])))
            if years and years == list(range(years[0], years[0] + len(group))):
                return at
        return None

    def _are_parts_of_a_year(self, group: Group) -> bool:
        return any(what == "year" and len(self._values(group, at)) > 1 for at, what in self.series.items())

    def _varying(self, groups: Sequence[Group]) -> dict[int, Group]:
        """For each column of a series, the first group whose rows differ in it."""
        found = {at: next((group for group in groups if len(self._steps(group, at)) > 1), None) for at in self.series}
        return {at: group for at, group in found.items() if group}

    def _explain(self, varying: Mapping[int, Group]) -> tuple[str, str]:
        # The start and the end of a period say the same, so one column of each kind is enough.
        first = {what: at for at, what in reversed(self.series.items()) if at in varying}
        columns = {at: what for what, at in sorted(first.items(), key=lambda item: item[1])}
        each = " and ".join(f"{what} ({some_of(sorted(self._steps(varying[at], at)))})" for at, what in columns.items())
        rows = some_of([str(row) for row, _ in varying[next(iter(columns))]])
        advice = series.how_to_choose(self.table, columns, self.reading, self.section)
        return f"rows {rows}", f"with one row for each {each}. {advice}"

    def _values(self, group: Group, at: int) -> set[str]:
        return {self.cells[row][at] for row, _ in group}

    def _steps(self, group: Group, at: int) -> set[str]:
        """The months of one year are one step, as they may be added up."""
        values = self._values(group, at)
        return set(map(series.year_of, values)) if self.series[at] in ("year", "date") else values

    def _whole_row(self, record: Record) -> Hashable:
        return tuple(self.cells[record.row][at] for at in self.compared)

    def _figures(self, record: Record) -> Hashable:
        steps = tuple(self.cells[record.row][at] for at, what in self.series.items() if what != "date")
        return _identity(record), _name_and_place(record), _amounts(record), steps


def _grouped(records: Sequence[Record], key: Callable[[Record], Hashable]) -> list[Group]:
    groups: dict[Hashable, Group] = {}
    for record in records:
        groups.setdefault(key(record), []).append(record)
    return list(groups.values())


def _identity(record: Record) -> Hashable:
    return record.values.get("id") or _name_and_place(record)


def _name_and_place(record: Record) -> Hashable:
    values = record.values
    return record.row if values["longitude"] is None else (values.get("name"), values["longitude"], values["latitude"])


def _amounts(record: Record) -> tuple[float | None, ...]:
    return tuple(record.values.get(key) for key in _SUMMED)


def _has_figures(record: Record) -> bool:
    return any(_amounts(record))


def _has_values(record: Record) -> bool:
    return any(amount is not None for amount in _amounts(record))


def _spread_km(group: Group) -> float:
    """How far the farthest row lies from the first."""
    places = [(values["longitude"], values["latitude"]) for _, values in group if values["longitude"] is not None]
    degrees = (
        math.hypot(((x - x0 + 180) % 360 - 180) * math.cos(math.radians((y + y0) / 2)), y - y0)
        for x0, y0 in places[:1]
        for x, y in places
    )
    return KM_PER_DEGREE * max(degrees, default=0)


def _summed(group: Group) -> Record:
    parts = {key: [values[key] for _, values in group if values.get(key) is not None] for key in _SUMMED}
    return Record(group[0].row, group[0].values | {key: sum(found) for key, found in parts.items() if found})
