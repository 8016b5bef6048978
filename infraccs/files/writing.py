"""Writes a file whole or not at all."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from infraccs.errors import InfraCCSError, InputError

NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


class NoRoomError(InfraCCSError, OSError):
    """The disk is full, or a quota or a limit on the size of files is reached."""

    def __str__(self) -> str:
        return f"Cannot write {self.filename}: {self.strerror}. Make room, or name a place on another disk."


def check_writable(path: Path) -> None:
    """For use before long work, so that a slip in the name does not cost its result."""
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a file to write.")
    if not path.parent.is_dir():
        raise InputError(f"Cannot write {path}: there is no folder {path.parent}. Create it, or name another.")
    needed = [path] if path.exists() else []
    if path.is_file() or not path.exists():
        needed.append(path.resolve().parent)  # for the draft
    if not all(os.access(place, os.W_OK) for place in needed):
        raise InputError(f"Cannot write {path}: permission denied. Name another place.")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A path to write to, which takes the place of `path` if all goes well."""
    with _naming(path):
        if path.exists() and not path.is_file():  # a pipe or a device, such as standard output
            yield path
            return
        target = path.resolve()
        draft = target.with_name(f".{secrets.token_hex(6)}{path.suffix}")
        try:
            yield draft
            _flush(draft)
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


@contextmanager
def built_elsewhere(path: Path) -> Iterator[Path]:
    """For a library that opens its file by name: a plain, local name to write to, which is then copied to `path`."""
    with TemporaryDirectory() as folder:
        built = Path(folder, f"draft{path.suffix.lower()}")
        yield built
        with replacing(path) as draft, built.open("rb") as source, draft.open("wb") as target:
            shutil.copyfileobj(source, target)


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    """The system's own error names no file, or the draft."""
    try:
        yield
    except OSError as error:
        if error.errno not in NO_ROOM or isinstance(error, NoRoomError):
            raise
        raise NoRoomError(error.errno, error.strerror, str(path)) from error


def _flush(path: Path) -> None:
    """Some file systems say only now that they have no room."""
    with path.open("rb+") as file:
        try:
            os.fsync(file.fileno())
        except OSError as error:
            if error.errno not in (errno.EINVAL, errno.ENOTSUP):  # some cannot be asked
                raise


def write_all(contents: Mapping[Path, bytes], overwrite: bool = False) -> None:
    """All the files or none. Unless asked, never over one that is there, even if it has only just appeared."""
    created = []
    try:
        with ExitStack() as drafts:
            for path, content in contents.items():
                if overwrite and os.path.lexists(path):
                    check_writable(path)
                else:
                    path.touch(exist_ok=False)
                    created.append(path)
                drafts.enter_context(replacing(path)).write_bytes(content)
    except BaseException:
        for path in created:
            path.unlink(missing_ok=True)
        raise
