"""infraccs demo, run and solve, each in a process of its own."""

import csv
import io
import json
import shutil
import subprocess
import sys
from collections import defaultdict

import pytest

import infraccs
from infraccs.cli import app
from infraccs.runtime import resources
from tests.studies import write_network, write_study

AWKWARD = ['O\'Neil "Works"; --', "100% %s {x}", "=1+1", "[red]x[/blue]", "Łódź 二氧化碳", "\\N"]


def test_run_ends_with_a_table_by_year_and_keeps_progress_apart(url, cli, tmp_path):
    done = cli("run", write_study(tmp_path))
    assert done.returncode == 0, done.stderr
    title, header, _, *years = done.stdout.strip().splitlines()
    assert title == "tiny / base, version 1 (run 1): 233.0 million EUR discounted, gap 0.00% (optimal)"
    assert header.split()[:3] == ["year", "captured", "Mt/y"]
    # 3 × 111.32 km cost 233.0 million, and the annuity at 7.5% over 40 years is 7.94% of that.
    assert [" ".join(line.split()) for line in years] == ["2030 6.0 334 334 233 3.08 2", "2040 12.0 334 334 233 1.54 2"]
    assert "sites: 3 sources and 1 sink" in done.stderr
    assert "\x1b" not in done.stderr


def test_json_lists_the_stored_runs_even_if_a_scenario_has_no_plan(url, cli, tmp_path):
    scenarios = {"scenarios.none.storage.exclude": ["aquifer"], "scenarios.fine.solver.gap": 0}
    study = write_study(tmp_path, scenarios | {"scenarios.skipped.solver.gap": 0})
    prices = ["--set", "pipelines.fixed_cost_per_km=1", "--set", "pipelines.capacity_cost_per_km=0"]
    done = cli("run", study, "--json", "--scenario", "none", "--scenario", "fine", *prices)
    assert done.returncode == 3, done.stderr
    assert "Error: Scenario none:" in done.stderr
    [run] = json.loads(done.stdout)
    assert (run["scenario"], run["objective"]) == ("fine", pytest.approx(333.96, rel=1e-4))
    assert [run] == json.loads(cli("sql", "table report.runs", "--format", "json").stdout)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "gone.toml"], "gone.toml"),
        (["run", "study.toml", "--set", "finance.discount_rat=0"], "discount_rate"),
        (["run", "study.toml", "--scenario", "nope"], "nope"),
        (["run", "study.toml", "--json", "--set", "sinks.file=gone.csv"], "gone.csv"),
        (["solve", "study.toml", "--out", "plan.json"], "not valid JSON"),
        (["solve", "net.json", "--out", "plan.json", "--gap", "-1"], "solver.gap"),
        (["solve", "net.json"], "--out"),
    ],
)
def test_bad_input_exits_2(url, cli, tmp_path, arguments, message):
    write_study(tmp_path)
    write_network(tmp_path / "net.json")
    done = cli(*arguments, cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
    assert "Traceback" not in done.stderr


def test_awkward_text_stays_text(url, cli, tmp_path):
    sources, name = io.StringIO(), " ".join(AWKWARD)
    rows = [(text, text, 1, 0.3 + k / 4, 0) for k, text in enumerate(AWKWARD)]
    csv.writer(sources).writerows([("id", "name", "emissions", "lon", "lat"), *rows])
    settings = {"name": name, f"scenarios.{json.dumps(name)}.finance.currency": "[/€]%"}
    done = cli("run", write_study(tmp_path / "a 100% ü'[b]", settings, sources=sources.getvalue()))
    assert done.stdout.startswith(f"{name} / {name}, version 1"), done.stderr
    assert "[/€]%/t" in done.stdout
    assert f"Scenario {name}" in done.stderr
    sites = infraccs.query("select site_id, name from report.sites where kind = 'source' order by ST_X(geom)")
    assert sites == [{"site_id": text, "name": text} for text in AWKWARD]
    builds = cli("sql", "builds").stdout
    assert all(f"  {text}  " in builds for text in AWKWARD)


def test_demo_runs_and_says_where_its_results_are(url, tmp_path, monkeypatch, capsys):
    """On the straight cost line and to a wider gap, which is quick. `.ci/run` runs it as it is."""
    study = shutil.copytree(resources.DEMO_STUDY.parent, tmp_path / "demo") / "study.toml"
    text = study.read_text(encoding="utf-8")
    for key, pinned in (
        ("enabled = true", "enabled = false"),
        ("share = 0.015", "share = 0"),
        ("[solver]", "[solver]\ngap = 0.06"),
    ):
        assert key in text
        text = text.replace(key, pinned)
    study.write_text(text, encoding="utf-8")
    monkeypatch.setattr(resources, "DEMO_STUDY", study)
    app(["demo"], standalone_mode=False)
    said = capsys.readouterr().out
    assert "illustrative" in said
    assert "infraccs sql builds" in said
    years = infraccs.query("years")
    assert [row["year"] for row in years] == [2030, 2035, 2040, 2050]
    assert years[-1]["cross_border_countries"] >= 2
    flows = infraccs.query("select * from report.flows order by year")
    largest_source = max(row["captured_mtpa"] for row in infraccs.query("select * from report.node_years"))
    assert max(abs(row["flow_mtpa"]) for row in flows) > largest_source  # a shared trunk
    used = defaultdict(list)
    for row in flows:
        used[row["pipe_id"]].append(row["utilisation"])
    assert any(shares[0] < 0.5 and max(shares) > 0.99 for shares in used.values())  # laid ahead of need


@pytest.mark.parametrize("name", ["tiny", "europe_93"])
def test_the_independent_checker_accepts_the_plan(url, cli, shared, tmp_path, name):
    network = write_network(tmp_path / "tiny.json") if name == "tiny" else shared / "bench" / f"{name}.json"
    done = cli("solve", network, "--out", tmp_path / "plan.json", "--time-limit", 3, "--gap", 0.001)
    assert done.stdout.startswith(f"{name} / network, version 1"), done.stderr
    checker = [sys.executable, shared / "bench" / "check_plan.py", network, tmp_path / "plan.json"]
    checked = subprocess.run(checker, capture_output=True, text=True, check=False)
    assert checked.returncode == 0, checked.stdout + checked.stderr
    given = infraccs.query(
        "select value::float from report.settings where key in ('solver.gap', 'solver.time_limit_s')"
    )
    assert {row["value"] for row in given} == {3, 0.001}


def test_no_feasible_plan_exits_3_and_writes_nothing(url, cli, shared, tmp_path):
    done = cli("solve", shared / "bench" / "europe_93_infeasible.json", "--out", tmp_path / "plan.json")
    assert (done.returncode, done.stdout) == (3, ""), done.stderr
    assert list(tmp_path.iterdir()) == []
    assert infraccs.query("runs") == []
