"""infraccs init"""

import os
import shlex
from pathlib import Path
from typing import Annotated

import typer

from infraccs.errors import InputError
from infraccs.files.writing import write_all
from infraccs.runtime import resources

from .terminal import harmless


def init(folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="Created if it is not there.")]) -> None:
    """Write a commented study, with example tables, to start from."""
    contents = {folder / file.name: file.read_bytes() for file in sorted(resources.STARTER.iterdir())}
    if taken := [path.name for path in contents if os.path.lexists(path)]:
        raise InputError(f"{folder} already has {', '.join(taken)}, so nothing was written. Name another folder.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        write_all(contents)
    except OSError as error:
        raise InputError(f"Cannot write a study in {folder}: {error.strerror}. Name another folder.") from None
    print(harmless(f"Wrote {', '.join(path.name for path in contents)} in {folder}."))
    print("The sites and figures are made up: replace them with your own. To run the study as it is:")
    print(harmless(f"  infraccs run {shlex.quote(str(folder / 'study.toml'))}"))
