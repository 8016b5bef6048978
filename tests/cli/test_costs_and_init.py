"""infraccs fit-costs and init"""

import json
import re
import tomllib

import pytest
from pytest import approx

from infraccs.cli.init import init
from infraccs.costs.plot import check_plot_path
from infraccs.errors import InputError
from infraccs.settings.study import read_study

# Made up. Per flat km: 1, 3 and 2 million at 1, 2 and 3 Mt/y. So a₀ = 1, β = 0.5, s² = 1.5 and R² = 0.25.
COSTS = "length_km,terrain,cost,capacity_mtpa\n10,flat,10,1\n10,offshore,60,2\n10,mountain,30,3\n"


@pytest.fixture
def fit_costs(cli, tmp_path):
    def run(*flags, table=COSTS):
        (tmp_path / "costs.csv").write_text(table, encoding="utf-8")
        return cli("fit-costs", "costs.csv", *flags, cwd=tmp_path)

    return run


def test_the_fit_is_printed_drawn_and_ready_to_paste(fit_costs, tmp_path):
    done = fit_costs()
    assert done.returncode == 0, done.stderr
    assert "a₀ + β·Q 1 1.87 0.5 0.866 0.250" in " ".join(done.stdout.split())
    assert "The power law fits better" in done.stdout
    pasted = tomllib.loads(done.stdout[done.stdout.index("[pipelines]") :])
    assert pasted == {"pipelines": {"fixed_cost_per_km": 1, "capacity_cost_per_km": 0.5}}
    assert (tmp_path / "costs-fit.png").read_bytes().startswith(b"\x89PNG")


def test_json_has_the_fit_and_what_it_assumed(fit_costs, tmp_path):
    answer = json.loads(fit_costs("--json", "--plot", "fit.PDF", "--set", "terrain.offshore_factor=4").stdout)
    assert (answer["line"]["a0"], answer["line"]["beta"], answer["line"]["r_squared"]) == approx((0.5, 0.5, 1))
    assert tomllib.loads(answer["study"])["terrain"] == {"offshore_factor": 4}
    assert (tmp_path / "fit.PDF").read_bytes().startswith(b"%PDF")


def test_a_negative_fit_is_drawn_but_not_offered(fit_costs, tmp_path):
    done = fit_costs("--plot", "fit.svg", table=COSTS.replace("flat,10", "flat,90"))
    assert (done.returncode, done.stdout) == (2, "")
    assert "β is negative" in done.stderr
    assert b"<svg" in (tmp_path / "fit.svg").read_bytes()


def test_an_unknown_picture_format_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"\.png, \.svg, \.pdf"):
        check_plot_path(tmp_path / "costs.csv")


def test_a_new_study_runs_as_it_is(url, cli, tmp_path):
    folder = tmp_path / "new" / "mine"
    assert cli("init", folder).returncode == 0
    done = cli("run", folder / "study.toml", "--json", "--set", "solver.gap=0.2")  # which is quick
    assert done.returncode == 0, done.stderr
    [run] = json.loads(done.stdout)
    assert (run["study"], run["unpriced_km"]) == ("mine", 0)
    assert run["designed_cost"] > 0
    assert "Warning" not in done.stderr
    assert cli("fit-costs", "costs.csv", cwd=folder).returncode == 0


def test_the_keys_that_are_commented_out_are_valid(tmp_path):
    init(tmp_path)
    study = tmp_path / "study.toml"
    used = re.sub(r"(?m)^# (?=\[|[\w.]+ = )", "", study.read_text(encoding="utf-8"))
    study.write_text(used, encoding="utf-8")
    assert list(read_study(study).scenarios) == ["base", "at_sea"]


def test_init_never_overwrites(tmp_path):
    (tmp_path / "sinks.csv").write_text("mine")
    with pytest.raises(InputError, match=r"already has sinks\.csv"):
        init(tmp_path)
    with pytest.raises(InputError, match="Cannot write a study"):
        init(tmp_path / "sinks.csv")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("sinks.csv", "mine")]
