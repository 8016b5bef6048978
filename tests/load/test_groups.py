"""The sites' column `group`, from the file to staleness."""

import pytest

import infraccs
from infraccs.errors import InputError
from infraccs.readers.subjects.preview import preview
from tests.studies import PLAIN, load, write_study

SOURCES = """id,emissions_mtpa,lon,lat,Group
steel,6,0.5,0,west
cement,2,1.5,0,west
power,4,2.5,0,
"""
UNGROUPED = SOURCES.replace("Group", "Activity group")
SINKS = "id,capacity_mt,lon,lat,basin\ndeep,914,3.5,0,North\n"


def read(tmp_path, text, section="sources", **keys):
    (tmp_path / "sites.csv").write_text(text)
    columns, rows = preview(section, tmp_path / "sites.csv", keys)
    return [row[-1] for row in rows] if columns[-1] == "group" else None


def test_only_the_header_group_or_a_named_one_is_read(tmp_path, caplog):
    assert read(tmp_path, SOURCES) == ["west", "west", None]
    assert read(tmp_path, SOURCES, columns={"group": "none"}) is None
    assert read(tmp_path, UNGROUPED) is None
    assert read(tmp_path, SINKS, "sinks", columns={"group": "basin"}) == ["North"]
    assert "group" not in caplog.text


def test_rival_headers_give_no_groups_and_no_error(tmp_path, caplog):
    assert read(tmp_path, "emissions_mtpa,lon,lat,Group,GROUP\n1,2,3,a,b\n") is None
    assert "'Group' and 'GROUP' could each be group" in caplog.text


def test_rows_that_were_edited_in_sql_gain_the_files_groups(db, tmp_path):
    load(db, write_study(tmp_path, sources=UNGROUPED))
    db.execute("update input.sources set emissions_mtpa = 60 where site_id = 'steel'")
    db.execute("delete from input.sources where site_id = 'cement'")
    load(db, write_study(tmp_path, sources=SOURCES))
    rows = db.execute('select site_id, emissions_mtpa, "group" from input.sources order by 1').fetchall()
    assert rows == [("power", 4, None), ("steel", 60, "west")]


def test_a_group_that_the_file_and_an_edit_give_differently_is_a_clash(db, tmp_path):
    load(db, write_study(tmp_path, sources=UNGROUPED))
    db.execute("""update input.sources set "group" = 'east' where site_id = 'steel'""")
    with pytest.raises(InputError, match="have changed steel, in different ways"):
        load(db, write_study(tmp_path, sources=SOURCES))


def test_groups_are_reported_and_make_stale_only_a_scenario_whose_limits_name_one(db, tmp_path):
    settings = {
        "sinks.columns.group": "basin",
        "scenarios.budget.limits": [{"of": "investment", "at_most": 1e4}],
        "scenarios.capped.limits": [{"of": "stored_mtpa", "at_most": 20, "where": {"group": "North"}}],
    }
    infraccs.run(write_study(tmp_path, PLAIN | settings, sources=SOURCES, sinks=SINKS))
    groups = db.execute("""select site_id, "group" from report.current_sites where scenario = 'budget'""")
    assert dict(groups.fetchall()) == {"steel": "west", "cement": "west", "power": None, "deep": "North"}
    reasons = "select scenario, reason from report.scenarios"
    assert dict(db.execute(reasons).fetchall()) == {"budget": None, "capped": None}
    db.execute("""update input.sinks set "group" = 'South'""")
    assert dict(db.execute(reasons).fetchall()) == {"budget": None, "capped": "Changed: sink deep."}
