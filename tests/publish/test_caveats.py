"""The warnings of a stored plan, in the log and on the page."""

import infraccs
from tests.studies import PLAIN, write_study

# By Darcy-Weisbach with the default keys, 12 Mt/y need 0.586 m, and 8 Mt/y 0.498 m. 20 inches carry 8.406 Mt/y.
NARROW = PLAIN | {"years": [2030], "capture.total_mtpa": 12, "pipelines.diameters_in": [12, 20]}


def test_a_pipe_wider_than_any_on_sale_is_warned_of_with_a_remedy_that_works(url, tmp_path, caplog):
    study = write_study(tmp_path, NARROW)
    infraccs.run(study)
    assert "The plan has 1 pipe wider than any on sale" in caplog.text
    assert "The widest is 0.59 m, and the largest size is 20 inches (0.51 m)" in caplog.text
    assert "pipelines.max_capacity_mtpa = 8.4 " in caplog.text
    caplog.clear()
    infraccs.run(study, overrides={"pipelines.max_capacity_mtpa": 8.4})
    assert "on sale" not in caplog.text


def test_the_page_shows_the_warnings_of_the_chosen_run(url, tmp_path, visit):
    scenarios = {"scenarios.a_rough.clustering.max_rms_km": 500, "scenarios.b_whole.pipelines.diameters_in": [56]}
    infraccs.run(write_study(tmp_path, NARROW | scenarios))
    page = visit(infraccs.report(tmp_path / "page.html"))
    unpriced, too_wide = page.locator("#warnings p").all_text_contents()
    assert "Clustering leaves pipes unpriced" in unpriced
    assert "wider than any on sale" in too_wide
    page.select_option("#scenario", index=1)
    assert page.locator("#warnings").is_hidden()
