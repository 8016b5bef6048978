"""Limits in the views, the exports, the terminal and the page. The test itself writes what is used of each."""

import csv

import pytest

import infraccs
from infraccs.cli.summary import print_run
from infraccs.database.connection import open_connection
from tests.studies import PLAIN, write_study

LIMITS = [
    {"of": "investment", "name": "<budget>", "at_most": {"2040": 900}},
    {"of": "captured_mtpa", "at_least": 1, "at_most": [50, 60], "where": {"country": ["AT", "Belgium"]}},
]
USES = [(1, 2040, 800, True), (2, 2030, 6, False), (2, 2040, 60, True)]


@pytest.fixture(scope="module")
def stored(new_database, tmp_path_factory):
    study = write_study(tmp_path_factory.mktemp("limits"), PLAIN | {"limits": LIMITS})
    with new_database() as url, pytest.MonkeyPatch.context() as patch, open_connection(url) as db:
        patch.setenv("INFRACCS_DATABASE_URL", url)
        [old] = infraccs.run(study, overrides={"limits.1.at_most.2040": 950})
        [run] = infraccs.run(study)
        db.execute("alter table result.limits disable trigger user")
        db.execute("delete from result.limits where run_id = %s", [run.run_id])
        db.cursor().executemany(f"insert into result.limits values ({run.run_id}, %s, %s, %s, %s)", USES)
        yield db, old, run


def test_a_row_for_each_limit_and_each_year_in_which_it_is_set(stored):
    assert [tuple(row.values())[2:] for row in infraccs.query("limits")] == [
        (1, "<budget>", "investment", None, None, None, 2040, None, 900, 800, True),
        (2, None, "captured_mtpa", "AT, BE", None, None, 2030, 1, 50, 6, False),
        (2, None, "captured_mtpa", "AT, BE", None, None, 2040, 1, 60, 60, True),
    ]


def test_a_comparison_names_the_key_of_the_limit_that_differs(stored):
    db, old, run = stored
    differences = db.execute("select * from report.compare_settings(%s, %s)", [old.run_id, run.run_id])
    assert differences.fetchall() == [("limits.1.at_most.2040", "950.0", "900.0")]


def test_the_terminal_names_those_that_bind(stored, capsys):
    print_run(stored[0], stored[2])
    line = "Limits that bind: <budget> (investment) in 2040; number 2 (captured_mtpa) in 2040."
    assert line in capsys.readouterr().out


def test_they_are_exported(stored, tmp_path):
    for name in ("plan.csv", "plan.gpkg"):
        infraccs.export(tmp_path / name)
    with (tmp_path / "plan_limits.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = [(row["of"], row["country"], row["binds"]) for row in csv.DictReader(file)]
    assert rows == [
        ("investment", "", "true"),
        ("captured_mtpa", "AT, BE", "false"),
        ("captured_mtpa", "AT, BE", "true"),
    ]


def test_the_page_lists_them(stored, visit, tmp_path):
    page = visit(infraccs.report(tmp_path / "limits.html"))
    assert page.locator("#limits").is_visible()
    assert page.locator("#limit-uses td").all_text_contents()[:16] == [
        *("<budget>", "Investment in transport, million EUR", "Everywhere", "2040", "–", "900", "800", "Yes"),
        *("Number 2", "Captured, Mt/y", "Austria, Belgium", "2030", "1.0", "50.0", "6.0", "No"),
    ]
