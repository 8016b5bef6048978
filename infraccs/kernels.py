"""Inner loops, compiled by Numba on first use and kept on disk. Installing needs no compiler."""

import hashlib
import inspect
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])

# Numba compiles a kernel again for each constant that it is called with, unless that is given a type.
whole: Callable[[int], int] = np.int64  # type: ignore[assignment]


_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
_INNER_OPTIONS: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True}


def kernel(function: Function) -> Function:
    """A kernel allocates nothing: without Numba's reference counting it compiles and runs faster."""
    # Numba notices a change to a kernel's own file, not to those that it calls in its folder. It caches by name.
    function.__qualname__ += _digest(Path(inspect.getfile(function)).parent)
    try:
        return numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:  # nowhere to keep it
        return numba.njit(**_OPTIONS)(function)


def inner(function: Function) -> Function:
    """A part of other kernels. It has no entry from Python, which would take longer to compile than itself."""
    return numba.njit(**_INNER_OPTIONS)(function)


@cache
def _digest(folder: Path) -> str:
    sources = (path.read_bytes() for path in sorted(folder.glob("*.py")))
    return hashlib.sha256(b"".join(text for text in sources if b"infraccs.kernels" in text)).hexdigest()[:8]
