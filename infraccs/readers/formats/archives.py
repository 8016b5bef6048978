"""Zip files: a workbook is one, and any other holds the table as a file."""

import shutil
import zlib
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from zipfile import BadZipFile, ZipFile, ZipInfo

from infraccs.errors import InputError
from infraccs.readers.formats import choice, geojson, limits
from infraccs.readers.formats.opening import open_unpacked
from infraccs.readers.formats.sheet import Fits, Sheet

_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_TABLES = {".shp", ".gpkg", ".geojson", ".kml", ".csv", ".tsv", ".xlsx", ".xls", ".ods", ".parquet"}
_MAYBE_TABLES = {".txt", ".fgb", *geojson.SUFFIXES}


def read(path: Path, part: str | None, fits: Fits = None) -> Sheet:
    try:
        with ZipFile(path) as archive:
            limits.check_unpacked(path, sum(member.file_size for member in archive.infolist()))
            if _WORKBOOK_PARTS.isdisjoint(archive.namelist()):
                return _read_member(path, archive, part, fits)
            from infraccs.readers.formats import excel

            excel.check_extent(path, archive)
            return excel.read(path, part, fits)
    except (BadZipFile, zlib.error, EOFError, NotImplementedError):
        raise InputError(
            f"{path} is not a text file, and cannot be unpacked as a workbook or zip file. Save or download it again."
        ) from None


def _read_member(path: Path, archive: ZipFile, part: str | None, fits: Fits) -> Sheet:
    members = {PurePosixPath(member.filename.replace("\\", "/")): member for member in archive.infolist()}
    wanted, _, inner = (part or "").partition("#")
    tables = _tables([name for name in members if not name.name.startswith(".")], wanted)
    if not tables:
        raise InputError(f"{path} holds no table or map. Unpack it, and any archive inside it, and name the file.")
    if any(member.flag_bits & 1 for member in members.values()):
        raise InputError(f"{path} is locked with a password. Unpack it, and name the file.")
    named = [name for name in tables if wanted in (name, PurePosixPath(name).stem, PurePosixPath(name).name)]
    if len(tables) == 1 and wanted != tables[0] and not tables[0].lower().endswith(".shp"):
        # With one file, a name is that of a sheet or layer in it, unless it can only be the file's.
        is_the_file = named and (inner or "." in wanted or tables[0].lower().endswith((".csv", ".tsv", ".parquet")))
        wanted = ""
        inner = inner if is_the_file else part or ""

    def unpacked(table: str) -> Sheet:
        chosen = PurePosixPath(table)
        with TemporaryDirectory() as folder:
            _unpack_with_side_files(archive, members, chosen, Path(folder))
            return open_unpacked(Path(folder, chosen.name), f"{path}#{chosen}", inner or None, fits)

    if not wanted:
        named = choice.fitting(path, tables, "file", unpacked, fits)
    return unpacked(choice.by_name(path, named or tables, None if named else wanted, "file"))


def _unpack_with_side_files(
    archive: ZipFile, members: dict[PurePosixPath, ZipInfo], chosen: PurePosixPath, folder: Path
) -> None:
    for name, member in members.items():
        if (name.parent, name.stem) == (chosen.parent, chosen.stem) and not member.is_dir():
            with archive.open(member) as packed, (folder / name.name).open("wb") as file:
                shutil.copyfileobj(packed, file)


def _tables(files: list[PurePosixPath], wanted: str) -> list[str]:
    """Text and JSON are mostly notes on the data, so they count only if they are named, or there is nothing else."""
    has_tables = any(file.suffix.lower() in _TABLES for file in files)
    return [
        str(file)
        for file in files
        if file.suffix.lower() in _TABLES
        or (file.suffix.lower() in _MAYBE_TABLES and (not has_tables or wanted in (str(file), file.name)))
    ]
