from dataclasses import replace

import numpy as np
import pytest

from infraccs.errors import InfraCCSError
from infraccs.model.audit import audit, broken_rules
from infraccs.model.plan import Plan, Solution
from tests.networks import network, sink, source, with_shortfall

NET = network([2030, 2040], {"a": source([2, 5]), "s": sink(5, 70)}, [("a", "s", 100)])
PARTS = {"built": [[1, 0]], "added": [[5, 0]], "flow": [[2, 5]], "stored": [[0, 0], [2, 5]]}
PLAN = Plan.of(NET, **PARTS)
GOOD = Solution(PLAN, objective=150, bound=150, status="optimal", seconds=0)


def with_plan(**arrays):
    return replace(GOOD, plan=Plan.of(NET, **PARTS | arrays))


def test_a_plan_that_just_keeps_every_rule_passes():
    assert list(broken_rules(NET, GOOD)) == []


@pytest.mark.parametrize(
    ("net", "solution", "fault"),
    [
        (NET.changed(links={"first_year": 2031}), GOOD, "may not be laid with 5 Mt/y in 2030"),
        (NET.changed(links={"forced_mtpa": [0, 6]}), GOOD, "has 5 Mt/y in 2040 where 6 are forced"),
        (with_shortfall(NET, 1), with_plan(unstored=[[3, 0], [0, 0]]), "may not leave 3 Mt/y unstored in 2030"),
        (NET, with_plan(built=[[0, 0]]), "may not be laid with 5 Mt/y in 2030"),
        (NET, with_plan(built=[[0.5, 0]]), "may not be laid with 5 Mt/y in 2030"),
        (NET, with_plan(added=[[6, -1]]), "may not be laid with -1"),
        (NET, with_plan(added=[[4.999, 0]]), "carries 5 Mt/y in 2040"),
        (NET, with_plan(built=[[0, 1]], added=[[0, 5]], flow=[[1e-8, 5]]), "carries 1e-08 Mt/y in 2030"),
        (NET, with_plan(flow=[[2, 4]]), "node a is left with 1 Mt/y in 2040"),
        (NET, with_plan(flow=[[np.nan, 5]]), "carries nan"),
        (NET, with_plan(flow=[[3, 5]], stored=[[-1, 0], [3, 5]]), "node a stores -1"),
        (NET.changed(nodes={"injectivity_mtpa": [[0, 0], [1.9, 5]]}), GOOD, "injectivity of 1.9"),
        (NET.changed(nodes={"capacity_mt": [0, 69.9]}), GOOD, "stores 70 Mt"),
        (NET, replace(GOOD, objective=150.01), "costs 150, not 150.01"),
        (NET, replace(GOOD, bound=150.01), "bound of 150.01"),
    ],
)
def test_each_broken_rule_is_named(net, solution, fault):
    with pytest.raises(InfraCCSError, match=fault):
        audit(net, solution)
