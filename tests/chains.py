"""Small networks with every part of the chain, and their optimum by a second model that shares nothing with ours."""

from collections import defaultdict
from dataclasses import replace

import highspy
import numpy as np

from infraccs.model.capture import Plants
from infraccs.model.storage import Stores
from infraccs.model.targets import Targets
from tests.networks import random_network, with_shortfall

BIG = 1000
PIECES = [  # fixed cost, cost per Mt/y, least, most
    [(0.5, 0.02, 0, np.inf)],
    [(0.3, 0.05, 0, 8), (0.62, 0.01, 8, np.inf)],
    [(0.4, 0.02, 0, 25)],
    [(0.3, 0.01, 5, 20), (-0.1, 0.03, 20, 40)],
    [(0.5, 0, 3, 30)],
]


def with_links(net, rows):
    """A row is (route, mode, piece, fixed cost, cost per Mt/y, min, max, operating share, per tonne, one-way)."""
    route, *columns = (np.array(column) for column in zip(*rows, strict=True))
    names = "mode piece fixed_cost cost_per_mtpa min_mtpa max_mtpa operating_share cost_per_t one_way"
    links = net.links.select(route).changed(**dict(zip(names.split(), columns, strict=True)))
    ids = [f"{net.links.pipe_id[k]}/{k}" for k in route]
    return replace(net, links=links.changed(pipe_id=ids, forced_mtpa=links.forced_mtpa * (links.piece == 1)[:, None]))


def with_plants(net, rows, price=0):
    """A row is (node, max, capital, fixed cost, cost per tonne)."""
    names = "node", "max_mtpa", "capital_cost", "fixed_cost", "cost_per_t"
    columns = dict(zip(names, zip(*rows, strict=True), strict=True))
    columns["max_mtpa"] = [np.broadcast_to(rates, net.steps) for rates in columns["max_mtpa"]]
    columns |= {"site_id": [f"plant{k}" for k in range(len(rows))], "capital_weight": net.horizon.capital_weight}
    return replace(net, plants=Plants.of(len(rows), net.steps, price_per_t=price, recovery_factor=0.1, **columns))


def with_stores(net, rows):
    """A row is (node, share of it, capital, fixed cost, cost per tonne, credit, well rate, well cost, its fixed)."""
    node, share, *terms = np.array(rows, dtype=float).T
    node, names = node.astype(int), "capital_cost fixed_cost cost_per_t credit_per_t well_rate_mtpa well_cost"
    columns = dict(zip([*names.split(), "well_fixed_cost"], terms, strict=True))
    columns |= {"site_id": [f"store{k}" for k in range(len(rows))], "capacity_mt": net.nodes.capacity_mt[node] * share}
    max_mtpa = net.nodes.injectivity_mtpa[node] * share[:, None]
    return replace(net, stores=Stores.of(len(rows), net.steps, node=node, max_mtpa=max_mtpa, **columns))


def with_target(net, mtpa, nodes=None):
    """For the region, or for a country of these nodes."""
    net = net.changed(nodes={"country": np.where(np.isin(np.arange(len(net.nodes)), nodes), "DE", "NL")})
    return replace(net, targets=Targets.of(1, net.steps, country="DE" if nodes else None, target_mtpa=mtpa))


def random_chain(seed, nodes=5, extra_pipes=3, steps=2):
    net, rng = random_network(seed, nodes, extra_pipes, steps), np.random.default_rng([seed, 1])

    def maybe(most, chance=0.7):
        return rng.uniform(0, most) * (rng.random() < chance)

    if rng.random() < 0.2:
        net.links.forced_mtpa[0, -1] = 10 * net.may_build[0, -1]
    rows, pieces, share = [], PIECES[rng.integers(len(PIECES))], maybe(0.05)
    for k, km in enumerate(net.links.effective_km):
        mode = rng.choice(["pipe", "reused", "ship", "loading"], p=[0.64, 0.2, 0.08, 0.08]) if k else "pipe"
        if mode == "pipe":
            rows += [
                (k, mode, n, a * km, b * km, *sizes, share, 0, False) for n, (a, b, *sizes) in enumerate(pieces, 1)
            ]
        elif mode == "reused":
            rows.append((k, mode, 1, maybe(40), 0, 0, rng.uniform(2, 40), 0, maybe(0.3), rng.random() < 0.5))
        else:
            terminal = (maybe(60), maybe(1, 0.4)) if mode == "loading" else (0, 0)
            rows.append((k, mode, 1, *terminal, 0, np.inf, maybe(0.05), maybe(0.5), mode == "loading"))
    net = with_links(net, rows)
    if rng.random() < 0.6 and net.nodes.capacity_mt.any():
        sinks = np.flatnonzero(net.nodes.capacity_mt)
        wells = [(rng.uniform(2, 20), maybe(20), maybe(1)) if rng.random() < 0.6 else (np.inf, 0, 0) for _ in range(9)]
        stores = [(n, part) for n in sinks for part in ([1], [0.3, 0.7])[rng.integers(2)]]
        costs = [(maybe(100), maybe(5), maybe(1), maybe(1.5, 0.3), *wells[k]) for k in range(len(stores))]
        net = with_stores(net, [(*store, *terms) for store, terms in zip(stores, costs, strict=True)])
    if rng.random() < 0.75:
        potential, kind = net.nodes.capture_mtpa, rng.integers(3)
        sources = [(n, part) for n in np.flatnonzero(potential.any(axis=1)) for part in (0.4, 0.6)]
        plants = [(n, potential[n] * part, maybe(150), maybe(8), rng.uniform(0, 3)) for n, part in sources]
        if plants:
            net = net.changed(nodes={"capture_mtpa": potential * rng.choice([0, 0, 0.1])})
            net = with_plants(net, plants, rng.uniform(1, 6, steps) * (kind > 0))
            if kind < 2:
                counted = [int(sources[0][0])] if rng.random() < 0.3 else None
                net = with_target(net, potential[counted or slice(None)].sum(axis=0) * rng.random(steps), counted)
    return with_shortfall(net, net.horizon.yearly_weight * 6) if rng.random() < 0.25 else net


def second_opinion(net, more=None):
    """The optimum, or infinity. Each decision is made in a year, and paid for from then to the end.

    `more` is given the solver and its variables, by name and then by row and step, and may add constraints.
    """
    h, steps, links = highspy.Highs(), range(len(net.years)), net.links
    for option, value in {
        "output_flag": False,
        "mip_rel_gap": 0,
        "threads": 1,
        "mip_feasibility_tolerance": 1e-8,
    }.items():
        h.setOptionValue(option, value)
    capital, yearly, may_fail = net.horizon.capital_weight, net.horizon.yearly_weight, bool(net.shortfalls)
    to_end = [yearly[t:].sum() for t in steps]

    def amount(most, cost=0.0):
        return h.addVariable(0, most, cost)

    def whole(most, cost):
        return h.addVariable(0, most, cost, highspy.HighsVarType.kInteger)

    def shortfall(most, t):
        return amount(most * may_fail, net.shortfalls.cost_per_t[0, t] * yearly[t] if may_fail else 0)

    left = {
        (n, t): net.nodes.capture_mtpa[n, t] - shortfall(net.nodes.capture_mtpa[n, t], t)
        for n in range(len(net.nodes.node_id))
        for t in steps
    }
    sizes, x = {}, defaultdict(dict)
    for p, pipe in enumerate(net.links.pipe_id):
        counts, added = [], []
        for t in steps:
            weight = capital[t] + links.operating_share[p] * to_end[t]
            counts.append(whole(40 * (net.years[t] >= net.links.first_year[p]), links.fixed_cost[p] * weight))
            added.append(amount(BIG, links.cost_per_mtpa[p] * weight))
            h.addConstr(added[t] <= min(links.max_mtpa[p], BIG) * counts[t])
            h.addConstr(added[t] >= links.min_mtpa[p] * counts[t])
            there, back = (amount(most, links.cost_per_t[p] * yearly[t]) for most in (BIG, BIG * ~links.one_way[p]))
            h.addConstr(there + back <= sum(added))
            left[net.links.from_node[p], t] += back - there
            left[net.links.to_node[p], t] += there - back
            x["built"][p, t], x["added"][p, t], x["forward"][p, t], x["backward"][p, t] = (
                counts[t],
                added[t],
                there,
                back,
            )
            sizes.setdefault((pipe, t), []).extend(added)
        if links.mode[p] == "reused":
            h.addConstr(sum(counts) <= 1)
    for p, t in np.argwhere(net.links.forced_mtpa):
        h.addConstr(sum(sizes[net.links.pipe_id[p], t]) >= net.links.forced_mtpa[p, t])

    chosen, plants = {}, net.plants
    for k, node in enumerate(plants.node if plants else ()):
        equips = [whole(1, plants.capital_cost[k] * capital[t] + plants.fixed_cost[k] * to_end[t]) for t in steps]
        for t in steps:
            chosen[k, t] = amount(plants.max_mtpa[k, t], (plants.cost_per_t[k] - plants.price_per_t[k, t]) * yearly[t])
            h.addConstr(chosen[k, t] <= BIG * sum(equips[: t + 1]))
            left[node, t] += chosen[k, t]
            x["chosen"][k, t], x["equipped"][k, t] = chosen[k, t], sum(equips[: t + 1])
        h.addConstr(sum(equips) <= 1)
    for t in steps if net.targets else ():
        counts = np.array([net.targets.country[0] in (None, country) for country in net.nodes.country])
        counted = [chosen[k, t] for k, node in enumerate(plants.node) if counts[node]]
        h.addConstr(
            sum(counted, shortfall(BIG, t)) >= net.targets.target_mtpa[0, t] - net.nodes.capture_mtpa[counts, t].sum()
        )

    stores = net.stores
    for k, node in enumerate(stores.node if stores else range(len(net.nodes.node_id))):
        most, room = (
            (stores.max_mtpa, stores.capacity_mt) if stores else (net.nodes.injectivity_mtpa, net.nodes.capacity_mt)
        )
        per_t = stores.cost_per_t[k] - stores.credit_per_t[k] if stores else 0
        injected = [amount(most[k, t], per_t * yearly[t]) for t in steps]
        h.addConstr(sum(injected[t] * net.horizon.span_years[t] for t in steps) <= room[k])
        opens, drills = [], []
        for t in steps:
            left[node, t] -= injected[t]
            x["injected"][k, t] = injected[t]
            if stores:
                opens.append(whole(1, stores.capital_cost[k] * capital[t] + stores.fixed_cost[k] * to_end[t]))
                drills.append(whole(BIG, stores.well_cost[k] * capital[t] + stores.well_fixed_cost[k] * to_end[t]))
                h.addConstr(injected[t] <= BIG * sum(opens))
                h.addConstr(injected[t] <= min(stores.well_rate_mtpa[k], BIG) * sum(drills))
    for rest in left.values():
        h.addConstr(rest == 0)
    if more:
        more(h, x)
    h.run()
    return h.getObjectiveValue() if h.getModelStatus() == highspy.HighsModelStatus.kOptimal else np.inf
