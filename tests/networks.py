"""Small networks for the optimiser's tests, and their optimum by brute force."""

from dataclasses import replace
from itertools import product

import numpy as np
from scipy.optimize import linprog

from infraccs.model.finance import Horizon
from infraccs.model.links import Links
from infraccs.model.nodes import Nodes
from infraccs.model.problem import Problem
from infraccs.model.shortfall import Shortfalls


def network(years, nodes, pipes, rate=0.0, fixed=1.0, per_mtpa=0.1, tail=10):
    """`nodes` maps a name to (capture, injectivity, capacity); a pipe is (from, to, km) or (from, to, km, first)."""
    years, names, steps = np.array(years), list(nodes), len(years)
    km = np.array([pipe[2] for pipe in pipes], dtype=float)
    capture, injectivity = ([np.broadcast_to(node[k], years.shape) for node in nodes.values()] for k in (0, 1))
    discount = (1.0 + rate) ** (years[0] - years)
    weights = {"capital_weight": discount, "yearly_weight": discount * np.r_[np.diff(years), max(tail, 1)]}
    rates = {"capture_mtpa": capture, "injectivity_mtpa": injectivity}
    links = Links.of(
        len(pipes),
        steps,
        pipe_id=[f"{pipe[0]}-{pipe[1]}" for pipe in pipes],
        from_node=[names.index(pipe[0]) for pipe in pipes],
        to_node=[names.index(pipe[1]) for pipe in pipes],
        length_km=km,
        effective_km=km,
        first_year=[pipe[3] if len(pipe) > 3 else years[0] for pipe in pipes],
        fixed_cost=fixed * km,
        cost_per_mtpa=per_mtpa * km,
    )
    return Problem.of(
        Horizon.of(steps, steps, year=years, span_years=np.r_[np.diff(years), tail], recovery_factor=0.1, **weights),
        nodes=Nodes.of(len(names), steps, node_id=names, capacity_mt=[node[2] for node in nodes.values()], **rates),
        links=links,
    )


def with_shortfall(net, in_objective):
    """`in_objective` is what a Mt/y that is left unstored, or by which a target is missed, costs in each step."""
    per_t, count = np.array(in_objective) / net.horizon.yearly_weight, len(net.nodes)
    net = replace(net, shortfalls=Shortfalls.of(count, net.steps, node=range(count), cost_per_t=per_t))
    return net.changed(targets={"may_be_missed": True, "cost_per_t": per_t})


def source(capture):
    return capture, 0, 0


def sink(injectivity=1000, capacity=1e6):
    return 0, injectivity, capacity


JUNCTION = (0, 0, 0)


def random_network(seed, nodes=7, extra_pipes=4, steps=3):
    """With falling capture, tight sinks, sinks that come and go, late first years and pipes of no length."""
    rng = np.random.default_rng(seed)
    years = 2030 + np.r_[0, np.cumsum(rng.integers(1, 11, steps - 1))]
    kinds = np.r_[0, 1, rng.choice(4, nodes - 2, p=[0.45, 0.35, 0.1, 0.1])]  # source, sink, both, junction
    capture = rng.uniform(0, 30, (nodes, steps)) * (rng.random((nodes, steps)) < 0.75)
    if rng.random() < 0.4:
        capture.sort(axis=1)
    capture *= np.isin(kinds, (0, 2))[:, None] * rng.choice([0.05, 1, 1], (nodes, 1))
    injectivity = rng.uniform(0.1, 1, (nodes, steps if rng.random() < 0.5 else 1)) * np.isin(kinds, (1, 2))[:, None]
    injectivity *= rng.choice([1.05, 1.5, 4]) * capture.sum(axis=0).max() / injectivity.sum(axis=0).min()
    capacity = injectivity.mean(axis=1) * (years[-1] - years[0] + 10) * rng.uniform(0.5, 1.5, nodes)
    places, order = rng.uniform(0, 300, (nodes, 2)), rng.permutation(nodes)
    pairs = [(order[k], order[rng.integers(k)]) for k in range(1, nodes)]
    pairs += [tuple(rng.choice(nodes, 2, replace=False)) for _ in range(extra_pipes)]
    pipes = [
        (
            f"n{a}",
            f"n{b}",
            np.linalg.norm(places[a] - places[b]) * rng.choice([0, 1, 2], p=[0.07, 0.73, 0.2]),
            rng.choice([*years, years[-1] + 1]) if rng.random() < 0.15 else years[0],
        )
        for a, b in pairs
    ]
    fixed, per_mtpa = [(0.533, 0.019), (0.1, 0.05), (1, 0), (0, 0.02)][rng.choice(4, p=[0.6, 0.3, 0.05, 0.05])]
    by_name = {f"n{k}": (capture[k], injectivity[k], capacity[k]) for k in range(nodes)}
    return network(
        years, by_name, pipes, rng.choice([0, 0.03, 0.075, 0.2]), fixed, per_mtpa, rng.choice([0, 10, 10, 10])
    )


def brute_force(net):
    """The least cost over every choice of pipes and years, each sized by a linear program; infinity if none works."""
    (pipes, steps), nodes = net.may_build.shape, len(net.nodes.node_id)
    balance = np.zeros((nodes, pipes))
    for p in range(pipes):
        balance[net.links.from_node[p], p], balance[net.links.to_node[p], p] = -1, 1
    # The unknowns are the sizes, then the signed flows, each by pipe and year.
    stored = np.hstack([np.zeros((nodes * steps, pipes * steps)), np.kron(balance, np.eye(steps))])
    so_far, flow = np.kron(np.eye(pipes), np.tri(steps)), np.eye(pipes * steps)
    in_all, captured = np.kron(np.eye(nodes), net.horizon.span_years), net.nodes.capture_mtpa.ravel()
    rows = np.vstack([stored, -stored, in_all @ stored, np.hstack([-so_far, flow]), np.hstack([-so_far, -flow])])
    limits = np.r_[
        net.nodes.injectivity_mtpa.ravel() - captured,
        captured,
        net.nodes.capacity_mt - in_all @ captured,
        np.zeros(2 * len(flow)),
    ]
    costs, best = (
        np.r_[np.outer(net.links.cost_per_mtpa, net.horizon.capital_weight).ravel(), np.zeros(len(flow))],
        np.inf,
    )
    choices = [(1, 0) if year >= first else (0,) for first in net.links.first_year for year in net.years]
    for laid in product(*choices):
        fixed = np.outer(net.links.fixed_cost, net.horizon.capital_weight).ravel() @ laid
        if fixed < best:
            bounds = [(0, None if yes else 0) for yes in laid] + [(None, None)] * len(flow)
            if (answer := linprog(costs, rows, limits, bounds=bounds)).status == 0:
                best = min(best, fixed + answer.fun)
            elif best == np.inf:  # the first choice lays every pipe
                break
    return best
