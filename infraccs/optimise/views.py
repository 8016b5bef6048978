"""Reads a problem from the `model` views."""

from collections import defaultdict
from typing import Any, TypeVar

import numpy as np

from infraccs.database.connection import Database
from infraccs.database.statements import statements_beside
from infraccs.model.capture import Plants
from infraccs.model.finance import Horizon
from infraccs.model.limits import Limits
from infraccs.model.links import Crossings, Links
from infraccs.model.nodes import Nodes
from infraccs.model.problem import Problem
from infraccs.model.shortfall import Shortfalls
from infraccs.model.storage import Stores
from infraccs.model.table import Table
from infraccs.model.targets import Targets

SQL = statements_beside(__file__)

Rows = list[Any]
AnyTable = TypeVar("AnyTable", bound=Table)


def read_problem(db: Database, problem_id: int) -> Problem:
    def rows_of(name: str) -> Rows:
        return db.execute(SQL[name], {"problem_id": problem_id}).fetchall()

    [terms] = rows_of("parameters")
    years = rows_of("years")
    steps = len(years)
    horizon = table_from(Horizon, years, steps, recovery_factor=terms.recovery_factor)
    nodes = table_from(Nodes, rows_of("nodes"), steps)
    index = {node_id: k for k, node_id in enumerate(nodes.node_id)}
    links = _links(rows_of("links"), index, horizon)

    plants = rows_of("plants")
    last_years = np.array([row.closes_after for row in plants])
    of_plants: dict[str, Any] = horizon.repayment(last_years, terms.discount_rate, terms.accounting == "annuity")
    of_plants |= {"node": [index[row.node_id] for row in plants], "price_per_t": [year.price_per_t for year in years]}
    stores = rows_of("stores")
    price = terms.shortfall_cost_per_t
    may_fall_short = np.arange(0 if price is None else len(nodes))
    return Problem(
        horizon=horizon,
        nodes=nodes,
        links=links,
        crossings=_crossings(rows_of("crossings"), links, steps),
        shortfalls=Shortfalls.of(len(may_fall_short), steps, node=may_fall_short, cost_per_t=price),
        plants=table_from(Plants, plants, steps, **of_plants),
        stores=table_from(Stores, stores, steps, node=[index[row.node_id] for row in stores]),
        targets=table_from(Targets, rows_of("targets"), steps, may_be_missed=price is not None, cost_per_t=price or 0),
        limits=table_from(Limits, rows_of("limits"), steps),
        options=terms.options,
    )


def table_from(table: type[AnyTable], rows: Rows, steps: int, **given: Any) -> AnyTable:
    """Each column that is not given comes from the rows' column of its name. A null stands for its default."""
    for name, column in table.columns():
        if name in given or not rows or name not in rows[0]._fields:
            continue
        values = [getattr(row, name) for row in rows]
        if column.kind is object:
            given[name] = [frozenset(value) if isinstance(value, list) else value for value in values]
        elif column.kind is float and column.default is not ...:
            given[name] = np.array(values, dtype=float)
            given[name][np.isnan(given[name])] = column.default
        else:
            given[name] = values
    return table.of(len(rows), steps, **given)


def _links(rows: Rows, index: dict[str, int], horizon: Horizon) -> Links:
    """A route is forced from the last step that is in time for `forced_by`, but not before it is allowed."""
    steps = len(horizon)
    in_time = np.searchsorted(horizon.year, [row.forced_by for row in rows], side="right") - 1
    is_allowed = horizon.year >= np.array([row.first_year for row in rows])[:, None]
    is_forced = is_allowed & (np.arange(steps) >= in_time[:, None])
    return table_from(
        Links,
        rows,
        steps,
        from_node=[index[row.from_node] for row in rows],
        to_node=[index[row.to_node] for row in rows],
        forced_mtpa=np.array([row.forced_mtpa for row in rows])[:, None] * is_forced,
    )


def _crossings(rows: Rows, links: Links, steps: int) -> Crossings:
    """A route's shares hold for each of its links."""
    by_route = defaultdict(list)
    for row in rows:
        by_route[row.pipe_id].append(row)
    pairs = [(link, row) for link, pipe_id in enumerate(links.pipe_id) for row in by_route[pipe_id]]
    return table_from(Crossings, [row for _, row in pairs], steps, link=[link for link, _ in pairs])
