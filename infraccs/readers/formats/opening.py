"""Tells a file's format, by its first bytes where it can, as names mislead."""

from importlib import import_module
from pathlib import Path

from infraccs.errors import InputError
from infraccs.files.text import read_bytes
from infraccs.readers.formats import address, delimited, geojson
from infraccs.readers.formats.sheet import Fetched, Fits, Sheet

# Each names a module of this package that has `read(path, part, fits)`.
_BY_START = {b"PK\x03\x04": "archives", b"\xd0\xcf\x11\xe0": "excel", b"PAR1": "parquet", b"SQLite format": "gis"}
PACKED_SUFFIXES = (".gz", ".bz2", ".xz")
_BY_SUFFIX = dict.fromkeys((*geojson.SUFFIXES, ".gpkg", ".shp", ".kml", ".fgb"), "gis")
_BY_SUFFIX |= dict.fromkeys(PACKED_SUFFIXES, "packed")


def open_sheet(path: Path, fits: Fits = None) -> Sheet:
    if isinstance(path, Fetched):
        return path.sheet
    if any(name.startswith("sql:") for name in path.parts) and not path.exists():
        raise InputError(f"{path}: a table or query in the database is read only when a study is loaded or run.")
    return open_file(*address.split(path), fits)


def open_file(path: Path, part: str | None, fits: Fits = None) -> Sheet:
    start = read_bytes(path, 16)
    marked = [module for mark, module in _BY_START.items() if start.startswith(mark)]
    if module := marked[0] if marked else _BY_SUFFIX.get(path.suffix.lower()):
        return import_module(f"{__package__}.{module}").read(path, part, fits)
    if part:
        raise InputError(f"{path} is plain text, with no sheets or layers. Remove #{part} from its name.")
    rows, separator = delimited.read_rows(path)
    return Sheet(rows, separator=separator)


def open_unpacked(file: Path, shown_as: str, part: str | None, fits: Fits) -> Sheet:
    """A temporary file, whose name means nothing to the user."""
    if file.suffix.lower() in PACKED_SUFFIXES:
        raise InputError(f"{shown_as} is packed twice. Unpack it, and name the file.")
    try:
        return open_file(file, part, fits)
    except InputError as error:
        raise InputError(str(error).replace(str(file), shown_as)) from None
