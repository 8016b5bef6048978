"""Progress and warnings, on standard error."""

import logging
import re
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from infraccs.runtime import progress


def harmless(text: str) -> str:
    """Users' text with its control characters spelled out, so that none can steer the terminal."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", lambda found: f"\\x{ord(found[0]):02x}", text)


class _Lines(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        prefix = "Warning: " if record.levelno >= logging.WARNING else ""
        print(prefix + harmless(record.getMessage()), file=sys.stderr)


class _Spinner(progress.Display):
    def __init__(self) -> None:
        from rich.console import Console
        from rich.live import Live
        from rich.spinner import Spinner

        self._spinner = Spinner("dots")
        # Results that are piped must stay in the pipe.
        self.live = Live(
            self._spinner, console=Console(stderr=True), transient=True, redirect_stdout=sys.stdout.isatty()
        )

    def show(self, text: str) -> None:
        from rich.text import Text

        self._spinner.update(text=Text(harmless(text)))


class _ServerLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return harmless(super().format(record)).replace("\n", "\n    ")


def log_as_a_server() -> None:
    """Each record starts a line with its time, level and process. Further lines are indented."""
    handler = logging.StreamHandler()
    handler.setFormatter(_ServerLines("%(asctime)s %(levelname)s [%(process)d] %(message)s", "%Y-%m-%dT%H:%M:%S%z"))
    logging.basicConfig(level=logging.CRITICAL, handlers=[handler])  # what the libraries would say, we say ourselves
    logging.getLogger("infraccs").setLevel(logging.INFO)


@contextmanager
def showing_progress(spinner: bool = True, quiet: bool = False) -> Iterator[None]:
    """A spinner on a terminal; elsewhere, a line every few seconds. If `quiet`, only warnings that are news."""
    logger = logging.getLogger("infraccs")
    handler = _Lines()
    if quiet:
        handler.addFilter(lambda record: record.levelno >= logging.WARNING and not hasattr(record, "no_news"))
    logger.addHandler(handler)
    with ExitStack() as stack:
        stack.callback(logger.removeHandler, handler)
        stack.callback(logger.setLevel, logger.level)
        logger.setLevel(logging.INFO)
        if spinner and sys.stderr.isatty():
            display = _Spinner()
            stack.enter_context(display.live)
            stack.enter_context(progress.shown_on(display))
        yield
