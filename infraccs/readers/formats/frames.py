"""A DataFrame or GeoDataFrame that stands in for a file."""

import hashlib
import json
from functools import cached_property
from typing import Any, NamedTuple

from infraccs.errors import InputError
from infraccs.readers.formats import limits
from infraccs.readers.formats.sheet import Fetched, Sheet, as_text, from_columns


class Geometry(NamedTuple):
    wkb: list[bytes | None]
    crs: str | None
    kind: str
    """As GDAL names that of a layer."""


class InMemory(Fetched):
    """Readers take it as a path, and messages show its name."""

    frame: Any

    @cached_property
    def fields(self) -> list[tuple[str, list[Any]]]:
        """Each column but the geometries as text, after any index that holds data."""
        frame = self.frame
        limits.check_shape(self, *frame.shape)
        columns = [(_header(label), column) for label, column in frame.items() if column.dtype.name != "geometry"]
        headers = {header for header, _ in columns}
        levels = []
        for number, label in enumerate(frame.index.names):
            level = frame.index.get_level_values(number)
            only_counts_rows = label is None and level.dtype.kind in "iu"
            header = "index" if label is None else _header(label)
            if not only_counts_rows and header not in headers:
                levels.append((header, level.to_series()))
        return [(header, _texts(column)) for header, column in levels + columns]

    @cached_property
    def geometry(self) -> Geometry | None:
        """The active geometry, or else the first."""
        import shapely

        columns = {label: column for label, column in self.frame.items() if column.dtype.name == "geometry"}
        if not columns:
            return None
        active = getattr(self.frame, "active_geometry_name", None)
        shapes = columns.get(active, next(iter(columns.values()))).array
        kinds = {shape.geom_type for shape in shapes if shape is not None}
        return Geometry(
            shapely.to_wkb(list(shapes), output_dimension=2).tolist() if len(shapes) else [],
            shapes.crs.to_wkt() if shapes.crs else None,
            kinds.pop() if len(kinds) == 1 else "Unknown",
        )

    @cached_property
    def digest(self) -> str:
        """Of all that a reader can see, so it is the same for the same values in other dtypes."""
        return hashlib.sha256(json.dumps([self.fields, self.geometry], default=bytes.hex).encode()).hexdigest()

    @cached_property
    def sheet(self) -> Sheet:  # type: ignore[override]
        from infraccs.readers.formats.points import lines_as_wkt, with_points

        fields = self.fields
        if self.geometry and self.geometry.wkb:
            wkb, crs, _ = self.geometry
            fields = with_points(self, fields, wkb, crs) + lines_as_wkt(wkb, crs)
        return from_columns((name for name, _ in fields), (values for _, values in fields))

    def as_layer(self) -> tuple[dict[str, Any], Any, list[Any]]:
        """The description, the geometries and the columns, as pyogrio gives them for a file."""
        import numpy as np

        if self.geometry is None:
            raise InputError(f"{self} has no geometry. Give a GeoDataFrame.")
        names = [name for name, _ in self.fields]
        if repeated := [name for name in names if names.count(name) > 1]:
            raise InputError(f"{self} has several columns named {repeated[0]!r}. Keep one of them.")
        meta = {"fields": names, "crs": self.geometry.crs, "geometry_type": self.geometry.kind}
        columns = [np.array(values, dtype=object) for _, values in self.fields]
        return meta, np.array(self.geometry.wkb, dtype=object), columns


def _header(label: Any) -> str:
    """A pivot table's label has a part for each level."""
    return " ".join(map(as_text, label if isinstance(label, tuple) else [label])).strip()


def _texts(column: Any) -> list[str]:
    values = column.tolist()
    if column.dtype.kind == "f" and column.dtype.itemsize < 8:  # widened as it is written, so that 0.1 stays 0.1
        narrow = column.to_numpy(dtype=f"f{column.dtype.itemsize}", na_value=float("nan"))
        values = narrow.astype(str).astype(float).tolist()
    return ["" if is_missing else _text(value) for value, is_missing in zip(values, column.isna(), strict=True)]


def _text(value: Any) -> str:
    return as_text(value.tolist() if hasattr(value, "tolist") else value)
