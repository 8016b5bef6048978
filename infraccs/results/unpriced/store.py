"""Writes a run's estimate. It reads only sealed rows, so a run of an earlier version can be given one too."""

from infraccs.database.connection import Database
from infraccs.database.outputs import read_output
from infraccs.database.statements import statements_beside
from infraccs.runtime import progress

SQL = statements_beside(__file__)


def store_unpriced(db: Database, run_id: int) -> None:
    """Does nothing for a run that has its figures, as one without clustering has from the start."""
    if not db.execute(SQL["hold_if_lacking"], {"run_id": run_id}).rowcount:
        return
    from infraccs.terrain.persistence import read_picture

    from .estimate import estimate
    from .snapshot import read_run, read_snapshot

    run = read_run(db, run_id)
    unpriced = estimate(read_snapshot(db, run), read_picture(db, read_output(db, run.surface_id)))
    db.execute(SQL["store"], {"run_id": run_id, **unpriced._asdict()})


def complete_earlier_runs(db: Database) -> None:
    """Each run is committed alone, so that an interruption loses little."""
    for (run_id,) in db.execute(SQL["lacking"]).fetchall():
        progress.status(f"estimating what run {run_id} leaves out")
        with db.transaction():
            store_unpriced(db, run_id)
