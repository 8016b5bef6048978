"""A Procrastinate worker that also fires schedules, takes up the jobs of lost workers, and outlives the database."""

import asyncio
import logging
import signal
import time
from contextlib import suppress
from typing import Any

from procrastinate.exceptions import ConnectorException

from infraccs.database.connection import Database, OutageError, connect, database_url, open_connection
from infraccs.database.statements import statements_beside
from infraccs.errors import InfraCCSError
from infraccs.runtime.interruption import Flag

from .attempts import MAX_ATTEMPTS
from .queue_connection import Presence, app_on
from .schedules import queue_due
from .tasks import add_tasks

log = logging.getLogger(__name__)
SQL = statements_beside(__file__)

ROUND_S = 0.5
RECONNECT_S = 2
PATIENCE_S = 120  # for a lost database, of a worker that is meant to end

OPTIONS: dict[str, Any] = {
    "listen_notify": False,
    "fetch_job_polling_interval": ROUND_S,
    "abort_job_polling_interval": ROUND_S,
    "install_signal_handlers": False,
    "shutdown_graceful_timeout": 0,
    "stalled_worker_timeout": 24 * 3600,  # only tidies away old rows: a lock, not a heartbeat, tells who is alive
}


def work(until_empty: bool) -> None:
    """Until SIGTERM or Ctrl-C, which puts the job at hand back in the queue."""
    url = database_url()
    stopping = Flag()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, stopping.set)
    with connect(url) as db:
        db.execute(SQL["may_work"])
        log.info("Worker started on the database %s at %s:%s", db.info.dbname, db.info.host, db.info.port)
    _through_outages(url, stopping, until_empty)
    log.info("Worker stopped")


def _through_outages(url: str, stopping: Flag, until_empty: bool) -> None:
    lost_at = 0.0
    trouble = None
    while not stopping.is_set:
        try:
            with connect(url) as db, open_connection(url) as own:
                if trouble:
                    log.info("The database is back")
                trouble = None
                asyncio.run(_serve(url, db, Presence(own), stopping, until_empty))
        except (InfraCCSError, ConnectorException) as error:
            if trouble is None:
                lost_at = time.monotonic()
            is_outage = isinstance(error, ConnectorException | OutageError)
            if not is_outage or (until_empty and time.monotonic() - lost_at > PATIENCE_S):
                raise InfraCCSError(str(error)) from None
            if trouble != (trouble := str(error).partition("\n")[0]):
                log.warning("No database; trying again every %s s. %s", RECONNECT_S, trouble)
            time.sleep(RECONNECT_S)


async def _serve(url: str, db: Database, presence: Presence, stopping: Flag, until_empty: bool) -> None:
    app = app_on(presence, stopping)
    add_tasks(app, url, presence, stopping)
    definitions = db.execute(SQL["definitions"]).fetchone()
    worker = asyncio.create_task(app.run_worker_async(**OPTIONS))
    try:
        while not stopping.is_set and not worker.done():
            await presence.execute_query_async(SQL["ping"])
            if not await asyncio.to_thread(_keep_house, db, definitions) and until_empty:
                stopping.set()
            else:
                await asyncio.wait([worker], timeout=ROUND_S)
    finally:
        worker.cancel()
        with suppress(asyncio.CancelledError):
            await worker


def _keep_house(db: Database, definitions: Any) -> bool:
    """Whether any job is left to do."""
    if db.execute(SQL["definitions"]).fetchone() != definitions:  # else an old worker would fail job after job
        raise InfraCCSError("Another version of InfraCCS has upgraded the database. Start a worker of that version.")
    for (job_id,) in db.execute(SQL["rescue"], {"most_attempts": MAX_ATTEMPTS}):
        log.warning("Job %s lost its worker", job_id)
    for schedule in queue_due(db):
        log.info("Schedule %s is due", schedule.schedule_id)
    return db.execute(SQL["unfinished"]).fetchone() is not None
