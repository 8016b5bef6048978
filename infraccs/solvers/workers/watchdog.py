"""A process that ends a worker when its coordinator is gone.

A worker sees to that by itself, except while a solver holds its interpreter, as COPT, CBC and SCIP do.
"""

import os
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import psutil

INTERVAL_S = 0.2


@contextmanager
def ending_with(coordinator_pid: int) -> Iterator[None]:
    with subprocess.Popen([sys.executable, "-P", __file__, str(os.getpid()), str(coordinator_pid)]) as watchdog:
        try:
            yield
        finally:
            watchdog.kill()


def _watch(worker_pid: int, coordinator_pid: int) -> None:
    with suppress(psutil.NoSuchProcess):
        worker = psutil.Process(worker_pid)
        with suppress(psutil.NoSuchProcess):
            both = worker, psutil.Process(coordinator_pid)
            while all(each.is_running() and each.status() != psutil.STATUS_ZOMBIE for each in both):
                time.sleep(INTERVAL_S)
        worker.kill()


if __name__ == "__main__":
    _watch(*map(int, sys.argv[1:]))
