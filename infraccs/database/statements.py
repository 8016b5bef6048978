"""SQL statements live in `.sql` files beside the code that runs them, each under a line `-- name: its_name`."""

import re
from pathlib import Path

from psycopg.sql import SQL


def statements_beside(module_file: str) -> dict[str, SQL]:
    """The statements in the `.sql` file of the same name as a module."""
    text = Path(module_file).with_suffix(".sql").read_text(encoding="utf-8")
    _, *pieces = re.split(r"^-- name: (\w+)$", text, flags=re.MULTILINE)
    return {name: SQL(body.strip()) for name, body in zip(pieces[::2], pieces[1::2], strict=True)}
