"""Which scenarios are stale, and `infraccs recompute`."""

import json
import subprocess
import sys

import psycopg
import pytest
from pytest import approx

import infraccs
from infraccs import pipeline
from infraccs.database.connection import open_connection
from infraccs.errors import InfeasibleError, InputError
from infraccs.jobs.freshness import recompute
from infraccs.results.queries import statement_for
from infraccs.settings.study import read_study
from tests.studies import KM_PER_DEGREE, PLAIN, SINKS, SOURCES, write_study

SCENARIOS = {
    "scenarios.all.solver.gap": 0,
    "scenarios.steel.sources.sectors": ["Steel"],
    "scenarios.tables.capture.by_country": "totals.csv",
    "scenarios.tables.capture.projects": "projects.csv",
    "scenarios.tables.storage.injectivity": "wells.csv",
}
TABLES = {
    "sinks": SINKS + "seam,Seam,coal,5,3,0\n",
    "totals": "country,2030,2040,2050\nAT,2,4,6\nBE,1,2,3\n",
    "projects": "name,year,capture_mtpa,longitude,latitude\nPilot,2030,1,0.5,0\n",
    "wells": "id,2030,2040\ndeep,15,20\n",
}
EVERY = ("all", "steel", "tables")
ADD = "insert into input.sources (dataset_id, study, site_id, sector, emissions_mtpa, geom) "
ADD += "select dataset_id, study, 'new', 'Cement', 1, ST_Point({}, 0, 4326) from input.sources limit 1"
AUSTRIA = "update input.country_capture set capture_mtpa = 5 where country = 'AT' and year = "


def stale(db):
    return {row.scenario: row.reason for row in db.execute(statement_for("stale"))}


def recomputed(db, study=None):
    return [(run.scenario, run.version) for run in recompute(db, study)]


@pytest.fixture(scope="module")
def three(new_database, tmp_path_factory):
    with new_database() as url, open_connection(url) as db:
        study = write_study(tmp_path_factory.mktemp("three"), SCENARIOS, **TABLES)
        list(pipeline.run_study(db, read_study(study)))
        yield db


@pytest.fixture
def fresh(three):
    """The three scenarios, just run. What a test changes is undone."""
    with three.transaction(force_rollback=True):
        yield three


@pytest.mark.parametrize(
    ("edit", "scenarios", "change"),
    [
        ("update input.sources set emissions_mtpa = 7 where site_id = 'steel'", EVERY, "source steel"),
        ("update input.sources set geom = 'POINT(1.5 0.1)' where site_id = 'cement'", EVERY[::2], "source cement"),
        ("update input.sources set sector = 'Steel' where site_id = 'power'", EVERY, "source power"),
        ("delete from input.sources where site_id = 'power'", EVERY[::2], "source power"),
        (ADD.format(1), EVERY[::2], "source new"),
        (ADD.format(50), (), "outside the bounds"),
        ("update input.sources set emissions_mtpa = emissions_mtpa", (), "nothing"),
        ("update input.sinks set capacity_mt = 900", EVERY, "sink deep"),
        ("delete from input.sinks where site_id = 'seam'", (), "a coal field"),
        ("update input.projects set year = 2040", ["tables"], "project Pilot"),
        (AUSTRIA + "2040", ["tables"], "capture.by_country AT"),
        (AUSTRIA + "2050", (), "a year that is not planned"),
        ("delete from input.site_injectivity where year = 2030", ["tables"], "storage.injectivity deep"),
    ],
)
def test_an_edit_makes_exactly_the_affected_scenarios_stale(fresh, edit, scenarios, change):
    assert fresh.execute(edit).rowcount > 0
    assert stale(fresh) == dict.fromkeys(scenarios, f"Changed: {change}.")


@pytest.mark.parametrize(
    ("settings", "tables", "scenarios", "change"),
    [
        ({"finance.discount_rate": 0.02}, {}, EVERY, "setting finance.discount_rate"),
        ({"scenarios.steel.capture.scale": 0.5}, {}, ["steel"], "setting capture.scale"),
        ({"capture.scale": 1}, {}, (), "to the default"),
        ({}, {"sources": SOURCES.replace("Power,4", "Power,5")}, EVERY[::2], "source power"),
        ({}, {"sources": SOURCES.replace("Power,4", "Power,4.0")}, (), "the same number"),
        ({}, {"wells": "id,2030,2040\ndeep,15,19\n"}, ["tables"], "storage.injectivity deep"),
    ],
)
def test_so_does_a_changed_setting_or_file(fresh, tmp_path, settings, tables, scenarios, change):
    pipeline.load(fresh, read_study(write_study(tmp_path, SCENARIOS | settings, **TABLES | tables)))
    assert stale(fresh) == dict.fromkeys(scenarios, f"Changed: {change}.")


@pytest.mark.parametrize("country", ["'BE'", "null"])
def test_an_edit_of_any_column_counts_where_the_scenario_reads_it(db, tmp_path, country):
    keys = {"scenarios.chosen.capture.price_per_t": 9, "scenarios.given.capture.total_mtpa": [6, 12]}
    pipeline.load(db, read_study(write_study(tmp_path, keys | PLAIN | {"capture.total_mtpa": None})))
    db.execute(f"update input.sources set country = {country} where site_id = 'power'")
    db.execute(f"update input.sinks set country = {country}, offshore = nullif({country} is null, true)")
    assert recomputed(db) == [("chosen", 1), ("given", 1)]
    values = {"kind": "'hydrocarbon'", "country": "'CZ'", "offshore": "true", "geom": "'POINT(3 0.1)'"}
    of_capture = {"max_capture_mtpa", "first_year", "last_year", "capital_cost", "fixed_cost", "cost_per_t"}
    for role, site in (("source", "power"), ("sink", "deep")):
        for column in db.execute(f"table input.{role}s").description[3:]:
            scenarios = ["chosen"] if role == "source" and column.name in of_capture else ["chosen", "given"]
            if column.name == "group":  # only limits read it
                scenarios = []
            with db.transaction(force_rollback=True):
                value = values.get(column.name, "'7'")
                db.execute(f'update input.{role}s set "{column.name}" = {value} where site_id = %s', [site])
                assert stale(db) == dict.fromkeys(scenarios, f"Changed: {role} {site}."), column.name
    db.execute("update input.sinks set country = 'BE'")  # as the map has it
    assert stale(db) == {}


def test_whole_plants_read_the_rates_and_years_of_sources_but_not_their_costs(db, tmp_path):
    pipeline.load(db, read_study(write_study(tmp_path, PLAIN | {"capture.whole_plants": True})))
    [(scenario, _)] = recomputed(db)
    for column, counts in (
        ("max_capture_mtpa", True),
        ("first_year", True),
        ("last_year", True),
        ("fixed_cost", False),
    ):
        with db.transaction(force_rollback=True):
            db.execute(f"update input.sources set {column} = 7 where site_id = 'power'")
            assert stale(db) == ({scenario: "Changed: source power."} if counts else {}), column


def test_files_of_targets_and_pipelines_count_by_what_they_hold(db, tmp_path):
    def load(target="3", capacity="8"):
        keys = {"capture.total_mtpa": None, "scenarios.aim.capture.target_mtpa": "aim.csv"}
        keys |= {
            "scenarios.reuse.capture.total_mtpa": [6, 12],
            "scenarios.reuse.pipelines.existing": [{"file": "old.csv"}],
        }
        old = f"name,longitude,latitude,capacity_mtpa\nTrunk,2.5,0,{capacity}\n,3.5,0,\n"
        study = write_study(tmp_path, keys | PLAIN, old=old, aim=f"country,2030,2040\nBE,2,{target}\n")
        pipeline.load(db, read_study(study))
        return stale(db)

    load()
    assert recomputed(db) == [("aim", 1), ("reuse", 1)]
    assert load(target="3.0", capacity="8.0") == {}
    assert load(target="2") == {"aim": "Changed: capture.target_mtpa BE."}
    assert load(capacity="9") == {"reuse": "Changed: map pipelines.existing."}


def test_so_does_a_changed_map(fresh, tmp_path):
    study = write_study(tmp_path, SCENARIOS, **TABLES)
    borders = study.with_name("borders.geojson")
    borders.write_text(borders.read_text().replace("CZ", "DK"))
    pipeline.load(fresh, read_study(study))
    assert stale(fresh) == dict.fromkeys(EVERY, "Changed: map region.borders.")


def test_a_reader_is_told_of_many_changes_in_short(fresh):
    fresh.execute(ADD.format(1))
    fresh.execute("update input.sources set name = 'x'; update input.sinks set name = 'x'")
    fresh.execute("create role stale_reader; grant usage on schema report to stale_reader")
    fresh.execute("grant select on report.scenarios to stale_reader; set local role stale_reader")
    assert stale(fresh)["all"] == "Changed: sink deep; source cement, new, power and 1 more."


def test_a_clients_rounding_makes_nothing_stale(db, tmp_path):
    infraccs.run(write_study(tmp_path, sources=SOURCES.replace("Power,4", "Power,4.000000000000001")))
    db.execute("set extra_float_digits = 0")
    assert stale(db) == {}


def test_settings_cannot_be_edited_where_the_next_load_would_undo_it(fresh):
    with pytest.raises(psycopg.errors.FeatureNotSupported, match="study file"):
        fresh.execute("update input.scenarios set settings = jsonb_set(settings, '{capture, scale}', '2')")


def test_recompute_runs_what_is_stale_and_reuses_the_rest(db, tmp_path):
    keys = {"scenarios.all.solver.gap": 0, "scenarios.steel.sources.sectors": ["Steel"], "finance.reference_year": 2030}
    infraccs.run(write_study(tmp_path, keys))
    assert recomputed(db) == []

    write_study(tmp_path, keys | {"scenarios.steel.finance.discount_rate": 0.02})
    [run] = recompute(db)
    built = db.execute("select stage from report.stages where run_id = %s and not reused", [run.run_id]).fetchall()
    assert (run.scenario, run.version, built) == ("steel", 2, [("problem",)])

    db.execute("delete from input.sources where site_id = 'cement'")
    [run] = recompute(db)
    # Steel sends 7.2 Mt/y over two degrees, and 12 go on for one.
    assert (run.scenario, run.version) == ("all", 2)
    assert run.objective == approx((3 * 0.533 + 26.4 * 0.019) * KM_PER_DEGREE, rel=0.03)
    assert recomputed(db) == []


def test_scenarios_come_and_go_with_the_file_but_those_passed_over_stay_out(db, tmp_path):
    def write(names):
        return write_study(tmp_path, {f"scenarios.{name}.solver.gap": 0 for name in names})

    infraccs.run(write("ab"), scenarios="a", overrides={"capture.scale": 0.5})
    assert recomputed(db) == []
    pipeline.prepare_study(db, read_study(write("abc")), trial=True)
    assert stale(db) == {}
    assert recomputed(db) == [("c", 1)]
    write("bd")
    assert recomputed(db) == [("d", 1)]
    loaded = db.execute("select scenario, overrides from report.scenarios").fetchall()
    assert loaded == [("d", '{"capture.scale": 0.5}')]
    assert db.execute("select count(*) from report.runs").fetchone() == (3,)


def test_a_study_follows_the_file_that_was_loaded_last(db, tmp_path):
    keys = {"scenarios.a.solver.gap": 0, "scenarios.b.solver.gap": 0}
    infraccs.run(write_study(tmp_path / "old", keys))
    infraccs.run(write_study(tmp_path / "new", keys, sinks=SINKS.replace("914", "900")), scenarios="a")
    (tmp_path / "old" / "sinks.csv").unlink()
    assert recomputed(db) == [("b", 2)]


@pytest.mark.parametrize("change", ["gone", "renamed"])
def test_a_study_that_has_lost_its_file_runs_as_loaded_and_says_so(db, tmp_path, caplog, change):
    study = write_study(tmp_path)
    pipeline.load(db, read_study(study))
    assert stale(db) == {"base": "It has not been run."}
    if change == "gone":
        study.unlink()
    else:
        write_study(tmp_path, {"name": "other"})
    assert recomputed(db) == [("base", 1)]
    assert "tiny is taken as it was last loaded" in caplog.text


def test_one_failure_does_not_hold_up_the_rest(db, tmp_path):
    keys = {"scenarios.a.capture.scale": 9, "scenarios.b.capture.scale": 1}
    pipeline.load(db, read_study(write_study(tmp_path / "tiny", keys)))
    pipeline.load(db, read_study(write_study(tmp_path / "broken", {"name": "broken"})))
    (tmp_path / "broken" / "sinks.csv").unlink()
    with pytest.raises(InputError, match=r"(?s)^Study broken: .*sinks\.csv.*\ntiny / a: "):
        recomputed(db)
    assert set(stale(db)) == {"a", "base"}
    with pytest.raises(InfeasibleError):
        recomputed(db, "tiny")
    with pytest.raises(InputError, match="Did you mean tiny"):
        recomputed(db, "tiyn")


def test_an_empty_database_is_news(db, caplog):
    assert recomputed(db) == []
    assert "No study is loaded" in caplog.text


def test_the_command_suits_cron(db, cli, tmp_path):
    assert "It has not been run." in cli("load", write_study(tmp_path)).stdout
    db.execute("update input.sources set emissions_mtpa = 7 where site_id = 'steel'")
    done = cli("recompute", "--study", "tiny", "--json")
    assert (done.returncode, done.stderr, [run["version"] for run in json.loads(done.stdout)]) == (0, "", [1])

    command = [sys.executable, "-X", "importtime", "-m", "infraccs", "recompute"]
    idle = subprocess.run(command, capture_output=True, text=True, check=True)
    lines = idle.stderr.splitlines()
    assert (idle.stdout, [line for line in lines if not line.startswith("import time:")]) == ("", [])
    heavy = {"cvxpy", "highspy", "scipy", "numba", "pandas", "rasterio", "procrastinate", "sqlalchemy", "alembic"}
    assert not heavy & {line.rpartition("|")[2].strip() for line in lines}

    db.execute("update input.sinks set capacity_mt = 1")
    assert cli("recompute").returncode == 3
    write_study(tmp_path, sinks=SINKS.replace("914", "900"))
    clash = cli("recompute")
    assert (clash.returncode, clash.stdout, "have changed deep" in clash.stderr) == (2, "", True)
