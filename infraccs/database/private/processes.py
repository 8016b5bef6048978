"""Tells which processes serve a data folder. A pid file alone cannot: it outlives crashes, and pids are reused.

psutil is imported only where needed, since every command passes through here to find a server that is running.
"""

import os
import signal
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from infraccs.errors import InfraCCSError

PID_FILE = "postmaster.pid"
PATIENCE_SECONDS = 600  # recovery after a crash may replay gigabytes


@dataclass(frozen=True)
class Postmaster:
    """The live main process of a server."""

    pid: int
    port: int


def name_option(data: Path) -> str:
    """The option that puts the folder's mark into the title of each of the server's processes."""
    return f"--cluster_name={_mark(data)}"


def find_postmaster(data: Path) -> Postmaster | None:
    try:
        lines = (data / PID_FILE).read_bytes().splitlines()
        found = Postmaster(pid=int(lines[0]), port=int(lines[3]))
    except (FileNotFoundError, IndexError, ValueError):
        return None
    # A negative pid is that of a single-user process, which takes no connections.
    return found if found.pid > 0 and _serves(found.pid, data) else None


def shut_down(postmaster: Postmaster, data: Path) -> None:
    """PostgreSQL's fast shutdown: open transactions are rolled back, and the rest is written out."""
    with suppress(ProcessLookupError):
        os.kill(postmaster.pid, signal.SIGINT)
    wait_until(lambda: not _serves(postmaster.pid, data), f"the database in {data} to stop")


def clear_remains(data: Path) -> None:
    """End the backends that outlived a killed server, then remove its pid file. No postmaster may be running."""
    import psutil

    remains = [pid for pid in psutil.pids() if _is_marked(pid, data)]
    for pid in remains:
        with suppress(ProcessLookupError):
            os.kill(pid, signal.SIGKILL)
    wait_until(lambda: all(map(_has_ended, remains)), f"the processes {remains} of a crashed database to end")
    (data / PID_FILE).unlink(missing_ok=True)


def wait_until(condition: Callable[[], bool], what: str) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        if time.monotonic() > deadline:
            raise InfraCCSError(f"Gave up waiting for {what} after {PATIENCE_SECONDS} s.")
        time.sleep(0.02)


def _mark(data: Path) -> str:
    # The inode follows a folder that is moved, and differs for a copy or a new folder at the same path.
    identity = data.stat()
    return f"infraccs-{identity.st_dev:x}-{identity.st_ino:x}-db"


def _serves(pid: int, data: Path) -> bool:
    return _is_marked(pid, data) or _was_started_by_hand(pid, data)


def _is_marked(pid: int, data: Path) -> bool:
    program, *arguments = _command_line(pid) or [""]
    if Path(program).name == "postgres" and name_option(data) in arguments:
        return True
    return " ".join([program, *arguments]).startswith(f"postgres: {_mark(data)}: ")


def _was_started_by_hand(pid: int, data: Path) -> bool:
    import psutil

    try:
        process = psutil.Process(pid)
        return Path(process.exe()).name == "postgres" and data.samefile(process.cwd())
    except (psutil.Error, OSError):
        return False


def _has_ended(pid: int) -> bool:
    import psutil

    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def _command_line(pid: int) -> list[str]:
    with suppress(OSError):
        return os.fsdecode(Path(f"/proc/{pid}/cmdline").read_bytes()).split("\0")
    import psutil

    try:
        return psutil.Process(pid).cmdline()
    except psutil.Error:
        return []
