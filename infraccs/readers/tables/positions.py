"""Finds the positions in a table, in two columns or one, and brings them to WGS 84 degrees."""

import logging
import re
from collections.abc import Callable, Mapping, Sequence
from contextvars import ContextVar
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any

from infraccs.messages.faults import shown
from infraccs.messages.wording import some_of
from infraccs.readers.cells import coordinates
from infraccs.readers.cells.coordinates import Place
from infraccs.readers.formats.choice import unlogged
from infraccs.readers.tables import headers
from infraccs.readers.tables.columns import Column, Record, matching
from infraccs.readers.tables.table import Table, plain
from infraccs.settings.schema import Reading

log = logging.getLogger(__name__)

KEYS = ("longitude", "latitude", "position")

_X_FIRST = re.compile(r"^(lon|lng|xy)|(lon|long|longitude|lng)lat|xy$")
_WEST_OR_SOUTH = re.compile(r"[(\[]\s*(°|deg(rees)?\.?)?\s*(w|west|s|south)\s*[)\]]", re.IGNORECASE)
_LONGITUDE = Column("longitude", headers.LONGITUDE, coordinates.LONGITUDES, rarer=(headers.is_longitude,))
_LATITUDE = Column("latitude", headers.LATITUDE, coordinates.LATITUDES, rarer=(headers.is_latitude,))
_POSITION = Column("position", headers.POSITION, rarer=(headers.is_location,))

_noted_rows: ContextVar[dict[tuple[float, float], list[int]] | None] = ContextVar("noted_rows", default=None)


def without_idle_crs(table: Table, named: Mapping[str, str | None], reading: Reading, section: str) -> Reading:
    """Geometry that states its coordinate system is in degrees already, and must not be converted again."""
    pair = {at for column in (_LONGITUDE, _LATITUDE) for at in matching(table, column, named.get(column.key))}
    if not reading.crs or named.get("position") or not pair & table.converted:
        return reading
    log.warning(
        "%s states its own coordinate system, so %s.crs is not used. Remove that key; if the file's system is wrong, "
        "correct it in the file.",
        table.path,
        section,
    )
    return reading.model_copy(update={"crs": None})


def position_columns(table: Table, named: Mapping[str, str | None], reading: Reading) -> list[Column]:
    projected = _is_projected(reading.crs)
    pair = [_LONGITUDE, _LATITUDE]
    has_pair = any(named.get(column.key) for column in pair) or all(matching(table, column) for column in pair)
    single = matching(table, _POSITION, named.get("position"))
    if named.get("position") or (single and not has_pair):
        x_first = projected or any(_X_FIRST.search(plain(table.header[at])) for at in single)
        return [replace(_POSITION, content=partial(coordinates.place, x_first=x_first, decimal=reading.decimal))]
    if projected:
        return [replace(column, content=coordinates.PROJECTED) for column in pair]
    for column in pair:
        _check_signs(table, matching(table, column, named.get(column.key)))
    if reading.swap_coordinates:
        return [replace(_LONGITUDE, content=_LATITUDE.content), replace(_LATITUDE, content=_LONGITUDE.content)]
    return pair


def locate(table: Table, records: Sequence[Record], reading: Reading, section: str | None = None) -> None:
    """Leaves each record with its longitude and latitude, or with None for them if there is a fault."""
    for row, values in records:
        x, y, crs = values.pop("position", None) or (values.get("longitude"), values.get("latitude"), None)
        values["longitude"] = values["latitude"] = None
        if x is None or y is None:
            continue
        place = Place(*((y, x) if reading.swap_coordinates else (x, y)), crs or reading.crs)
        try:
            if not crs and _is_projected(reading.crs) and 0 < abs(x) <= 180 and abs(y) <= 90:
                raise ValueError(f"{x:g}, {y:g} looks like degrees, but {section}.crs is projected. Remove that key")
            values["longitude"], values["latitude"] = in_degrees(place, section)
        except ValueError as error:
            table.faults.add(f"row {row}", f"{error}.")
    if (noted := _noted_rows.get()) is not None:
        for row, values in records:
            noted.setdefault((values["longitude"], values["latitude"]), []).append(row)


def rows_by_place(read: Callable[[Path], object], path: Path) -> dict[tuple[float, float], list[int]]:
    """The rows in which a reader finds each longitude and latitude."""
    noted: dict[tuple[float, float], list[int]] = {}
    token = _noted_rows.set(noted)
    try:
        with unlogged():
            read(path)
    finally:
        _noted_rows.reset(token)
    return noted


def warn_of_zeros(table: Table, records: Sequence[Record], section: str) -> None:
    if rows := [str(row) for row, values in records if values["longitude"] == values["latitude"] == 0]:
        log.warning(
            "%s: row%s %s: longitude and latitude are both 0. That is in the Gulf of Guinea, and often stands for an "
            "unknown place: correct it, or empty the cells to leave it out of the %s.",
            table.path,
            "s" * (len(rows) > 1),
            some_of(rows),
            section,
        )


def in_degrees(place: Place, section: str | None = None) -> tuple[float, float]:
    x, y, crs = place
    converted = crs not in (None, "EPSG:4326")
    longitude, latitude = _transformer(crs).transform(x, y) if converted else (x, y)
    if abs(longitude) <= 180 and abs(latitude) <= 90:
        return longitude, latitude
    if converted:
        raise ValueError(f"x {x:.10g}, y {y:.10g} is no place in {crs}. Correct it, or the coordinate system")
    advice = coordinates.range_advice(max(abs(x), abs(y)), section)
    raise ValueError(f"longitude {x:.10g}, latitude {y:.10g} is out of range. {advice}")


def _check_signs(table: Table, found: Sequence[int]) -> None:
    """Bare numbers count east and north, whatever the header says."""
    for at in found:
        bare = (re.fullmatch(r"[^A-Za-z\-−]*[1-9][^A-Za-z]*", row.cells[at]) for row in table.rows)
        if _WEST_OR_SOUTH.search(table.header[at]) and any(bare):
            advice = "Write west and south as negative numbers, and take the direction out of the header."
            table.faults.add("header", f"{shown(table.header[at])} counts degrees west or south. {advice}")


@cache
def _is_projected(crs: str | None) -> bool:
    return crs is not None and bool(_transformer(crs).source_crs.is_projected)


@cache
def _transformer(crs: str) -> Any:
    import pyproj

    try:
        return pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
    except pyproj.exceptions.ProjError:
        raise ValueError(f"{crs} is not a known coordinate system. Correct the SRID") from None
