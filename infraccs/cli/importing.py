"""infraccs import"""

import shlex
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from infraccs.messages.wording import counted

from .terminal import harmless, showing_progress

if TYPE_CHECKING:
    from infraccs.importers.study import Imported

app = typer.Typer(help="Write a study from another planner's files.", no_args_is_help=True, rich_markup_mode=None)

Out = Annotated[Path, typer.Option("--out", metavar="FOLDER", help="Where the study goes. Created if it is not there.")]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace files of the same names in the folder.")]


@app.command()
def simccs(
    dataset: Annotated[Path, typer.Argument(metavar="DATASET", help="The folder that holds BaseData and Scenarios.")],
    out: Out,
    scenario: Annotated[
        str | None, typer.Option(metavar="NAME", help="A folder in Scenarios. May be left out if there is only one.")
    ] = None,
    overwrite: Overwrite = False,
) -> None:
    """Import a SimCCS scenario: its sites, candidate network and costs."""
    from infraccs.importers.simccs.scenario import read_scenario

    with showing_progress(spinner=False):
        _write(read_scenario(dataset, scenario), out, overwrite)


@app.command()
def sequestrix(
    workbook: Annotated[Path, typer.Argument(metavar="WORKBOOK", help="With the sheets sources and sinks.")],
    out: Out,
    overwrite: Overwrite = False,
) -> None:
    """Import the sites of a Sequestrix workbook, with their costs."""
    from infraccs.importers.sequestrix import read_workbook

    with showing_progress(spinner=False):
        _write(read_workbook(workbook), out, overwrite)


def _write(study: "Imported", folder: Path, overwrite: bool) -> None:
    from infraccs.importers.writing import STUDY_FILE, write_study

    names = ", ".join(path.name for path in write_study(study, folder, overwrite))
    counts = [counted(len(study.sources), "source"), counted(len(study.sinks), "sink")]
    counts += [counted(len(study.candidates), "candidate route")] * bool(study.candidates)
    print(harmless(f"Wrote {names} in {folder}: {', '.join(counts)}."))
    if study.periods:
        print(f"The study has {counted(len(study.periods), 'period')}, each with its target. Run it with:")
        print(harmless(f"  infraccs run {shlex.quote(str(folder / STUDY_FILE))}"))
        return
    print("As it is, the study captures only what pays for itself. Run it for a target in Mt/y, or for a price:")
    for key in ("target_mtpa", "price_per_t"):
        print(harmless(f"  infraccs run {shlex.quote(str(folder / STUDY_FILE))} --set capture.{key}=NUMBER"))
