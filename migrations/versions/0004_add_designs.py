"""Add the designed network, and the prices of pipes at sea"""

import sqlalchemy as sa
from alembic import op
from geoalchemy2 import Geometry

revision = "0004"
down_revision = "0003"

KEY_TYPES = {"pipe_id": sa.Text, "node_id": sa.Text, "number": sa.Integer, "point": sa.Integer, "year": sa.Integer}


def upgrade() -> None:
    for name in ("sea_fixed_cost_per_km", "sea_capacity_cost_per_km", "sea_operating_share"):
        op.add_column("prices", sa.Column(name, sa.Double(), nullable=True), schema="stage")
    _create(
        "designs",
        "",
        "designed_cost",
        comment="A run with hydraulics has a row here, and its design in the tables that follow.",
    )
    _create(
        "designed_pipes",
        "pipe_id number",
        "bore_m rating_bar investment upkeep",
        sa.Column("wall_mm", sa.Double(), nullable=True),
        comment="Each build of a pipeline as designed. An existing one has an assumed bore, and no wall or cost.",
    )
    _create(
        "pressures",
        "node_id year",
        "pressure_bar",
        comment="The pressure at each node that a pipeline carries CO2 to or from.",
    )
    _create(
        "pipe_pressures",
        "pipe_id year",
        "inlet_bar outlet_bar min_bar max_bar velocity_m_s",
        *(
            sa.Column(name, sa.ARRAY(sa.Double()), nullable=False)
            for name in ("shares", "km", "height_m", "pressure_bar")
        ),
        comment="Each route that carries CO2: its pipes' shares of the flow, and its profile in the direction of flow.",
    )
    _create(
        "pumps",
        "pipe_id point year",
        "km power_mw lift_bar investment upkeep energy_cost",
        _point(),
        comment="Pump stations, from the year in which each is built. The point is its place in the route's profile.",
    )
    _create("valves", "pipe_id point year", "km drop_bar", _point(), comment="Where and when the pressure is let down.")
    _create(
        "restricted_routes",
        "pipe_id",
        "max_mtpa",
        sa.Column("reason", sa.Text(), nullable=False),
        comment="Candidates that were closed, or held to less for each pipe, so that the plan can be built.",
    )


def _point() -> sa.Column:
    return sa.Column("geom", Geometry("POINT", srid=4326, spatial_index=False, nullable=False), nullable=False)


def _create(name: str, key: str, numbers: str, *others: sa.Column, comment: str) -> None:
    op.create_table(
        name,
        sa.Column("run_id", sa.Integer(), nullable=False),
        *(sa.Column(column, KEY_TYPES[column](), nullable=False) for column in key.split()),
        *(sa.Column(column, sa.Double(), nullable=False) for column in numbers.split()),
        *others,
        sa.ForeignKeyConstraint(
            ["run_id"], ["result.runs.run_id"], name=op.f(f"{name}_run_id_fkey"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("run_id", *key.split(), name=op.f(f"{name}_pkey")),
        schema="result",
        comment=comment,
    )
