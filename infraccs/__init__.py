"""Plans least-cost CO₂ pipeline networks. The names in `__all__` are the whole public interface in Python."""

from typing import TYPE_CHECKING, Any

from .errors import InfeasibleError, InfraCCSError, InputError

if TYPE_CHECKING:
    from .api import (
        Problem,
        Run,
        Solution,
        Sweep,
        check,
        compare,
        database_url,
        demo,
        export,
        figures,
        get_run,
        pipe,
        problem,
        query,
        report,
        run,
        solve,
        sweep,
        write_mps,
    )

__all__ = [
    "InfeasibleError",
    "InfraCCSError",
    "InputError",
    "Problem",
    "Run",
    "Solution",
    "Sweep",
    "check",
    "compare",
    "database_url",
    "demo",
    "export",
    "figures",
    "get_run",
    "pipe",
    "problem",
    "query",
    "report",
    "run",
    "solve",
    "sweep",
    "write_mps",
]


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `infraccs --help` does not wait for the database driver.
    if name in __all__:
        from . import api

        return getattr(api, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
