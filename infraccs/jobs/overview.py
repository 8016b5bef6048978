"""Lists and cancels jobs."""

from collections.abc import Sequence

from psycopg.sql import SQL as Fragment
from psycopg.sql import Literal

from infraccs.database.connection import Database
from infraccs.database.statements import statements_beside
from infraccs.errors import InputError
from infraccs.messages.wording import some_of

SQL = statements_beside(__file__)


def listing(in_brief: bool, latest: int | None) -> str:
    """The query for all unfinished jobs and the latest others."""
    columns = SQL["in_brief"] if in_brief else Fragment("*")
    return SQL["listing"].format(columns=columns, latest=Literal(latest)).as_string()


def cancel(db: Database, job_ids: Sequence[int]) -> None:
    wanted = list(dict.fromkeys(job_ids))
    if missed := [job for job in wanted if db.execute(SQL["cancel"], {"job_id": job}).fetchone() != (True,)]:
        others = " The others are cancelled." if len(missed) < len(wanted) else ""
        raise InputError(f"No job {some_of(missed)} waits or runs.{others} See `infraccs jobs`.")
