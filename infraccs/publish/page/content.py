"""All that the page shows, as plain data. What several runs have in common is held once."""

import json
import math
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from psycopg.sql import SQL as Statement

from infraccs.database.connection import Database
from infraccs.database.statements import statements_beside
from infraccs.geo.countries import country_name
from infraccs.model.modes import MODES, families
from infraccs.publish import palette
from infraccs.publish.labels import run_labels
from infraccs.results.caveats import caveats_of, restrictions_of
from infraccs.results.runs import Run

from .basemap import draw_countries
from .plane import Plane, packed
from .surface import draw_surfaces

SQL = statements_beside(__file__)
SWEEP_SQL = statements_beside(str(Path(__file__).with_name("sweep.sql")))

Columns = dict[str, list[Any]]
LINE_TOLERANCE_STEPS = 2


class Shared:
    """A list in which each value stands once. Runs refer to its places."""

    def __init__(self) -> None:
        self.values: list[Any] = []
        self._places: dict[str, int] = {}

    def place(self, value: Any) -> int:
        place = self._places.setdefault(json.dumps(value), len(self.values))
        if place == len(self.values):
            self.values.append(value)
        return place


def read_content(db: Database, runs: list[Run], sweep_id: int | None = None) -> dict[str, Any]:
    tables = [_read_all(db, SQL, run_id=run.run_id) for run in runs]
    sweep = {} if sweep_id is None else _read_sweep(db, sweep_id)
    places = np.vstack([*(_degrees(of_run["nodes"]) for of_run in tables), *_corridor_ends(sweep)])
    plane = Plane.around(places)
    shared = Shared()
    surfaces = draw_surfaces(db, [run.run_id for run in runs], plane)
    codes = {
        code for of_run in tables for name in ("nodes", "sites", "country_years") for code in of_run[name]["country"]
    }
    return {
        "title": ", ".join(dict.fromkeys(run.study for run in runs)),
        "runs": [
            {
                **{key: _plain(value) for key, value in vars(run).items()},
                "started_at": run.started_at.date().isoformat(),
                "label": label,
                "caveats": [*caveats_of(db, run), *restrictions_of(db, run)],
                "surface": shared.place(surfaces.get(run.run_id)),
                "tables": _placed(of_run, plane, shared),
            }
            for run, label, of_run in zip(runs, run_labels(runs), tables, strict=True)
        ],
        "sweep": _placed(sweep, plane, shared) or None,
        "shared": shared.values,
        "palette": _palette(),
        "modes": [mode._asdict() | {"family": mode.family.name} for mode in MODES.values()],
        "families": [family._asdict() for family in families()],
        "country_names": {code: country_name(code) for code in sorted(codes - {None})},
        "countries": draw_countries(plane, places, _built_lines(tables[0])),
        "sheet": packed(plane.outline()),
        "step_km": None if plane.is_world else plane.step_km,
    }


def _palette() -> dict[str, Any]:
    return {
        "uses": [use._asdict() for use in reversed(palette.USES)],
        "source": palette.KINDS["source"].colour,
        "store": palette.KINDS["aquifer"].colour,
        "pump": palette.PUMP.colour,
        "valve": palette.VALVE.colour,
        "series": palette.SERIES,
        "sea": palette.SEA,
        "land": palette.LAND,
        "border": palette.BORDER,
        "candidate": palette.CANDIDATE,
    }


def _read_all(db: Database, statements: dict[str, Statement], **values: int) -> dict[str, Columns]:
    tables = {}
    for name, statement in statements.items():
        cursor = db.execute(statement, values)
        rows = cursor.fetchall()
        columns = enumerate(cursor.description or ())
        tables[name] = {column.name: [row[index] for row in rows] for index, column in columns}
    return tables


def _read_sweep(db: Database, sweep_id: int) -> dict[str, Columns]:
    with db.transaction():
        # Workers may be adding runs, and the tables must agree.
        db.execute("set transaction isolation level repeatable read")
        return _read_all(db, SWEEP_SQL, sweep_id=sweep_id)


def _corridor_ends(sweep: dict[str, Columns]) -> list[np.ndarray]:
    lines = sweep["corridors"]["wkb"] if sweep else []
    return [shapely.get_coordinates(shapely.from_wkb(wkb))[[0, -1]] for wkb in lines]


def _placed(tables: dict[str, Columns], plane: Plane, shared: Shared) -> dict[str, dict[str, int]]:
    return {
        name: {key: shared.place(values) for key, values in _for_page(columns, plane, shared).items()}
        for name, columns in tables.items()
    }


def _degrees(columns: Columns) -> np.ndarray:
    return np.column_stack([columns["longitude"], columns["latitude"]])


def _built_lines(tables: dict[str, Columns]) -> list[shapely.LineString]:
    built = set(tables["flows"]["pipe_id"])
    candidates = tables["candidates"]
    return [
        shapely.from_wkb(wkb) for id_, wkb in zip(candidates["pipe_id"], candidates["wkb"], strict=True) if id_ in built
    ]


def _for_page(columns: Columns, plane: Plane, shared: Shared) -> Columns:
    result = {
        key: [shared.place([*map(_plain, value)]) if isinstance(value, list) else _plain(value) for value in values]
        for key, values in columns.items()
        if key not in ("longitude", "latitude", "wkb")
    }
    if "longitude" in columns:
        result["x"], result["y"] = np.rint(plane.to_steps(_degrees(columns))).astype(int).T.tolist()
    if "wkb" in columns:
        lines = shapely.transform(shapely.from_wkb(np.array(columns["wkb"], dtype=object)), plane.to_steps)
        lines = shapely.simplify(lines, LINE_TOLERANCE_STEPS)
        result["line"] = [shared.place(packed(shapely.get_coordinates(line))) for line in lines]
    return result


def _plain(value: Any) -> Any:
    """Numbers to seven digits, and null for those that JSON lacks."""
    if isinstance(value, float | Decimal):
        return float(f"{value:.7g}") if math.isfinite(value) else None
    return value
