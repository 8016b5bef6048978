"""What the ways of finding junctions have in common."""

from typing import NamedTuple

import numpy as np

from infraccs.candidates.routes import Route


class Proposal(NamedTuple):
    """A junction, with the share of the routes' cost that it could save.

    It either splits the routes that pass it, or has `arms`: a path from each of some nodes to it.
    """

    place: np.ndarray
    worth: float
    splits: tuple[Route, ...] = ()
    arms: tuple[tuple[int, np.ndarray], ...] = ()

    @property
    def ends(self) -> set[int]:
        """The nodes that it would join."""
        of_arms = {node for node, _ in self.arms}
        of_splits = {node for route in self.splits for node in (route.start, route.end)}
        return of_arms | of_splits
