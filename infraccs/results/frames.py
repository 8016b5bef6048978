"""A problem and its solution as DataFrames, without the database."""

import numpy as np
import pandas as pd

from infraccs.model.plan import Solution
from infraccs.model.problem import Problem
from infraccs.model.table import Table
from infraccs.settings.transport import Pipelines

from .rows import tables_of

# The public tables of a problem, each with the columns that label its rows.
LABELS = {
    "nodes": ["node_id"],
    "links": ["pipe_id", "piece"],
    "plants": ["site_id"],
    "stores": ["site_id"],
    "targets": ["country"],
    "limits": ["position"],
}
# These serve the analyses that make problems from problems.
INTERNAL = {"future", "is_committed", "committed_wells", "running_cost"}


def problem_frames(problem: Problem) -> dict[str, pd.DataFrame]:
    """Each table has a row for each row of its variables, in their order. What varies by year is in a second one."""
    frames = {"years": pd.DataFrame(_columns(problem, problem.horizon, by_year=False))}
    for name, labels in LABELS.items():
        table = getattr(problem, name)
        frames[name] = pd.DataFrame(_columns(problem, table, by_year=False))
        keys = {label: np.repeat(getattr(table, label), problem.steps) for label in labels}
        years = {"year": np.tile(problem.years, len(table))}
        frames[f"{table.DIMENSION}_years"] = pd.DataFrame(keys | years | _columns(problem, table, by_year=True))
    return frames


def _columns(problem: Problem, table: Table, by_year: bool) -> dict[str, np.ndarray]:
    """A node is given by its id. Where a row lies at one node, it gets that node's country too."""
    columns: dict[str, np.ndarray] = {}
    for name, column in table.columns():
        if column.by_year != by_year or name in INTERNAL:
            continue
        values = getattr(table, name).ravel()
        if name == "node":
            columns |= {"node_id": problem.nodes.node_id[values], "country": problem.nodes.country[values]}
        else:
            columns[name] = problem.nodes.node_id[values] if column.refers_to == "node" else values
    return columns


def solution_frames(problem: Problem, solution: Solution, pipelines: Pipelines | None) -> dict[str, pd.DataFrame]:
    frames = {
        table.name: pd.DataFrame(list(table.rows), columns=table.columns.split())
        for table in tables_of(problem, solution, pipelines)
    }
    links = pd.DataFrame(_columns(problem, problem.links, by_year=False))
    routes = links.loc[links.piece == 1, ["pipe_id", "from_node", "to_node", "length_km"]]
    return frames | {name: frames[name].merge(routes, on="pipe_id", how="left") for name in ("builds", "flows")}
