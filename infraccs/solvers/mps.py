"""Writes the paper's equations as an MPS file, under the names of the model."""

import hashlib
import os
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import quote

import highspy
import numpy as np

from infraccs.errors import InfraCCSError, InputError
from infraccs.files.writing import built_elsewhere
from infraccs.model.formulation import formulate
from infraccs.model.problem import Problem
from infraccs.model.side_rows import AUXILIARY

from . import highs
from .compile import compile_model


def write_mps(problem: Problem, path: Path) -> None:
    """Whole or not at all. HiGHS goes by the suffix, which must be .mps."""
    if not problem.links:
        raise InputError("The network has no candidate pipes, so there is no model to write.")
    model = formulate(problem, tight=False)
    matrices = compile_model(problem, model)
    solver = highs.load(matrices, integer=True)
    for places, pass_name in ((matrices.columns, solver.passColName), (matrices.named_rows, solver.passRowName)):
        for name in places.keys() & model.owners:
            labels = model.owners[name].labels(problem)
            for (row, *step), index in np.ndenumerate(places[name]):
                pass_name(int(index), _label(name, [*labels[row], *problem.years[step]]))
    for k, index in enumerate(matrices.columns.get(AUXILIARY, ())):
        solver.passColName(int(index), _label(AUXILIARY, [k]))
    repeats = Counter[str]()
    for name, index in zip(problem.side_rows.names, matrices.side_rows, strict=True):
        repeats[name] += 1
        solver.passRowName(int(index), quote(name, safe="()") + (f"_{repeats[name]}" if repeats[name] > 1 else ""))
    with built_elsewhere(path) as built:
        # HiGHS ignores writes that fail. A disk that is full for only a moment leaves a hole, so it writes twice.
        digest = _write(solver, built)
        if digest is None or digest != _write(solver, built):
            raise InfraCCSError(
                f"The model was not written: the temporary folder {built.parents[1]} has no room for it. "
                "Make room, or name another folder in TMPDIR."
            )


def _write(solver: highspy.Highs, path: Path) -> bytes | None:
    """The file's digest, or None if it lacks its end."""
    if solver.writeModel(str(path)) == highspy.HighsStatus.kError:
        return None
    with path.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256").digest()
        file.seek(-min(file.tell(), 16), os.SEEK_END)
        return digest if file.read().split()[-1:] == [b"ENDATA"] else None


def _label(name: str, keys: Sequence[object]) -> str:
    return f"{name}({','.join(quote(str(key), safe='') for key in keys)})"
