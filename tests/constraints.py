"""Random limits and random linear constraints on small problems, each stated a second time for `second_opinion`."""

from dataclasses import replace

import numpy as np

from infraccs.model.formulation import constrained
from infraccs.model.limits import Limits
from infraccs.model.links import Crossings
from tests.chains import random_chain, second_opinion
from tests.networks import random_network

COUNTRIES = ["DE", "NL"]


def with_limits(net, *limits):
    """A limit is a dict of its columns."""
    each = [Limits.of(1, net.steps, position=k, **limit) for k, limit in enumerate(limits, start=1)]
    return replace(net, limits=Limits.stacked(each))


def labelled_problem(seed):
    """With countries, sectors and groups. A link lies 30% in the country of its start, and 70% in that of its end."""
    rng = np.random.default_rng([seed, 2])
    net = (
        random_chain(seed, nodes=4, extra_pipes=2) if seed % 2 else random_network(seed, 4 + seed % 3, 3, 1 + seed % 3)
    )
    if not net.targets:
        net = net.changed(nodes={"country": rng.choice(COUNTRIES, len(net.nodes))})
    sites = {
        "sector": rng.choice(["cement", "steel"], len(net.plants)),
        "group": rng.choice(["a", "b"], len(net.plants)),
    }
    net = net.changed(plants=sites, stores={"group": rng.choice(["a", "b"], len(net.stores))})
    count = len(net.links)
    crossings = Crossings.of(
        2 * count,
        net.steps,
        link=np.tile(np.arange(count), 2),
        country=net.nodes.country[np.r_[net.links.from_node, net.links.to_node]],
        length_share=np.repeat([0.3, 0.7], count),
        cost_share=np.repeat([0.5, 0.5], count),
    )
    return replace(net, crossings=crossings)


def use_of(net, limit, x, t):
    """What a limit counts, from variables by row and step: those of `second_opinion`, or a plan's."""
    links, plants, quantity = net.links, net.plants, limit["quantity"]
    home = [limit["countries"] is None or country in limit["countries"] for country in net.nodes.country]
    ends = [(p, home[links.from_node[p]], home[links.to_node[p]]) for p in range(len(links))]
    if quantity == "investment":
        costs = (links.fixed_cost[p] * x["built"][p, t] + links.cost_per_mtpa[p] * x["added"][p, t] for p, _, _ in ends)
        return sum(cost * (0.5 * a + 0.5 * z) for cost, (_, a, z) in zip(costs, ends, strict=True))
    if quantity == "pipeline_km":
        km = links.length_km * (links.mode == "pipe")
        return sum(km[p] * (0.3 * a + 0.7 * z) * x["built"][p, t] for p, a, z in ends)
    if quantity == "imported_mtpa":
        coming = sum(x["forward" if z else "backward"][p, t] for p, a, z in ends if a != z)
        going = sum(x["backward" if z else "forward"][p, t] for p, a, z in ends if a != z)
        return coming - going if "at_least" in limit else coming
    if quantity == "stored_mtpa":
        nodes = net.stores.node if net.stores else range(len(net.nodes))
        sinks = [k for k, n in enumerate(nodes) if not limit["groups"] or net.stores.group[k] in limit["groups"]]
        return sum(x["injected"][k, t] for k in sinks if home[nodes[k]])
    sectors, groups = limit["sectors"] or {*plants.sector}, limit["groups"] or {*plants.group}
    chosen = [
        k for k, n in enumerate(plants.node) if home[n] and plants.sector[k] in sectors and plants.group[k] in groups
    ]
    if quantity == "plants":
        return sum(x["equipped"][k, t] for k in chosen)
    given = 0 if limit["sectors"] or limit["groups"] else net.nodes.capture_mtpa[home, t].sum()
    return given + sum(x["chosen"][k, t] for k in chosen)


def random_limit(net, free, rng):
    """It is set near what the plan without limits uses, so that it often binds and sometimes leaves no plan."""
    kinds = ["investment", "investment", "pipeline_km", "stored_mtpa", "imported_mtpa"]
    quantity = rng.choice(kinds + ["captured_mtpa", "plants"] * 2 * bool(net.plants))

    def maybe(values, chance):
        return frozenset([rng.choice(values)]) if rng.random() < chance else None

    of_plants = quantity in ("captured_mtpa", "plants")
    limit = {
        "quantity": quantity,
        "countries": maybe(COUNTRIES, 1 if quantity in ("imported_mtpa", "stored_mtpa") else 0.4),
        "sectors": maybe(["cement", "steel"], 0.4 * of_plants),
        "groups": maybe(["a", "b"], 0.4 * (of_plants or (quantity == "stored_mtpa" and bool(net.stores)))),
    }
    side = "at_most" if rng.random() < 0.65 else "at_least"
    x = {**free, "injected": free["injected" if net.stores else "stored"]}
    used = np.array([use_of(net, limit | {side: 0}, x, t) for t in range(net.steps)], dtype=float)
    value = used * rng.uniform(0.6, 1) if side == "at_most" else used * rng.uniform(1, 1.3) + rng.uniform(0, 1)
    is_free = (rng.random(net.steps) < 0.4) & (np.arange(net.steps) != used.argmax())
    value = np.round(value) if quantity == "plants" else value
    return limit | {side: np.where(is_free, np.inf if side == "at_most" else -np.inf, value)}


def random_row(net, free, rng):
    """A few entries of any variables, with any signs, and a bound that the plan without it breaks."""
    names = ["built", "added", "flow", *(["chosen", "equipped"] * bool(net.plants)), *(["injected"] * bool(net.stores))]
    values = {**free, "flow": free.flow_mtpa}
    terms = []
    for name in rng.choice(names, rng.integers(1, 4)):
        chances = (values[name] != 0).ravel() + 0.2
        entry = np.unravel_index(rng.choice(len(chances), p=chances / chances.sum()), values[name].shape)
        terms.append((name, entry, rng.choice([-1, -1, 1]) * rng.uniform(0.5, 2)))
    level = sum(factor * values[name][entry] for name, entry, factor in terms)
    return terms, level + rng.uniform(0.05, 0.4) * (abs(level) + 1)


def row_of(x, terms):
    def entry_of(name, at):
        return x["forward"][at] - x["backward"][at] if name == "flow" else x[name][at]

    return sum(factor * entry_of(name, at) for name, at, factor in terms)


def constrained_case(net, free, seed):
    """The problem with some limits and some further rows, and its optimum by the second model."""
    rng = np.random.default_rng([seed, 3])
    rows = [random_row(net, free, rng) for _ in range(rng.choice([0, 0, 1, 1, 2]))]
    limits = [random_limit(net, free, rng) for _ in range(rng.integers(not rows, 3 - len(rows) // 2))]
    problem = with_limits(net, *limits) if limits else net
    problem = constrained(problem, lambda x: [("row", row_of(x, terms) >= bound) for terms, bound in rows])

    def more(h, x):
        nothing = 1.0 * h.addVariable(0, 0)
        for terms, bound in rows:
            h.addConstr(row_of(x, terms) + nothing >= bound)
        for limit in limits:
            for t in range(net.steps):
                sign, value = (1, limit["at_least"][t]) if "at_least" in limit else (-1, limit["at_most"][t])
                if np.isfinite(value):
                    h.addConstr(sign * (nothing + use_of(net, limit, x, t)) >= sign * value)
        # The model's own rules on what may be done for no use: equipment before a plant could capture,
        # pipes beyond those that can be filled, and circles.
        for (k, t), equipped in x["equipped"].items():
            h.addConstr(equipped <= 1.0 * net.plants.max_mtpa[k, : t + 1].any())
        max_built = problem.bounds(problem.needs)["built"].upper
        for (p, t), built in x["built"].items():
            if not net.links.is_free[p] or max_built[p].sum() > 1:
                h.addConstr(built <= max_built[p, t])
            possible = net.nodes.capture_mtpa[:, t].sum()
            possible += min(net.plants.max_mtpa[:, t].sum(), net.max_stored_mtpa[:, t].sum())
            h.addConstr(x["forward"][p, t] + x["backward"][p, t] <= possible)

    return problem, second_opinion(net, more)
