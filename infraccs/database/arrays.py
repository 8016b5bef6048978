"""NumPy grids as part of a stage's output."""

import io

import numpy as np

from .connection import Database
from .statements import statements_beside

SQL = statements_beside(__file__)


def write_arrays(db: Database, output_id: int, **arrays: np.ndarray) -> None:
    for name, values in arrays.items():
        buffer = io.BytesIO()
        np.savez_compressed(buffer, values=values)
        db.execute(SQL["write"], {"output_id": output_id, "name": name, "npz": buffer.getvalue()})


def read_arrays(db: Database, output_id: int) -> dict[str, np.ndarray]:
    rows = db.execute(SQL["read"], {"output_id": output_id}, binary=True)
    return {row.name: np.load(io.BytesIO(row.npz), allow_pickle=False)["values"] for row in rows}
