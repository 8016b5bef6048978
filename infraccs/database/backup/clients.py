"""Finds pg_dump and pg_restore, which need no server beside them, and hands them a login out of sight."""

import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from psycopg.conninfo import make_conninfo

from infraccs.database.address import parse_address
from infraccs.database.connection import CONNECT_TIMEOUT_S
from infraccs.database.private.binaries import ask, search_folders
from infraccs.errors import InfraCCSError


def find_client(name: str, oldest: int) -> dict[int, Path]:
    """The installed copies of a program, by major version, from `oldest` on. There is at least one."""
    found: dict[int, Path] = {}
    for folder in dict.fromkeys(search_folders()):
        program = folder / (f"{name}.exe" if os.name == "nt" else name)
        if version := re.search(r"\(PostgreSQL\) (\d+)", ask(program, "--version")):
            found.setdefault(int(version[1]), program)
    if fitting := {major: path for major, path in found.items() if major >= oldest}:
        return fitting
    others = "".join(f" {path} is version {major}." for major, path in found.items())
    raise InfraCCSError(
        f"This needs {name} {oldest} or newer, which was not found.{others} Install it and put it on PATH: "
        f"postgresql-client-{oldest} on Debian and Ubuntu, postgresql@{oldest} in Homebrew, postgresql in conda."
    )


@contextmanager
def hidden_login(url: str) -> Iterator[tuple[str, dict[str, str]]]:
    """A connection string without secrets, since anyone can read arguments, and an environment with them."""
    parts = {"connect_timeout": CONNECT_TIMEOUT_S} | parse_address(url)
    environment = dict(os.environ)
    if password := parts.pop("password", None):
        environment["PGPASSWORD"] = str(password)
    with tempfile.TemporaryDirectory() as folder:  # on Windows, no other program could open a temporary file
        if key_password := parts.pop("sslpassword", None):  # libpq has no variable for this one
            services = Path(folder, "services")
            services.touch(mode=0o600)
            services.write_text(f"[infraccs]\nsslpassword={key_password}\n", encoding="utf-8")
            if "service" not in parts and "PGSERVICE" not in environment:
                environment |= {"PGSERVICEFILE": str(services), "PGSERVICE": "infraccs"}
        yield make_conninfo("", **parts), environment
