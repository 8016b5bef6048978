"""Servers that set timeouts, and connections that are lost."""

import shutil

import pytest

import infraccs
from infraccs import pipeline
from infraccs.database.connection import OutageError, connect, open_connection
from infraccs.database.upgrade import upgrade
from infraccs.results import keeping
from infraccs.runtime import resources
from infraccs.settings.study import read_study
from infraccs.solvers import solve
from tests.commands import Command, until
from tests.studies import PLAIN, write_network, write_study
from tests.workers import job, loaded, request, versions

TIMEOUTS = """
    select name, setting from pg_settings
    where name in (
        'statement_timeout', 'lock_timeout', 'idle_in_transaction_session_timeout', 'idle_session_timeout',
        'transaction_timeout'
    )
"""
OTHERS = """
    from pg_stat_activity
    where datname = current_database() and application_name = 'infraccs' and pid <> pg_backend_pid()
"""
FATAL_MIGRATION = """
from alembic import op
revision, down_revision = "later", "{head}"
def upgrade():
    op.execute("select pg_terminate_backend(pg_backend_pid())")
"""


def set_timeouts(db, ms):
    """For new sessions. Gives the names of all that this server has."""
    names = [name for name, _ in db.execute(TIMEOUTS).fetchall()]
    for name in names:
        db.execute(f"alter database {db.info.dbname} set {name} = {ms}")
    return names


def cut_the_others(db):
    assert db.execute(f"select pg_terminate_backend(pid, 60000) {OTHERS}").rowcount


@pytest.fixture
def after_the_solve(monkeypatch):
    """A list of actions, of which one is done at the end of each solve."""
    actions, real = [], solve.solve

    def solve_and_act(*arguments):
        solution = real(*arguments)
        if actions:
            actions.pop(0)()
        return solution

    monkeypatch.setattr(solve, "solve", solve_and_act)
    monkeypatch.setattr(keeping, "PAUSE_S", 0.01)
    return actions


def test_our_sessions_have_no_timeouts_and_a_users_query_has_the_servers(db, url):
    names = set_timeouts(db, 60_000)
    with connect(url) as ours:
        assert dict(ours.execute(TIMEOUTS).fetchall()) == dict.fromkeys(names, "0")
    theirs = {row["name"]: row["setting"] for row in infraccs.query(TIMEOUTS)}
    assert theirs == dict.fromkeys(names, "60000") | {"idle_session_timeout": "0"}
    db.execute(f"alter database {db.info.dbname} set statement_timeout = 300")
    with pytest.raises(infraccs.InputError, match="statement timeout"):
        infraccs.query("select pg_sleep(50)")
    assert infraccs.query("set statement_timeout = 0; select 1 as done from pg_sleep(0.4)") == [{"done": 1}]


def test_runs_workers_and_backups_outlast_the_servers_timeouts(db, url, tmp_path):
    study = loaded(db, tmp_path)
    request(db)
    set_timeouts(db, 1000)
    commands = (["run", study], ["worker", "--until-empty"], ["db", "backup", tmp_path / "b"])
    waited = "select from pg_locks where not granted and waitstart < clock_timestamp() - interval '1.2 s'"
    with open_connection(url) as holder:
        holder.execute("begin; lock table result.runs")
        with Command(*commands[0]) as run, Command(*commands[1]) as worker, Command(*commands[2]) as backup:
            until(lambda: db.execute(waited).rowcount == 3, run, worker, backup)
            holder.execute("commit")
            assert all("lost" not in command.finish() for command in (run, worker, backup))
    assert (job(db, 1).state, job(db, 1).attempts, len(versions(db))) == ("succeeded", 1, 2)


def test_a_plan_is_stored_after_the_connection_was_lost_and_the_next_scenario_runs(db, tmp_path, after_the_solve):
    study = write_study(tmp_path, PLAIN)
    study.write_text(study.read_text() + "[scenarios.a]\n[scenarios.b]\n[scenarios.c]\n")
    after_the_solve += [lambda: cut_the_others(db)] * 2
    runs = infraccs.run(study)
    assert [(run.scenario, run.version) for run in runs] == [("a", 1), ("b", 1), ("c", 1)]
    assert [run.objective for run in runs[:2]] == pytest.approx([runs[2].objective] * 2)


def test_a_plan_is_not_stored_twice_when_the_connection_is_lost_after_its_commit(db, tmp_path, monkeypatch):
    real = keeping.store_run

    def store_run(*arguments, is_retry):
        run_id = real(*arguments, is_retry)
        if not is_retry:
            cut_the_others(db)
        return run_id

    monkeypatch.setattr(keeping, "store_run", store_run)
    infraccs.solve(write_network(tmp_path / "n.json"), tmp_path / "plan.json", overrides=PLAIN)
    assert versions(db) == [(1, True)]
    assert (tmp_path / "plan.json").exists()


def test_a_job_that_two_workers_have_solved_is_stored_once(db, tmp_path):
    loaded(db, tmp_path)
    job_id = request(db)
    assert [pipeline.run_loaded(db, "tiny", "base", job_id).version for _ in range(2)] == [1, 1]


def test_a_plan_whose_stages_were_pruned_meanwhile_is_not_stored(db, tmp_path, after_the_solve):
    after_the_solve.append(lambda: (cut_the_others(db), db.execute("select result.prune('{}')")))
    with pytest.raises(infraccs.InfraCCSError, match="removed the stages of n / network"):
        infraccs.solve(write_network(tmp_path / "n.json"), overrides=PLAIN)
    assert versions(db) == []


def test_a_server_that_stays_away_is_an_error(db, server, tmp_path, after_the_solve, monkeypatch):
    monkeypatch.setattr(keeping, "PATIENCE_S", 0.1)
    with open_connection(server) as elsewhere:
        close = f"alter database {db.info.dbname} allow_connections false"
        after_the_solve.append(lambda: (elsewhere.execute(close), cut_the_others(db)))
        with pytest.raises(OutageError, match="did not come back to take the plan"), connect() as own:
            list(pipeline.run_study(own, read_study(write_study(tmp_path, PLAIN))))
        elsewhere.execute(close.replace("false", "true"))


def test_a_server_that_hangs_up_on_an_idle_transaction_is_an_outage(db, url):
    with pytest.raises(OutageError, match="could not go on"), connect(url) as ours, ours.transaction():
        ours.execute("set idle_in_transaction_session_timeout = 1")
        until(lambda: not db.execute(f"select {OTHERS}").rowcount)
        ours.execute("select")


def test_an_upgrade_that_loses_its_connection_in_a_migration_says_so(db, url, tmp_path, monkeypatch):
    [(head,)] = db.execute("select version_num from infraccs.alembic_version")
    folder = shutil.copytree(resources.MIGRATIONS, tmp_path / "migrations")
    (folder / "versions" / "later.py").write_text(FATAL_MIGRATION.format(head=head))
    monkeypatch.setattr(resources, "MIGRATIONS", folder)
    with pytest.raises(OutageError, match="could not go on"), open_connection(url) as ours:
        upgrade(ours)
    assert db.execute("select version_num from infraccs.alembic_version").fetchone() == (head,)
