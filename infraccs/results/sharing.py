"""Whose CO₂ ends up where, if all that meets at a node mixes evenly."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from infraccs.model.part import NOISE_MTPA
from infraccs.model.plan import Plan
from infraccs.model.problem import Problem

# A loop of flow that no source feeds would make the equations singular.
ALMOST_ONE = 1 - 1e-13
SINKS_AT_ONCE = 256


def deliveries(problem: Problem, plan: Plan, step: int) -> Iterator[tuple[int, int, float]]:
    """Source node, sink node and Mt/y."""
    links = problem.links
    count = len(problem.nodes)
    flow = plan.flow_mtpa[:, step]
    stored = plan["stored"][:, step]
    sent = (problem.captured_mtpa(plan["chosen"]) - plan.unstored_mtpa(problem))[:, step]
    tail, head = np.where(flow > 0, [links.from_node, links.to_node], [links.to_node, links.from_node])
    through = np.maximum(stored + np.bincount(tail, abs(flow), count), np.finfo(float).tiny)
    # What is at a node ends in a sink by being stored on the spot, or by moving on and ending there from the next.
    onward = sparse.csc_array((ALMOST_ONE * abs(flow) / through[tail], (tail, head)), shape=(count, count))
    equations = splu(sparse.eye_array(count, format="csc") - onward)
    in_use = np.flatnonzero(stored > 0)
    for sinks in np.split(in_use, range(SINKS_AT_ONCE, len(in_use), SINKS_AT_ONCE)):
        on_the_spot = (np.arange(count)[:, None] == sinks) * (stored / through)[:, None]
        mtpa = sent[:, None] * equations.solve(on_the_spot)
        yield from ((int(n), int(sinks[k]), float(mtpa[n, k])) for n, k in np.argwhere(mtpa > NOISE_MTPA))
