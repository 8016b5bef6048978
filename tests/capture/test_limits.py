"""What the model is given of a study's limits."""

import pytest

from infraccs.errors import InputError
from tests.studies import build, load, write_study

CHOSEN = {"capture.total_mtpa": None, "capture.price_per_t": 50}


def rows(db, problem, view, columns):
    query = f"select {columns} from model.{view} where problem_id = %s order by 1"
    return [tuple(row) for row in db.execute(query, [problem.problem_id])]


def test_limits_are_spelt_out_by_step(db, tmp_path):
    limits = [
        {"of": "investment", "name": "budget", "at_most": {"2040": 90}},
        {"of": "plants", "at_least": 1, "at_most": [1, 2], "where": {"country": "Austria", "sector": ["Steel"]}},
    ]
    study = write_study(tmp_path, CHOSEN | {"limits": limits})
    problem = build(db, study)
    assert rows(db, problem, "limits", "position, name, quantity, countries, sectors, groups, at_least, at_most") == [
        (1, "budget", "investment", None, None, None, [None, None], [None, 90]),
        (2, None, "plants", ["AT"], ["Steel"], None, [1, 1], [1, 2]),
    ]
    assert rows(db, problem, "plants", "site_id, name, sector")[0] == ("cement", "Cement works", "Cement")
    assert build(db, study, {"limits.budget.at_most": 91}).problem_id != problem.problem_id
    free = build(db, study, {"limits": []})
    assert (rows(db, free, "limits", "position"), rows(db, free, "parameters", "options")) == ([], [({},)])


def test_a_limit_on_a_group_of_sinks_keeps_them_apart(db, tmp_path):
    study = write_study(tmp_path)
    load(db, study)
    db.execute("""update input.sinks set "group" = 'north'""")
    assert rows(db, build(db, study), "stores", "site_id") == []
    limits = [{"of": "stored_mtpa", "at_most": 20, "where": {"group": "north"}}]
    problem = build(db, study, {"limits": limits})
    assert rows(db, problem, "stores", 'site_id, name, "group"') == [("deep", "Deep sandstone", "north")]


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ({"sector": "Power"}, r"where\.sector: no source of this scenario has .*'Power'\. .* 'Cement', 'Steel'\.$"),
        ({"group": "new"}, r"where\.group: no source .* None has a group: add a column group"),
    ],
)
def test_a_sector_or_group_that_no_site_has_is_an_error(db, tmp_path, where, message):
    settings = {"sources.sectors": ["Steel", "Cement"], "limits": [{"of": "plants", "at_most": 1, "where": where}]}
    with pytest.raises(InputError, match=f"limits, number 1, {message}"):
        build(db, write_study(tmp_path, CHOSEN | settings))


def test_a_country_where_nothing_counts_gets_a_warning(db, tmp_path, caplog):
    sources = "id,emissions_mtpa,lon,lat\nwest,12,1.5,0\n"
    sinks = "id,capacity_mt,lon,lat\neast,900,4.5,0\n"
    limits = [
        {"of": "pipeline_km", "at_most": 500, "where": {"country": "BE"}},
        {"of": "stored_mtpa", "at_most": 20, "where": {"country": ["BE", "CZ"]}, "name": "cap"},
    ]
    build(db, write_study(tmp_path, {"limits": limits}, sources=sources, sinks=sinks))
    assert "limits, number 2 (cap): the network has no node in BE, so" in caplog.text
    assert "number 1" not in caplog.text
