"""Imports point one way, as docs/architecture.md says."""

import ast
import subprocess
import sys
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

import infraccs

PACKAGE = Path(infraccs.__file__).parent
STAGES = ["load", "snapshot", "clustering", "capture", "terrain", "candidates", "optimise", "results", "publish"]
# Each may import those before it. All else is a foundation, which may import none of them.
ORDER = ["importers", "solvers", *STAGES, "refining", "pipeline", "jobs", "api", "cli"]


def rank(module):
    part = [*module.split("."), ""][1]
    return ORDER.index(part) if part in ORDER else -1


def imported_by(path, root=PACKAGE):
    """Also what is imported inside a function, or only for type checking.

    But a part of the model is given the problem that it is part of, and must be able to name its type.
    """
    package = ".".join(path.relative_to(root.parent).parent.parts)
    tree = ast.parse(path.read_text(encoding="utf-8"))
    if package == "infraccs.model":
        tree.body = [node for node in tree.body if not ast.unparse(node).startswith("if TYPE_CHECKING:")]
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def import_circle(root):
    """The modules of one circle, if there is any."""
    paths = {
        ".".join(path.relative_to(root.parent).with_suffix("").parts).removesuffix(".__init__"): path
        for path in root.rglob("*.py")
    }
    graph = {
        module: {name if name in paths else name.rpartition(".")[0] for name in imported_by(path, root)}
        for module, path in paths.items()
    }
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return set(error.args[1])
    return set()


def test_no_modules_import_each_other_in_a_circle():
    assert import_circle(PACKAGE) == set()


@pytest.mark.parametrize(
    "back", ["import made.a", "def late():\n    from . import a", "if TYPE_CHECKING:\n    from .a import A"]
)
def test_a_circle_is_found_however_it_is_closed(tmp_path, back):
    root = tmp_path / "made"
    root.mkdir()
    for name, text in {"__init__": "", "a": "from .b import B", "b": "from made import c", "c": back}.items():
        (root / f"{name}.py").write_text(text)
    assert import_circle(root) == {"made.a", "made.b", "made.c"}


def test_nothing_imports_from_a_later_stage_or_a_higher_layer():
    modules = {
        ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts): path
        for path in PACKAGE.rglob("*.py")
        if path not in (PACKAGE / "__init__.py", PACKAGE / "__main__.py")
    }
    upward = [
        (module, name)
        for module, path in modules.items()
        for name in imported_by(path)
        if name.startswith("infraccs.") and rank(name) > rank(module)
    ]
    assert upward == []


def test_sites_that_are_all_kept_need_no_scikit_learn():
    program = """
import sys
from infraccs.clustering.kmeans import cluster_sites
cluster_sites([0, 1], [0, 0], [1, 1], ["source"] * 2, ["AT"] * 2, [False] * 2, max_rms_km=None)
assert "sklearn" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", program], check=True)


@pytest.mark.slow
def test_plain_tables_and_the_packaged_countries_need_no_pyogrio_or_pandas(tmp_path):
    (tmp_path / "stores.csv").write_text("name,capacity_mt,lon,lat\nParis,500,2.35,48.85\n")
    program = """
import sys
import infraccs.readers.subjects.existing
from infraccs.cli import app
from infraccs.publish.land import read_countries
app(["read", "sinks", "stores.csv", "--format", "json"], standalone_mode=False)
assert "FR" in read_countries()[0]
assert not {"pyogrio", "pandas", "geopandas"} & set(sys.modules)
"""
    assert b'"FR"' in subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path)
