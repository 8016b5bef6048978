"""Studies for real workers, and ways to hold them still at a chosen point."""

import random
from contextlib import contextmanager, suppress

import psutil

from infraccs import pipeline
from infraccs.database.connection import open_connection
from infraccs.settings.study import read_study
from tests.studies import PLAIN, write_study


def have_ended(processes):
    def has_ended(process):
        with suppress(psutil.NoSuchProcess):
            return process.status() == psutil.STATUS_ZOMBIE
        return True

    return all(map(has_ended, processes))


@contextmanager
def locked(url, table):
    """Holds still whoever first writes to the table. Gives a function that lists the backends held."""
    with open_connection(url) as db, db.transaction():
        db.execute(f"lock table {table} in share mode")
        held = "select pid from pg_locks where not granted and pg_backend_pid() = any(pg_blocking_pids(pid))"
        yield lambda: [pid for (pid,) in db.execute(held)]


def waiting(db):
    """The number of backends that wait for a lock."""
    query = "select count(*) from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'"
    return db.execute(query).fetchone()[0]


def loaded(db, folder, settings=None, **tables):
    """Writes and loads the tiny study. Its one scenario is `base`."""
    path = write_study(folder, PLAIN | (settings or {}), **tables)
    pipeline.load(db, read_study(path))
    return path


def endless(folder):
    """The same study, but with a solve that would take days."""
    chance = random.Random(0)

    def rows(count, kind, low, high):
        place = lambda: f"{chance.uniform(0.1, 5.9):.3f},{chance.uniform(-0.9, 0.9):.3f}"  # noqa: E731
        return "".join(f"{kind}{k},{kind},{chance.uniform(low, high):.1f},{place()}\n" for k in range(count))

    settings = {"years": [2030, 2035, 2040, 2050], "capture.total_mtpa": [30, 60, 90, 120], "solver.time_limit_s": 1e6}
    return write_study(
        folder,
        PLAIN | settings | {"capture.min_node_mtpa": 0},
        sources="id,sector,emissions_mtpa,longitude,latitude\n" + rows(60, "Power", 1, 5),
        sinks="id,kind,capacity_mt,longitude,latitude\n" + rows(30, "aquifer", 100, 400),
    )


def request(db, scenario="base"):
    return db.execute("select report.request_run('tiny', %s)", [scenario]).fetchone()[0]


def job(db, job_id):
    return db.execute("select * from report.jobs where job_id = %s", [job_id]).fetchone()


def is_solving(db, job_id):
    return (job(db, job_id).progress or "").startswith("solving: cost")


def versions(db):
    return db.execute("select version, is_current from report.runs order by scenario, version").fetchall()


def is_stale(db):
    return db.execute("select is_stale from report.scenarios").fetchone()[0]
