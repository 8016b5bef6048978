"""A worker: takes one job after another, and ends when its coordinator does."""

import os
import sys
import threading
import traceback
from contextlib import suppress

from .desk import Desk, Over
from .messages import Channel, Role, Subject
from .tasks import TASKS
from .warming import finish_warming, warm_up


def serve(channel: Channel) -> None:
    def work(desk: Desk, role: Role) -> None:
        try:
            with suppress(Over), desk.turn():
                TASKS[role](desk)
        except Exception:
            channel.send(Subject.FAILED, traceback.format_exc())

    def report_idle(tasks: list[threading.Thread]) -> None:
        for task in tasks:
            task.join()
        channel.send(Subject.IDLE)

    def report_warm() -> None:
        finish_warming()
        channel.send(Subject.WARM)

    desk: Desk | None = None
    tasks: list[threading.Thread] = []
    for subject, body in channel:
        match subject:
            case Subject.WARM_UP:
                warm_up(body)
                threading.Thread(target=report_warm).start()
            case Subject.JOB:
                desk = Desk(body, channel.send)
                tasks = [threading.Thread(target=work, args=[desk, role]) for role in body.roles]
                for task in tasks:
                    task.start()
            case Subject.PLAN if desk:
                desk.receive(body)
            case Subject.CUTS if desk:
                desk.cuts, desk.relaxed = body
            case Subject.STOP if desk:
                desk.stopped = True
                threading.Thread(target=report_idle, args=[tasks]).start()
    if desk:
        desk.stopped = True
    finish_warming()  # so that short solves, too, leave compiled kernels for the next


if __name__ == "__main__":
    outgoing = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # solvers print there
    try:
        serve(Channel(sys.stdin.buffer, outgoing))
    except Exception:
        traceback.print_exc()
    finally:
        os._exit(0)
