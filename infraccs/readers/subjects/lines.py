"""Reads lines with their attributes from a GIS file, and candidate routes from any file."""

import logging
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely

from infraccs.errors import InputError
from infraccs.messages.faults import Faults
from infraccs.messages.wording import counted, some_of
from infraccs.readers import cells
from infraccs.readers.cells.numbers import Numbers
from infraccs.readers.formats import address, geojson
from infraccs.readers.formats.frames import InMemory
from infraccs.readers.formats.opening import PACKED_SUFFIXES
from infraccs.readers.formats.sheet import from_columns
from infraccs.readers.maps.vector import has_only_tables, read_lines
from infraccs.readers.subjects.economics import FIRST_YEARS
from infraccs.readers.subjects.line_records import Drawn, optional
from infraccs.readers.subjects.line_tables import ORDER, courses, has_wkt_lines, wkt_lines
from infraccs.readers.tables.columns import Column, find_columns, matching, read_records
from infraccs.readers.tables.positions import position_columns
from infraccs.readers.tables.table import Row, Table, read_table
from infraccs.settings.schema import Reading

log = logging.getLogger(__name__)

_GIS_SUFFIXES = (*geojson.SUFFIXES, ".gpkg", ".shp", ".kml", ".kmz", ".gml", ".gpx", ".fgb", ".zip")
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".parquet", ".geoparquet")


class Line(NamedTuple):
    """A row of `stage.lines`. Its longitudes run on past ±180 instead of jumping."""

    degrees: np.ndarray
    name: str
    first_year: int | None = None
    effective_km: float | None = None
    one_way: bool | None = None
    capacity_mtpa: float | None = None
    conversion_cost: float | None = None
    tariff_per_t: float | None = None
    tie_in_km: float | None = None


NAME = optional("name", "linename pipelinename pipeline routename projectname")
ID = optional("id", "identifier lineid pipeid pipelineid routeid")
# A line's column "start" is more often a place than a year.
FIRST_YEAR = optional("first_year", "startyear fromyear buildyear availablefrom", cells.year, f"{FIRST_YEARS}|^year$")
_EFFECTIVE = optional(
    "effective_km", "effectivelength effectivelengthkm", Numbers(0, 1e6, "It must be 0 to 1e6 km"), "effective|cost"
)


def read_candidates(path: Path) -> list[Line]:
    lines = []
    for feature in _candidates(path, [NAME, ID, FIRST_YEAR, _EFFECTIVE]):
        km = feature.values.get("effective_km")
        year = feature.values.get("first_year")
        for part, share in zip(feature.parts, feature.shares, strict=True):
            lines.append(Line(part, feature.title(path), year, km and km * share))
    return lines


def _candidates(path: Path, columns: list[Column]) -> list[Drawn]:
    """GDAL reads more formats than we list, and also a CSV file whose coordinate system is in a file beside it."""
    file, _ = address.split(path)
    is_listed = isinstance(path, InMemory) or file.suffix.lower() in (
        *_TABLE_SUFFIXES,
        *PACKED_SUFFIXES,
        *_GIS_SUFFIXES,
    )
    if not is_listed or is_gis(path) or (file.suffix.lower() == ".csv" and file.with_suffix(".prj").is_file()):
        table, shapes = open_lines(path)
        return drawn(table, find_columns(table, columns), shapes)
    table = read_table(path, lambda table: has_wkt_lines(table) is not None)
    if (at := has_wkt_lines(table)) is not None:
        return drawn(table, find_columns(table, columns), wkt_lines(table, at, Reading()))
    places = position_columns(table, {}, Reading())
    has_points = all(len(matching(table, column)) == 1 for column in places)
    if not has_points or not (matching(table, NAME) or matching(table, ID)):
        raise InputError(
            f"{path} holds no lines. Give a row for each route, with a column like LINESTRING(4.6 52.5, 4.1 53); "
            "or a row for each point, with the route's name, longitude and latitude; or a GIS file of lines."
        )
    return courses(table, find_columns(table, [*columns, ORDER, *places]), Reading())


def is_gis(path: Path) -> bool:
    if isinstance(path, InMemory):
        return path.geometry is not None
    file, _ = address.split(path)
    return (file.suffix.lower() in _GIS_SUFFIXES and not has_only_tables(file)) or file.is_dir()


def open_lines(path: Path) -> tuple[Table, list[list[shapely.Geometry]]]:
    """The attributes, with a row for each feature, and the features' shapes. `path` may end in `#` and a layer."""
    fields, shapes = read_lines(*address.split(path), lambda flaw: log.warning("%s: %s", path, flaw))
    columns = [(array.astype(str).astype(float) if array.dtype == np.float32 else array) for array in fields.values()]
    rows = from_columns(fields, [column.tolist() for column in columns]).rows or [[] for _ in shapes]
    numbered = [Row(number, [cell.strip() for cell in row]) for number, row in enumerate(rows, start=1)]
    return Table(path, [name.strip() for name in fields], numbered, Faults(path)), shapes


def drawn(table: Table, found: Mapping[Column, int], shapes: Sequence[Sequence[shapely.Geometry]]) -> list[Drawn]:
    """The features that have a line. Raises the table's faults."""
    values = [record.values for record in read_records(table, found)] if found else [{} for _ in shapes]
    table.faults.raise_if_any()
    features = [Drawn(table.rows[k].number, values[k], _unbroken(parts)) for k, parts in enumerate(shapes)]
    if not any(feature.parts for feature in features):
        raise InputError(f"{table.path} holds no lines. Give a GIS file of lines, not of points or areas.")
    if empty := [feature.row for feature in features if not feature.parts]:
        count = counted(len(empty), "feature")
        log.warning("%s: left out %s with no line, or one of no length: row %s.", table.path, count, some_of(empty))
    return [feature for feature in features if feature.parts]


def _unbroken(parts: Sequence[shapely.Geometry]) -> list[np.ndarray]:
    """Parts that follow on from each other become one, and keep their direction."""
    lines = [part for part in parts if isinstance(part, shapely.LineString) and part.length > 0]
    if len(lines) > 1:
        lines = list(shapely.get_parts(shapely.line_merge(shapely.MultiLineString(lines), directed=True)))
    return [shapely.get_coordinates(line) for line in lines]
