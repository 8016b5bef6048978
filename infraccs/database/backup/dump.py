"""Writes a backup."""

import logging
import subprocess
from pathlib import Path

from psycopg.errors import InsufficientPrivilege

from infraccs.database.connection import open_connection
from infraccs.database.statements import statements_beside
from infraccs.database.upgrade import SCHEMAS, is_ours, refuse_newer
from infraccs.errors import InfraCCSError, InputError
from infraccs.files.writing import check_writable, replacing
from infraccs.messages.wording import some_of

from .clients import find_client, hidden_login

log = logging.getLogger(__name__)
SQL = statements_beside(__file__)


def back_up(url: str, path: Path) -> None:
    """One moment of the database, while work goes on. It is not upgraded first: this is the way back from that."""
    check_writable(path)
    if path.exists() and not path.is_file():
        raise InputError(f"{path} is a pipe or a device. Name a file to write.")
    with open_connection(url) as db:
        if not is_ours(db):
            raise InputError(
                f"The database {db.info.dbname} has no tables of InfraCCS, so there is nothing to back up. "
                "`infraccs db status` says which database is in use."
            )
        try:
            refuse_newer(db)
        except InsufficientPrivilege as error:
            raise _not_written(str(error)) from None
        programs = find_client("pg_dump", db.info.server_version // 10_000)
        views = [row.name for row in db.execute(SQL["views_elsewhere"], {"schemas": SCHEMAS})]
    with replacing(path) as draft:
        _dump(programs[min(programs)], url, draft)  # the oldest, whose archives the most versions can read
        if path.exists():
            path.chmod(0o600)  # the draft inherits this
    if views:
        log.warning("Your own views are not in the backup: %s. Keep the SQL that makes them.", some_of(views))


def _dump(program: Path, url: str, draft: Path) -> None:
    options = ["--format=custom", "--encoding=UTF8", "--no-password", *(f"--schema={name}" for name in SCHEMAS)]
    draft.touch(mode=0o600, exist_ok=False)
    with hidden_login(url) as (address, environment):
        # To its standard output, pg_dump 18 only appends, and so writes its table of contents twice.
        command = [str(program), *options, f"--file={draft.absolute()}", f"--dbname={address}"]
        done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, env=environment)
    if done.returncode:
        raise _not_written(done.stderr.decode(errors="replace").strip() or "pg_dump was stopped")


def _not_written(cause: str) -> InfraCCSError:
    advice = "It takes a loader's login or the owner's, and room on the disk."
    return InfraCCSError(f"No backup was written: {cause.splitlines()[0]}\n{advice}")
