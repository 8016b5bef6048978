import numpy as np
import pytest

import infraccs
from infraccs.jobs.freshness import run_scenario
from infraccs.runtime.resources import DEMO_STUDY
from tests.studies import KM_PER_DEGREE


def cost(scale):
    """Three pipes of one degree each, laid at once for 6, 8 and 12 Mt/y times the scale."""
    return pytest.approx((3 * 0.533 + scale * 26 * 0.019) * KM_PER_DEGREE, rel=1e-4)


def test_a_check_gives_the_balance_and_the_reason_for_no_plan(study):
    small = study["sinks.file"].assign(injectivity_mtpa=10)
    found = infraccs.check(study | {"scenarios": {"enough": {}, "small": {"sinks.file": small}}})
    assert found["scenario"].tolist() == ["enough", "enough", "small", "small"]
    assert found["captured_mtpa"].tolist() == pytest.approx([6, 12, 6, 12])
    assert found["short_mtpa"].tolist() == pytest.approx([0, 0, 0, 2])
    assert found["verdict"].tolist()[1:3] == ["a plan exists", "no plan exists"]
    assert found["failure"].notna().tolist() == [False, False, True, True]
    assert infraccs.query("select from report.runs union all select from report.scenarios") == []


def test_a_sweep_of_a_dict_resumes(study):
    sweep = infraccs.sweep(study, {"capture.scale": np.array([0.5, 1])})
    points = sweep.points()
    assert points["capture.scale"].tolist() == [0.5, 1]
    assert points["objective"].tolist() == [cost(0.5), cost(1)]
    assert infraccs.sweep(study, {"capture.scale": "0.5,1"}) == sweep
    assert len(infraccs.query("select from report.runs")) == 2
    infraccs.sweep(study, {"capture.scale": [0.25]})
    assert sweep.table("builds")["run_id"].tolist() == [1, 1, 1, 2, 2, 2]
    assert sweep.table("sweep_corridors")["no_regret"].tolist() == [True] * 3
    assert infraccs.get_run(1).table("sweeps")["sweep_id"].tolist() == [sweep.sweep_id]


def test_frames_can_be_varied_and_a_point_without_a_plan_is_reported(study, caplog):
    sinks = [study["sinks.file"].assign(injectivity_mtpa=rate) for rate in (1, 20)]
    points = infraccs.sweep(study, {"sinks.file": sinks}).points()
    assert points["sinks.file"].tolist() == ["frame:vary.sinks.file.1", "frame:vary.sinks.file.2"]
    assert points["failure"].notna().tolist() == [True, False]
    assert points["objective"][1] == cost(1)
    assert points["failure"][0] in caplog.text


def test_a_queued_sample_needs_the_database_alone(study, db, tmp_path):
    sweep = infraccs.sweep(study, {"capture.scale": "0.5..1"}, samples=2, queue=True)
    assert sweep.points()["run_id"].isna().all()
    (tmp_path / "borders.geojson").unlink()
    for (scenario,) in db.execute("select scenario from report.jobs").fetchall():
        run_scenario(db, "tiny", scenario, only_if_stale=True)
    points = sweep.points()
    assert points["objective"].tolist() == [cost(scale) for scale in points["capture.scale"]]


@pytest.mark.parametrize(
    ("values", "samples", "message"), [(0.5, None, "a list of values"), ([], None, "no values"), ([1], 0, "at least 1")]
)
def test_bad_variations_are_refused(values, samples, message):
    with pytest.raises(infraccs.InputError, match=message):
        infraccs.sweep({}, {"capture.scale": values}, samples=samples)


@pytest.mark.parametrize(
    ("keys", "flags", "in_python", "in_a_shell"),
    [
        ({"overrides": {"capture.scal": 1}}, ["--set", "capture.scal=1"], "(from overrides)", "(from --set)"),
        ({"vary": {"capture.scale": [-1]}}, ["--vary", "capture.scale=-1"], "(from vary)", "(from --vary)"),
        ({"vary": {"capture.scale": "1..2"}}, ["--vary", "capture.scale=1..2"], "Add samples=N", "Add --samples N"),
    ],
)
def test_a_message_spells_an_argument_as_its_caller_does(cli, keys, flags, in_python, in_a_shell):
    with pytest.raises(infraccs.InputError) as caught:
        infraccs.sweep(DEMO_STUDY, **{"vary": {"solver.gap": [0.1]}} | keys)
    assert in_python in str(caught.value)
    assert in_a_shell in cli("sweep", DEMO_STUDY, "--vary", "solver.gap=0.1", *flags).stderr
