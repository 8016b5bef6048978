"""Add whole plants, and what a run leaves unpriced"""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.create_table(
        "whole_plants",
        sa.Column("output_id", sa.Integer(), nullable=False),
        sa.Column("site_id", sa.Text(), nullable=False),
        sa.Column("node_id", sa.Text(), nullable=False),
        sa.Column("year", sa.Integer(), nullable=False),
        sa.Column("capture_mtpa", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["output_id"], ["stage.outputs.output_id"], name=op.f("whole_plants_output_id_fkey"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("output_id", "site_id", "year", name=op.f("whole_plants_pkey")),
        schema="stage",
        comment="The sources that are given a total as whole plants, from the year in which each is equipped.",
    )
    op.create_table(
        "unpriced",
        sa.Column("run_id", sa.Integer(), nullable=False),
        sa.Column("length_km", sa.Double(), nullable=False),
        sa.Column("investment", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["run_id"], ["result.runs.run_id"], name=op.f("unpriced_run_id_fkey"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("run_id", name=op.f("unpriced_pkey")),
        schema="result",
        comment="An estimate of what connecting every site would add. A run that lacks its row may get it later.",
    )
