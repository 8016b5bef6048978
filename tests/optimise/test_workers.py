"""The life of the solver's processes while they compile, and on systems other than Unix."""

import os
import signal
import subprocess
import sys

import psutil
import pytest

from tests.commands import until

pytestmark = pytest.mark.slow

# Stands in for the compiler, which ends when the test lets it.
SLOW_COMPILER = """
import os, pathlib, sys, time, types

def rehearse(role):
    folder = pathlib.Path(__file__).parent
    (folder / "compiling").touch()
    while not (folder / "go").exists():
        time.sleep(0.05)
    (folder / "compiled").touch()

module = sys.modules["infraccs.optimise.workers.rehearsal"] = types.ModuleType("rehearsal")
module.rehearse = rehearse
"""
WITHOUT_UNIX = "import sys; sys.modules.update(dict.fromkeys(['fcntl', 'pwd', 'grp', 'resource', 'termios']))"
SOLVE = """
import sys
from infraccs.optimise.solve import solve_network
from infraccs.settings.schema import Solver
from tests.networks import network, sink, source

net = network([2030], {"a": source(5), "near": sink(), "far": sink()}, [("a", "near", 10), ("a", "far", 100)])
"""


def start(folder, customisation, program):
    """Python, with the customisation in it and in its workers."""
    (folder / "sitecustomize.py").write_text(customisation)
    env = os.environ | {"PYTHONPATH": os.pathsep.join([str(folder), *sys.path])}
    pipes = dict.fromkeys(["stdin", "stdout"], subprocess.PIPE)
    return psutil.Popen([sys.executable, "-c", SOLVE + program], env=env, text=True, **pipes)


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.fixture
def compiling(tmp_path):
    """Starts a program, and gives it and its worker once that is compiling."""
    processes = []

    def begin(program):
        processes.append(start(tmp_path, SLOW_COMPILER, program))
        until((tmp_path / "compiling").exists)
        processes.extend(processes[0].children())
        return processes

    yield begin
    for process in processes:
        if not has_ended(process):
            process.kill()
    processes[0].communicate()


SHORT_SOLVE = "solve_network(net, Solver(threads=1, time_limit_s=0.1)); print('solved', flush=True); sys.stdin.read()"
# No solver but HiGHS starts before the kernels are there.
WAITING_SOLVE = "solve_network(net, Solver(threads=1, name='scipy', time_limit_s=300))"


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_a_compiling_worker_ends_with_a_solve_that_is_killed_or_interrupted(compiling, number):
    program, worker = compiling(WAITING_SOLVE)
    program.send_signal(number)
    until(lambda: has_ended(worker))


def test_a_compiling_worker_ends_with_a_program_that_is_killed_between_solves(compiling):
    program, worker = compiling(SHORT_SOLVE)
    assert program.stdout.readline() == "solved\n"
    program.kill()
    until(lambda: has_ended(worker))


def test_a_worker_finishes_compiling_after_a_program_that_ends_by_itself(compiling, tmp_path):
    program, worker = compiling(SHORT_SOLVE)
    assert program.communicate()[0] == "solved\n"
    (tmp_path / "go").touch()
    until(lambda: has_ended(worker))
    assert (tmp_path / "compiled").exists()


def test_a_solve_needs_no_module_of_unix(tmp_path):
    program = "print(round(solve_network(net, Solver(gap=0, name='scipy', time_limit_s=300)).objective, 6))"
    assert start(tmp_path, WITHOUT_UNIX, program).communicate()[0] == "15.0\n"
