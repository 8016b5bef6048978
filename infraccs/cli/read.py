"""infraccs read"""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from .formats import Format, print_csv, print_json, print_table
from .terminal import showing_progress


class Sites(StrEnum):
    sources = "sources"
    sinks = "sinks"


def read(
    what: Annotated[Sites, typer.Argument(metavar="sources|sinks", help="What the file lists.")],
    file: Annotated[Path, typer.Argument(help="Table of sites.")],
    format_: Annotated[Format, typer.Option("--format", help="How to print the sites.")] = Format.table,
    assignments: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="A key of [sources] or [sinks]. May be repeated."),
    ] = None,
) -> None:
    """Print the sites of a file as they are understood. Needs no database."""
    from infraccs.readers.subjects.preview import preview
    from infraccs.settings.study import parse_assignments

    with showing_progress(spinner=False):
        columns, rows = preview(what.value, file, parse_assignments(assignments or []))
    if format_ is Format.json:
        sites: list[dict[str, Any]] = [dict(zip(columns, row, strict=True)) for row in rows]
        print_json(sites)
    else:
        (print_csv if format_ is Format.csv else print_table)(columns, rows)
