"""Copies a scenario's sites, projects and yearly tables into `stage`, unless an equal copy is there."""

from typing import NamedTuple

from psycopg.types.json import Jsonb

from infraccs.database.outputs import Details, Output, Stages
from infraccs.database.statements import statements_beside
from infraccs.load.study import Scenario, selection
from infraccs.messages.wording import counted

from .checks import check_rates, check_sites

SQL = statements_beside(__file__)


class Snapshot(NamedTuple):
    sites: Output
    rates: Output


def take_snapshot(stages: Stages, scenario: Scenario) -> Snapshot:
    db = stages.db
    settings = scenario.settings
    values = selection(settings, scenario.datasets, scenario.maps["region.borders"])
    values |= {"datasets": Jsonb(scenario.datasets), "years": settings.years}
    with db.transaction():
        db.execute("set transaction isolation level repeatable read")
        db.execute(SQL["clear"])
        for statement in ("see_sites", "see_projects", "see_rates"):
            db.execute(SQL[statement], values)
    check_sites(db, scenario)
    check_rates(db, scenario)
    [seen] = db.execute(SQL["digests"])

    def copy_sites(output_id: int) -> Details:
        db.execute(SQL["keep_sites"], {"output_id": output_id})
        counts = db.execute(SQL["count_sites"]).fetchall()
        used = " and ".join(counted(row.count, row.role) for row in counts if row.left_out is None)
        left_out = [f"{counted(row.count, row.role)} ({row.left_out})" for row in counts if row.left_out]
        summary = f"{used}; left out: {', '.join(left_out)}" if left_out else used
        return {"summary": summary, "clustered_digest": seen.clustered}

    def copy_rates(output_id: int) -> Details:
        db.execute(SQL["keep_projects"], {"output_id": output_id})
        db.execute(SQL["keep_rates"], {"output_id": output_id})
        return {}

    return Snapshot(
        stages.reuse_or_build("sites", {"method": 1, "rows": seen.sites}, copy_sites),
        stages.reuse_or_build("rates", {"method": 1, "rows": [seen.projects, seen.rates]}, copy_rates),
    )
