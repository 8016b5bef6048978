"""Writes the paper's equations as an MPS file, under the names of the model."""

import hashlib
import os
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import quote

import highspy
import numpy as np

from infraccs.errors import InfraCCSError, InputError
from infraccs.files import built_elsewhere

from . import highs
from .compile import compile_model
from .model import plain_model
from .network import Network

BY_NODE = {"stored", "unstored", "mass_balance", "storage_within_capacity", "stored_in_stores"}
BY_PLANT = {"equipped", "chosen", "capture_needs_equipment", "equipped_to_stay"}
BY_TARGET = {"missed", "target_is_met"}
BY_STORE = ("opened", "wells", "inject", "store_")  # how the names begin


def write_mps(network: Network, path: Path) -> None:
    """Whole or not at all. HiGHS goes by the suffix, which must be .mps."""
    if not network.pipe_ids:
        raise InputError("The network has no candidate pipes, so there is no model to write.")
    model = compile_model(plain_model(network))
    solver = highs.load(model, integer=True)
    for places, pass_name in ((model.columns, solver.passColName), (model.named_rows, solver.passRowName)):
        for name, indices in places.items():
            subjects = _subjects(network, name)
            for (row, *step), index in np.ndenumerate(indices):
                pass_name(int(index), _label(name, [*subjects[row], *network.years[step]]))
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


def _subjects(network: Network, name: str) -> list[tuple[object, ...]]:
    """What each row of a variable or a constraint is about."""
    if name in BY_NODE:
        return list(zip(network.node_ids))
    if network.plants and name in BY_PLANT:
        return list(zip(network.plants.ids))
    if network.stores and name.startswith(BY_STORE):
        return list(zip(network.stores.ids))
    if network.targets and name in BY_TARGET:
        return [(country or "region",) for country in network.targets.countries]
    pieces = [network.links.piece] if network.links.piece.max() > 1 else []
    return list(zip(network.pipe_ids, *pieces, strict=True))


def _label(name: str, keys: Sequence[object]) -> str:
    return f"{name}({','.join(quote(str(key), safe='') for key in keys)})"
