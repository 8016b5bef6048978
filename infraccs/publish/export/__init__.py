"""Writes the report views of some runs as GeoPackage, GeoJSON, Excel or CSV."""

from pathlib import Path

from infraccs.database.connection import Database
from infraccs.errors import InputError
from infraccs.files.writing import check_writable
from infraccs.results.runs import Run

from .delimited import write_csv
from .excel import write_excel
from .geojson import write_geojson
from .geopackage import write_geopackage
from .tables import read_tables

WRITERS = {".gpkg": write_geopackage, ".geojson": write_geojson, ".xlsx": write_excel, ".csv": write_csv}


def write_export(db: Database, runs: list[Run], out: Path) -> list[Path]:
    """The format goes by the extension of `out`. Gives the files written, `out` first."""
    if (write := WRITERS.get(out.suffix.lower())) is None:
        raise InputError(f"Cannot tell which format to write {out} in. End its name with one of {', '.join(WRITERS)}.")
    check_writable(out)
    return write(read_tables(db, runs), out)
