"""The life of the private cluster: create, start, stop."""

import fcntl
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from infraccs.database.private.binaries import find_binaries
from infraccs.database.private.create import DATABASE, SIGNATURE_FILE, USER, create_data_folder, set_new_password
from infraccs.database.private.loopback import HOST, accepts_connections, free_port
from infraccs.database.private.processes import (
    PATIENCE_SECONDS,
    Postmaster,
    clear_remains,
    find_postmaster,
    name_option,
    shut_down,
    wait_until,
)
from infraccs.database.private.programs import ProgramError, Programs, hand_over
from infraccs.errors import InfraCCSError
from infraccs.files.writing import NO_ROOM

logger = logging.getLogger(__name__)

PORT_ATTEMPTS = 5


@dataclass(frozen=True)
class ClusterStatus:
    """What there is under a home. `port` is None unless the server is running."""

    exists: bool
    running: bool
    port: int | None
    data_folder: Path


class PrivateCluster:
    """The PostgreSQL server kept under `home`. It outlives the process that starts it."""

    def __init__(self, home: Path) -> None:
        self.home = Path(home).expanduser().resolve()
        self._folder = self.home / "postgres"
        self.data_folder = self._folder / "data"
        self.log_file = self._folder / "server.log"
        self.password_file = self._folder / "password"
        self._port_file = self._folder / "port"

    def start(self) -> str:
        """Create and start the server as far as needed, and return a superuser's libpq URL, password included."""
        with self._explained_errors(), self._lock():
            postmaster = self._ready_postmaster() if self._exists() else None
            if postmaster and not self.password_file.exists():
                shut_down(postmaster, self.data_folder)
                postmaster = None
            port = postmaster.port if postmaster else self._launch(self._prepare())
            return f"postgresql://{USER}:{self.password_file.read_text().strip()}@{HOST}:{port}/{DATABASE}"

    def stop(self) -> bool:
        """Stop the server, and tell whether it was running."""
        with self._explained_errors():
            if not self._exists():
                return False
            with self._lock():
                if postmaster := find_postmaster(self.data_folder):
                    logger.info("Stopping the private database")
                    shut_down(postmaster, self.data_folder)
                clear_remains(self.data_folder)
                return postmaster is not None

    def status(self) -> ClusterStatus:
        """Look, without creating or starting anything."""
        with self._explained_errors():
            postmaster = find_postmaster(self.data_folder)
            port = postmaster.port if postmaster else None
            return ClusterStatus(self._exists(), postmaster is not None, port, self.data_folder)

    def _exists(self) -> bool:
        if not self.data_folder.exists():
            return False
        if (self.data_folder / SIGNATURE_FILE).exists() or self._port_file.exists():
            return any(self.data_folder.iterdir())
        raise InfraCCSError(f"{self.data_folder} was not made by InfraCCS. Set INFRACCS_HOME to another folder.")

    def _ready_postmaster(self) -> Postmaster | None:
        """Wait out a server that is starting, recovering or stopping."""

        def settled() -> bool:
            postmaster = find_postmaster(self.data_folder)
            return postmaster is None or accepts_connections(postmaster.port, USER)

        if not settled():
            logger.info("Waiting for the private database")
            wait_until(settled, f"the database to accept connections (see {self.log_file})")
        return find_postmaster(self.data_folder)

    def _prepare(self) -> Programs:
        """Bring the folder, from any state without a running server, to one from which the server can start."""
        major = self._major() if self._exists() else None
        programs = Programs(find_binaries(major), self.data_folder, self.log_file)
        if major:
            clear_remains(self.data_folder)
            hand_over(self.data_folder)
        else:
            logger.info("Creating a private database in %s", self._folder)
            self.password_file.unlink(missing_ok=True)
            create_data_folder(programs)
        if not self.password_file.exists():
            set_new_password(programs, self.password_file)
        return programs

    def _major(self) -> int:
        file = self.data_folder / "PG_VERSION"
        if not (major := _read_number(file)):
            raise InfraCCSError(f"{file} is damaged. Restore it, or delete {self._folder} to start with no data.")
        return major

    def _launch(self, programs: Programs, attempts: int = PORT_ATTEMPTS) -> int:
        port = free_port(_read_number(self._port_file))
        self._port_file.write_text(f"{port}\n")
        logger.info("Starting the private database on port %d", port)
        options = f"-h {HOST} -p {port} --unix_socket_directories= {name_option(self.data_folder)}"
        try:
            programs.run("pg_ctl", "start", "--silent", f"--timeout={PATIENCE_SECONDS}", "-o", options)
        except ProgramError as error:
            # Another program may take the port between our look at it and the server's start.
            if attempts > 1 and "could not bind" in str(error):
                return self._launch(programs, attempts - 1)
            raise
        return port

    @contextmanager
    def _lock(self) -> Iterator[None]:
        """One command at a time. The kernel frees the lock if its holder dies."""
        self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        with (self._folder / "lock").open("a") as file:
            fcntl.flock(file, fcntl.LOCK_EX)
            yield

    @contextmanager
    def _explained_errors(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            if error.errno in NO_ROOM:
                raise InfraCCSError(
                    f"Cannot use the private database in {self.home}: its disk is full ({error.strerror}). "
                    "Make room, or set INFRACCS_HOME to a folder on another disk."
                ) from error
            raise InfraCCSError(
                f"Cannot use the private database in {self.home}: {error}. "
                "Set INFRACCS_HOME to a folder of your own, or INFRACCS_DATABASE_URL to a server."
            ) from error


def _read_number(file: Path) -> int | None:
    try:
        return int(file.read_text())
    except (FileNotFoundError, ValueError):
        return None
