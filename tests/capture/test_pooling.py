"""A cluster stores just what its sinks can, one by one."""

import numpy as np
import pytest
from scipy.optimize import linprog

import infraccs
from infraccs.capture.pooling import pools_exactly
from tests.studies import build, write_study

HEAD = "id,capacity_mt,injectivity_mtpa,first_year,longitude,latitude\n"
CLUSTERED = {"years": [2030], "capture.total_mtpa": 6, "clustering.max_rms_km": 500}
TARGET = {"capture.total_mtpa": None, "capture.target_mtpa": 6}


def study(folder, settings, *sinks):
    rows = [f"{sink},{3.5 + k / 100},0\n" for k, sink in enumerate(sinks)]
    return write_study(folder, CLUSTERED | settings, sinks=HEAD + "".join(rows))


def refusal(path):
    with pytest.raises(infraccs.InfeasibleError) as raised:
        infraccs.run(path)
    return str(raised.value)


def most_stored_mt(capacity_mt, max_mtpa, spans, total_mtpa):
    sinks, steps = max_mtpa.shape
    rows = np.vstack([np.kron(np.eye(sinks), spans), np.tile(np.eye(steps), sinks)])
    bounds = [(0, rate) for rate in max_mtpa.ravel()]
    return -linprog(-np.tile(spans, sinks), rows, np.r_[capacity_mt, total_mtpa], bounds=bounds).fun


def test_sums_that_are_taken_for_exact_store_no_more_than_the_sinks():
    rng, spans, verdicts = np.random.default_rng(0), np.array([5.0, 10, 10]), []
    for _ in range(100):
        capacity, total = rng.choice([10.0, 40, 300], 2), rng.choice([0, 2, 9], 3)
        most = rng.choice([1.0, 6], (2, 3)) if rng.random() < 0.6 else np.outer(capacity, rng.random(3) / 5)
        most = most * (rng.random((2, 3)) < 0.9)
        verdicts.append(pools_exactly(np.zeros(2), capacity, most, spans, total))
        if verdicts[-1]:
            pooled = most_stored_mt([capacity.sum()], most.sum(axis=0, keepdims=True), spans, total)
            assert pooled == pytest.approx(most_stored_mt(capacity, most, spans, total))
    assert 20 < sum(verdicts) < 80


@pytest.mark.parametrize("capture", [{}, TARGET])
def test_a_sink_that_opens_after_the_study_lends_no_capacity(url, tmp_path, capture):
    text = refusal(study(tmp_path, capture, "small,20,8,", "late,900,20,2060"))
    assert "Cause: capacity, which runs out. Add 40 Mt for these 10 years at the site small." in text
    assert "The site late opens only later: check its first_year, 2060." in text


@pytest.mark.parametrize("other", ["slow,1000,0,", "late,1000,9,2060"])
def test_a_sink_without_capacity_lends_no_injectivity(url, tmp_path, other):
    assert "6 of the 6 Mt/y" in refusal(study(tmp_path, {}, "full,0,50,", other))


def test_the_advice_is_for_one_site_and_is_enough(url, tmp_path):
    """At 3 Mt/y neither fills up, so the model has the sums. At 6 Mt/y the open one would."""
    text = refusal(study(tmp_path, {}, "open,40,3,", "late,900,20,2060"))
    assert "Add 3 Mt/y at the site open. Also capacity, which runs out. Add 20 Mt for these 10 years at the" in text
    assert infraccs.run(study(tmp_path, {}, "open,60,6,", "late,900,20,2060"))


@pytest.mark.parametrize("method", ["fast", "plain"])
def test_the_wells_of_one_sink_do_not_fill_another(url, tmp_path, method):
    """In ten years one takes 2 Mt/y, and the other 3."""
    settings = {"capture.shortfall_cost_per_t": 1000, "solver.method": method}
    infraccs.run(study(tmp_path, settings, "small,20,10,", "slow,1000,3,"))
    stored = {row["site_id"]: row["stored_mtpa"] for row in infraccs.query("select * from report.store_years")}
    assert stored == pytest.approx({"small": 2, "slow": 3})
    assert infraccs.query("select accounting from report.runs") == [{"accounting": "investment"}]


def test_sinks_are_kept_apart_only_once_one_can_fill_up(db, tmp_path):
    path = study(tmp_path, {}, "small,50,4,", "slow,1000,3,")
    for tail_years, apart in ((12, 0), (13, 2)):
        problem_id = build(db, path, {"storage.tail_years": tail_years}).problem_id
        assert db.execute("select from model.stores where problem_id = %s", [problem_id]).rowcount == apart
