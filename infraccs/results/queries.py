"""Users' own queries, and the ready ones of `sql/`."""

import re
from collections.abc import Mapping, Sequence
from itertools import count
from typing import Any, NamedTuple

import psycopg
from psycopg.rows import tuple_row
from psycopg.types.string import TextLoader

from infraccs.database.connection import Database
from infraccs.database.session import servers_timeouts
from infraccs.database.statements import statements_beside
from infraccs.errors import InputError
from infraccs.messages.faults import nearest
from infraccs.runtime import resources

SQL = statements_beside(__file__)

# The statements that are whole in one word.
SQL_WORDS = {"abort", "analyse", "analyze", "begin", "checkpoint", "cluster", "commit", "end", "rollback", "vacuum"}

Parameters = Sequence[Any] | Mapping[str, Any] | None


class Answer(NamedTuple):
    """`status` is the server's word on the statement, such as UPDATE 1."""

    columns: list[str]
    rows: list[tuple[Any, ...]]
    status: str

    def as_dicts(self) -> list[dict[str, Any]]:
        """A column whose name is taken, as after a join, gets a number: run_id, run_id_2."""
        keys: list[str] = []
        for name in self.columns:
            numbered = (key for n in count(2) if (key := f"{name}_{n}") not in (*keys, *self.columns))
            keys.append(next(numbered) if name in keys else name)
        return [dict(zip(keys, row, strict=True)) for row in self.rows]


def ready_queries() -> dict[str, str]:
    return {path.stem: path.read_text(encoding="utf-8") for path in sorted(resources.READY_QUERIES.glob("*.sql"))}


def questions() -> dict[str, str]:
    """What each ready query answers, as its first line says."""
    return {name: text.splitlines()[0].removeprefix("-- ") for name, text in ready_queries().items()}


def statement_for(query: str) -> str:
    """The query itself or, if it is a single word that is not SQL, the ready query of that name."""
    if not (word := re.fullmatch(r"\s*([\w-]*)(\.sql)?\s*", query)) or query.strip().lower() in SQL_WORDS:
        return query
    ready = ready_queries()
    if word[1] not in ready:
        hint = f"Did you mean {meant}? " if (meant := nearest(word[1], ready)) else ""
        raise InputError(f"No ready query is named {word[1]!r}. {hint}Give SQL, or one of: {', '.join(ready)}.")
    return ready[word[1]]


def ask(db: Database, statement: str, parameters: Parameters = None) -> Answer:
    """The answer to the last statement, within the server's timeouts. Geometry comes as WKT."""
    cursor = db.cursor(row_factory=tuple_row)
    for (oid,) in db.execute(SQL["geometry_types"]):
        cursor.adapters.register_loader(oid, _WellKnownText)
    with servers_timeouts(db):
        return _answer(db, cursor, statement, parameters)


def _answer(db: Database, cursor: psycopg.Cursor[Any], statement: str, parameters: Parameters) -> Answer:
    try:
        cursor.execute(statement, parameters)
        while cursor.nextset():
            pass
        rows = cursor.fetchall() if cursor.description is not None else []
    except psycopg.Error as error:
        if db.broken:
            raise
        if db.info.transaction_status == psycopg.pq.TransactionStatus.ACTIVE:  # COPY is waiting for its data
            db.close()
            raise InputError("COPY with stdin or stdout needs psql. To export rows, use --format csv.") from None
        raise InputError(f"The query failed: {str(error).strip()}") from None
    if db.info.transaction_status != psycopg.pq.TransactionStatus.IDLE:
        db.rollback()
        raise InputError("The query left a transaction open, so nothing was changed. End it with commit.")
    return Answer([column.name for column in cursor.description or ()], rows, cursor.statusmessage or "")


class _WellKnownText(TextLoader):
    def load(self, data: Any) -> str:
        import shapely

        as_hex = bytes(data).decode()
        try:
            return shapely.to_wkt(shapely.from_wkb(as_hex), rounding_precision=-1)
        except (NotImplementedError, shapely.errors.GEOSException):  # curves and solids, which GEOS does not read
            return as_hex
