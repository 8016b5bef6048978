"""A worker: takes one job after another, and ends when its coordinator does."""

import logging
import os
import sys
import threading
import traceback
from contextlib import suppress
from dataclasses import replace
from typing import IO

from infraccs.solvers.branching import NoPlanExists
from infraccs.solvers.highs import SolverFailure

from .messages import Channel, Role, Subject
from .state import Over, WorkerState
from .tasks import TASKS
from .warming import finish_warming, warm_up


class _Warnings(logging.Handler):
    def __init__(self, channel: Channel) -> None:
        super().__init__(logging.WARNING)
        self._channel = channel

    def emit(self, record: logging.LogRecord) -> None:
        self._channel.send(Subject.WARNING, record.getMessage())


def serve(channel: Channel) -> None:
    logging.getLogger("infraccs").addHandler(_Warnings(channel))

    def work(state: WorkerState, role: Role) -> None:
        try:
            with suppress(Over), state.turn():
                TASKS[role](state)
        except NoPlanExists:
            channel.send(Subject.INFEASIBLE)
        except SolverFailure as failure:
            channel.send(Subject.SOLVER_FAILED, str(failure))
        except Exception:
            channel.send(Subject.FAILED, traceback.format_exc())

    def report_idle(tasks: list[threading.Thread]) -> None:
        for task in tasks:
            task.join()
        channel.send(Subject.IDLE)

    def report_warm() -> None:
        finish_warming()
        channel.send(Subject.WARM)

    state: WorkerState | None = None
    tasks: list[threading.Thread] = []
    for subject, body in channel:
        match subject:
            case Subject.WARM_UP:
                warm_up(body)
                threading.Thread(target=report_warm).start()
            case Subject.JOB:
                state = WorkerState(body, channel.send)
                tasks = [threading.Thread(target=work, args=[state, role]) for role in body.roles]
                for task in tasks:
                    task.start()
            case Subject.PLAN if state:
                state.receive(body)
            case Subject.CUTS if state:
                state.cuts, state.relaxed = body
            case Subject.DEADLINE if state:
                state.job = replace(state.job, deadline=body)
            case Subject.STOP if state:
                state.stopped = True
                threading.Thread(target=report_idle, args=[tasks]).start()
            case Subject.LEAVE:
                finish_warming()  # so that short solves, too, leave compiled kernels for the next
                return


def _take_over(descriptor: int, mode: str) -> IO[bytes]:
    """A standard stream, for the messages alone. Libraries get the null device in its place.

    Solvers print to standard output. On Windows, a library that looks at standard input as it loads would wait for
    our read to end.
    """
    stream = os.fdopen(os.dup(descriptor), mode)
    os.dup2(os.open(os.devnull, os.O_RDWR), descriptor)
    return stream


if __name__ == "__main__":
    try:
        serve(Channel(_take_over(sys.stdin.fileno(), "rb"), _take_over(sys.stdout.fileno(), "wb")))
    except Exception:
        traceback.print_exc()
    finally:
        os._exit(0)
