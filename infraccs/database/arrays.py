"""NumPy grids as part of a stage's output."""

import io
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np

from .connection import Database
from .statements import statements_beside

SQL = statements_beside(__file__)


def write_arrays(db: Database, output_id: int, **arrays: np.ndarray) -> None:
    for name, values in arrays.items():
        buffer = io.BytesIO()
        # What np.savez_compressed writes, at a level that is several times as quick.
        with ZipFile(buffer, "w", ZIP_DEFLATED, compresslevel=1) as archive, archive.open("values.npy", "w") as file:
            np.save(file, values, allow_pickle=False)
        db.execute(SQL["write"], {"output_id": output_id, "name": name, "npz": buffer.getvalue()})


def read_arrays(db: Database, output_id: int, names: list[str] | None = None) -> dict[str, np.ndarray]:
    rows = db.execute(SQL["read"], {"output_id": output_id, "names": names}, binary=True)
    return {row.name: np.load(io.BytesIO(row.npz), allow_pickle=False)["values"] for row in rows}
