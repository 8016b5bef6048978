"""The command line in real processes, forked from one that has done the imports, which would cost each some seconds.

What depends on a fresh interpreter, such as which modules a command loads, needs `python -m infraccs` instead.
"""

import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

PATIENCE_S = 300  # only so that a fault fails the test instead of hanging it

_FORKS = multiprocessing.get_context("forkserver")
_FORKS.set_forkserver_preload(
    [
        *("infraccs.cli", "infraccs.jobs.worker", "infraccs.candidates.build", "infraccs.solvers.solve"),
        *("infraccs.results.store", "cvxpy", "sklearn.cluster", "pytest", __name__),
    ]
)


def _be_the_command(arguments, environment, folder, out, err):
    from infraccs import cli

    os.environ.clear()
    os.environ.update(environment)
    os.chdir(folder)
    for stream, path in ((sys.stdout, out), (sys.stderr, err)):
        os.dup2(os.open(path, os.O_WRONLY | os.O_APPEND), stream.fileno())
    sys.argv = ["infraccs", *arguments]
    cli.main()


class Command:
    """`infraccs`, with its standard error in `log`. Leaving the `with` kills it."""

    def __init__(self, *arguments, url=None, env=None, cwd="."):
        self._out, self._err = (tempfile.NamedTemporaryFile() for _ in range(2))  # noqa: SIM115 (closed on exit)
        environment = (env or os.environ) | ({"INFRACCS_DATABASE_URL": url} if url else {})
        self._process = _FORKS.Process(
            target=_be_the_command, args=(list(map(str, arguments)), environment, cwd, self._out.name, self._err.name)
        )
        self._process.start()
        self.pid = self._process.pid

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()
        for held in (self._process, self._out, self._err):
            held.close()

    def is_alive(self):
        return self._process.is_alive()

    def send_signal(self, number):
        os.kill(self.pid, number)

    def kill(self):
        self._process.kill()
        self._process.join()

    @property
    def out(self):
        return Path(self._out.name).read_text(encoding="utf-8")

    @property
    def log(self):
        return Path(self._err.name).read_text(encoding="utf-8")

    def until(self, condition):
        """The condition's first true value. The command must stay alive meanwhile."""
        return until(condition, self)

    def wait(self):
        self._process.join(PATIENCE_S)
        assert not self.is_alive(), self.log
        return self._process.exitcode

    def finish(self, code=0):
        assert self.wait() == code, self.log
        assert "Traceback" not in self.log
        return self.log

    def solvers(self):
        return psutil.Process(self.pid).children(recursive=True)


def run_command(*arguments, **options):
    with Command(*arguments, **options) as command:
        return subprocess.CompletedProcess(arguments, command.wait(), command.out, command.log)


def until(condition, *commands):
    limit = time.monotonic() + PATIENCE_S
    while not (value := condition()):
        assert all(command.is_alive() for command in commands), [command.log for command in commands]
        assert time.monotonic() < limit, [command.log for command in commands]
        time.sleep(0.05)
    return value
