"""Cron schedules, kept in the database. Procrastinate's own are fixed when a worker starts, so it cannot hold them."""

import logging
from contextlib import suppress
from datetime import datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from croniter import CroniterError, croniter

from infraccs.database.connection import Database
from infraccs.database.statements import statements_beside
from infraccs.errors import InputError
from infraccs.messages.faults import shown

log = logging.getLogger(__name__)
SQL = statements_beside(__file__)


def next_time(cron: str, time_zone: str, after: datetime) -> datetime:
    try:
        zone = ZoneInfo(time_zone)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise InputError(f"There is no time zone {shown(time_zone)}. Name one such as UTC or Europe/Oslo.") from None
    if len(cron.split()) <= 5:  # programs disagree on which of six fields is the second
        with suppress(CroniterError, ValueError):
            return croniter(cron, after.astimezone(zone)).get_next(datetime)
    raise InputError(f'{shown(cron)} names no time. Give minute, hour, day, month and weekday, as in "0 6 * * *".')


def add(db: Database, cron: str, time_zone: str, study: str | None) -> int:
    [(now,)] = db.execute(SQL["now"])
    values = {"cron": cron, "time_zone": time_zone, "study": study, "next_at": next_time(cron, time_zone, now)}
    return db.execute(SQL["add"], values).fetchall()[0].schedule_id


def remove(db: Database, schedule_id: int) -> None:
    if not db.execute(SQL["remove"], {"schedule_id": schedule_id}).rowcount:
        raise InputError(f"There is no schedule {schedule_id}. `infraccs schedule list` shows them.")


def queue_due(db: Database) -> list[Any]:
    """Queues one job for each schedule that is due, however many times it was missed and whichever workers ask."""
    with db.transaction():
        due = db.execute(SQL["due"]).fetchall()
        for row in due:
            db.execute(SQL["fire"], row._asdict() | {"next_at": _next_time_of(row)})
    return due


def _next_time_of(row: Any) -> datetime:
    """A schedule that was edited in SQL, or whose time zone this machine lacks, must not stop the workers."""
    try:
        return next_time(row.cron, row.time_zone, row.now)
    except InputError as error:
        log.error("Schedule %s is due every hour until it is mended or removed: %s", row.schedule_id, error)
        return row.now + timedelta(hours=1)
