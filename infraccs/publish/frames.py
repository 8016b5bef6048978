"""The `report` views and other answers as DataFrames."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
from psycopg import Cursor, sql
from psycopg.postgres import types

from infraccs.database.connection import Database
from infraccs.database.statements import statements_beside
from infraccs.errors import InputError
from infraccs.messages.faults import nearest, shown
from infraccs.results.runs import Run

SQL = statements_beside(__file__)

# They can all hold nulls, so a column's dtype does not depend on its rows.
DTYPES = {
    **dict.fromkeys(["int2", "int4", "int8"], "Int64"),
    **dict.fromkeys(["float4", "float8", "numeric"], "float64"),
    **dict.fromkeys(["text", "varchar", "name"], "string"),
    "bool": "boolean",
    "timestamptz": "datetime64[us, UTC]",
}


def view_of_run(db: Database, view: str, run: Run) -> pd.DataFrame:
    """A view without `run_id` gives the rows of the run's sweeps, or else of its study and scenario."""
    columns = _columns(db, view)
    if "run_id" in columns:
        conditions = ["of_run"]
    elif "sweep_id" in columns:
        conditions = ["of_sweeps_of_run"]
    else:
        conditions = [f"of_{name}" for name in ("study", "scenario") if name in columns]
    return _read(db, view, columns, conditions, vars(run))


def view_of_sweep(db: Database, view: str, sweep_id: int, study: str) -> pd.DataFrame:
    """A view without `sweep_id` gives the rows of the sweep's runs, or else of its study."""
    columns = _columns(db, view)
    if "sweep_id" in columns:
        conditions = ["of_sweep"]
    elif "run_id" in columns:
        conditions = ["of_runs"]
    else:
        conditions = ["of_study"] if "study" in columns else []
    run_ids = [run_id for (run_id,) in db.execute(SQL["runs_of_sweep"], {"sweep_id": sweep_id})]
    return _read(db, view, columns, conditions, {"sweep_id": sweep_id, "run_ids": run_ids, "study": study})


def as_frame(cursor: Cursor[Any]) -> pd.DataFrame:
    rows = cursor.fetchall()
    columns = {}
    for at, column in enumerate(cursor.description or ()):
        known = types.get(column.type_code)
        is_single = known is not None and known.oid == column.type_code  # an array is found under its items' type
        dtype = DTYPES.get(known.name, object) if known and is_single else object
        columns[column.name] = pd.Series([row[at] for row in rows], dtype=dtype)
    return pd.DataFrame(columns)


def _columns(db: Database, view: str) -> dict[str, str]:
    """The type of each. Users may have put their own views beside ours."""
    views: dict[str, dict[str, str]] = {}
    for row in db.execute(SQL["columns"]):
        views.setdefault(row.view, {})[row.name] = row.type
    name = view.removeprefix("report.")
    if name not in views:
        hint = f"Did you mean {meant}? " if (meant := nearest(name, views)) else ""
        raise InputError(f"There is no view {shown(view)} in report. {hint}The views are {', '.join(views)}.")
    return views[name]


def _read(
    db: Database, view: str, columns: dict[str, str], conditions: Sequence[str], values: dict[str, Any]
) -> pd.DataFrame:
    shapes = [name for name, kind in columns.items() if kind == "geometry"]
    selected = [SQL["in_degrees"].format(shape=_quoted(name)) if name in shapes else _quoted(name) for name in columns]
    order: list[sql.Composable] = [_quoted(name) for name, kind in columns.items() if kind in DTYPES]
    statement = SQL["rows"].format(
        columns=sql.SQL(", ").join(selected),
        view=_quoted(view.removeprefix("report.")),
        condition=sql.SQL(" and ").join([sql.Literal(True), *(SQL[name].format() for name in conditions)]),
        order=sql.SQL(", ").join(order or [sql.SQL("1")]),
    )
    frame = as_frame(db.execute(statement, values))
    if not shapes:
        return frame
    import geopandas

    for name in shapes:
        frame[name] = geopandas.GeoSeries.from_wkb(frame[name], crs="EPSG:4326")
    return geopandas.GeoDataFrame(frame, geometry=shapes[0])


def _quoted(name: str) -> sql.Identifier:
    return sql.Identifier(name.replace("%", "%%"))  # the statement has placeholders
