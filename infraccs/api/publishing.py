"""Writes runs as files, as a page and as figures."""

from collections.abc import Sequence
from pathlib import Path

from infraccs.api.arguments import File
from infraccs.database.connection import connect
from infraccs.results.choice import choose_for_page, choose_runs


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
