"""What the readers of lines share, whether the lines come from a GIS file or a table."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from infraccs.geo.projection import distance_km
from infraccs.readers import cells
from infraccs.readers.tables.columns import Column


class Drawn(NamedTuple):
    """A feature: its row, its values by column key, and its unbroken parts."""

    row: int
    values: dict[str, Any]
    parts: list[np.ndarray]

    @property
    def shares(self) -> list[float]:
        """Each part's share of the length."""
        km = np.array([length_km(part) for part in self.parts])
        return (km / km.sum()).tolist()

    def title(self, path: Path) -> str:
        return self.values.get("name") or self.values.get("id") or f"{path.name}, row {self.row}"


def optional(key: str, usual: str, content: Any = cells.text, akin: str | None = None) -> Column:
    return Column(key, frozenset([key.replace("_", ""), *usual.split()]), content, False, True, hint=key, akin=akin)


def length_km(degrees: np.ndarray) -> float:
    return float(distance_km(*degrees[:-1].T, *degrees[1:].T).sum())
