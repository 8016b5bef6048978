"""Reads the candidate network: edges between cells, with their costs and their routes."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from infraccs.errors import InputError
from infraccs.messages.faults import Faults, shown
from infraccs.readers.cells.numbers import Marks, Numbers
from infraccs.readers.formats.layout import numbered

from .files import split_text
from .grid import Grid

_COST = Numbers(0, 1e6, "It must be from 0 to 1000000", may_have_thousands=False)


class Edge(NamedTuple):
    cells: list[int]
    """From one vertex to the other."""
    construction: float
    right_of_way: float


def read_edges(path: Path, grid: Grid) -> list[Edge]:
    rows = numbered(" ".join(cells).split() for cells in split_text(path))
    faults = Faults(path)
    edges = {}
    start = next((at for at, row in enumerate(rows) if sum(map(str.isdecimal, row.cells)) > 2), None)
    if start is None:
        raise InputError(
            f"{path} has no edges, as numbers between tabs. Make them in SimCCS, or remove the file to route afresh."
        )
    # Older files have one cost, where newer ones follow it with its two parts.
    has_parts = any("concost" in cell.lower() for row in rows[:start] for cell in row.cells)
    for number, cells in rows[start:]:
        try:
            edge = _edge(cells, has_parts, grid)
        except ValueError as error:
            faults.add(f"row {number}", f"{error}.")
        else:
            edges[frozenset((edge.cells[0], edge.cells[-1]))] = edge  # of two between the same cells, the last counts
    faults.raise_if_any()
    return list(edges.values())


def _edge(texts: Sequence[str], has_parts: bool, grid: Grid) -> Edge:
    width = 5 if has_parts else 3
    if len(texts) < width + 2:
        raise ValueError("is cut short. It needs two vertices, the costs, and the cells of the route")
    ends, route = ([_cell(text, grid) for text in part] for part in (texts[:2], texts[width:]))
    if sorted(ends) != sorted([route[0], route[-1]]):
        raise ValueError(f"its route does not join {ends[0]} and {ends[1]}. Generate the network again in SimCCS")
    costs = [_COST.parse(text, Marks()) for text in texts[2:width]]
    construction, right_of_way = costs[1:] if has_parts else (costs[0], 0)
    return Edge(route if route[0] == ends[0] else route[::-1], construction, right_of_way)


def _cell(text: str, grid: Grid) -> int:
    if text.isdecimal() and 1 <= int(text) <= grid.columns * grid.rows:
        return int(text)
    raise ValueError(
        f"{shown(text)} is not one of the {grid.columns} × {grid.rows} cells of {grid.path.name}. Check that the "
        "network was made on this grid"
    )
