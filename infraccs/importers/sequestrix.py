"""Reads the sites of a Sequestrix workbook."""

from pathlib import Path

from infraccs.errors import InputError
from infraccs.files.text import read_bytes
from infraccs.messages.wording import some_of
from infraccs.readers.tables.columns import Column, Record, find_columns
from infraccs.readers.tables.table import read_table

from .columns import read_sites, site_column
from .study import Imported

# A workbook states neither.
PROJECT_YEARS = 10
RECOVERY_FACTOR = 0.1

_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_OF_SITES = (
    site_column("id"),
    site_column("name", "uniquename"),
    site_column("longitude", "lon", "long"),
    site_column("latitude", "lat"),
    site_column("total_per_t", "totalunitcosttco2"),
    site_column("capital_cost", "fixedcostm"),
    site_column("cost_per_t", "operatingcosttco2"),
)
_CAPTURE = site_column("emissions_mtpa", "capturecapacitymtco2yr")
_CAPACITY = site_column("capacity_mt", "storagecapacitymtco2")


def read_workbook(path: Path) -> Imported:
    if not read_bytes(path, 4).startswith(_WORKBOOK_STARTS):
        raise InputError(f"{path} is not a workbook. Name the xlsx file that has the sheets sources and sinks.")
    notes = [
        f"A workbook holds only sites. The project is taken to last {PROJECT_YEARS} years, and pipes have the routes "
        "and the costs of InfraCCS, in euros of 2010: check [storage] and [pipelines]."
    ]
    sources = _read_sheet(path, "sources", _CAPTURE, notes)
    sinks = _read_sheet(path, "sinks", _CAPACITY, notes)
    return Imported(f"the Sequestrix workbook {path.name}", sources, sinks, PROJECT_YEARS, RECOVERY_FACTOR, notes=notes)


def _read_sheet(path: Path, sheet: str, amount: Column, notes: list[str]) -> list[Record]:
    table = read_table(Path(f"{path}#{sheet}"))
    found = find_columns(table, [*_OF_SITES, amount])
    unread = [header for at, header in enumerate(table.header) if at not in found.values()]
    for header in (header for header in unread if "cost" in header.lower()):
        table.faults.add(
            "header",
            f"{header!r} is not a cost that Sequestrix knows. Name it Total Unit Cost ($/tCO2), Fixed Cost ($M) or "
            "Operating Cost ($/tCO2), in that unit, or remove it.",
        )
    table.faults.raise_if_any()
    sites = read_sites(table, found)
    both = []
    for row, values in sites:
        total = values.pop("total_per_t", None)
        if not (values.get("capital_cost") or values.get("cost_per_t")):
            values["cost_per_t"] = total or 0
        elif total:
            both.append(row)
    if both:
        notes.append(
            f"Sheet {sheet}, row {some_of(both)}: as in Sequestrix, the total unit cost does not count beside a fixed "
            "or an operating cost."
        )
    return sites
