"""The network as lists of arcs, for the kernels."""

from typing import NamedTuple

import numpy as np

from infraccs.model.problem import Problem


class Arcs(NamedTuple):
    """Each pipe in both directions. Node n's arcs are `first[n]` to `first[n + 1]`; `way` is 0 forward, 1 backward."""

    first: np.ndarray
    pipe: np.ndarray
    way: np.ndarray
    tail: np.ndarray
    head: np.ndarray

    @classmethod
    def between(cls, from_node: np.ndarray, to_node: np.ndarray, nodes: int) -> "Arcs":
        tail = np.r_[from_node, to_node]
        head = np.r_[to_node, from_node]
        order = np.argsort(tail, kind="stable")
        way, pipe = np.divmod(order, len(from_node))
        return cls(np.searchsorted(tail[order], np.arange(nodes + 1)), pipe, way, tail[order], head[order])

    @classmethod
    def with_leaves(cls, problem: Problem, stems: np.ndarray) -> "Arcs":
        """With one more node for each of the nodes `stems`, and one more link that leads to it."""
        nodes = len(problem.nodes)
        leaves = nodes + np.arange(len(stems))
        links = problem.links
        return cls.between(np.r_[links.from_node, stems], np.r_[links.to_node, leaves], nodes + len(stems))

    def only(self, pipes: np.ndarray) -> "Arcs":
        """The arcs of the marked pipes."""
        kept = pipes[self.pipe]
        return Arcs(np.searchsorted(self.tail[kept], np.arange(len(self.first))), *(part[kept] for part in self[1:]))
