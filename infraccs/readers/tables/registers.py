"""Public registers, known by their headers: which columns to take, and in what unit."""

import logging
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from infraccs.readers import cells
from infraccs.readers.tables import co2stop
from infraccs.readers.tables.table import Row, Table, plain

log = logging.getLogger(__name__)

Cells = Mapping[str, str]


@dataclass(frozen=True)
class Register:
    name: str
    section: str
    columns: Mapping[str, str]
    """Headers by column key. A table that has them all, and `marked_by`, is this register."""
    marked_by: tuple[str, ...] = ()
    unit: str | None = None
    derive: Callable[[Cells], Cells] | None = None
    """Further cells for a row, by column key, from its cells by plain header."""
    zero_is_missing: bool = False
    note: str = ""


def _hotmaps(row: Cells) -> Cells:
    figures = [row[header] for header in ("emissionsets2014", "emissionseprtr2014")]
    reported = [figure for figure in figures if not cells.is_missing_number(figure)]
    return {
        "name": row.get("sitename") or row.get("companyname", ""),
        "emissions_mtpa": reported[0] if reported else "",
    }


def _co2stop(noun: str) -> Register:
    return Register(
        "CO2StoP",
        "sinks",
        {"id": f"{noun}_ID", "name": f"{noun}_NAME", "country": "COUNTRYCODE"},
        marked_by=("Projection_Info", "X", "Y", "EST_STORECAP_MEAN", "ASSESS_UNIT_TYPE"),
        derive=co2stop.derive,
        zero_is_missing=True,
        note="0 means missing, and each row has its own projection",
    )


_REGISTERS = (
    Register(
        "E-PRTR",
        "sources",
        {"id": "FacilityReportID", "sector": "NACEMainEconomicActivityName", "emissions_mtpa": "MTonnes"},
    ),
    Register(
        "Hotmaps",
        "sources",
        {"id": "SiteID", "sector": "Subsector"},
        marked_by=("Emissions_ETS_2014", "Emissions_EPRTR_2014"),
        unit="t",
        derive=_hotmaps,
        note="tonnes; by default the ETS figure, or else that of E-PRTR",
    ),
    Register(
        "the US GHGRP",
        "sources",
        {"id": "Facility Id", "sector": "Industry Type (sectors)", "emissions_mtpa": "CO2 emissions (non-biogenic)"},
        unit="t",
        note="tonnes; by default non-biogenic CO2",
    ),
    _co2stop("TRAP"),
    _co2stop("STORAGE_UNIT"),
)


def as_register(table: Table, section: str) -> tuple[Table, dict[str, str], str | None]:
    """The table with any derived columns, the headers to take by default, and the unit of its quantities."""
    if not (register := register_of(table, section)):
        return table, {}, None
    if register.note:
        log.info("%s is read as %s: %s.", table.path.name, register.name, register.note)
    table, derived = _with_derived(table, register)
    return table, {**register.columns, **derived}, register.unit


def register_of(table: Table, section: str) -> Register | None:
    present = set(map(plain, table.header))
    for register in _REGISTERS:
        if register.section == section and present >= {*map(plain, (*register.columns.values(), *register.marked_by))}:
            return register
    return None


def _with_derived(table: Table, register: Register) -> tuple[Table, dict[str, str]]:
    if not register.derive:
        return table, {}
    names = [plain(header) for header in table.header]
    rows = []
    added: dict[str, str] = {}
    for number, own in table.rows:
        if register.zero_is_missing:
            own = [cell if cell.strip("0.") else "" for cell in own]
        try:
            more = register.derive(dict(zip(names, own, strict=False)))
        except ValueError as error:
            table.faults.add(f"row {number}", f"{error}.")
            continue
        added = added or {key: f"{key.partition('_')[0]} in {register.name}" for key in more}
        rows.append(Row(number, [*own[: len(names)], *more.values(), *own[len(names) :]]))
    return replace(table, header=[*table.header, *added.values()], rows=rows), added
