"""What the public functions take."""

from collections.abc import Sequence
from os import PathLike

File = str | PathLike[str]


def as_names(names: str | Sequence[str]) -> list[str]:
    """One name, or several."""
    return [names] if isinstance(names, str) else list(names)
