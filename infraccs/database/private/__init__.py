"""A PostgreSQL server of the user's own, created from the installed binaries and started on first use.

Running one takes Unix's accounts, signals and file locks. So the cluster is imported only once it is asked for, and a
client of another server works without them.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from infraccs.database.private.binaries import Binaries, find_binaries, install_advice
from infraccs.database.private.home import default_home
from infraccs.errors import InfraCCSError

if TYPE_CHECKING:
    from infraccs.database.private.cluster import ClusterStatus, PrivateCluster

__all__ = ["Binaries", "ClusterStatus", "PrivateCluster", "default_home", "find_binaries", "install_advice"]

UNIX_MODULES = ("fcntl", "pwd", "grp", "resource")


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    try:
        return getattr(import_module(f"{__name__}.cluster"), name)
    except ImportError as error:
        if error.name not in UNIX_MODULES:
            raise
        raise InfraCCSError(
            "The private database runs only on Linux and macOS. Set INFRACCS_DATABASE_URL to a server with PostGIS "
            "and pgRouting, as postgresql://user@host:5432/database, or run InfraCCS in WSL."
        ) from None
