"""A PostgreSQL server of the user's own, created from the installed binaries and started on first use."""

from infraccs.database.private.binaries import Binaries, find_binaries, install_advice
from infraccs.database.private.cluster import ClusterStatus, PrivateCluster, default_home

__all__ = ["Binaries", "ClusterStatus", "PrivateCluster", "default_home", "find_binaries", "install_advice"]
