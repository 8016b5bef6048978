"""`result`: the plans. A run is written in one transaction and sealed; `report` is the way to read it."""

from typing import Any

from sqlalchemy import (
    ARRAY,
    BigInteger,
    Boolean,
    Column,
    DateTime,
    Double,
    ForeignKey,
    Identity,
    Integer,
    PrimaryKeyConstraint,
    Table,
    Text,
    UniqueConstraint,
    false,
    func,
)
from sqlalchemy.dialects.postgresql import JSONB

from .base import geom, metadata, output, required

Table(
    "runs",
    metadata,
    Column("run_id", Integer, Identity(), primary_key=True),
    required("study", Text),
    required("scenario", Text),
    required("version", Integer),
    required("status", Text),
    required("objective", Double),
    required("bound", Double),
    required("currency", Text),
    required("started_at", DateTime(timezone=True)),
    required("stored_at", DateTime(timezone=True), server_default=func.clock_timestamp()),
    required("solve_seconds", Double),
    required("settings", JSONB),
    required("software", JSONB),
    required("maps", JSONB),
    output("problem_id"),
    output("sites_id", nullable=True),
    output("rates_id", nullable=True),
    output("clusters_id", nullable=True),
    output("surface_id", nullable=True),
    required("in_sweep", Boolean),
    Column("job_id", BigInteger, unique=True),
    required("sealed", Boolean, server_default=false()),
    UniqueConstraint("study", "scenario", "version"),
    schema="result",
    comment="One row for each solve.",
)


def _rows(name: str, key: list[str], *items: Any, comment: str) -> None:
    Table(
        name,
        metadata,
        required("run_id", Integer, ForeignKey("result.runs.run_id", ondelete="CASCADE")),
        *items,
        PrimaryKeyConstraint("run_id", *key),
        schema="result",
        comment=comment,
    )


_rows(
    "builds",
    ["pipe_id", "year", "number"],
    required("pipe_id", Text),
    required("year", Integer),
    required("number", Integer),
    required("mode", Text),
    required("capacity_mtpa", Double),
    Column("diameter_m", Double),
    Column("commercial_diameter_in", Double),
    required("investment", Double),
    comment="Pipes laid or converted, and terminals built. The number counts a route's builds, from 1.",
)

_rows(
    "flows",
    ["pipe_id", "year"],
    required("pipe_id", Text),
    required("year", Integer),
    required("flow_mtpa", Double),
    Column("commercial_diameter_in", Double),
    required("running_cost", Double),
    comment="Flow on each route, from the year of its first use on.",
)

_rows(
    "storage",
    ["node_id", "year"],
    required("node_id", Text),
    required("year", Integer),
    required("stored_mtpa", Double),
    comment="What is stored where; a missing row is zero.",
)

_rows(
    "plants",
    ["site_id", "year"],
    required("site_id", Text),
    required("node_id", Text),
    required("year", Integer),
    *(required(name, Double) for name in ("captured_mtpa", "investment", "annuity", "running_cost", "income")),
    comment="Chosen capture, from the year in which a source is equipped.",
)

_rows(
    "stores",
    ["site_id", "year"],
    required("site_id", Text),
    required("node_id", Text),
    required("year", Integer),
    Column("wells", Integer),
    *(required(name, Double) for name in ("stored_mtpa", "investment", "annuity", "running_cost", "income")),
    comment="Storage by sink where it has a cost, from the year in which a sink is opened.",
)

_rows(
    "unstored",
    ["node_id", "year"],
    required("node_id", Text),
    required("year", Integer),
    required("unstored_mtpa", Double),
    comment="What stays unstored, where that is allowed; a missing row is zero.",
)

_rows(
    "deliveries",
    ["source_node", "sink_node", "year"],
    required("source_node", Text),
    required("sink_node", Text),
    required("year", Integer),
    required("delivered_mtpa", Double),
    comment="Where each node's capture is stored, by proportional sharing.",
)

_rows(
    "limits",
    ["position", "year"],
    required("position", Integer),
    required("year", Integer),
    required("used", Double),
    required("binds", Boolean),
    comment="How much of each of the study's limits the plan uses, and whether the limit binds.",
)

_rows(
    "unpriced",
    [],
    required("length_km", Double),
    required("investment", Double),
    comment="An estimate of what connecting every site would add. A run that lacks its row may get it later.",
)

_rows(
    "designs",
    [],
    required("designed_cost", Double),
    comment="A run with hydraulics has a row here, and its design in the tables that follow.",
)

_rows(
    "designed_pipes",
    ["pipe_id", "number"],
    required("pipe_id", Text),
    required("number", Integer),
    *(required(name, Double) for name in ("bore_m", "rating_bar", "investment", "upkeep")),
    Column("wall_mm", Double),
    comment="Each build of a pipeline as designed. An existing one has an assumed bore, and no wall or cost.",
)

_rows(
    "pressures",
    ["node_id", "year"],
    required("node_id", Text),
    required("year", Integer),
    required("pressure_bar", Double),
    comment="The pressure at each node that a pipeline carries CO2 to or from.",
)

_rows(
    "pipe_pressures",
    ["pipe_id", "year"],
    required("pipe_id", Text),
    required("year", Integer),
    *(required(name, Double) for name in ("inlet_bar", "outlet_bar", "min_bar", "max_bar", "velocity_m_s")),
    *(required(name, ARRAY(Double)) for name in ("shares", "km", "height_m", "pressure_bar")),
    comment="Each route that carries CO2: its pipes' shares of the flow, and its profile in the direction of flow.",
)

_rows(
    "pumps",
    ["pipe_id", "point", "year"],
    required("pipe_id", Text),
    required("point", Integer),
    required("year", Integer),
    *(required(name, Double) for name in ("km", "power_mw", "lift_bar", "investment", "upkeep", "energy_cost")),
    geom("POINT"),
    comment="Pump stations, from the year in which each is built. The point is its place in the route's profile.",
)

_rows(
    "valves",
    ["pipe_id", "point", "year"],
    required("pipe_id", Text),
    required("point", Integer),
    required("year", Integer),
    required("km", Double),
    required("drop_bar", Double),
    geom("POINT"),
    comment="Where and when the pressure is let down.",
)

_rows(
    "restricted_routes",
    ["pipe_id"],
    required("pipe_id", Text),
    required("max_mtpa", Double),
    required("reason", Text),
    comment="Candidates that were closed, or held to less for each pipe, so that the plan can be built.",
)

_rows(
    "stages",
    ["position"],
    required("position", Integer),
    required("stage", Text),
    required("reused", Boolean),
    required("seconds", Double),
    comment="The stages that a run went through.",
)

_rows(
    "progress",
    ["position"],
    required("position", Integer),
    required("seconds", Double),
    required("objective", Double),
    required("bound", Double),
    comment="The best cost and bound as the solve went on.",
)
