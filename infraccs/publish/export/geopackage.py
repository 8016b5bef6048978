"""GeoPackage: a layer or a table for each view, with its descriptions and its style for QGIS."""

from pathlib import Path

import shapely

from infraccs.errors import InfraCCSError, InputError
from infraccs.files.serialising import as_text
from infraccs.files.writing import built_elsewhere
from infraccs.runtime import progress

from .styles import style_table
from .tables import Table

VERSION = "1.2"  # older GDAL and QGIS warn of later ones


def write_geopackage(tables: list[Table], out: Path) -> list[Path]:
    from pyogrio.errors import DataLayerError, DataSourceError

    journal = Path(f"{out.resolve()}-wal")
    if journal.is_file() and journal.stat().st_size:  # SQLite would apply the old file's edits to the new one
        raise InputError(f"{out} is being edited, as {journal.name} shows. Close it in QGIS, or name another file.")
    # GDAL reads meaning into some paths, and SQLite cannot lock a file on some network drives.
    with built_elsewhere(out) as package:
        try:
            for table in (*tables, style_table(tables)):
                progress.status(f"Writing {table.name}")
                _add_layer(package, table)
        except (DataLayerError, DataSourceError) as error:
            # On a full disk, GDAL often reports only what went wrong next.
            raise InfraCCSError(
                f"Cannot write {out}. Check for room in the temporary folder {package.parents[1]}, "
                f"or name another in TMPDIR. GDAL says: {error}"
            ) from error
    return [out]


def _add_layer(package: Path, table: Table) -> None:
    import pyarrow as pa
    from pyogrio import write_arrow

    types = {
        **dict.fromkeys(("int2", "int4"), pa.int32()),
        **dict.fromkeys(("float4", "float8", "numeric"), pa.float64()),
        "int8": pa.int64(),
        "bool": pa.bool_(),
        "date": pa.date32(),
        "timestamptz": pa.timestamp("ms", "UTC"),
    }
    fields = []
    arrays = []
    for k, column in enumerate(table.columns):
        values = [row[k] for row in table.rows]
        if convert := float if column.type == "numeric" else None if column.type in types else as_text:
            values = [None if value is None else convert(value) for value in values]
        arrays.append(pa.array(values, types.get(column.type, pa.string())))
        comment = {"GDAL:OGR:comment": column.meaning} if column.meaning else None
        fields.append(pa.field(column.name, arrays[-1].type, metadata=comment))
    place = {}
    if table.shape:
        arrays.append(pa.array([shapely.to_wkb(shapely.from_wkb(text)) for text in table.geometries], pa.binary()))
        fields.append(pa.field("geom", pa.binary()))
        shape = "Unknown" if table.shape == "Geometry" else table.shape
        place = {"geometry_name": "geom", "geometry_type": shape, "crs": "EPSG:4326"}
    write_arrow(
        pa.table(arrays, schema=pa.schema(fields)),
        package,
        layer=table.name,
        driver="GPKG",
        dataset_options={"VERSION": VERSION},
        layer_options={"DESCRIPTION": table.purpose, "FID": "id" if table.name == "layer_styles" else "fid"},
        **place,
    )
