"""A file and its rows in `input` have both changed."""

import pytest

from infraccs.errors import InputError
from infraccs.load import rows
from infraccs.readers.subjects import sites
from tests.studies import SOURCES, load, write_study

EDIT = "update input.sources set emissions_mtpa = 60 where site_id = 'steel'"
ADD = "insert into input.sources (dataset_id, study, site_id, emissions_mtpa, geom) "
ADD += "select dataset_id, study, 'new', 1, geom from input.sources limit 1"


def emissions(db):
    return dict(db.execute("select site_id, emissions_mtpa from input.sources").fetchall())


def test_changes_to_different_rows_are_both_kept_load_after_load(db, tmp_path, caplog):
    load(db, write_study(tmp_path))
    for edit in (EDIT, ADD, "delete from input.sources where site_id = 'cement'"):
        db.execute(edit)
    for power in (5, 3):
        load(db, write_study(tmp_path, sources=SOURCES.replace("Power,4", f"Power,{power}")))
        assert emissions(db) == {"steel": 60, "power": power, "new": 1}
    assert caplog.text.count("the edits to 3 rows are kept") == 2


def test_a_file_that_an_earlier_version_misread_is_read_again_and_keeps_its_edits(db, tmp_path, monkeypatch):
    study, read = write_study(tmp_path), sites.read_sources
    with monkeypatch.context() as earlier:
        earlier.setattr(rows, "METHOD", rows.METHOD - 1)
        earlier.setattr(sites, "read_sources", lambda *given, **keys: misread(read(*given, **keys)))
        load(db, study)
    db.execute(EDIT)
    assert emissions(db) == {"steel": 60, "cement": 2, "power": 4000}
    load(db, study)
    assert emissions(db) == {"steel": 60, "cement": 2, "power": 4}


def misread(sources):
    return [source._replace(emissions_mtpa=4000) if source.site_id == "power" else source for source in sources]


def test_an_edit_that_the_file_takes_up_is_one_no_longer(db, tmp_path, caplog):
    load(db, write_study(tmp_path))
    db.execute(EDIT)
    for steel in (60, 7):
        load(db, write_study(tmp_path, sources=SOURCES.replace("Steel,6", f"Steel,{steel}")))
        assert emissions(db)["steel"] == steel
    assert "edit" not in caplog.text


@pytest.mark.parametrize(
    ("edit", "sources", "site"),
    [(ADD, SOURCES + "new,New,Steel,2,1,0\n", "new"), (EDIT, SOURCES.replace("steel,", "iron,"), "steel")],
    ids=["added twice", "edited and removed"],
)
def test_a_clash_names_its_row_and_loads_nothing(db, tmp_path, edit, sources, site):
    load(db, write_study(tmp_path))
    db.execute(edit)
    before = emissions(db)
    with pytest.raises(InputError, match=rf"sources\.csv and an edit in SQL to input\.sources .* changed {site},"):
        load(db, write_study(tmp_path, sources=sources))
    assert emissions(db) == before


def test_each_year_of_a_table_is_a_row_of_its_own(db, tmp_path):
    keys = {"capture.total_mtpa": None, "capture.by_country": "rates.csv"}
    load(db, write_study(tmp_path, keys, rates="country,2030,2040\nAT,1,2\n"))
    db.execute("update input.country_capture set capture_mtpa = 3 where year = 2030")
    load(db, write_study(tmp_path, keys, rates="country,2030,2040\nAT,1,4\n"))
    assert db.execute("select capture_mtpa from input.country_capture order by year").fetchall() == [(3,), (4,)]


def test_reading_a_file_in_another_way_says_where_the_edits_are(db, tmp_path, caplog):
    old = load(db, write_study(tmp_path)).datasets["sources.file"]
    db.execute(EDIT)
    load(db, write_study(tmp_path, {"sources.unit": "kt"}))
    assert f"They are still there, under dataset_id {old}." in caplog.text
