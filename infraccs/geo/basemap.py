"""Reads the packaged countries without pyogrio, which would load GDAL, pandas and geopandas for them.

This knows only the FlatGeobuf that `scripts/build_basemap.py` writes: no index, MultiPolygons, and the code first.
"""

import struct
from collections.abc import Iterator
from typing import NamedTuple
from zipfile import ZipFile

import numpy as np
import shapely

from infraccs.runtime import resources

_MAGIC_BYTES = 8
# The numbers of the fields of a feature, and of a geometry.
_GEOMETRY, _PROPERTIES = 0, 1
_RING_ENDS, _XY, _PARTS = 0, 1, 7


class _Table(NamedTuple):
    """A table of FlatBuffers, which lies at `start`."""

    data: bytes
    start: int

    def table(self, field: int) -> "_Table":
        return _Table(self.data, _follow(self.data, self._place(field)))

    def tables(self, field: int) -> list["_Table"]:
        vector = _follow(self.data, self._place(field))
        places = range(vector + 4, vector + 4 + 4 * _number(self.data, vector), 4)
        return [_Table(self.data, _follow(self.data, place)) for place in places]

    def array(self, field: int, dtype: str) -> np.ndarray:
        if not (place := self._place(field)):
            return np.empty(0, dtype)
        vector = _follow(self.data, place)
        return np.frombuffer(self.data, dtype, count=_number(self.data, vector), offset=vector + 4)

    def _place(self, field: int) -> int:
        """0 if the field is left out."""
        directory = self.start - _number(self.data, self.start, "<i")
        entry = 4 + 2 * field
        offset = _number(self.data, directory + entry, "<H") if entry < _number(self.data, directory, "<H") else 0
        return self.start + offset if offset else 0


def packaged_countries() -> tuple[np.ndarray, np.ndarray]:
    """Their codes and their shapes."""
    with ZipFile(resources.BASE_MAP_BORDERS) as archive:
        _header, *features = _records(archive.read("countries.fgb"))
    codes = np.array([_code(feature) for feature in features], dtype=object)
    shapes = np.array([_shape(feature.table(_GEOMETRY)) for feature in features], dtype=object)
    return codes, shapes


def _records(data: bytes) -> Iterator[_Table]:
    place = _MAGIC_BYTES
    while place < len(data):
        yield _Table(data, _follow(data, place + 4))
        place += 4 + _number(data, place)


def _code(feature: _Table) -> str:
    """A property has two bytes for its column and four for its length, and then its text."""
    properties = feature.array(_PROPERTIES, "u1").tobytes()
    return properties[6 : 6 + _number(properties, 2)].decode()


def _shape(geometry: _Table) -> shapely.MultiPolygon:
    polygons = []
    for part in geometry.tables(_PARTS):
        shell, *holes = np.split(part.array(_XY, "<f8").reshape(-1, 2), part.array(_RING_ENDS, "<u4")[:-1])
        polygons.append(shapely.Polygon(shell, holes))
    return shapely.multipolygons(polygons)


def _follow(data: bytes, place: int) -> int:
    return place + _number(data, place)


def _number(data: bytes, place: int, kind: str = "<I") -> int:
    return struct.unpack_from(kind, data, place)[0]
