"""Inner loops, compiled by Numba on first use and kept on disk. Installing needs no compiler."""

import hashlib
import inspect
import logging
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np
from numba.core.caching import FunctionCache

log = logging.getLogger(__name__)

Function = TypeVar("Function", bound=Callable[..., Any])

# Numba compiles a kernel again for each constant that it is called with, unless that is given a type.
whole: Callable[[int], int] = np.int64  # type: ignore[assignment]


_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
_INNER_OPTIONS: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True}


def kernel(function: Function) -> Function:
    """A kernel allocates nothing: without Numba's reference counting it compiles and runs faster."""
    # Numba notices a change to a kernel's own file, not to those that it calls in its folder. It caches by name.
    function.__qualname__ += _digest(Path(inspect.getfile(function)).parent)
    compiled = numba.njit(**_OPTIONS)(function)
    try:
        compiled._cache = _Cache(function)
    except (OSError, RuntimeError):
        _warn_not_kept("no folder for them can be written")
    return compiled


def inner(function: Function) -> Function:
    """A part of other kernels. It has no entry from Python, which would take longer to compile than itself."""
    return numba.njit(**_INNER_OPTIONS)(function)


class _Cache(FunctionCache):
    """Numba's own raises the disk's errors. A cache only saves time, so here they cost no more than that."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # a damaged pickle can raise anything
            self._forget()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        try:
            super().save_overload(sig, data)
        except Exception as error:
            self._forget()  # the index is written first, and may now point to an older kernel
            _warn_not_kept(getattr(error, "strerror", None) or str(error))

    def _forget(self) -> None:
        with suppress(OSError):
            Path(self._cache_file._index_path).unlink()


@cache
def _warn_not_kept(reason: str) -> None:
    log.warning(
        "The compiled kernels cannot be kept (%s), so each command compiles them again. "
        "Set NUMBA_CACHE_DIR to a folder of your own that has room.",
        reason,
    )


@cache
def _digest(folder: Path) -> str:
    sources = (path.read_bytes() for path in sorted(folder.glob("*.py")))
    return hashlib.sha256(b"".join(text for text in sources if b"infraccs.runtime.kernels" in text)).hexdigest()[:8]
