"""Maps and charts for print."""

import io
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

from matplotlib.figure import Figure

from infraccs.database.connection import Database
from infraccs.errors import InputError
from infraccs.files.writing import check_writable, replacing
from infraccs.publish.labels import file_stems, short_labels
from infraccs.results.runs import Run
from infraccs.runtime import progress

from .network import draw_years
from .plans import Plan, read_plan
from .preparation import draw_clusters, draw_triangulation, frame_of_inputs
from .style import print_style
from .summary import draw_summary

FORMATS = ("png", "svg", "pdf")
UNDATED = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


def write_figures(db: Database, runs: list[Run], folder: Path, format: str) -> list[Path]:
    """Gives the files written. None is replaced until all are drawn."""
    if format.lower() not in FORMATS:
        raise InputError(f"Cannot draw figures as {format!r}. Choose one of {', '.join(FORMATS)}.")
    format = format.lower()
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make the folder {folder}: {error.strerror}. Name another.") from None
    plans = [read_plan(db, *each) for each in zip(runs, short_labels(runs), file_stems(runs), strict=True)]
    paths = []
    with print_style(), ExitStack() as drafts:
        for name, figure in _figures(plans):
            paths.append(folder / f"{name}.{format}")
            progress.status(f"Drawing {paths[-1].name}")
            check_writable(paths[-1])
            picture = io.BytesIO()  # on a full disk, Matplotlib's PDF writer raises an error of its own
            figure.savefig(picture, format=format, metadata=UNDATED[format])
            drafts.enter_context(replacing(paths[-1])).write_bytes(picture.getvalue())
    return paths


def _figures(plans: list[Plan]) -> Iterator[tuple[str, Figure]]:
    """The maps of a study share their extent and scales, so that they can be compared."""
    for study in dict.fromkeys(plan.run.study for plan in plans):
        related = [plan for plan in plans if plan.run.study == study and plan.nodes]
        if not related:
            continue
        frame = frame_of_inputs(related)
        for plan in related:
            if plan.sites:
                yield f"{plan.stem}_clusters", draw_clusters(plan, frame)
            yield f"{plan.stem}_triangulation", draw_triangulation(plan, frame)
        for plan, year, figure in draw_years(related):
            yield f"{plan.stem}_{year}", figure
    yield "summary", draw_summary(plans)
