"""Terminals, signals and commands that run side by side."""

import io
import json
import os
import pty
import signal
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager, suppress

import pytest

from infraccs.database.connection import open_connection
from tests.studies import build, write_study

WAITING = """
    select pid from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'
"""


@contextmanager
def started(*arguments, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"} | options
    with subprocess.Popen([sys.executable, "-m", "infraccs", *map(str, arguments)], **options) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def locked(url, table):
    """Holds a command still at the moment when it first writes to the table."""
    with open_connection(url) as db, db.transaction():
        db.execute(f"lock table {table} in share mode")
        yield


def wait_until_held(db, *processes):
    while len(waiting := db.execute(WAITING).fetchall()) < len(processes):
        for process in processes:
            assert process.poll() is None, process.communicate()
        time.sleep(0.05)
    return waiting


@pytest.mark.parametrize(
    ("ending", "table", "kept"),
    [
        (signal.SIGINT, "input.scenarios", set()),
        (signal.SIGINT, "stage.node_years", {"borders", "elevation", "sites", "rates", "clusters"}),
        (signal.SIGTERM, "stage.graph", {"borders", "elevation", "sites", "rates", "clusters", "nodes", "surface"}),
        (None, "stage.cluster_members", {"borders", "elevation", "sites", "rates"}),
    ],
    ids=["Ctrl-C in loading", "Ctrl-C in a stage", "terminated", "connection lost"],
)
def test_an_interruption_leaves_nothing_half_written(db, url, tmp_path, ending, table, kept):
    study = write_study(tmp_path)
    with locked(url, table), started("run", study) as process:
        [(backend,)] = wait_until_held(db, process)
        if ending:
            process.send_signal(ending)
        else:
            db.execute("select pg_terminate_backend(%s)", [backend])
        out, err = process.communicate(timeout=120)
    assert (process.returncode, out) == (1, ""), err
    assert "Nothing is half-written" in err
    assert "Traceback" not in err
    assert {stage for (stage,) in db.execute("select stage from stage.outputs")} == kept
    for stage, rows in {"sites": "input.sources", "clusters": "stage.clusters", "nodes": "stage.nodes"}.items():
        assert bool(db.execute(f"select from {rows}").fetchall()) == (stage in kept)
    assert not db.execute("select from stage.cost_surface union all select from result.runs").fetchall()
    assert {visit.stage for visit in build(db, study).visits if visit.reused} == kept - {"borders", "elevation"}


def test_two_runs_at_once_get_versions_1_and_2(db, url, tmp_path):
    arguments = ["run", write_study(tmp_path), "--json"]
    with ExitStack() as running:
        with locked(url, "result.runs"):
            one, other = (running.enter_context(started(*arguments)) for _ in range(2))
            wait_until_held(db, one, other)
        outputs = [process.communicate(timeout=120) for process in (one, other)]
    assert sorted(json.loads(out)[0]["version"] for out, _ in outputs) == [1, 2], outputs
    assert db.execute("select count(*) from stage.outputs where stage = 'graph'").fetchone() == (1,)


def test_a_terminal_shows_progress_while_results_stay_in_the_pipe(db, url, tmp_path):
    screen, terminal = pty.openpty()
    study, shown = write_study(tmp_path, {"scenarios.'[/x]'.solver.gap": 0}), b""
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "120"}
    with ExitStack() as running, io.FileIO(screen) as display:
        with locked(url, "stage.graph"):
            process = running.enter_context(started("run", study, stderr=terminal, env=environment))
            os.close(terminal)
            while b"graph: building" not in shown:
                shown += display.read(4096) or pytest.fail(shown.decode())
        with suppress(OSError):  # how Linux says that the other end has closed
            while chunk := display.read(4096):
                shown += chunk
        out, _ = process.communicate(timeout=120)
    assert process.returncode == 0, shown
    assert out.startswith("tiny / [/x], version 1")
    assert "\x1b" not in out
    assert b"Scenario [/x]" in shown
    assert b"version 1" not in shown
    assert shown.rindex(b"\x1b[?25h") > shown.rindex(b"\x1b[?25l"), "the cursor is left hidden"


def test_a_reader_that_stops_early_causes_no_noise(url):
    with started("sql", "select generate_series(1, 100000)", "--format", "csv") as process:
        assert process.stdout.readline() == "generate_series\n"
        process.stdout.close()
        assert process.stderr.read() == ""
