"""The life of the solver's processes while they are busy, and on systems other than Unix."""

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
import pathlib, sys, time, types

def precompile(role):
    folder = pathlib.Path(__file__).parent
    (folder / "busy").touch()
    while not (folder / "go").exists():
        time.sleep(0.05)
    (folder / "compiled").touch()

module = sys.modules["infraccs.solvers.workers.precompile"] = types.ModuleType("precompile")
module.precompile = precompile
"""
# Stands in for a solver that never lets other threads run.
GREEDY_SOLVER = """
import ctypes, pathlib, sys, types

def solve(state):
    (pathlib.Path(__file__).parent / "busy").touch()
    ctypes.PyDLL(None).sleep(3600)

module = sys.modules["infraccs.solvers.other_solvers"] = types.ModuleType("other_solvers")
module.solve_with_cvxpy = solve
module.check_installed = len
"""
# Stands in for a solver that proves 0.6 of the cost, and then fails.
FAILING_SOLVER = """
import sys, types

def solve(state):
    from infraccs.solvers.highs import SolverFailure
    state.prove(0.6 * state.cost)
    raise SolverFailure("The licence has expired.")

module = sys.modules["infraccs.solvers.other_solvers"] = types.ModuleType("other_solvers")
module.solve_with_cvxpy = solve
module.check_installed = len
"""
WITHOUT_UNIX = "import sys; sys.modules.update(dict.fromkeys(['fcntl', 'pwd', 'grp', 'resource', 'termios']))"
SOLVE = """
import sys
from infraccs.solvers.solve import solve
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
def busy(tmp_path):
    """Starts a program, and gives it and its descendants once a stand-in is at work."""
    processes = []

    def begin(customisation, program):
        processes.append(start(tmp_path, customisation, program))
        until((tmp_path / "busy").exists)
        processes.extend(processes[0].children(recursive=True))
        return processes

    yield begin
    for process in processes:
        if not has_ended(process):
            process.kill()
    processes[0].communicate()


# HiGHS finishes so small a problem without the kernels.
SHORT_SOLVE = "solve(net, Solver(threads=1, time_limit_s=0.1)); print('solved', flush=True); sys.stdin.read()"
# No solver but HiGHS starts before the kernels are there.
WAITING_SOLVE = "solve(net, Solver(threads=1, name='scipy', time_limit_s=300))"


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_a_compiling_worker_ends_with_a_solve_that_is_killed_or_interrupted(busy, number):
    program, worker = busy(SLOW_COMPILER, WAITING_SOLVE)
    program.send_signal(number)
    until(lambda: has_ended(worker))


def test_a_compiling_worker_ends_with_a_program_that_is_killed_between_solves(busy):
    program, worker = busy(SLOW_COMPILER, SHORT_SOLVE)
    assert program.stdout.readline() == "solved\n"
    program.kill()
    until(lambda: has_ended(worker))


def test_a_worker_finishes_compiling_after_a_program_that_ends_by_itself(busy, tmp_path):
    program, worker = busy(SLOW_COMPILER, SHORT_SOLVE)
    assert program.communicate()[0] == "solved\n"
    (tmp_path / "go").touch()
    until(lambda: has_ended(worker))
    assert (tmp_path / "compiled").exists()


# Holds up the real compiler until the test lets it go on.
LATE_COMPILER = """
import pathlib, sys, time

if "infraccs.solvers.workers" in sys.orig_argv:
    from infraccs.solvers.workers import precompile as module

    def precompile(role, real=module.precompile):
        folder = pathlib.Path(__file__).parent
        (folder / role.name).touch()
        (folder / "busy").touch()
        while not (folder / "go").exists():
            time.sleep(0.05)
        real(role)

    module.precompile = precompile
"""
FIRST_SOLVE = """
from infraccs.runtime import progress
from tests.networks import random_network

class Shown(progress.Display):
    def show(self, text):
        print(text, flush=True)

with progress.shown_on(Shown()):
    solve(random_network(0, nodes=40, extra_pipes=40, steps=3), Solver(gap=0, threads=2, time_limit_s=1.5))
print("solved")
"""


def test_the_time_limit_counts_from_when_the_kernels_are_ready(busy, tmp_path):
    program, *_ = busy(LATE_COMPILER, FIRST_SOLVE)
    for line in program.stdout:
        assert line.startswith("preparing the solver")
        if int(line.split()[-2]) > 2:  # longer than the limit
            break
    until(lambda: (tmp_path / "PROVE").exists() and (tmp_path / "SEARCH").exists())
    (tmp_path / "go").touch()
    lines = program.stdout.read().splitlines()
    assert any(line.startswith("solving: cost") for line in lines)
    assert lines[-1] == "solved" and not (tmp_path / "CHOOSE").exists()


def test_the_plain_method_compiles_nothing(tmp_path):
    program = "print(solve(net, Solver(method='plain')).status)"
    assert start(tmp_path, SLOW_COMPILER, program).communicate()[0] == "optimal\n"
    assert not (tmp_path / "busy").exists()


def test_a_solver_that_holds_the_interpreter_ends_with_a_program_that_is_killed(busy):
    program, *others = busy(GREEDY_SOLVER, "solve(net, Solver(method='plain', name='scip', time_limit_s=300))")
    program.kill()
    until(lambda: others and all(map(has_ended, others)))


def test_a_solvers_failure_is_an_error_unless_the_gap_is_reached(tmp_path):
    program = """
from infraccs import InfraCCSError
for gap in (0.5, 0.1):
    try:
        print(solve(net, Solver(method='plain', name='scip', gap=gap, time_limit_s=300)).status)
    except InfraCCSError as error:
        print(error)
"""
    reached, missed, _ = start(tmp_path, FAILING_SOLVER, program).communicate()[0].splitlines()
    assert reached == "optimal"
    assert missed == "The solver SCIP failed, and nothing was stored. The licence has expired."


def test_a_solve_needs_no_module_of_unix(tmp_path):
    program = "print(round(solve(net, Solver(gap=0, name='scipy', time_limit_s=300)).objective, 6))"
    assert start(tmp_path, WITHOUT_UNIX, program).communicate()[0] == "15.0\n"
