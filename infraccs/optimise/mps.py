"""Writes the paper's equations as an MPS file, under the names of the model."""

from collections.abc import Sequence
from pathlib import Path
from urllib.parse import quote

import highspy
import numpy as np

from infraccs.errors import InfraCCSError, InputError

from . import highs
from .compile import compile_model
from .model import plain_model
from .network import Network

BY_NODE = {"stored", "unstored", "mass_balance", "storage_within_capacity"}


def write_mps(network: Network, path: Path) -> None:
    """HiGHS goes by the suffix, which must be .mps."""
    if not network.pipe_ids:
        raise InputError("The network has no candidate pipes, so there is no model to write.")
    model = compile_model(plain_model(network))
    solver = highs.load(model, integer=True)
    for places, pass_name in ((model.columns, solver.passColName), (model.named_rows, solver.passRowName)):
        for name, indices in places.items():
            for (row, *step), index in np.ndenumerate(indices):
                subject = (network.node_ids if name in BY_NODE else network.pipe_ids)[row]
                pass_name(int(index), _label(name, [subject, *network.years[step]]))
    if solver.writeModel(str(path)) == highspy.HighsStatus.kError:
        raise InfraCCSError(f"HiGHS could not write to the folder {path.parent}. Check that it has room.")


def _label(name: str, keys: Sequence[object]) -> str:
    return f"{name}({','.join(quote(str(key), safe='') for key in keys)})"
