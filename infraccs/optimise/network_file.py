"""A ready network as a problem, without the database. A test keeps it equal to what the `model` views give."""

import numpy as np

from infraccs.costs.annuity import recovery_factor
from infraccs.model.finance import Horizon
from infraccs.model.links import Crossings, Links
from infraccs.model.nodes import Nodes
from infraccs.model.problem import Problem
from infraccs.readers.subjects.network import NetworkFile
from infraccs.settings.schema import Finance


def problem_of(network: NetworkFile) -> Problem:
    steps = len(network.years)
    given = {name: [getattr(node, name) for node in network.nodes] for name in _NODE_COLUMNS}
    nodes = Nodes.of(
        len(network.nodes),
        steps,
        node_id=[str(node.id) for node in network.nodes],
        injectivity_mtpa=[node.injectivity_by_year() for node in network.nodes],
        **given,
    )
    index = {node.id: k for k, node in enumerate(network.nodes)}
    pipes = network.pipes
    effective_km = np.array([pipe.effective_km for pipe in pipes])
    links = Links.of(
        len(pipes),
        steps,
        pipe_id=[str(pipe.id) for pipe in pipes],
        from_node=[index[pipe.from_node] for pipe in pipes],
        to_node=[index[pipe.to_node] for pipe in pipes],
        length_km=[pipe.length_km for pipe in pipes],
        effective_km=effective_km,
        first_year=[pipe.first_year for pipe in pipes],
        fixed_cost=network.fixed_cost_per_km * effective_km,
        cost_per_mtpa=network.capacity_cost_per_km * effective_km,
    )
    return Problem.of(_horizon(network), nodes=nodes, links=links, crossings=_halved(links, nodes, steps))


_NODE_COLUMNS = ("kind", "country", "longitude", "latitude", "capacity_mt", "capture_mtpa")


def _horizon(network: NetworkFile) -> Horizon:
    years = np.array(network.years)
    rate = network.discount_rate
    spans = np.r_[np.diff(years), network.tail_years]
    discount = (1.0 + rate) ** (network.reference_year - years)
    paid_for = np.maximum(spans, 1)
    worth = paid_for if rate < 1e-9 else (1 - (1 + rate) ** -paid_for) / rate * (1 + rate)
    return Horizon.of(
        len(years),
        len(years),
        year=years,
        span_years=spans,
        capital_weight=discount,
        yearly_weight=discount * worth,
        recovery_factor=recovery_factor(rate, Finance().annuity_years),
    )


def _halved(links: Links, nodes: Nodes, steps: int) -> Crossings:
    """A pipe that was not routed is shared by the countries of its ends."""
    ends = zip(nodes.country[links.from_node], nodes.country[links.to_node], strict=True)
    pairs = [(link, country) for link, countries in enumerate(ends) for country in sorted(filter(None, countries))]
    columns = {"link": [link for link, _ in pairs], "country": [country for _, country in pairs]}
    return Crossings.of(len(pairs), steps, length_share=0.5, cost_share=0.5, **columns)
