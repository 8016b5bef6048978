"""Writes a run: one transaction, the next version of its scenario, sealed."""

import platform
from collections.abc import Iterable
from importlib.metadata import version
from itertools import chain

from psycopg.types.json import Jsonb

from infraccs.database.bulk import copy_rows
from infraccs.database.connection import Database
from infraccs.database.outputs import lock
from infraccs.database.statements import statements_beside
from infraccs.model.plan import Solution
from infraccs.model.problem import Problem
from infraccs.optimise.buildable import DesignedSolution

from .design_rows import design_tables, designed_sizes
from .origin import Origin
from .rows import Table, tables_of
from .unpriced.store import store_unpriced

SQL = statements_beside(__file__)

LIBRARIES = ["infraccs", "cvxpy", "highspy", "numba", "numpy", "scipy", "scikit-learn", "pyproj", "shapely", "rasterio"]
FOR_HYDRAULICS = ["coolprop", "fluids"]


def store_run(db: Database, origin: Origin, problem: Problem, solution: Solution, is_retry: bool = False) -> int:
    values = vars(origin) | vars(solution) | vars(origin.finance)
    values |= {"settings": Jsonb(origin.settings), "software": Jsonb(_software(db, origin)), "maps": Jsonb(origin.maps)}
    with db.transaction():
        lock(db, "version", origin.study, origin.scenario)
        if stored := db.execute(SQL["stored"], values | {"is_retry": is_retry}).fetchone():
            return stored.run_id
        [(run_id,)] = db.execute(SQL["open"], values)
        for table in _tables(problem, solution, origin):
            copy_rows(db, f"result.{table.name}", table.columns, table.rows, run_id=run_id)
        visits = ((position, *visit) for position, visit in enumerate(origin.visits, start=1))
        copy_rows(db, "result.stages", "position stage reused seconds", visits, run_id=run_id)
        moments = ((position, *moment) for position, moment in enumerate(solution.progress, start=1))
        copy_rows(db, "result.progress", "position seconds objective bound", moments, run_id=run_id)
        store_unpriced(db, run_id)
        db.execute(SQL["seal"], {"run_id": run_id})
    return run_id


def _tables(problem: Problem, solution: Solution, origin: Origin) -> Iterable[Table]:
    if not isinstance(solution, DesignedSolution):
        return tables_of(problem, solution, origin.pipelines)
    return chain(
        tables_of(problem, solution, origin.pipelines, designed_sizes(solution)), design_tables(problem, solution)
    )


def _software(db: Database, origin: Origin) -> dict[str, str]:
    names = LIBRARIES + FOR_HYDRAULICS * origin.hydraulics.enabled
    server = dict(db.execute(SQL["software"]).fetchall())
    return {"python": platform.python_version(), **{name: version(name) for name in names}, **server}
