"""Writes a study's or a network's model for another solver."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from infraccs import pipeline
from infraccs.api.arguments import File
from infraccs.database.connection import connect
from infraccs.errors import InputError
from infraccs.files import check_writable
from infraccs.readers.subjects.network import read_network
from infraccs.settings.study import Source, read_solver, read_study


def write_mps(
    source: Source, out: File, *, scenario: str | None = None, overrides: Mapping[str, Any] | None = None
) -> None:
    """Writes the model of a study's scenario, or of a ready network (a .json file), as MPS. Nothing is solved."""
    from infraccs.optimise import mps
    from infraccs.optimise.views import read_problem

    path = Path(source) if isinstance(source, str | PathLike) else None
    target = Path(out)
    if target.suffix != ".mps":
        raise InputError(f"{target}: give the file a name that ends in .mps.")
    check_writable(target)
    with connect() as db:
        if path and path.suffix.lower() == ".json":
            if scenario not in (None, pipeline.NETWORK_SCENARIO):
                raise InputError(f"{path} is a ready network, which has no scenario {scenario!r}. Leave that out.")
            origin = pipeline.prepare_network(db, path.stem, read_network(path), read_solver(path, overrides or {}))
        else:
            study = read_study(source, [scenario] if scenario else (), overrides)
            if len(study.scenarios) > 1:
                raise InputError(
                    f"{path or 'The study'} has several scenarios. Choose one: {', '.join(study.scenarios)}."
                )
            [origin] = pipeline.prepare_study(db, study, trial=True)
        mps.write_mps(read_problem(db, origin.problem_id), target)
