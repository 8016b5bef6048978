"""Which program installed the definitions. Kept as the comment on the schema `infraccs`, which every role can read."""

import hashlib
import re
from pathlib import Path
from typing import NamedTuple

from infraccs.runtime import resources

from .modes_view import modes_view


class Stamp(NamedTuple):
    version: str
    digest: str

    def __str__(self) -> str:
        return f"InfraCCS {self.version}, definitions {self.digest}"

    def is_ahead(self) -> bool:
        """Whether a later program installed something other than what this one would."""
        return self.digest != definitions_digest() and later_version(self.version) != program_version()


def read_stamp(comment: str | None) -> Stamp:
    found = re.search(r"InfraCCS (\d[\w.+!]*), definitions (\w+)", comment or "")
    return Stamp(*found.groups()) if found else Stamp("0", "")


def program_version() -> str:
    from importlib.metadata import version

    return version("infraccs")


def later_version(other: str) -> str:
    """This program's version, or the other if that is later."""
    from packaging.version import Version

    return max(program_version(), other, key=Version)


def definitions() -> list[str]:
    """The SQL of the functions, triggers and views, in the order in which it is run."""
    return [modes_view(), *_texts(resources.DEFINITIONS, "*.sql")]


def definitions_digest() -> str:
    texts = definitions() + _texts(resources.MIGRATIONS / "versions", "*.py")
    return hashlib.sha256("".join(texts).encode()).hexdigest()


def _texts(folder: Path, pattern: str) -> list[str]:
    return [path.read_text(encoding="utf-8") for path in sorted(folder.glob(pattern))]
