"""`stage`: what each stage has built, keyed by a fingerprint of its inputs. Runs refer to these rows."""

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
    Index,
    Integer,
    LargeBinary,
    PrimaryKeyConstraint,
    Table,
    Text,
    false,
    func,
)
from sqlalchemy.dialects.postgresql import JSONB

from .base import geom, metadata, output, required

Table(
    "outputs",
    metadata,
    Column("output_id", Integer, Identity(), primary_key=True),
    required("stage", Text),
    required("fingerprint", Text, unique=True),
    required("inputs", JSONB),
    Column("details", JSONB),
    required("built_at", DateTime(timezone=True), server_default=func.now()),
    required("sealed", Boolean, server_default=false()),
    schema="stage",
    comment="One row for each output of a stage. The other tables here hold its rows, by output_id.",
)


def _rows(name: str, key: list[str], *items: Any, comment: str) -> None:
    Table(
        name,
        metadata,
        required("output_id", Integer, ForeignKey("stage.outputs.output_id", ondelete="CASCADE")),
        *items,
        PrimaryKeyConstraint("output_id", *key),
        schema="stage",
        comment=comment,
    )


def _numbers(names: str, nullable: bool = False) -> list[Column]:
    return [Column(name, Double, nullable=nullable) for name in names.split()]


_rows(
    "borders",
    ["part"],
    required("part", Integer),
    required("country", Text),
    geom("POLYGON"),
    Index("borders_geom_idx", "geom", postgresql_using="gist"),
    comment="Land by country, a row for each polygon. All else is sea.",
)

_rows(
    "shapes",
    ["part"],
    required("part", Integer),
    geom("GEOMETRY"),
    comment="The polygons, lines and points of a cost layer.",
)

_rows(
    "lines",
    ["line_id"],
    required("line_id", Text),
    Column("name", Text),
    Column("first_year", Integer),
    Column("effective_km", Double),
    Column("one_way", Boolean),
    *_numbers("capacity_mtpa conversion_cost tariff_per_t tie_in_km", nullable=True),
    geom("LINESTRING"),
    comment="Lines of the study's own: existing pipelines, or candidate routes. One-way flow follows the line.",
)

_rows(
    "arrays",
    ["name"],
    required("name", Text),
    required("npz", LargeBinary),
    comment="Grids of numbers, such as the elevation and the cost factors, in NumPy's compressed format.",
)

_rows(
    "sites",
    ["kind", "site_id"],
    required("site_id", Text),
    required("kind", Text),
    Column("name", Text),
    Column("country", Text),
    required("offshore", Boolean),
    Column("sector", Text),
    Column("emissions_mtpa", Double),
    Column("capacity_mt", Double),
    Column("injectivity_mtpa", Double),
    Column("first_year", Integer),
    Column("last_year", Integer),
    *_numbers("max_capture_mtpa capital_cost fixed_cost cost_per_t credit_per_t", nullable=True),
    *_numbers("well_rate_mtpa well_cost well_fixed_cost", nullable=True),
    Column("left_out", Text),
    required("row_digest", LargeBinary),
    geom("POINT"),
    Column("group", Text),
    comment="The sites as a run found them, with the reason for each that it left out.",
)

_rows(
    "projects",
    ["name"],
    required("name", Text),
    required("country", Text),
    required("year", Integer),
    required("capture_mtpa", Double),
    geom("POINT"),
    comment="The named projects as a run found them.",
)

_rows(
    "rates",
    ["role", "subject", "year"],
    required("role", Text),
    required("subject", Text),
    required("year", Integer),
    required("rate_mtpa", Double),
    comment="The tables by year as a run found them. The subject is a country or a site.",
)

_rows(
    "clusters",
    ["node_id"],
    required("node_id", Text),
    required("position", Integer),
    required("kind", Text),
    required("country", Text),
    required("offshore", Boolean),
    geom("POINT"),
    comment="Centres of the clusters of sites.",
)

_rows(
    "cluster_members",
    ["kind", "site_id"],
    required("site_id", Text),
    required("kind", Text),
    required("node_id", Text),
    comment="The cluster of each site.",
)

_rows(
    "nodes",
    ["node_id"],
    required("node_id", Text),
    required("position", Integer),
    Column("name", Text),
    required("kind", Text),
    Column("country", Text),
    required("offshore", Boolean),
    required("capacity_mt", Double),
    geom("POINT"),
    comment="The clusters, with projects placed and excluded storage emptied; and the candidates' junctions.",
)

_rows(
    "node_years",
    ["node_id", "year"],
    required("node_id", Text),
    required("year", Integer),
    required("capture_mtpa", Double),
    required("injectivity_mtpa", Double),
    comment="What each node captures, and may store, in each year.",
)

_rows(
    "plants",
    ["site_id"],
    required("site_id", Text),
    required("node_id", Text),
    required("max_mtpa", ARRAY(Double)),
    Column("last_year", Integer),
    *_numbers("capital_cost fixed_cost cost_per_t"),
    Column("name", Text),
    Column("sector", Text),
    Column("group", Text),
    comment="The sources among which capture is chosen, with the most that each can capture in each year.",
)

_rows(
    "whole_plants",
    ["site_id", "year"],
    required("site_id", Text),
    required("node_id", Text),
    required("year", Integer),
    required("capture_mtpa", Double),
    comment="The sources that are given a total as whole plants, from the year in which each is equipped.",
)

_rows(
    "stores",
    ["site_id"],
    required("site_id", Text),
    required("node_id", Text),
    required("max_mtpa", ARRAY(Double)),
    *_numbers("capacity_mt capital_cost fixed_cost cost_per_t credit_per_t well_cost well_fixed_cost"),
    Column("well_rate_mtpa", Double),
    Column("name", Text),
    Column("group", Text),
    comment="The sinks one by one, where storage has a cost, with each one's injectivity in each year.",
)

_rows(
    "targets",
    ["country"],
    required("country", Text),
    required("target_mtpa", ARRAY(Double)),
    comment="The least to capture in each year, by country or, under **, in the whole region.",
)

_rows(
    "candidates",
    ["pipe_id"],
    required("pipe_id", Text),
    required("position", Integer),
    required("from_node", Text),
    required("to_node", Text),
    required("length_km", Double),
    required("effective_km", Double),
    required("countries", ARRAY(Text)),
    Column("first_year", Integer),
    Column("forced_mtpa", Double),
    Column("forced_by", Integer),
    required("mode", Text, server_default="pipe"),
    Column("line_id", Text),
    Column("line_share", Double),
    geom("LINESTRING"),
    comment="Ways to move CO2, each with the countries of its ends and of the land that it crosses.",
)

_rows(
    "candidate_km",
    ["pipe_id", "aspect", "name"],
    required("pipe_id", Text),
    required("aspect", Text),
    required("name", Text),
    required("length_km", Double),
    required("effective_km", Double),
    comment="Each candidate's length by aspect: terrain, country (-- at sea) or layer.",
)

_rows(
    "problems",
    [],
    output("nodes_id"),
    output("candidates_id"),
    required("years", ARRAY(Integer)),
    required("reference_year", Integer),
    required("tail_years", Double),
    required("discount_rate", Double),
    required("fixed_cost_per_km", Double),
    required("capacity_cost_per_km", Double),
    Column("cross_border_from", Integer),
    Column("shortfall_cost_per_t", Double),
    output("lines_id", nullable=True),
    Column("ships_from", Integer),
    Column("price_per_t", ARRAY(Double)),
    required("accounting", Text),
    required("recovery_factor", Double),
    required("per_year", Boolean),
    Column("options", JSONB),
    comment="Nodes, candidates and prices: one optimisation problem, which the model views spell out.",
)

_rows(
    "prices",
    ["mode", "piece"],
    required("mode", Text),
    required("piece", Integer),
    *_numbers("fixed_cost cost_per_mtpa fixed_cost_per_km capacity_cost_per_km min_mtpa"),
    Column("max_mtpa", Double),
    *_numbers("operating_share cost_per_t cost_per_t_km"),
    *_numbers("sea_fixed_cost_per_km sea_capacity_cost_per_km sea_operating_share", nullable=True),
    comment="What a problem's candidates cost, by mode and by straight piece of the cost curve.",
)

# The next two hold millions of rows, written in order of place. A foreign key or a B-tree would cost more than the
# routing itself; a block-range index is almost free and serves both the router and a map window.
Table(
    "cost_surface",
    metadata,
    required("output_id", Integer),
    required("cell_id", Integer),
    required("factor", Double),
    required("barred", Boolean),
    geom("POLYGON"),
    Index("cost_surface_idx", "output_id", "geom", postgresql_using="brin", postgresql_with={"pages_per_range": 16}),
    schema="stage",
    comment="The cells that a graph links, each with its cost factor.",
)

Table(
    "graph",
    metadata,
    required("link_id", BigInteger),
    required("cost", Double),
    required("output_id", Integer),
    required("source", Integer),
    required("target", Integer),
    required("country", Text),
    required("estimated", Boolean),
    geom("LINESTRING"),
    Index("graph_idx", "output_id", "source", "geom", postgresql_using="brin"),
    schema="stage",
    comment="Links between cells, with their cost in effective km. The country is -- at sea and ** near a border.",
)
