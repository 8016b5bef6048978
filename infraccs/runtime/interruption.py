"""Puts off Ctrl-C and SIGTERM, for work that should end tidily."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


class Flag:
    """For a signal handler to set. An event has a lock, for which a second signal's handler could wait for ever."""

    is_set = False

    def set(self, *_: object) -> None:
        self.is_set = True


@contextmanager
def interruptions_noted() -> Iterator[threading.Event]:
    """The event is set where `KeyboardInterrupt` would be raised. A program's own handlers are left alone."""
    noted = threading.Event()
    numbers = []
    if threading.current_thread() is threading.main_thread():
        numbers = [n for n in (signal.SIGINT, signal.SIGTERM) if signal.getsignal(n) is signal.default_int_handler]

    def note(*_: object) -> None:
        noted.set()
        restore()  # a second one is not put off

    def restore() -> None:
        for number in numbers:
            signal.signal(number, signal.default_int_handler)

    for number in numbers:
        signal.signal(number, note)
    try:
        yield noted
    finally:
        restore()
