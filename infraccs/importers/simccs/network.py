"""Draws the candidate network on the map, so that its lines end on the sites."""

from collections.abc import Iterator, Sequence

from infraccs.errors import InputError
from infraccs.importers.study import Candidate, Point
from infraccs.messages.faults import Faults
from infraccs.messages.wording import some_of

from .edges import Edge
from .grid import Grid
from .sites import Sites


def draw(
    edges: Sequence[Edge], effective_km: Sequence[float], grid: Grid, files: Sequence[Sites], notes: list[str]
) -> list[Candidate]:
    places = _places_by_cell(grid, files, {edge.cells[end] for edge in edges for end in (0, -1)}, notes)

    def point(cell: int) -> Point:
        return places[cell][0] if cell in places else grid.centre(cell)

    candidates = [
        Candidate(f"{cells[0]} to {cells[-1]}", km, [point(cells[0]), *_bends(cells, grid), point(cells[-1])])
        for (cells, _, _), km in zip(edges, effective_km, strict=True)
        if cells[0] != cells[-1]
    ]
    # To SimCCS, the sites of one cell are in one place.
    for cell, (first, *others) in places.items():
        candidates += [Candidate(f"within {cell}", 0.0, [first, other]) for other in others]
    return candidates


def _bends(cells: Sequence[int], grid: Grid) -> Iterator[Point]:
    steps = zip(cells, cells[1:], cells[2:], strict=False)
    return (grid.centre(cell) for before, cell, after in steps if cell - before != after - cell)


def _places_by_cell(grid: Grid, files: Sequence[Sites], vertices: set[int], notes: list[str]) -> dict[int, list[Point]]:
    places: dict[int, list[Point]] = {}
    for path, records in files:
        faults = Faults(path)
        unreached = []
        for row, values in records:
            place = values["longitude"], values["latitude"]
            if (cell := grid.cell_at(*place)) is None:
                advice = "Check the order and the signs of longitude and latitude."
                faults.add(
                    f"row {row}", f"{place[0]:g}, {place[1]:g} is outside the grid of {grid.path.name}. {advice}"
                )
                continue
            if place not in places.setdefault(cell, []):
                places[cell].append(place)
            unreached += [row] * (cell not in vertices)
        faults.raise_if_any()
        if len(unreached) == len(records):
            raise InputError(
                f"{path}: no site is on the candidate network. Check that it was made for these sites and on the grid "
                f"of {grid.path.name}, or remove CandidateNetwork.txt to route afresh."
            )
        if unreached:
            notes.append(
                f"{path.name}, row {some_of(unreached)}: no candidate ends in the site's cell. Generate the network "
                "again in SimCCS, or remove candidates.file to route afresh."
            )
    return places
