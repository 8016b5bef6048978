"""The grid of the cost surface, whose cells are numbered from 1, row by row from the top."""

import math
import re
from dataclasses import dataclass
from pathlib import Path

from infraccs.errors import InputError
from infraccs.importers.study import Point
from infraccs.readers.cells.numbers import NUMBER

from .files import need

_KEYS = ("ncols", "nrows", "xllcorner", "yllcorner", "cellsize")
_FIRST_ROW = 3
_PAIR = re.compile(r'[\s"]*([A-Za-z_]+)[\s",;]+(\S+?)[\s",;]*')
_HEADER_BYTES = 8192  # the costs below it can run to gigabytes


@dataclass(frozen=True)
class Grid:
    path: Path
    columns: int
    rows: int
    west: float
    south: float
    cell_degrees: float

    def cell_at(self, longitude: float, latitude: float) -> int | None:
        column = math.floor((longitude - self.west) / self.cell_degrees)
        row = self.rows - 1 - math.floor((latitude - self.south) / self.cell_degrees)
        return row * self.columns + column + 1 if 0 <= column < self.columns and 0 <= row < self.rows else None

    def centre(self, cell: int) -> Point:
        row, column = divmod(cell - 1, self.columns)
        longitude = self.west + (column + 0.5) * self.cell_degrees
        return round(longitude, 7), round(self.south + (self.rows - row - 0.5) * self.cell_degrees, 7)


def read_grid(dataset: Path) -> Grid:
    path = need(dataset, *(f"BaseData/CostNetwork/Construction Costs.{suffix}" for suffix in ("txt", "csv")))
    with path.open("rb") as file:
        # The words sought are ASCII, which UTF-16 only pads with zeros.
        lines = file.read(_HEADER_BYTES).replace(b"\0", b"").decode("ascii", "ignore").splitlines()
    columns, rows, west, south, size = (_value(path, lines, key) for key in _KEYS)
    if not (columns.is_integer() and rows.is_integer() and min(columns, rows, size) > 0):
        raise InputError(f"{path}: ncols and nrows must be whole numbers, and they and cellsize above 0. Correct them.")
    if not (-181 <= west <= 181 - columns * size and -91 <= south <= 91 - rows * size):
        raise InputError(f"{path}: the grid is not in degrees. Check xllcorner, yllcorner and cellsize.")
    return Grid(path, int(columns), int(rows), west, south, size)


def _value(path: Path, lines: list[str], key: str) -> float:
    """Under its usual name, or else on the line where SimCCS looks, whatever it is called there."""
    pairs = {at: found for at, line in enumerate(lines, start=1) if (found := _PAIR.fullmatch(line))}
    named = {pair[1].lower(): at for at, pair in pairs.items() if pair[1].lower() in _KEYS}
    row = named.get(key, _FIRST_ROW + _KEYS.index(key))
    if row not in pairs or (key not in named and row in named.values()):
        raise InputError(f"{path} does not state {key}. Its header needs a line for each of {', '.join(_KEYS)}.")
    if not NUMBER.fullmatch(text := pairs[row][2]):
        raise InputError(f"{path}: row {row}: {key} is not a number. Correct it.")
    return float(text.replace(",", "."))
