"""The public functions. docs/python.md describes them."""

import time
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from infraccs import pipeline, resources
from infraccs.database.connection import connect, database_url
from infraccs.errors import InputError
from infraccs.files import check_writable, replacing
from infraccs.readers.network import read_network
from infraccs.results.choice import choose_for_page, choose_runs
from infraccs.results.plan_file import plan_json
from infraccs.results.queries import Parameters, ask, statement_for
from infraccs.results.runs import Run
from infraccs.settings.study import read_solver, read_study

__all__ = ["Run", "database_url", "demo", "export", "figures", "query", "report", "run", "solve", "write_mps"]

STORING_S = 0.7

File = str | PathLike[str]


def run(
    study: File,
    *,
    scenarios: str | Sequence[str] = (),
    overrides: Mapping[str, Any] | None = None,
    discard_edits: bool = False,
) -> list[Run]:
    """Loads, builds, solves and stores the named scenarios of a study file, or all of them.

    `overrides` maps dotted study keys to values. `discard_edits` reloads the files over edits made in SQL.
    """
    settings = read_study(Path(study), [scenarios] if isinstance(scenarios, str) else scenarios, overrides)
    pipeline.get_solver_ready(next(iter(settings.scenarios.values())).solver)
    with connect() as db:
        return list(pipeline.run_study(db, settings, discard_edits))


def demo() -> list[Run]:
    """Runs the packaged North Sea study."""
    return run(resources.DEMO_STUDY)


def solve(
    network: File,
    out: File | None = None,
    *,
    time_limit_s: float | None = None,
    gap: float | None = None,
    overrides: Mapping[str, Any] | None = None,
) -> Run:
    """Solves and stores a ready network, and writes its plan to `out`. `overrides` takes the `solver.` keys."""
    path, given = Path(network), {"solver.time_limit_s": time_limit_s, "solver.gap": gap}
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
        problem = pipeline.feasible_network(db, origin)
        # Loading the network and storing the plan count towards the limit, up to half of it.
        left_s = max(solver.time_limit_s - (time.monotonic() - started) - STORING_S, solver.time_limit_s / 2)
        result = pipeline.solve_and_store(db, origin, problem, solver.model_copy(update={"time_limit_s": left_s}))
        if out is not None:
            with replacing(Path(out)) as draft:
                draft.write_text(plan_json(db, result, content), encoding="utf-8")
    pipeline.stop_if_interrupted(result)
    return result


def write_mps(
    source: File, out: File, *, scenario: str | None = None, overrides: Mapping[str, Any] | None = None
) -> None:
    """Writes the model of a study's scenario, or of a ready network (a .json file), as MPS. Nothing is solved."""
    from infraccs.optimise import mps
    from infraccs.optimise.views import read_problem

    path, target = Path(source), Path(out)
    if target.suffix != ".mps":
        raise InputError(f"{target}: give the file a name that ends in .mps.")
    check_writable(target)
    with connect() as db:
        if path.suffix.lower() == ".json":
            if scenario not in (None, pipeline.NETWORK_SCENARIO):
                raise InputError(f"{path} is a ready network, which has no scenario {scenario!r}. Leave that out.")
            origin = pipeline.prepare_network(db, path.stem, read_network(path), read_solver(path, overrides or {}))
        else:
            study = read_study(path, [scenario] if scenario else (), overrides)
            if len(study.scenarios) > 1:
                raise InputError(f"{path} has several scenarios. Choose one: {', '.join(study.scenarios)}.")
            [origin] = pipeline.prepare_study(db, study, trial=True)
        mps.write_mps(read_problem(db, origin.problem_id), target)


def query(sql: str, parameters: Parameters = None) -> list[dict[str, Any]]:
    """The rows of a query, or of the ready query of that name. `parameters` fill `%s` or `%(name)s` in it."""
    statement = statement_for(sql)
    with connect() as db:
        return ask(db, statement, parameters).as_dicts()


def export(out: File, *, study: str | None = None, runs: Sequence[int] = ()) -> list[Path]:
    """Writes runs as GeoPackage, GeoJSON, Excel or CSV, by the extension of `out`, and gives the files written."""
    from infraccs.publish.export import write_export

    with connect() as db:
        return write_export(db, choose_runs(db, study, runs), Path(out))


def report(out: File, *, study: str | None = None, runs: Sequence[int] = (), sweep: int | None = None) -> Path:
    """Writes runs as one HTML page. By default they are the latest of each scenario of the study run last."""
    from infraccs.publish.page import write_page

    with connect() as db:
        chosen, sweep_id = choose_for_page(db, study, runs, sweep)
        write_page(db, chosen, Path(out), sweep_id=sweep_id)
    return Path(out)


def figures(out: File, *, study: str | None = None, runs: Sequence[int] = (), format: str = "png") -> list[Path]:
    """Draws maps and charts of runs into the folder `out`, as png, svg or pdf, and gives the files written."""
    from infraccs.publish.figures import write_figures

    with connect() as db:
        return write_figures(db, choose_runs(db, study, runs), Path(out), format)
