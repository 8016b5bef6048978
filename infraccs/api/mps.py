"""Writes a study's or a network's model for another solver."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from infraccs.api.arguments import File
from infraccs.api.problems import read_outlook
from infraccs.errors import InputError
from infraccs.files.writing import check_writable
from infraccs.settings.study import Source


def write_mps(
    source: Source, out: File, *, scenario: str | None = None, overrides: Mapping[str, Any] | None = None
) -> None:
    """Writes the model of a study's scenario, or of a ready network (a .json file), as MPS. Nothing is solved."""
    from infraccs.solvers import mps

    target = Path(out)
    if target.suffix != ".mps":
        raise InputError(f"{target}: give the file a name that ends in .mps.")
    check_writable(target)
    outlook, _, _ = read_outlook(source, scenario, overrides)
    mps.write_mps(outlook.problem, target)
