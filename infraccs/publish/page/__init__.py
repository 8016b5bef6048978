"""Runs as one HTML page with a map and charts, which works offline."""

from pathlib import Path

from infraccs.database.connection import Database
from infraccs.errors import InputError
from infraccs.files.writing import check_writable, replacing
from infraccs.results.runs import Run
from infraccs.runtime import progress

from .content import read_content
from .document import document


def check_page_name(out: Path) -> None:
    if out.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"Cannot write the page to {out}. Give it a name that ends in .html.")
    check_writable(out)


def write_page(db: Database, runs: list[Run], out: Path, caveat: str = "", sweep_id: int | None = None) -> None:
    """Any `caveat` stands under the title."""
    check_page_name(out)
    progress.status("page: drawing")
    text = document(read_content(db, runs, sweep_id), caveat)
    with replacing(out) as draft:
        draft.write_text(text, encoding="utf-8", newline="\n")
