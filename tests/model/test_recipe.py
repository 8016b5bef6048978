"""The manual's recipe for a constraint, applied as it is printed to a copy of the package."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from textwrap import dedent

import pytest

from tests.studies import KM_PER_DEGREE, PLAIN, write_study

ROOT = Path(__file__).parents[2]

# The works lie one degree from one sink, and 1.4 from the other, on the opposite side.
SOURCES = "id,emissions_mtpa,lon,lat\nworks,10,1.5,0\n"
SINKS = "id,capacity_mt,injectivity_mtpa,lon,lat\nnear,900,10,2.5,0\nfar,900,10,0.1,0\n"
SETTINGS = {
    "years": [2030],
    "capture.total_mtpa": 6,
    "pipelines.fixed_cost_per_km": 0.5,
    "pipelines.capacity_cost_per_km": 0.02,
    "candidates.junctions": False,
}

PROGRAM = """
import json
import infraccs
from infraccs.model.links import Links

def outcome(max_flow):
    try:
        return infraccs.run("study.toml", overrides={"pipelines.max_flow_mtpa": max_flow})[0].objective
    except infraccs.InfraCCSError as error:
        return f"{error.exit_code}: {error}"

found = {"free": infraccs.run("study.toml")[0].objective, "capped": outcome(4)}
found["built"] = infraccs.query(
    "select stage from report.stages join report.runs using (run_id) where is_current and not reused"
)
found["impossible"] = outcome(2)
del Links.side_constraints
found["forgotten"] = outcome(4)
print(json.dumps(found))
"""


def changes():
    """By file: each hunk's text before and after."""
    recipe = (ROOT / "docs/architecture.md").read_text(encoding="utf-8").partition("### A constraint")[2]
    found = {}
    for block in re.findall(r"```diff\n(.*?)^ *```", recipe.partition("\n### ")[0], flags=re.DOTALL | re.MULTILINE):
        header, _, body = dedent(block).partition("\n")
        hunks = [hunk.splitlines(keepends=True) for hunk in body.split("@@\n")]
        found[header.removeprefix("+++ ")] = [
            ("".join(line[1:] for line in hunk if line[0] != "+"), "".join(line[1:] for line in hunk)) for hunk in hunks
        ]
    return found


def write_changed_copy(folder):
    shutil.copytree(ROOT / "infraccs", folder / "infraccs", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("db", "migrations", "sql"):
        shutil.copytree(ROOT / name, folder / name)
    for name, hunks in changes().items():
        text = (folder / name).read_text(encoding="utf-8")
        for before, after in hunks:
            assert text.count(before) == 1, f"The recipe no longer fits {name}: {before}"
            text = text.replace(before, after)
        (folder / name).write_text(text, encoding="utf-8")


def test_the_recipe_touches_three_files_with_the_audit():
    assert list(changes()) == ["infraccs/settings/transport.py", "infraccs/model/links.py", "infraccs/model/audit.py"]


@pytest.mark.slow
def test_the_recipe_gives_a_key_that_is_solved_for_explained_and_audited(url, tmp_path):
    write_changed_copy(tmp_path / "copy")
    study = write_study(tmp_path / "study", SETTINGS | PLAIN, sources=SOURCES, sinks=SINKS)
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "copy")}
    found = json.loads(subprocess.check_output([sys.executable, "-c", PROGRAM], cwd=study.parent, env=environment))
    assert found["free"] == pytest.approx((0.5 + 0.02 * 6) * KM_PER_DEGREE, rel=2e-3)
    assert found["capped"] == pytest.approx((0.5 + 0.02 * 4 + 1.4 * (0.5 + 0.02 * 2)) * KM_PER_DEGREE, rel=2e-3)
    assert found["built"] == [{"stage": "problem"}]
    assert re.match(r"3: .*No plan can keep to all of this.\n- pipelines.max_flow_mtpa\n", found["impossible"])
    assert re.match(r"1: .*failed its audit.* carries 6 Mt/y, above pipelines.max_flow_mtpa", found["forgotten"])
