"""A file into its `input` table. It is read again only when it or the readers have changed, and edits made in SQL
outlive that.
"""

import hashlib
import logging
from pathlib import Path
from typing import Any

from psycopg import sql
from psycopg.types.json import Jsonb

from infraccs.database.bulk import copy_rows
from infraccs.database.connection import Database
from infraccs.database.statements import statements_beside
from infraccs.errors import InputError
from infraccs.messages.wording import counted, some_of
from infraccs.runtime.progress import NO_NEWS

from .datasets import Dataset, locate
from .folder import Folder

log = logging.getLogger(__name__)
SQL = statements_beside(__file__)

# Raise it when the readers come to read a file otherwise, or rows that they misread stay in the database.
METHOD = 5

KEYS = {
    "projects": ["name"],
    "country_capture": ["country", "year"],
    "site_capture": ["site_id", "year"],
    "site_injectivity": ["site_id", "year"],
}


def load_dataset(db: Database, study: str, folder: Folder, dataset: Dataset, discard_edits: bool) -> int:
    """The id of the dataset's rows."""
    path, file_digest = locate(db, folder, dataset.file, dataset.role)
    sha256 = hashlib.sha256(f"{METHOD} {file_digest}".encode()).hexdigest()
    identity = {"study": study, "role": dataset.role, "file": dataset.file, "options": Jsonb(dataset.options)}
    known = db.execute(SQL["find"], identity).fetchone() or db.execute(SQL["add"], identity).fetchall()[0]

    def on_rows(statement: str) -> Any:
        return _on_rows(db, statement, dataset.table, known.dataset_id, sha256=sha256)

    if known.file_sha256 == sha256 and not discard_edits:
        if is_edited(db, dataset.table, known.dataset_id):
            log.warning(
                "%s: using its rows in input.%s, which were edited with SQL. --discard-edits goes back to the file.",
                dataset.file,
                dataset.table,
                extra=NO_NEWS,
            )
        return known.dataset_id

    rows = dataset.read(path)
    on_rows("lock")
    has_edits = not discard_edits and is_edited(db, dataset.table, known.dataset_id)
    if has_edits:
        on_rows("set_edits_aside")
    on_rows("clear")
    copy_rows(db, f"input.{dataset.table}", dataset.columns, rows, dataset_id=known.dataset_id, study=study)
    for statement in ("forget_rows", "note_rows", "record", "clear_left_out"):
        on_rows(statement)
    left_out = {entry.row: entry for entry in dataset.left_out}.values()
    copy_rows(
        db, "input.rows_left_out", "row_number site_id name reason", left_out, dataset_id=known.dataset_id, study=study
    )
    if has_edits:
        if "group" in dataset.columns.split():
            on_rows("add_groups_to_edits")
        edits = on_rows("edits").fetchall()
        _tell_of(edits, path, f"input.{dataset.table} (dataset_id {known.dataset_id})")
        for statement in ("clear_edited", "put_edits_back", "drop_edits"):
            on_rows(statement)
    return known.dataset_id


def is_edited(db: Database, table: str, dataset_id: int) -> bool:
    return _on_rows(db, "is_edited", table, dataset_id).fetchone() is not None


def _on_rows(db: Database, statement: str, table: str, dataset_id: int, **values: Any) -> Any:
    key = sql.SQL(", ").join(sql.Identifier("t", column) for column in KEYS.get(table, ["site_id"]))
    query = SQL[statement].format(table=sql.Identifier("input", table), key=sql.SQL("concat_ws(' ', {})").format(key))
    return db.execute(query, {"dataset_id": dataset_id, **values}, prepare=False)


def _tell_of(edits: list[Any], path: Path, table: str) -> None:
    if clashes := [edit.row_key for edit in edits if edit.clashes]:
        raise InputError(
            f"Both {path} and an edit in SQL to {table} have changed {some_of(clashes)}, in different ways. Nothing "
            "was loaded, so each still has its own. Make the two agree, or take the file's with "
            "`infraccs load --discard-edits`, which drops all edits to the study."
        )
    if edits:
        keys = [edit.row_key for edit in edits]
        log.warning(
            "%s has changed, and %s was edited with SQL. The file's changes are loaded, and the edits to %s are "
            "kept: %s.",
            *(path, table, counted(len(keys), "row"), some_of(keys)),
        )
