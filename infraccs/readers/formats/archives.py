"""Zip files: a workbook is one, and any other holds the table as a file."""

import shutil
import zlib
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from zipfile import BadZipFile, ZipFile

from infraccs.errors import InputError
from infraccs.readers.formats import choice, limits
from infraccs.readers.formats.opening import open_file
from infraccs.readers.formats.sheet import Fits, Sheet

_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_TABLES = {".shp", ".gpkg", ".geojson", ".kml", ".csv", ".tsv", ".xlsx", ".xls", ".ods", ".parquet"}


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
    tables = [str(name) for name in members if name.suffix.lower() in _TABLES and not name.name.startswith(".")]
    if not tables:
        raise InputError(f"{path} holds no table or map. Unpack it, and any archive inside it, and name the file.")
    if any(member.flag_bits & 1 for member in members.values()):
        raise InputError(f"{path} is locked with a password. Unpack it, and name the file.")
    wanted, _, inner = (part or "").partition("#")
    if len(tables) == 1 and wanted != tables[0] and not tables[0].lower().endswith(".shp"):
        wanted, inner = "", part or ""
    by_stem = [name for name in tables if wanted in (PurePosixPath(name).stem, PurePosixPath(name).name)]
    chosen = PurePosixPath(choice.by_name(path, by_stem or tables, None if by_stem else wanted or None, "file"))
    with TemporaryDirectory() as folder:
        for name, member in members.items():
            if (name.parent, name.stem) == (chosen.parent, chosen.stem) and not member.is_dir():
                with archive.open(member) as packed, Path(folder, name.name).open("wb") as unpacked:
                    shutil.copyfileobj(packed, unpacked)
        file = Path(folder, chosen.name)
        try:
            return open_file(file, inner or None, fits)
        except InputError as error:
            raise InputError(str(error).replace(str(file), f"{path}#{chosen}")) from None
