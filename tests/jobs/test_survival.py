"""Killed workers and commands, lost connections, and a database that restarts."""

import shutil
import signal

import pytest

from infraccs import pipeline
from infraccs.database.connection import connect, open_connection
from infraccs.database.private import PrivateCluster
from infraccs.settings.study import read_study
from tests.commands import Command, until
from tests.studies import write_study
from tests.workers import PLAIN, endless, have_ended, is_solving, is_stale, job, loaded, locked, request, versions

# Each stage, and a table that it writes to late.
STAGES = {
    "sites": "stage.sites",
    "rates": "stage.rates",
    "clusters": "stage.cluster_members",
    "nodes": "stage.node_years",
    "surface": "stage.arrays",
    "graph": "stage.graph",
    "candidates": "stage.candidates",
    "problem": "stage.problems",
    "storing": "result.progress",
}


def contents(db):
    """The number of rows in each table of stage outputs and results."""
    tables = db.execute("select schemaname || '.' || tablename from pg_tables where schemaname in ('stage', 'result')")
    return {table: db.execute(f"select count(*) from {table}").fetchone()[0] for (table,) in tables.fetchall()}


def new_stages(db, since):
    return [
        stage
        for (stage,) in db.execute("select stage from stage.outputs where output_id > %s order by output_id", [since])
    ]


def kill_when_held(db, url, table, *arguments):
    """Nothing may come of the killed command's open transaction, nor be left of its processes."""
    with locked(url, table) as held, Command(*arguments) as command:
        [backend] = command.until(held)
        before, solvers = contents(db), command.solvers()
        command.kill()
    until(lambda: not db.execute("select from pg_stat_activity where pid = %s", [backend]).fetchall())
    until(lambda: have_ended(solvers))
    assert contents(db) == before


@pytest.fixture
def changed(db, tmp_path):
    """A study with one good run, whose files have since changed in a way that touches every stage."""
    loaded(db, tmp_path)
    pipeline.run_loaded(db, "tiny", "base")
    tables = {
        "sources": "id,emissions_mtpa,longitude,latitude\nnew,9,0.7,0.2\n",
        "capture": "country,year,capture_mtpa\nAT,2030,2\nAT,2040,4\n",
    }
    settings = {"terrain.cell_km": 50, "capture.total_mtpa": None, "capture.by_country": "capture.csv"}
    return write_study(tmp_path, PLAIN | settings, **tables)


@pytest.mark.parametrize("killed", ["run", "worker"])
def test_a_kill_in_each_stage_leaves_the_last_good_version_and_loses_only_that_stage(db, url, changed, killed):
    arguments = ["run", changed] if killed == "run" else ["worker", "--until-empty"]
    if killed == "run":
        kill_when_held(db, url, "input.scenarios", *arguments)
        assert not is_stale(db)
    else:
        pipeline.load(db, read_study(changed))
        job_id = request(db)
    [(since,)] = db.execute("select max(output_id) from stage.outputs")

    for number, table in enumerate(STAGES.values()):
        kill_when_held(db, url, table, *arguments)
        assert [stage for stage in new_stages(db, since) if stage in STAGES] == list(STAGES)[:number]
        assert (versions(db), is_stale(db)) == ([(1, True)], True)
        if killed == "worker":
            until(lambda: job(db, job_id).state == "stalled")
            db.execute("update queue.procrastinate_jobs set attempts = 0")  # so that one job lasts through all stages

    with Command(*arguments) as command:
        command.finish()
    assert (versions(db), is_stale(db)) == ([(1, False), (2, True)], False)
    assert db.execute(
        "select bool_and(reused) from report.stages join report.runs using (run_id) where is_current"
    ).fetchone() == (True,)
    if killed == "worker":
        assert (job(db, job_id).state, job(db, job_id).error) == ("succeeded", None)


def test_a_command_killed_in_the_solve_leaves_no_solver_running(db, tmp_path):
    with Command("run", endless(tmp_path)) as command:
        command.until(lambda: "solving: cost" in command.log)
        solvers = command.solvers()
    assert solvers
    assert until(lambda: have_ended(solvers))
    assert versions(db) == []


def test_a_job_that_keeps_killing_its_worker_fails_after_three_attempts(db, url, tmp_path):
    pipeline.load(db, read_study(endless(tmp_path)))
    job_id = request(db)
    for _ in range(2):
        kill_when_held(db, url, "stage.sites", "worker")
    with Command("worker") as worker:
        worker.until(lambda: is_solving(db, job_id))
        solvers = worker.solvers()
    assert solvers
    assert until(lambda: have_ended(solvers) and job(db, job_id).state == "stalled")
    with Command("worker", "--until-empty") as worker:
        assert f"Job {job_id} lost its worker" in worker.finish()
    failed = job(db, job_id)
    assert (failed.state, failed.attempts, versions(db)) == ("failed", 3, [])
    assert "Its worker was killed" in failed.error


def test_a_job_whose_solver_is_killed_stores_no_half_finished_plan_and_is_tried_again(db, tmp_path):
    study = endless(tmp_path)
    pipeline.load(db, read_study(study))
    job_id = request(db)
    with Command("worker", "--until-empty") as worker:
        worker.until(lambda: is_solving(db, job_id))
        pipeline.load(db, read_study(study, (), {"solver.gap": 0.999}))  # lets the second attempt end
        [solver] = worker.solvers()
        solver.kill()
        assert "failed, and will be tried again: The solver failed, and nothing was stored" in worker.finish()
    assert (job(db, job_id).state, job(db, job_id).attempts) == ("succeeded", 2)
    assert db.execute("select version, status from report.runs").fetchall() == [(1, "optimal")]


def test_a_job_that_keeps_losing_its_connection_fails_after_three_attempts(db, url, tmp_path):
    loaded(db, tmp_path)
    job_id = request(db)
    with locked(url, "stage.sites") as held, Command("worker", "--until-empty") as worker:
        for attempt in (1, 2, 3):
            db.execute("update queue.procrastinate_jobs set scheduled_at = null")  # spares the pause
            db.execute("select pg_terminate_backend(%s)", worker.until(held))
            until(lambda attempt=attempt: (row := job(db, job_id)).state != "running" or row.attempts > attempt)
        assert worker.finish().count("failed, and will be tried again") == 2
    assert (job(db, job_id).state, job(db, job_id).attempts) == ("failed", 3)
    assert "The database could not go on" in job(db, job_id).error


def test_a_recompute_whose_solver_is_killed_stores_nothing_of_it_and_runs_the_rest(db, tmp_path):
    study = endless(tmp_path)
    with study.open("a") as file:
        file.write("\n[scenarios.a]\n[scenarios.b]\nsolver.gap = 0.999\n")
    pipeline.load(db, read_study(study))
    with Command("recompute", "--verbose") as command:
        command.until(lambda: "solving: cost" in command.log)
        [solver] = command.solvers()
        solver.kill()
        assert "The solver failed, and nothing was stored" in command.finish(1)
    assert db.execute("select scenario, status from report.runs").fetchall() == [("b", "optimal")]


def test_a_worker_killed_just_after_storing_does_not_store_again(db, url, tmp_path):
    loaded(db, tmp_path)
    job_id = request(db)
    with Command("worker") as worker, open_connection(url) as other, other.transaction():
        with locked(url, "result.runs") as held:
            worker.until(held)
            other.execute("select from queue.procrastinate_jobs for update")
        worker.until(lambda: versions(db))
        worker.kill()
        until(lambda: job(db, job_id).state == "stalled")
    with Command("worker", "--until-empty") as worker:
        worker.finish()
    assert (job(db, job_id).state, job(db, job_id).attempts, versions(db)) == ("succeeded", 2, [(1, True)])


def test_a_stalled_job_that_is_cancelled_is_not_tried_again(db, url, tmp_path):
    loaded(db, tmp_path)
    job_id = request(db)
    kill_when_held(db, url, "stage.sites", "worker")
    until(lambda: job(db, job_id).state == "stalled")
    db.execute("select report.cancel_job(%s)", [job_id])
    assert db.execute("select work.rescue_jobs(3)").fetchall() == [(job_id,)]
    assert (job(db, job_id).state, job(db, job_id).attempts) == ("cancelled", 1)


@pytest.fixture
def cluster(tmp_path):
    cluster = PrivateCluster(tmp_path / "home")
    yield cluster
    cluster.stop()
    shutil.rmtree(cluster.data_folder, ignore_errors=True)


@pytest.mark.database
def test_a_restart_of_the_database_in_mid_solve_ends_neither_a_command_nor_a_worker(cluster, tmp_path):
    url = cluster.start()
    with connect(url) as db:
        loaded(db, tmp_path)
        pipeline.run_loaded(db, "tiny", "base")
        study = endless(tmp_path)
        pipeline.load(db, read_study(study))
        job_id = request(db)
    with Command("worker", "--until-empty", url=url) as worker, Command("run", study, url=url) as command:
        with open_connection(url) as db:
            until(lambda: is_solving(db, job_id) and "solving: cost" in command.log, worker, command)
            pipeline.load(db, read_study(study, (), {"solver.gap": 0.999}))  # lets the second attempt end
        solvers = worker.solvers()
        cluster.stop()
        command.send_signal(signal.SIGINT)  # which ends its solve, and would store the plan
        command.until(lambda: "The connection was lost" in command.log)
        worker.until(lambda: "No database" in worker.log and have_ended(solvers))
        worker.send_signal(signal.SIGSTOP)  # so that the command stores first
        assert cluster.start() == url
        assert "Interrupted" in command.finish(1)
        worker.send_signal(signal.SIGCONT)
        assert "The database is back" in worker.finish()
    with open_connection(url) as db:
        assert (job(db, job_id).state, job(db, job_id).attempts) == ("succeeded", 2)
        assert (versions(db), is_stale(db)) == ([(1, False), (2, False), (3, True)], False)
        assert db.execute("select status from report.runs where version = 2").fetchone() == ("interrupted",)
