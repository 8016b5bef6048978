"""Calls a role's kernels once, on a problem of two nodes, so that they are loaded or compiled."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from infraccs.model.capture import Plants
from infraccs.model.finance import Horizon
from infraccs.model.links import Links
from infraccs.model.nodes import Nodes
from infraccs.model.problem import Problem
from infraccs.solvers.matrices import Matrices

from .messages import Role


def precompile(role: Role) -> None:
    rng = np.random.default_rng(0)
    problem = _tiny_problem()
    if role is Role.SEARCH:
        from infraccs.solvers.fast.search.annealer import Annealer

        Annealer(problem, rng).construct()
    elif role is Role.CHOOSE:
        from infraccs.solvers.fast.search.annealer import Annealer

        plants = Plants.of(1, 2, site_id="plant", node=0, max_mtpa=1, capital_weight=1, price_per_t=3)
        annealer = Annealer(replace(problem, plants=plants), rng)
        annealer.construct()
        annealer.move(1, 1.0)
    else:
        from infraccs.solvers.fast.bound.cuts import KINDS
        from infraccs.solvers.fast.bound.relaxation import Relaxation

        # Any matrices will do, which spares the import of cvxpy.
        columns = {name: np.zeros(shape, dtype=int) for name, shape in problem.shapes.items()}
        columns |= dict.fromkeys(KINDS, columns["built"])
        zero = np.zeros(2)
        one = np.ones(2)
        model = Matrices(one, sparse.csr_array(np.eye(2)), zero, one, zero, one, one > 0, columns, {})
        relaxation = Relaxation(problem, model, rng)
        relaxation.improve()
        relaxation.add_cuts()


def _tiny_problem() -> Problem:
    horizon = Horizon.of(2, 2, year=[0, 1], span_years=1, capital_weight=1, yearly_weight=1)
    rates = {"capture_mtpa": [[1, 2], [0, 0]], "injectivity_mtpa": [[0], [2]]}
    nodes = Nodes.of(2, 2, node_id=["source", "sink"], capacity_mt=10, **rates)
    costs = dict.fromkeys(["length_km", "effective_km", "fixed_cost", "cost_per_mtpa"], 1)
    links = Links.of(2, 2, pipe_id=["one", "other"], from_node=[0, 1], to_node=[1, 0], **costs)
    return Problem.of(horizon, nodes=nodes, links=links)
