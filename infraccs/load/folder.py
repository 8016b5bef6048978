"""Where the names of files in a study's settings lead."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from infraccs.readers.formats.frames import InMemory


class Folder:
    """`folder / name` is what to give a reader: the DataFrame of that name, or else the file's path."""

    def __init__(self, path: Path, frames: Mapping[str, Any]) -> None:
        self._path = path
        self._frames = {name: InMemory(name) for name in frames}
        for name, frame in frames.items():
            self._frames[name].frame = frame

    def __truediv__(self, name: str) -> Path:
        return self._frames.get(name) or self._path / name
