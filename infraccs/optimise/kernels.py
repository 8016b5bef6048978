"""Inner loops, compiled by Numba on first use and kept on disk. Installing needs no compiler."""

import hashlib
import inspect
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numba
import numpy as np

from .network import Network

Function = TypeVar("Function", bound=Callable[..., Any])

# Numba compiles a kernel again for each constant that it is called with, unless that is given a type.
whole: Callable[[int], int] = np.int64  # type: ignore[assignment]


_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
_INNER_OPTIONS: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True}


def kernel(function: Function) -> Function:
    """A kernel allocates nothing: without Numba's reference counting it compiles and runs faster."""
    # Numba notices a change to a kernel's own file, but not to the kernels that it calls. It caches by name.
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
    return hashlib.sha256(b"".join(text for text in sources if b"optimise.kernels" in text)).hexdigest()[:8]


class Arcs(NamedTuple):
    """Each pipe in both directions. Node n's arcs are `first[n]` to `first[n + 1]`; `way` is 0 forward, 1 backward."""

    first: np.ndarray
    pipe: np.ndarray
    way: np.ndarray
    tail: np.ndarray
    head: np.ndarray

    @classmethod
    def of(cls, network: Network) -> "Arcs":
        tail, head = np.r_[network.from_node, network.to_node], np.r_[network.to_node, network.from_node]
        order = np.argsort(tail, kind="stable")
        way, pipe = np.divmod(order, len(network.pipe_ids))
        first = np.searchsorted(tail[order], np.arange(len(network.node_ids) + 1))
        return cls(first, pipe, way, tail[order], head[order])

    def only(self, pipes: np.ndarray) -> "Arcs":
        """The arcs of the marked pipes."""
        kept = pipes[self.pipe]
        return Arcs(np.searchsorted(self.tail[kept], np.arange(len(self.first))), *(part[kept] for part in self[1:]))
