"""One file compressed with gzip, bzip2 or xz."""

import bz2
import gzip
import lzma
import zlib
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from infraccs.errors import InputError
from infraccs.readers.formats import limits
from infraccs.readers.formats.opening import open_unpacked
from infraccs.readers.formats.sheet import Fits, Sheet

_OPENERS: dict[str, Callable[[Path], Any]] = {".gz": gzip.open, ".bz2": bz2.open, ".xz": lzma.open}
_CHUNK_BYTES = 1 << 20


def read(path: Path, part: str | None, fits: Fits = None) -> Sheet:
    with TemporaryDirectory() as folder:
        file = Path(folder, path.stem)
        try:
            with _OPENERS[path.suffix.lower()](path) as packed, file.open("wb") as unpacked:
                while chunk := packed.read(_CHUNK_BYTES):
                    unpacked.write(chunk)
                    limits.check_unpacked(path, unpacked.tell())
        except (OSError, EOFError, zlib.error, lzma.LZMAError):
            raise InputError(f"{path} cannot be unpacked. Save or download it again.") from None
        return open_unpacked(file, str(path), part, fits)
