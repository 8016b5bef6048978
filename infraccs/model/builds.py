"""A plan's builds one by one, as they are reported and designed."""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np

from .plan import Plan
from .problem import Problem


class Build(NamedTuple):
    """`number` counts the builds on the link's route, from 1."""

    link: int
    step: int
    number: int
    capacity_mtpa: float
    investment: float


def as_built(problem: Problem, plan: Plan) -> Plan:
    """What is free counts from its first use, and an existing pipeline with all its capacity. No cost changes."""
    links = problem.links
    is_used = plan.flow_mtpa != 0
    first_use = is_used & (is_used.cumsum(axis=1) == 1)
    waits = (links.is_free & ~links.is_committed)[:, None]
    built = np.where(waits, first_use, plan["built"])
    added = np.where(waits, first_use * plan["added"].sum(axis=1, keepdims=True), plan["added"])
    added = np.where((built > 0) & links.once[:, None], links.max_on_route, added)
    return Plan({**plan, "built": built, "added": added})


def builds_of(problem: Problem, plan: Plan) -> Iterator[Build]:
    """Of a plan as built, by route and then by step. Pipes that are laid together share the capacity evenly."""
    links = problem.links
    counts = plan["built"].astype(int) * ~links.has("is_voyage")[:, None]
    investment = problem.money(links, "investment", plan)
    laid = sorted((links.lead[p], t, p) for p, t in np.argwhere(counts))
    for _, on_route in groupby(laid, key=lambda build: build[0]):
        each = [(p, t) for _, t, p in on_route for _ in range(counts[p, t])]
        for number, (p, t) in enumerate(each, start=1):
            yield Build(p, t, number, plan["added"][p, t] / counts[p, t], investment[p, t] / counts[p, t])
