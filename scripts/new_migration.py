"""Drafts the migration from the database in use to today's tables: new_migration.py NUMBER "What it does"."""

import sys

from alembic import command

from infraccs.database.connection import connect
from infraccs.database.migrate import alembic_on

if __name__ == "__main__":
    number, message = sys.argv[1:]
    with connect() as db, alembic_on(db) as config:
        command.revision(config, message, autogenerate=True, rev_id=number)
