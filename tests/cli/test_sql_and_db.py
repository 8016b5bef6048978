"""infraccs sql and infraccs db"""

import csv
import io
import json
import os
import subprocess
import sys

import psycopg
import pytest

from infraccs.cli.formats import print_csv, print_table
from infraccs.database.private import PrivateCluster

QUERY = """-- A comment first, as in a saved query = awkward
select * from (values ('=1+1', -1.5::float, true, null::date), ('Łódź, "x"', 20, false, '2030-01-02')) v (t, n, b, d)"""


def test_the_three_formats(url, cli):
    assert cli("sql", QUERY).stdout.splitlines() == [
        "t             n  b      d",
        "---------  ----  -----  ----------",
        "=1+1       -1.5  true",
        'Łódź, "x"    20  false  2030-01-02',
    ]
    as_csv = cli("sql", QUERY, "--format", "csv").stdout
    assert as_csv == 't,n,b,d\n\'=1+1,-1.5,true,\n"Łódź, ""x""",20.0,false,2030-01-02\n'
    assert json.loads(cli("sql", "--format", "json", QUERY).stdout) == [
        {"t": "=1+1", "n": -1.5, "b": True, "d": None},
        {"t": 'Łódź, "x"', "n": 20, "b": False, "d": "2030-01-02"},
    ]


def test_json_stays_valid_with_numbers_that_it_lacks(url, cli):
    done = cli("sql", "select 'nan'::float as a, 2.50 as b, array[1, 2] as c", "--format", "json")
    assert json.loads(done.stdout) == [{"a": "nan", "b": 2.5, "c": [1, 2]}]


def test_line_breaks_stay_within_their_csv_cell(capsys):
    print_csv(["a", "b"], [["x\r=1+1", "y\nz"]])
    assert list(csv.reader(io.StringIO(capsys.readouterr().out, newline=""))) == [["a", "b"], ["x\r=1+1", "y\nz"]]


def test_a_table_cannot_steer_the_terminal(capsys):
    print_table(["a"], [["\x1b[2J\nx"]])
    assert capsys.readouterr().out.splitlines()[2:] == ["\\x1b[2J x"]


def test_a_change_is_committed_and_reported_on_stderr(db, cli):
    done = cli("sql", "create table public.t as select 1")
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "SELECT 1\n")
    assert db.execute("table public.t").fetchall() == [(1,)]


@pytest.mark.parametrize(
    "arguments", [["select nope"], ["delete from result.runs"], ["select '\udcff'"], ["runs", "--formt", "csv"]]
)
def test_a_bad_query_exits_2(url, cli, arguments):
    done = cli("sql", *arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert "Error: " in done.stderr
    assert "Traceback" not in done.stderr


@pytest.mark.database
def test_the_private_database_from_first_use_to_stop(cli, tmp_path):
    def db(action):
        done = cli("db", action, env=os.environ | {"INFRACCS_HOME": str(tmp_path)})
        assert done.returncode == 0, done.stderr
        return done.stdout

    try:
        assert "no private database" in db("status")
        assert "is running" in db("start")
        with psycopg.connect(db("url").strip()) as connection:
            assert connection.execute("select count(*) from report.runs").fetchone() == (0,)
            assert f"running on 127.0.0.1:{connection.info.port}" in db("status")
        assert "up to date" in db("upgrade")
        db("stop")
        assert "is stopped" in db("status")
    finally:
        PrivateCluster(tmp_path).stop()


def test_the_users_own_server_is_named_but_never_stopped(url, cli):
    assert cli("db", "url").stdout == f"{url}\n"
    assert cli("db", "stop").returncode == 2
    assert "is running" in cli("db", "status").stdout


@pytest.mark.parametrize(("wrong_form", "code"), [(False, 1), (True, 2)])
def test_a_wrong_url_is_explained_without_its_password(url, cli, wrong_form, code):
    wrong = f"postgresql://someone:hunter2{'%zz' * wrong_form}@{url.rpartition('@')[2]}"
    done = cli("sql", "runs", env=os.environ | {"INFRACCS_DATABASE_URL": wrong})
    assert (done.returncode, done.stdout) == (code, "")
    assert "INFRACCS_DATABASE_URL" in done.stderr
    assert "hunter2" not in done.stderr


def test_help_lists_the_commands_without_loading_the_heavy_libraries():
    command = [sys.executable, "-X", "importtime", "-m", "infraccs", "--help"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=True)
    listed = {line.split()[0] for line in done.stdout.partition("Commands:")[2].splitlines() if line.strip()}
    assert {"demo", "run", "solve", "sql", "db"} <= listed
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numpy", "psycopg", "pydantic", "sqlalchemy", "cvxpy"}
