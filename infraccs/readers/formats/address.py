"""`book.xlsx#Sheet name` as a file and a part of it."""

from pathlib import Path

_SIDE_FILES = (".dbf", ".shx", ".prj", ".cpg")


def split(path: Path) -> tuple[Path, str | None]:
    """A # that belongs to the name of a file or folder stays in it."""
    text = str(path)
    if "#" in text and not path.exists():
        for at in (at for at, character in enumerate(text) if character == "#"):
            if Path(text[:at]).is_file():
                return Path(text[:at]), text[at + 1 :].strip() or None
    return path, None


def files_of(path: Path) -> list[Path]:
    """Every file on which the table depends."""
    file, _ = split(path)
    if file.suffix.lower() == ".shp" and file.is_file():
        beside = sorted(other for other in file.parent.iterdir() if other.stem == file.stem)
        return [file, *(other for other in beside if other.suffix.lower() in _SIDE_FILES)]
    log = file.with_name(file.name + "-wal")  # holds the edits to a GeoPackage that is still open in a GIS
    return [file, log] if log.is_file() and log.stat().st_size else [file]
