import numpy as np

from infraccs.model.plan import Plan, Solution
from infraccs.results.rows import tables_of
from infraccs.settings.transport import Pipelines
from tests.chains import with_links
from tests.networks import network, sink, source


def test_an_idle_pipe_stays_in_the_flows_and_an_idle_sea_lane_does_not():
    nodes = {"a": source([2, 0]), "b": source(0), "z": sink()}
    net = network([2030, 2040], nodes, [("a", "b", 1), ("b", "z", 1)])
    net = with_links(net, [(0, "pipe", 1, 1, 0, 0, np.inf, 0, 0, False), (1, "ship", 1, 0, 0, 0, np.inf, 0, 3, False)])
    first = np.array([[2.0, 0], [2, 0]])
    plan = Plan.of(net, built=first > 0, added=first, flow=first, stored=[[0, 0], [0, 0], [2, 0]])
    [flows] = (
        table.rows for table in tables_of(net, Solution(plan, 0, 0, "", 0), Pipelines()) if table.name == "flows"
    )
    pipe, lane = net.links.pipe_id
    assert [row[:3] for row in flows] == [(pipe, 2030, 2), (pipe, 2040, 0), (lane, 2030, 2)]
