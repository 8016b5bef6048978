"""Whether a node's sums of capacity and injectivity allow just what its sinks can do one by one."""

import numpy as np


def pools_exactly(
    node: np.ndarray, capacity_mt: np.ndarray, max_mtpa: np.ndarray, span_years: np.ndarray, total_mtpa: np.ndarray
) -> bool:
    """Rows are sinks, and columns steps. `total_mtpa` is the most that the region may capture.

    Sums let one sink's wells fill another's volume. That gains nothing in a node where no sink can fill up, or where
    each has the same share of the node's injectivity, in every step, as of its capacity.
    """
    node = np.unique(node, return_inverse=True)[1]
    may_fill = np.minimum(max_mtpa, total_mtpa) @ span_years > capacity_mt
    node_mt = np.bincount(node, capacity_mt)[node]
    node_mtpa = np.column_stack([np.bincount(node, rates)[node] for rates in max_mtpa.T])
    in_proportion = np.isclose(max_mtpa * node_mt[:, None], node_mtpa * capacity_mt[:, None], rtol=1e-9, atol=0)
    return not np.intersect1d(node[may_fill], node[~in_proportion.all(axis=1)]).size
