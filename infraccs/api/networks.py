"""Solves a ready network."""

import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from infraccs import pipeline
from infraccs.api.arguments import File
from infraccs.api.runs import Run, public_run
from infraccs.database.connection import connect
from infraccs.errors import InputError
from infraccs.files.writing import check_writable, replacing
from infraccs.readers.subjects.network import read_network
from infraccs.results.plan_file import plan_json
from infraccs.settings.study import read_solver

STORING_S = 0.7


def solve(
    network: File,
    out: File | None = None,
    *,
    time_limit_s: float | None = None,
    gap: float | None = None,
    overrides: Mapping[str, Any] | None = None,
) -> Run:
    """Solves and stores a ready network, and writes its plan to `out`. `overrides` takes the `solver.` keys."""
    path = Path(network)
    given = {"solver.time_limit_s": time_limit_s, "solver.gap": gap}
    solver = read_solver(path, {**(overrides or {}), **{key: x for key, x in given.items() if x is not None}})
    content = read_network(path)
    if out is not None:
        check_writable(Path(out))
        if Path(out).exists() and Path(out).samefile(path):
            raise InputError(f"The plan would overwrite its network, {path}. Name another file.")
    pipeline.get_solver_ready(solver)
    with connect() as db:
        started = time.monotonic()
        origin = pipeline.prepare_network(db, path.stem, content, solver)
        problem = pipeline.feasible_problem(db, origin)
        # Loading the network and storing the plan count towards the limit, up to half of it. Compiling does not.
        started += pipeline.wait_for_solver(problem, solver)
        left_s = max(solver.time_limit_s - (time.monotonic() - started) - STORING_S, solver.time_limit_s / 2)
        result = pipeline.solve_and_store(db, origin, problem, solver.model_copy(update={"time_limit_s": left_s}))
        if out is not None:
            with replacing(Path(out)) as draft:
                draft.write_text(plan_json(db, result, content), encoding="utf-8")
    pipeline.stop_if_interrupted(result)
    return public_run(result)
