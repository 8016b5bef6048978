"""Junctions: further nodes at which pipes may meet. They only add candidates, so the best plan cannot get dearer."""

from .adding import add_junctions

__all__ = ["add_junctions"]
