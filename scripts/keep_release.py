"""Records a release for tests/release/: a database that it made, its backup of that, and its public surface.

Run `python -m scripts.keep_release tests/release/VERSION` with the release installed. The folder must hold `studies/`,
copied from the release before and extended to use what is new.
"""

import gzip
import os
import re
import shutil
import subprocess
import sys
import tempfile
from contextlib import redirect_stdout
from io import StringIO
from pathlib import Path
from unittest.mock import patch

from infraccs.cli import app
from infraccs.database.connection import open_connection
from infraccs.database.private import PrivateCluster, find_binaries
from tests.release.surface import surface

DATABASE = "released"
USERS_VIEW = """
create view public.pipe_bills as
select r.study, r.scenario, b.year, b.investment, b.geom from report.runs r join report.builds b using (run_id)
"""


def run(*arguments: object) -> str:
    """What a command prints. It runs in this process, where the host's name can be hidden from it."""
    with redirect_stdout(StringIO()) as printed:
        if app([str(each) for each in arguments], prog_name="infraccs", standalone_mode=False):
            raise SystemExit(f"This command failed: {arguments}")
    return printed.getvalue()


def use(studies: Path) -> None:
    """All the kinds of things that users store. Nothing is left stale."""
    run("run", studies / "given.toml")
    run("sql", "update input.sinks set capacity_mt = 60 where study = 'given' and site_id = 'near'")
    run("sql", "select report.request_run('given', 'central')")
    run("worker", "--until-empty")
    run("recompute")
    run("run", studies / "chain.toml")
    run("sweep", studies / "given.toml", "--vary", "capture.scale=0.5,1.2")
    run("solve", studies / "network.json", "--out", studies / "plan.json")
    run("schedule", "add", "0 6 29 2 *", "--study", "given", "--time-zone", "Europe/Oslo")
    run("sql", "select report.request_run('given', 'at_sea')")
    run("db", "grant-reader", "analyst")
    run("sql", USERS_VIEW)


def dump(url: str) -> bytes:
    """The whole database as SQL, so that it comes back with the release's own views and functions."""
    command = [find_binaries().folder / "pg_dump", "--no-owner", "--dbname", url]
    text = subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout
    return re.sub(rb"(?m)^\\(un)?restrict .*\n", b"", text)  # which an older psql does not know


def keep(folder: Path, scratch: Path) -> None:
    studies = Path(shutil.copytree(folder / "studies", scratch / "studies"))
    cluster = PrivateCluster(scratch / "home")
    try:
        server = cluster.start()
        with open_connection(server) as db:
            db.execute(f"create database {DATABASE}")
        url = os.environ["INFRACCS_DATABASE_URL"] = f"{server.rpartition('/')[0]}/{DATABASE}"
        with patch("socket.gethostname", return_value="laptop"):
            use(studies)
        run("db", "backup", folder / "backup.dump")
        (folder / "database.sql.gz").write_bytes(gzip.compress(dump(url), mtime=0))
        with open_connection(url) as db:
            lines = sorted(surface(db, run, studies, scratch))
        (folder / "surface.txt").write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
    finally:
        cluster.stop()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        keep(Path(sys.argv[1]), Path(scratch))
