"""A cache of kernels that cannot be used costs only time."""

import os
import subprocess
import sys

import pytest

from tests.disks import run_on_small_disk

pytestmark = pytest.mark.slow

MODULE = """
from infraccs.runtime.kernels import kernel

@kernel
def double(x):
    return 2 * x
"""
PROGRAM = "from doubling import double; print(double(21), sum(double.stats.cache_hits.values()))"


@pytest.fixture
def env(tmp_path):
    (tmp_path / "doubling.py").write_text(MODULE)
    path = os.pathsep.join([str(tmp_path), *sys.path])
    return os.environ | {"PYTHONPATH": path, "NUMBA_CACHE_DIR": str(tmp_path / "cache")}


def test_a_full_disk_gives_the_result_and_a_warning(tmp_path, env):
    done = run_on_small_disk(tmp_path / "cache", "4k", PROGRAM, env=env)
    assert done.stdout == "42 0\n"
    assert "No space left" in done.stderr and "NUMBA_CACHE_DIR" in done.stderr and "Traceback" not in done.stderr


def test_a_cache_that_was_cut_short_is_written_again_and_then_used(tmp_path, env):
    def run():
        done = subprocess.run([sys.executable, "-c", PROGRAM], env=env, capture_output=True, text=True)
        return done.stdout + done.stderr

    assert run() == "42 0\n"
    [index] = (tmp_path / "cache").rglob("*.nbi")
    index.write_bytes(index.read_bytes()[:40])
    assert [run(), run()] == ["42 0\n", "42 1\n"]
