"""Files into `input`, and what becomes of edits made there."""

import psycopg
import pytest

from infraccs.database.tables import metadata
from infraccs.errors import InputError
from tests.studies import SINKS, SOURCES, load, write_study

EDIT = "update input.sources set emissions_mtpa = 60 where site_id = 'steel'"


def emissions(db, study="tiny"):
    return dict(db.execute("select site_id, emissions_mtpa from input.sources where study = %s", [study]).fetchall())


def everything(db):
    return {name: db.execute(f"select t::text from {name} t order by 1").fetchall() for name in metadata.tables}


def test_a_changed_file_replaces_its_rows_and_no_other_studys(db, tmp_path):
    load(db, write_study(tmp_path, {"name": "other"}))
    load(db, write_study(tmp_path))
    load(db, write_study(tmp_path, sources="id,emissions,lon,lat\nnew,1.5,0.25,-0.5\n"))
    assert emissions(db) == {"new": 1.5}
    assert emissions(db, "other") == {"steel": 6, "cement": 2, "power": 4}
    place = db.execute("select ST_AsEWKT(geom) from input.sources where site_id = 'new'").fetchone()
    assert place == ("SRID=4326;POINT(0.25 -0.5)",)


def test_an_unchanged_file_keeps_an_edit_and_says_so(db, tmp_path, caplog):
    study = write_study(tmp_path)
    load(db, study)
    load(db, study)
    assert "edited" not in caplog.text
    db.execute(EDIT)
    load(db, study)
    assert emissions(db)["steel"] == 60
    assert "sources.csv: using its rows in input.sources, which were edited with SQL" in caplog.text
    load(db, study, discard_edits=True)
    assert emissions(db)["steel"] == 6


@pytest.mark.parametrize("edit", [EDIT, "delete from input.sources"])
def test_a_changed_file_does_not_silently_undo_an_edit(db, tmp_path, edit):
    load(db, write_study(tmp_path))
    db.execute(edit)
    before, study = everything(db), write_study(tmp_path, sources=SOURCES.replace("Steel,6", "Steel,7"))
    with pytest.raises(InputError, match="--discard-edits"):
        load(db, study)
    assert everything(db) == before
    load(db, study, discard_edits=True)
    assert emissions(db)["steel"] == 7


@pytest.mark.parametrize(
    ("settings", "sinks", "message"),
    [
        ({}, SINKS.replace("914", "lots"), r"(?s)sinks\.csv.*lots"),
        ({"terrain.elevation": "sinks.csv"}, SINKS, r"sinks\.csv"),
        ({"scenarios.a.solver.gap": 0, "scenarios.b.sinks.file": "gone.csv"}, SINKS, r"sinks\.file.*gone\.csv"),
    ],
    ids=["second file", "last file", "second scenario"],
)
def test_loading_is_one_transaction(db, tmp_path, settings, sinks, message):
    load(db, write_study(tmp_path))
    before = everything(db)
    with pytest.raises(InputError, match=message):
        load(db, write_study(tmp_path, settings, sources=SOURCES.replace("Steel,6", "Steel,7"), sinks=sinks))
    assert everything(db) == before


def test_other_columns_of_the_same_file_are_read_anew(db, tmp_path):
    study = write_study(tmp_path, sources="id,emissions,later,lon,lat\na,1,2,0.5,0\n")
    scenario = load(db, study), load(db, study, {"sources.columns.emissions_mtpa": "later"})
    found = "select emissions_mtpa from input.sources where dataset_id = %s"
    assert [db.execute(found, [s.datasets["sources.file"]]).fetchone() for s in scenario] == [(1,), (2,)]


def test_edits_that_make_no_sense_are_refused(db, tmp_path):
    load(db, write_study(tmp_path))
    for change in ("emissions_mtpa = -1", "emissions_mtpa = 'nan'", "country = 'Austria'", "geom = 'POINT(0 91)'"):
        with pytest.raises(psycopg.errors.CheckViolation):
            db.execute(f"update input.sources set {change}")


def test_without_bounds_the_region_is_fitted_to_the_sites_in_use(db, tmp_path):
    study = write_study(tmp_path, {"region.bounds": None}, sinks=SINKS + "far,Seam,coal,5,15,9\n")
    # 0.5° to 3.5°E on the equator, with 100 km (0.9°) around, out to whole degrees.
    assert tuple(load(db, study).bounds) == (-1, -1, 5, 1)


def test_a_maps_flaws_are_told_to_each_study_that_uses_it(db, tmp_path, caplog):
    for name in ("first", "second"):
        study = write_study(tmp_path / name)
        borders = study.with_name("borders.geojson")
        borders.write_text(borders.read_text().replace('"iso_a2": "CZ"', '"name": "Atlantis"'))
        load(db, study)
        assert f"{borders}: no country is known for Atlantis" in caplog.text


def test_rows_left_out_are_kept_and_the_keys_of_reading_count(db, tmp_path):
    rows = "id,year,emissions,lon,lat\na,2020,1,0.5,0\na,2021,500,0.5,0\nb,2021,-,0.5,0\n"
    study = write_study(tmp_path, {"sources.where.year": 2021}, sources=rows)
    scenarios = load(db, study), load(db, study, {"sources.unit": "kt"}), load(db, study, discard_edits=True)
    ids = [scenario.datasets["sources.file"] for scenario in scenarios]
    found = "select emissions_mtpa from input.sources where dataset_id = %s"
    assert [db.execute(found, [each]).fetchone() for each in ids] == [(500,), (0.5,), (500,)]
    left_out = "select row_number, site_id, reason from input.rows_left_out where dataset_id = %s order by 1"
    assert db.execute(left_out, ids[:1]).fetchall() == [
        (2, "a", "not chosen by sources.where"),
        (4, "b", "no emissions"),
    ]


def test_the_keys_of_a_yearly_table_count(db, tmp_path):
    keys = {"capture.total_mtpa": None, "capture.by_country": "rates.csv"}
    study = write_study(tmp_path, keys, rates="country,2030\nAT,500\n")
    changes = [{}, {"capture.by_country.unit": "kt"}, {"capture.by_country": {"file": "rates.csv", "unit": "t"}}]
    ids = [load(db, study, change).datasets["capture.by_country"] for change in changes]
    found = "select capture_mtpa from input.country_capture where dataset_id = %s"
    assert [db.execute(found, [each]).fetchone() for each in ids] == [(500,), (0.5,), (0.0005,)]
    with pytest.raises(InputError, match=r"capture\.by_country\.unti \(from overrides\): is not a known key"):
        load(db, study, {"capture.by_country.unti": "kt"})
    with pytest.raises(InputError, match=r'write capture\.by_country = \{file = "rates\.csv", KEY'):
        load(db, write_study(tmp_path, keys, rates="country,2030\nAT,500000\n"))
