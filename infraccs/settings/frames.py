"""Turns settings that were written in Python into what TOML could hold. A DataFrame gives way to a name."""

import os
import sys
from collections.abc import Mapping
from typing import Any

from infraccs.errors import InputError
from infraccs.settings.tables import TABLE_KEYS

PREFIX = "frame:"
FILE_KEYS = (
    "sources.file",
    "sinks.file",
    *TABLE_KEYS,
    "region.borders",
    "terrain.layers.file",
    "pipelines.existing.file",
    "candidates.file",
)

Frames = dict[str, Any]
"""DataFrames, by the names that stand for them in the settings."""


def as_toml(value: Any, frames: Frames, *place: str | int) -> Any:
    """A plain copy of the value that stands at `place`. Its DataFrames are added to `frames`.

    A frame is named after its place and not its content, so that a changed frame is taken as a changed file is.
    """
    if _is_a(value, "geopandas", "GeoSeries"):
        value = value.to_frame("geometry")
    if _is_a(value, "pandas", "DataFrame"):
        _check_place(place)
        name = PREFIX + ".".join(map(str, place))
        frames[name] = value
        return name
    if isinstance(value, Mapping) or _is_a(value, "pandas", "Series"):
        return {str(key): as_toml(item, frames, *place, str(key)) for key, item in value.items()}
    if hasattr(value, "tolist"):  # NumPy's arrays and numbers, and pandas's indexes
        value = value.tolist()
    if isinstance(value, list | tuple | range):
        return [as_toml(item, frames, *place, number) for number, item in enumerate(value, start=1)]
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def _is_a(value: Any, library: str, kind: str) -> bool:
    # No value can come from a library that is not imported yet, and a study file must not wait for pandas.
    return library in sys.modules and isinstance(value, getattr(sys.modules[library], kind))


def _check_place(place: tuple[str | int, ...]) -> None:
    key = "".join(f".{part}" for part in place if isinstance(part, str))
    known = (*FILE_KEYS, *(f"{table}.file" for table in TABLE_KEYS))
    if not key.endswith(tuple(f".{name}" for name in known)):
        raise InputError(
            f"{'.'.join(map(str, place))}: this key takes no DataFrame. One may stand for {', '.join(FILE_KEYS)}."
        )
