"""Loads or compiles a role's kernels in the background."""

import inspect
import threading
import time
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from pathlib import Path

from infraccs.model.problem import Problem
from infraccs.solvers.fast import bound, search

from .messages import Role
from .state import WorkerState

SMALL = 200  # pipes × years

_ready: dict[Role, Future[None]] = {}


def starts_without_kernels(problem: Problem, solver_name: str) -> bool:
    """HiGHS may be done with a small model before the kernels have loaded."""
    return problem.may_build.size <= SMALL and solver_name == "HIGHS"


def warm_up(roles: Iterable[Role]) -> None:
    """Starts to load or compile the roles' kernels."""

    def load(role: Role) -> None:
        try:
            from .precompile import precompile

            with _one_at_a_time(role):
                precompile(role)
            _ready[role].set_result(None)
        except Exception as error:
            _ready[role].set_exception(error)

    for role in set(roles) - set(_ready):
        _ready[role] = Future()
        threading.Thread(target=load, args=[role]).start()


@contextmanager
def _one_at_a_time(role: Role) -> Iterator[None]:
    """Of several commands at once, one compiles and the others then load its work. The lock is on the source.

    Where there is no such lock, as on Windows, each compiles for itself.
    """
    with Path(inspect.getfile(bound if role is Role.PROVE else search)).open("rb") as source:
        with suppress(ImportError, OSError):
            import fcntl

            fcntl.flock(source, fcntl.LOCK_EX)
        yield


def finish_warming() -> None:
    wait(list(_ready.values()))


def is_warm(role: Role) -> bool:
    return _ready[role].done()


def wait_for(state: WorkerState, role: Role) -> None:
    warm_up([role])
    while not _ready[role].done():
        state.check()
        time.sleep(0.01)
    _ready[role].result()
