"""Runs PostgreSQL's programs on a data folder, apart from the caller's terminal and never as root."""

import fcntl
import os
import pwd
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from infraccs.database.private.binaries import Binaries
from infraccs.errors import InfraCCSError

DESCRIPTORS = Path("/proc/self/fd")
SERVICE_ACCOUNTS = ("postgres", "_postgres", "nobody")
# Nothing else is inherited: PG* would redirect the programs, and PROJ_DATA may name a Python wheel's own PROJ.
INHERITED_VARIABLES = ("PATH", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH")
MIN_ROOM_MB = 100  # about what an empty database takes


class ProgramError(InfraCCSError):
    """One of PostgreSQL's programs failed. The message ends with what it wrote."""


@dataclass(frozen=True)
class Programs:
    """An installation, the data folder that it works on, and the file that takes its output."""

    binaries: Binaries
    data: Path
    log: Path

    def run(self, program: str, *arguments: str, stdin: str = "") -> None:
        environment = {name: os.environ[name] for name in INHERITED_VARIABLES if name in os.environ}
        with self.log.open("ab") as log, _way_into(self.data) as (path, descriptors):
            offset = log.tell()
            try:
                done = subprocess.run(
                    [self.binaries.folder / program, *arguments],
                    input=stdin.encode(),
                    stdout=log,
                    stderr=log,
                    cwd="/",
                    env=environment | {"PGDATA": str(path), "LC_ALL": "C"},
                    pass_fds=descriptors,
                    start_new_session=True,
                    **_account_options(self.data),
                )
            except PermissionError as error:
                raise InfraCCSError(
                    f"Cannot run {self.binaries.folder / program} as user {self.data.stat().st_uid}: {error.strerror}. "
                    "PostgreSQL refuses to run as root, so install it where other users can read it, "
                    "or run InfraCCS as an ordinary user."
                ) from error
        if done.returncode:
            output = self._output_since(offset)
            quoted = f" From {self.log}:\n{output}" if output else ""
            raise ProgramError(f"{program} failed on {self.data}.{self._lack_of_room()}{quoted}")

    def _lack_of_room(self) -> str:
        """The log cannot tell of this, since it is on the same disk. Nor is it full now: initdb clears up."""
        free_mb = shutil.disk_usage(self.log.parent).free / 1e6
        if free_mb >= MIN_ROOM_MB:
            return ""
        return (
            f" Its disk is full, or nearly: {free_mb:.0f} MB are free, and a database needs {MIN_ROOM_MB} MB or more."
            " Make room, or set INFRACCS_HOME to a folder on another disk."
        )

    def _output_since(self, offset: int) -> str:
        with self.log.open("rb") as log:
            log.seek(offset)
            return "\n".join(log.read().decode(errors="replace").strip().splitlines()[-15:])


def hand_over(data: Path) -> None:
    """Give a data folder that root owns, be it new or copied, to the account that will run the server."""
    if os.geteuid() != 0 or data.stat().st_uid != 0:
        return
    account = _service_account()
    for path in [*data.rglob("*"), data]:
        os.chown(path, account.pw_uid, account.pw_gid, follow_symlinks=False)
    if not DESCRIPTORS.is_dir():
        data.parent.chmod(0o711)


def _service_account() -> pwd.struct_passwd:
    for name in SERVICE_ACCOUNTS:
        with suppress(KeyError):
            return pwd.getpwnam(name)
    raise InfraCCSError(
        "PostgreSQL refuses to run as root, and there is no account 'postgres' or 'nobody' to run it. "
        "Add one, or run InfraCCS as an ordinary user."
    )


def _account_options(data: Path) -> dict[str, Any]:
    if os.geteuid() != 0:
        return {}
    owner = data.stat()
    return {"user": owner.st_uid, "group": owner.st_gid, "extra_groups": []}


@contextmanager
def _way_into(data: Path) -> Iterator[tuple[Path, tuple[int, ...]]]:
    """The path by which a child reaches the data folder, and the descriptors that it must inherit for that.

    On Linux this is an open descriptor's entry in /proc. It leads straight to the folder, so the server's account
    needs no right to the folders above (/root, say), and the real path may be of any length.
    """
    if not DESCRIPTORS.is_dir():
        _require_reachable(data)
        yield data, ()
        return
    opened = os.open(data, os.O_RDONLY | os.O_DIRECTORY)
    descriptor = fcntl.fcntl(opened, fcntl.F_DUPFD_CLOEXEC, 3)  # clear of the standard streams, even if one is closed
    os.close(opened)
    try:
        yield DESCRIPTORS / str(descriptor), (descriptor,)
    finally:
        os.close(descriptor)


def _require_reachable(data: Path) -> None:
    account = _account_options(data)
    if account and subprocess.run(["test", "-x", data], cwd="/", **account).returncode:
        raise InfraCCSError(
            f"PostgreSQL refuses to run as root, and no other user can reach {data}. "
            "Run InfraCCS as an ordinary user, or set INFRACCS_HOME to a folder that others may pass through."
        )
