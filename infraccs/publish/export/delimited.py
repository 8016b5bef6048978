"""CSV: a file for each view."""

import csv
from contextlib import ExitStack
from pathlib import Path

from infraccs.files.serialising import csv_cell
from infraccs.files.writing import check_writable, replacing

from .tables import Table

MAIN_TABLE = "builds"


def write_csv(tables: list[Table], out: Path) -> list[Path]:
    """No file is replaced until all are written."""
    files = {
        out if table.name == MAIN_TABLE else out.with_stem(f"{out.stem}_{table.name}"): table
        for table in sorted(tables, key=lambda table: table.name != MAIN_TABLE)
    }
    with ExitStack() as drafts:
        for path, table in files.items():
            check_writable(path)
            # Without the byte order mark, Excel reads the file in the machine's own code page.
            with drafts.enter_context(replacing(path)).open("w", encoding="utf-8-sig", newline="") as file:
                csv.writer(file).writerows(map(csv_cell, row) for row in (table.names, *table.rows))
    return list(files)
