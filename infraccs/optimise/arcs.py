"""The network as lists of arcs, for the kernels."""

from typing import NamedTuple

import numpy as np

from .network import Network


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
