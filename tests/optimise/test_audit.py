from dataclasses import replace

import numpy as np
import pytest

from infraccs.errors import InfraCCSError
from infraccs.optimise.audit import audit, broken_rules
from infraccs.optimise.network import Plan, Solution
from tests.networks import network, sink, source

NET = network([2030, 2040], {"a": source([2, 5]), "s": sink(5, 70)}, [("a", "s", 100)])
PLAN = Plan(np.array([[5.0, 0]]), np.array([[2.0, 5]]), np.array([[0.0, 0], [2, 5]]), np.zeros((2, 2)))
GOOD = Solution(PLAN, objective=150, bound=150, status="optimal", seconds=0)


def with_plan(**arrays):
    return replace(GOOD, plan=replace(PLAN, **{name: np.array(values) for name, values in arrays.items()}))


def test_a_plan_that_just_keeps_every_rule_passes():
    assert list(broken_rules(NET, GOOD)) == []


@pytest.mark.parametrize(
    ("net", "solution", "fault"),
    [
        (replace(NET, first_year=np.array([2031])), GOOD, "may not be laid with 5 Mt/y in 2030"),
        (replace(NET, forced_mtpa=np.array([[0, 6]])), GOOD, "has 5 Mt/y in 2040 where 6 are forced"),
        (NET, with_plan(unstored_mtpa=[[1, 0], [0, 0]]), "may not leave 1 Mt/y unstored in 2030"),
        (NET, with_plan(added_mtpa=[[6, -1]]), "may not be laid with -1"),
        (NET, with_plan(added_mtpa=[[4.999, 0]]), "carries 5 Mt/y in 2040"),
        (NET, with_plan(added_mtpa=[[0, 5]], flow_mtpa=[[1e-8, 5]]), "carries 1e-08 Mt/y in 2030"),
        (NET, with_plan(flow_mtpa=[[2, 4]]), "node a is left with 1 Mt/y in 2040"),
        (NET, with_plan(flow_mtpa=[[np.nan, 5]]), "carries nan"),
        (NET, with_plan(flow_mtpa=[[3, 5]], stored_mtpa=[[-1, 0], [3, 5]]), "node a stores -1"),
        (replace(NET, injectivity_mtpa=np.array([[0, 0], [1.9, 5]])), GOOD, "injectivity of 1.9"),
        (replace(NET, capacity_mt=np.array([0, 69.9])), GOOD, "stores 70 Mt"),
        (NET, replace(GOOD, objective=150.01), "costs 150, not 150.01"),
        (NET, replace(GOOD, bound=150.01), "bound of 150.01"),
    ],
)
def test_each_broken_rule_is_named(net, solution, fault):
    with pytest.raises(InfraCCSError, match=fault):
        audit(net, solution)
