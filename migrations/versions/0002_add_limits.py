"""Add limits, the sites' groups and the model's options"""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "0002"
down_revision = "0001"

TEXT_COLUMNS = {
    ("input", "sources"): ["group"],
    ("input", "sinks"): ["group"],
    ("stage", "sites"): ["group"],
    ("stage", "plants"): ["name", "sector", "group"],
    ("stage", "stores"): ["name", "group"],
}
RENAMED = [
    ("prices", "links", "least_mtpa", "min_mtpa"),
    ("prices", "links", "most_mtpa", "max_mtpa"),
    ("plants", "plants", "most_mtpa", "max_mtpa"),
    ("stores", "stores", "most_mtpa", "max_mtpa"),
]

# A function cannot be replaced by one with more columns. Dropping its caller too would take report.scenarios, and the
# users' views on that, so the caller is emptied until db/ defines both again.
DROP_SITES_OF = """
do $$
begin
    if to_regproc('input.sites_of') is not null then
        create or replace function input.changes_since(run result.runs, now input.scenarios)
        returns table (what text, name text) language sql as 'select null::text, null::text where false';
        drop function input.sites_of;
    end if;
end $$
"""


def upgrade() -> None:
    for (schema, table), names in TEXT_COLUMNS.items():
        for name in names:
            op.add_column(table, sa.Column(name, sa.Text(), nullable=True), schema=schema)
    op.execute(DROP_SITES_OF)
    op.add_column("problems", sa.Column("options", postgresql.JSONB(), nullable=True), schema="stage")
    for table, view, old, new in RENAMED:
        op.alter_column(table, old, new_column_name=new, schema="stage")
        op.execute(f"alter view if exists model.{view} rename column {old} to {new}")
    op.create_table(
        "limits",
        sa.Column("run_id", sa.Integer(), nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("year", sa.Integer(), nullable=False),
        sa.Column("used", sa.Double(), nullable=False),
        sa.Column("binds", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(
            ["run_id"], ["result.runs.run_id"], name=op.f("limits_run_id_fkey"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("run_id", "position", "year", name=op.f("limits_pkey")),
        schema="result",
        comment="How much of each of the study's limits the plan uses, and whether the limit binds.",
    )
