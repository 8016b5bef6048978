"""Reads a backup. pg_restore only turns it into text, and never connects."""

import os
import re
import subprocess
import tempfile
from collections.abc import Generator
from pathlib import Path

from infraccs.database.stamp import read_stamp
from infraccs.database.upgrade import OLDEST_SERVER
from infraccs.errors import InputError

from .clients import find_client

MAGIC = b"PGDMP"


class Archive:
    """`revision` is the migration that made its tables; `relations` names its tables and views."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._check_start()
        programs = find_client("pg_restore", OLDEST_SERVER)
        self._program = programs[max(programs)]
        definitions = self._text("--schema-only")
        versions = self._text("--data-only", "--schema=infraccs", "--table=alembic_version")
        if not (revision := re.search(r"^COPY .*\n(\w+)\n", versions, re.MULTILINE)):
            raise self._foreign()
        self.revision = revision[1]
        self.stamp = read_stamp("".join(re.findall(r"^COMMENT ON SCHEMA infraccs IS .*", definitions, re.MULTILINE)))
        self.relations = re.findall(
            r"^CREATE (?:TABLE|VIEW|MATERIALIZED VIEW) (.+?) (?:\(|AS$|WITH )", definitions, re.M
        )

    def rows(self) -> Generator[bytes, None, None]:
        """The lines of a script of COPY blocks and sequence values."""
        return self._lines("--data-only")

    def damaged(self, sign: str) -> InputError:
        return InputError(f"{self.path} is cut short or damaged ({sign}). Nothing was changed. Use another copy.")

    def _foreign(self) -> InputError:
        return InputError(f"{self.path} is not a backup of InfraCCS. Name a file that `infraccs db backup` wrote.")

    def _check_start(self) -> None:
        if not self.path.is_file():
            raise InputError(f"There is no file {self.path}. Name one that `infraccs db backup` wrote.")
        try:
            with self.path.open("rb") as file:
                start = file.read(len(MAGIC))
        except OSError as error:
            raise InputError(f"Cannot read {self.path}: {error.strerror}. Only its owner may read a backup.") from None
        if start != MAGIC:
            raise self._foreign()

    def _text(self, *options: str) -> str:
        return b"".join(self._lines(*options)).decode(errors="replace")

    def _lines(self, *options: str) -> Generator[bytes, None, None]:
        command = [str(self._program), *options, "--file=-", str(self.path.absolute())]
        environment = {name: value for name, value in os.environ.items() if not name.startswith("PG")}
        with tempfile.TemporaryFile() as errors:
            with subprocess.Popen(
                command, stdout=subprocess.PIPE, stderr=errors, env=environment | {"LC_ALL": "C"}
            ) as process:
                assert process.stdout
                # On Windows its lines end in CR LF. A CR within a value is always written as an escape.
                yield from (line.replace(b"\r\n", b"\n") for line in process.stdout if line.endswith(b"\n"))
            errors.seek(0)
            said = errors.read().decode(errors="replace").strip().removeprefix("pg_restore: error: ")
        if process.returncode and "unsupported version" in said:
            raise InputError(f"{self.path} is from a pg_dump newer than {self._program}. Install a newer pg_restore.")
        if process.returncode:
            raise self.damaged(said or "pg_restore could not read it")
