"""A table or query in the database, given in place of a file as `sql:schema.table` or `sql:select ...`."""

import hashlib
import json
import re
from pathlib import Path

import psycopg
from psycopg import sql
from psycopg.rows import tuple_row

from infraccs.database.connection import Database
from infraccs.database.statements import statements_beside
from infraccs.errors import InputError
from infraccs.readers.formats import limits
from infraccs.readers.formats.sheet import Converted, Fetched, Sheet, as_text

PREFIX = "sql:"
SQL = statements_beside(__file__)

_NAME = r'(\w+|"[^"]+")'


def fetch(db: Database, text: str, key: str) -> tuple[Path, str]:
    """What to give a reader in place of a path, and a digest of the rows."""
    query = text.removeprefix(PREFIX).strip().rstrip(";")
    if re.fullmatch(rf"{_NAME}(\.{_NAME})?", query):
        query = f"table {query}"
    try:
        with db.transaction(force_rollback=True):
            db.execute(SQL["read_only"])
            sheet = _sheet(db, sql.SQL(query), key)
    except psycopg.Error as error:
        if db.broken:
            raise
        raise InputError(
            f"{key}: the database refused {text!r}: {error.diag.message_primary or error}. "
            "Give sql:schema.table, or one select statement that changes nothing."
        ) from None
    source = Fetched(text)
    source.sheet = sheet
    return source, hashlib.sha256(json.dumps([sheet.header, sorted(sheet.rows)]).encode()).hexdigest()


def _sheet(db: Database, query: sql.Composable, key: str) -> Sheet:
    cursor = db.cursor(row_factory=tuple_row)
    # Binary results need the extended protocol, which takes one statement only.
    columns = cursor.execute(SQL["describe"].format(query=query), binary=True).description or []
    spatial = {oid for (oid,) in cursor.execute(SQL["spatial_types"])}
    shapes = [column.name for column in columns if column.type_code in spatial]
    if len(shapes) > 1:
        raise InputError(f"{key}: {' and '.join(shapes)} could each be the position. Select only one of them.")
    header = [column.name for column in columns]
    max_rows = sql.Literal(min(limits.MAX_ROWS, limits.MAX_CELLS // max(1, len(header))) + 1)
    if shapes:
        header = [f"{name} (attribute)" if name in ("longitude", "latitude") else name for name in header]
        header += ["longitude", "latitude"]
        cursor.execute(SQL["rows_with_points"].format(query=query, shape=sql.Identifier(shapes[0]), max_rows=max_rows))
    else:
        cursor.execute(SQL["rows"].format(query=query, max_rows=max_rows))
    limits.check_shape(key, cursor.rowcount, len(columns))
    kept = [at for at in range(len(header)) if at >= len(columns) or columns[at].type_code not in spatial]
    rows = cursor.fetchall()
    if shapes and any(srid for *_, srid in rows):
        header[-2:] = map(Converted, header[-2:])
    return Sheet([[as_text(row[at]) for at in kept] for row in rows], header=[header[at] for at in kept])
