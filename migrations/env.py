"""Alembic's entry point. `infraccs.database.migrate` supplies the connection and owns the transaction."""

from alembic import context
from geoalchemy2 import alembic_helpers

from infraccs.database.migrate import VERSION_TABLE
from infraccs.database.tables import metadata

context.configure(
    connection=context.config.attributes["connection"],
    target_metadata=metadata,
    include_schemas=True,
    include_name=lambda name, kind, _: kind != "schema" or name in {t.schema for t in metadata.tables.values()},
    render_item=alembic_helpers.render_item,
    **VERSION_TABLE,
)
context.run_migrations()
