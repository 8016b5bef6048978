"""Reads what the database holds."""

from typing import Any

from infraccs.database.connection import connect
from infraccs.results.queries import Parameters, ask, statement_for


def query(sql: str, parameters: Parameters = None) -> list[dict[str, Any]]:
    """The rows of a query, or of the ready query of that name. `parameters` fill `%s` or `%(name)s` in it."""
    statement = statement_for(sql)
    with connect() as db:
        return ask(db, statement, parameters).as_dicts()
