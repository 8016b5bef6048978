from dataclasses import replace

import cvxpy as cp
import numpy as np
import pytest

from infraccs.errors import InfraCCSError
from infraccs.model.audit import audit, broken_rules
from infraccs.model.formulation import constrained
from infraccs.model.limits import Limits
from infraccs.model.links import Crossings
from infraccs.model.plan import Plan, Solution
from tests.chains import with_plants, with_stores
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


def chain():
    """In each of two years, Austria sends 1 Mt/y of given capture and 2 of steel to Belgium, which adds 4 of cement.

    Belgium stores 5 in two stores, and passes 2 on to Czechia. Both pipes are laid in the first year, for 130 and 60.
    """
    nodes = {"a": source(1), "b": sink(), "c": sink()}
    net = network([2030, 2040], nodes, [("a", "b", 100), ("c", "b", 50)])
    net = with_plants(net, [(0, 9, 0, 0, 0), (1, 9, 0, 0, 0), (1, 9, 0, 0, 0)])
    net = with_stores(net, [(n, share, 0, 0, 0, 0, np.inf, 0, 0) for n, share in ((1, 0.5), (1, 0.5), (2, 1))])
    shares = {"length_share": [0.25, 0.75, 1], "cost_share": [0.1, 0.9, 1]}
    net = replace(net, crossings=Crossings.of(3, 2, link=[0, 0, 1], country=["AT", "BE", "CZ"], **shares)).changed(
        nodes={"country": ["AT", "BE", "CZ"]},
        plants={"sector": ["steel", "cement", "cement"], "group": ["new", None, "new"]},
        stores={"group": ["basin", None, "basin"]},
    )
    steady = {"flow": [3, -2], "stored": [0, 5, 2], "chosen": [2, 4, 0], "injected": [4, 1, 2]}
    steady |= {"equipped": [1, 1, 0], "opened": [1, 1, 1], "wells": [1, 1, 1]}
    by_year = {name: np.c_[values, values] for name, values in steady.items()}
    return net, Plan.of(net, built=[[1, 0], [1, 0]], added=[[3, 0], [2, 0]], **by_year)


def faults_under(quantity, side, amount, **where):
    """Of the chain's plan, under a limit for 2030."""
    net, plan = chain()
    free = np.inf if side == "at_most" else -np.inf
    sets = {key: [frozenset(names.split())] for key, names in where.items()}
    limits = Limits.of(1, 2, position=3, quantity=quantity, **{side: [amount, free]}, **sets)
    return list(broken_rules(replace(net, limits=limits), replace(GOOD, plan=plan, objective=190)))


@pytest.mark.parametrize(("side", "beyond"), [("at_most", -0.01), ("at_least", 0.01)])
@pytest.mark.parametrize(
    ("quantity", "where", "used"),
    [
        ("investment", {}, 190),
        ("investment", {"countries": "AT CZ"}, 13 + 60),
        ("pipeline_km", {}, 150),
        ("pipeline_km", {"countries": "BE"}, 75),
        ("captured_mtpa", {}, 7),
        ("captured_mtpa", {"countries": "AT"}, 3),
        ("captured_mtpa", {"sectors": "cement"}, 4),
        ("captured_mtpa", {"countries": "AT", "groups": "new"}, 2),
        ("stored_mtpa", {"countries": "BE"}, 5),
        ("stored_mtpa", {"groups": "basin"}, 6),
        ("stored_mtpa", {"countries": "BE", "groups": "basin"}, 4),
        ("imported_mtpa", {"countries": "CZ"}, 2),
        ("imported_mtpa", {"countries": "BE CZ"}, 3),
        ("plants", {}, 2),
        ("plants", {"countries": "BE"}, 1),
        ("plants", {"sectors": "cement", "groups": "new"}, 0),
    ],
)
def test_a_limit_may_be_reached_but_not_passed(quantity, where, used, side, beyond):
    assert faults_under(quantity, side, used, **where) == []
    fault = f"limit 3 is broken by {used} of {quantity} in 2030"
    assert faults_under(quantity, side, used + beyond, **where) == [fault]


def test_transit_counts_against_a_cap_on_imports_but_not_towards_a_floor():
    assert faults_under("imported_mtpa", "at_most", 2.9, countries="BE") == [
        "limit 3 is broken by 3 of imported_mtpa in 2030"
    ]
    assert faults_under("imported_mtpa", "at_least", 1.1, countries="BE") == [
        "limit 3 is broken by 1 of imported_mtpa in 2030"
    ]


@pytest.mark.parametrize(
    ("constraint", "faults"),
    [
        (lambda x: x["forward"] <= 5, []),
        (lambda x: x["forward"] <= 4.5, ["mine is broken by 0.5"]),
        (lambda x: x["added"][0, 0] == 5, []),
        (lambda x: x["added"][0, 0] == 4, ["mine is broken by 1"]),
        (lambda x: x["added"][0, 0] == 7, ["mine is broken by 2"]),
        (lambda x: 1e-9 * x["stored"][1, 0] >= 3e-9 * x["built"][0, 0], ["mine is broken by 1e-09"]),
    ],
)
def test_an_extra_row_is_checked(constraint, faults):
    assert list(broken_rules(constrained(NET, lambda x: [("mine", constraint(x))]), GOOD)) == faults


@pytest.mark.parametrize(
    ("switch", "faults"),
    [
        (1, []),
        (0, ["mine is broken by 5"]),
        (0.5, ["a variable of the added constraints may not be 0.5"]),
        (2, ["a variable of the added constraints may not be 2"]),
        (np.nan, ["mine is broken by nan", "a variable of the added constraints may not be nan"]),
    ],
)
def test_a_users_own_variable_keeps_to_its_rows_and_its_range(switch, faults):
    net = constrained(NET, lambda x: [("mine", x["added"][0, 0] <= 10 * cp.Variable(boolean=True))])
    assert list(broken_rules(net, with_plan(auxiliary=[switch]))) == faults
