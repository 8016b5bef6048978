"""Units that a table gives in its cells: in a column beside the figures, or in a row below the header."""

import re
from dataclasses import replace

from infraccs.readers import cells
from infraccs.readers.formats.words import has_figures
from infraccs.readers.tables.table import Table, plain
from infraccs.settings.units import parse_unit, unit_in

_UNIT_WORD = re.compile(r"units?|uom|(?:ma(?:ß|ss))?einheit|unit[eéà]s?|unidad(?:es?)?|eenheid|enhet|jednostka")
_FILLERS = {"of", "de", "the", "measure", "measurement", "mesure", "medida", "code", "name", "reporting", "label"}
_AKIN = {
    "emissions_mtpa": {"emission", "emissions", "co2", "ghg", "pollutant", "release", "quantity", "amount", "value"},
    "capacity_mt": {"capacity", "storage", "resource"},
    "injectivity_mtpa": {"injectivity", "injection", "rate"},
}
_OTHER_QUANTITY = re.compile(r"(?i)capacity|production|output|throughput|activity|fuel")
_MULTIPLE = re.compile(r"unitmult(?:iplier)?|multiplier|scal(?:e|ar|ing)factor|powercode")


def is_unit_header(header: str) -> bool:
    return any(map(_UNIT_WORD.fullmatch, _words(header)))


def unit_column(table: Table, key: str, at: int, takes_any: bool) -> int | None:
    """The column with the units of the one `at`. `takes_any` is whether a header as bare as `Unit` will do."""
    own = _AKIN.get(key, {"capture", "value", "rate"}) | set(_words(table.header[at]))
    ranked = []
    for other, header in enumerate(table.header):
        about = {word for word in _words(header) if not _UNIT_WORD.fullmatch(word)} - _FILLERS
        is_its = about <= own if about else takes_any
        if other != at and is_unit_header(header) and is_its and holds_units(table, other):
            ranked.append((not about, abs(other - at - 0.5), other))
    return min(ranked)[-1] if ranked else None


def may_be_anothers(table: Table, units_at: int, at: int) -> bool:
    """Whether a bare `Unit` follows some other quantity, as in `emissions, output, unit`."""
    before = units_at - 1
    if not _is_bare(table.header[units_at]) or before in (at, -1) or not _OTHER_QUANTITY.search(table.header[before]):
        return False
    return has_figures([row.cells[before] for row in table.rows])


def suspected_units(table: Table) -> tuple[str, str] | None:
    """The header and cell of a column that is the same throughout, and may be of units though we cannot be sure."""
    for at, header in enumerate(table.header):
        cell = table.rows[0].cells[at] if table.rows else ""
        unit = parse_unit(cell)
        if is_unit_header(header):
            is_suspect = _is_bare(header) and not unit and len(table.rows) > 1 and not re.search("[0-9]$", cell)
        else:  # Here t may mean true, and KG Kyrgyzstan.
            is_suspect = bool(unit and unit.mt != 1 and not re.fullmatch("t|[A-Z]{1,3}", cell))
        if is_suspect and not cells.is_missing_number(cell) and all(row.cells[at] == cell for row in table.rows):
            return header, cell
    return None


def mixed_units(table: Table) -> str | None:
    """The header of a column that holds several units and nothing else."""
    for at, header in enumerate(table.header):
        written = {cell for cell in {row.cells[at] for row in table.rows} if not cells.is_missing_number(cell)}
        # Capitals alone may be the codes of countries or of turbines.
        if is_unit_header(header) or all(map(str.isupper, written)) or not all(map(parse_unit, written)):
            continue
        if len({unit.mt for unit in map(parse_unit, written) if unit}) > 1:
            return header
    return None


def multiples(table: Table) -> tuple[str, str] | None:
    """The header and a cell of a column that scales the unit, as statistical offices' `UNIT_MULT` does."""
    for at, header in enumerate(table.header):
        if _MULTIPLE.fullmatch(plain(header)):
            for cell in (row.cells[at] for row in table.rows):
                if not cells.is_missing_number(cell) and not re.fullmatch(r"(?i)[01]([.,]0+)?|units?", cell):
                    return header, cell
    return None


def with_unit_row(table: Table) -> Table:
    """A first row of units, such as `kilotonnes of CO2`, becomes part of the header."""
    first, *rest = table.rows
    units = {at: cell for at, cell in enumerate(first.cells[: len(table.header)]) if parse_unit(cell.strip("()[]"))}
    units = {at: cell for at, cell in units.items() if has_figures([row.cells[at] for row in rest])}
    if not units or any(re.match(r"[+\-−]?[0-9]", cell) for at, cell in enumerate(first.cells) if at not in units):
        return table
    header = [f"{name} ({units[at].strip('()[]')})" if at in units else name for at, name in enumerate(table.header)]
    set_aside = [*table.set_aside, (first.number, "units, which were read as part of the header")]
    return replace(table, header=header, rows=rest, set_aside=set_aside)


def _is_bare(header: str) -> bool:
    return all(_UNIT_WORD.fullmatch(word) or word in _FILLERS for word in _words(header))


def holds_units(table: Table, at: int) -> bool:
    """The units of a power station, such as 1, ST and GT, are no units of measure."""
    written = {cell for cell in {row.cells[at] for row in table.rows} if not cells.is_missing_number(cell)}
    return any(
        _is_a_measure(cell) for cell in written if not re.fullmatch(r"(?i:unit).*|GT|[A-Z]{1,2}[ _-]?[0-9]+", cell)
    )


def _is_a_measure(cell: str) -> bool:
    try:
        return unit_in(cell) is not None
    except ValueError:
        return True


def _words(header: str) -> list[str]:
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", header).casefold())
