"""Long work announces itself here; whoever runs it decides how that is shown."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

log = logging.getLogger(__name__)

SECONDS_BETWEEN_LINES = 5.0
NO_NEWS = {"no_news": True}  # marks a warning that every load repeats, which would make cron send mail each time


class Display:
    """Shows progress as log lines, a few seconds apart."""

    def __init__(self) -> None:
        self._last_line = -SECONDS_BETWEEN_LINES

    def show(self, text: str) -> None:
        if time.monotonic() - self._last_line >= SECONDS_BETWEEN_LINES:
            self._last_line = time.monotonic()
            log.info("%s", text)


_display: ContextVar[Display | None] = ContextVar("display", default=None)
_default = Display()


@contextmanager
def shown_on(display: Display) -> Iterator[None]:
    token = _display.set(display)
    try:
        yield
    finally:
        _display.reset(token)


def status(text: str) -> None:
    """Says what is going on now. A later status replaces it, and may do so before it is seen."""
    (_display.get() or _default).show(text)
