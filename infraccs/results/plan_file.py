"""A stored run as the JSON plan that `infraccs solve` writes."""

import json

from infraccs.database.connection import Database
from infraccs.database.statements import statements_beside
from infraccs.readers.subjects.network import NetworkFile

from .runs import Run

SQL = statements_beside(__file__)


def plan_json(db: Database, run: Run, network: NetworkFile) -> str:
    as_given = {str(pipe.id): pipe.id for pipe in network.pipes}  # the database holds all ids as text
    plan = {key: getattr(run, key) for key in ("objective", "bound", "gap", "status", "run_id", "solve_seconds")}
    for part in ("builds", "flows"):
        rows = db.execute(SQL[part], {"run_id": run.run_id})
        plan[part] = [row._asdict() | {"pipe": as_given[row.pipe]} for row in rows]
    return json.dumps(plan, indent=1) + "\n"
