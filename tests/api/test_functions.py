import json
import stat

import pytest

import infraccs
from infraccs.files.writing import replacing
from tests.studies import (
    KM_PER_DEGREE,
    SINKS,
    WHOLE_CHAIN,
    corridor_layer,
    write_hilly_study,
    write_network,
    write_study,
)

VIEWS_OF_RUNS = """
select table_name from information_schema.columns
where (table_schema, column_name) = ('report', 'run_id') and table_name !~ '^(current_|sweep_|jobs$|scenarios$)'
"""


def test_every_public_name_exists():
    assert all(getattr(infraccs, name) for name in infraccs.__all__)
    assert not hasattr(infraccs, "nothing")


def test_a_study_costs_what_hand_calculation_says(url, tmp_path):
    study = write_study(tmp_path, {"scenarios.one.solver.gap": 0, "scenarios.two.solver.gap": 0})
    [run] = infraccs.run(str(study), scenarios="two", overrides={"finance.reference_year": 2029})
    # Three pipes of one degree each, laid at once for 6, 8 and 12 Mt/y.
    assert run.objective == pytest.approx((3 * 0.533 + 26 * 0.019) * KM_PER_DEGREE / 1.075, rel=1e-4)
    assert (run.study, run.scenario, run.version, run.status, run.is_current) == ("tiny", "two", 1, "optimal", True)
    assert infraccs.query("select * from report.runs") == [vars(run)]


def test_two_small_files_years_and_capture_are_enough(url, tmp_path):
    (tmp_path / "a.csv").write_text("emissions,lon,lat\n5,-95.4,29.8\n3,-94.1,30.1\n")
    (tmp_path / "b.csv").write_text("capacity,lon,lat\n900,-94.3,28.8\n")
    study = tmp_path / "gulf.toml"
    study.write_text('years = [2030]\nsources.file = "a.csv"\nsinks.file = "b.csv"\ncapture.total_mtpa = 4\n')
    [run] = infraccs.run(study)
    assert (run.study, run.scenario, run.currency) == ("gulf", "base", "EUR")
    nodes = infraccs.query(
        "select country, offshore, captured_mtpa, round(stored_mtpa) as stored "
        "from report.nodes join report.node_years using (run_id, node_id) where kind <> 'junction' order by 3"
    )
    assert [tuple(row.values()) for row in nodes] == [("US", True, 0, 4), ("US", False, 1.5, 0), ("US", False, 2.5, 0)]


def test_a_run_reads_the_same_after_later_loads_and_edits(db, tmp_path):
    def report():
        views = db.execute(VIEWS_OF_RUNS).fetchall()
        rows = "select (to_jsonb(v) - 'is_current')::text from report.{} v where run_id <= 2 order by 1"
        return {view: db.execute(rows.format(view)).fetchall() for (view,) in views}

    study = write_study(tmp_path, WHOLE_CHAIN, sinks=SINKS + "seam,Seam,coal,5,3,0\n")
    infraccs.run(study, overrides=corridor_layer(tmp_path))
    infraccs.run(write_hilly_study(tmp_path / "hills", {"name": "hills"}))
    before = report()
    assert {view for view, rows in before.items() if not rows} <= {"parallel_pipes", "reversals"}
    db.execute("update input.sources set name = 'Edited', emissions_mtpa = 1")
    settings = {"years": [2035, 2045], "finance.annuity_years": 5, "finance.discount_rate": 0, "terrain.cell_km": 50}
    infraccs.run(write_study(tmp_path, settings, sinks=SINKS.replace("3.5", "4.5")))
    db.execute("truncate input.datasets, input.scenarios cascade")
    assert report() == before
    versions = db.execute("select version, is_current from report.runs where study = 'tiny' order by 1").fetchall()
    assert versions == [(1, False), (2, True)]


def test_solve_writes_the_plan_with_ids_as_given(url, tmp_path):
    run = infraccs.solve(write_network(tmp_path / "net.json"), tmp_path / "plan.json", gap=0)
    plan = json.loads((tmp_path / "plan.json").read_text())
    assert plan["objective"] == run.objective == pytest.approx(84)
    assert plan["builds"] == [{"pipe": 7, "year": 2030, "capacity_mtpa": pytest.approx(5)}]
    assert [tuple(f.values()) for f in plan["flows"]] == [(7, 2030, pytest.approx(2)), (7, 2040, pytest.approx(5))]


@pytest.mark.parametrize(("out", "message"), [("net.json", "overwrite"), (".", "a folder"), ("no/p.json", "no folder")])
def test_a_bad_place_for_the_plan_is_refused_before_solving(url, tmp_path, out, message):
    with pytest.raises(infraccs.InputError, match=message):
        infraccs.solve(write_network(tmp_path / "net.json"), tmp_path / out)
    assert infraccs.query("runs") == []


def test_a_file_is_replaced_whole_or_not_at_all_and_keeps_its_mode(tmp_path):
    path = tmp_path / "plan.json"
    path.write_text("old")
    path.chmod(0o600)
    with pytest.raises(KeyboardInterrupt), replacing(path) as draft:
        draft.write_text("half")
        raise KeyboardInterrupt
    assert [(file, file.read_text()) for file in tmp_path.iterdir()] == [(path, "old")]
    with replacing(path) as draft:
        draft.write_text("new")
    assert (path.read_text(), stat.S_IMODE(path.stat().st_mode)) == ("new", 0o600)
