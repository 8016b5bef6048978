"""`input`: what was loaded from the users' files. Analysts may edit these rows with SQL."""

from typing import Any

from sqlalchemy import (
    ARRAY,
    Boolean,
    CheckConstraint,
    Column,
    DateTime,
    Double,
    ForeignKey,
    ForeignKeyConstraint,
    Identity,
    Integer,
    LargeBinary,
    PrimaryKeyConstraint,
    Table,
    Text,
    UniqueConstraint,
    func,
)
from sqlalchemy.dialects.postgresql import JSONB

from .base import amount, finite, geom, metadata, required

Table(
    "datasets",
    metadata,
    Column("dataset_id", Integer, Identity(), primary_key=True),
    required("study", Text),
    required("role", Text),
    required("file", Text),
    required("options", JSONB),
    Column("file_sha256", Text),
    Column("rows_digest", Text),
    required("loaded_at", DateTime(timezone=True), server_default=func.now()),
    UniqueConstraint("study", "role", "file", "options"),
    UniqueConstraint("dataset_id", "study"),
    schema="input",
    comment="One row for each file of a study, as read with one set of options.",
)

Table(
    "scenarios",
    metadata,
    Column("study", Text, primary_key=True),
    Column("scenario", Text, primary_key=True),
    required("settings", JSONB),
    required("datasets", JSONB),
    required("maps", JSONB),
    required("bounds", ARRAY(Double)),
    required("study_file", Text),
    required("host", Text),
    required("overrides", JSONB),
    required("passed_over", ARRAY(Text), server_default="{}"),
    required("in_sweep", Boolean),
    required("loaded_at", DateTime(timezone=True), server_default=func.now()),
    schema="input",
    comment="Each scenario as it was loaded last: all that a run needs, without the files.",
)


Table(
    "loaded_rows",
    metadata,
    Column("dataset_id", Integer, ForeignKey("input.datasets.dataset_id", ondelete="CASCADE"), primary_key=True),
    Column("row_key", Text, primary_key=True),
    required("digest", LargeBinary),
    schema="input",
    comment="Each row as its file gave it, which tells edits in SQL from changes in the file.",
)


def _rows(name: str, key: list[str], *items: Any, comment: str) -> None:
    Table(
        name,
        metadata,
        required("dataset_id", Integer),
        required("study", Text),
        *items,
        PrimaryKeyConstraint("dataset_id", *key),
        ForeignKeyConstraint(
            ["dataset_id", "study"], ["input.datasets.dataset_id", "input.datasets.study"], ondelete="CASCADE"
        ),
        schema="input",
        comment=comment,
    )


def _country(nullable: bool = True) -> tuple[Column, CheckConstraint]:
    check = CheckConstraint("country ~ '^[A-Z]{2}$'", name="country_is_a_two_letter_code")
    return Column("country", Text, nullable=nullable), check


def _place() -> tuple[Column, CheckConstraint]:
    on_earth = "not ST_IsEmpty(geom) and abs(ST_X(geom)) <= 180 and abs(ST_Y(geom)) <= 90"
    return geom("POINT"), CheckConstraint(on_earth, name="geom_is_longitude_and_latitude")


_rows(
    "sources",
    ["site_id"],
    required("site_id", Text),
    Column("name", Text),
    *_country(),
    Column("sector", Text),
    *amount("emissions_mtpa"),
    *_place(),
    *amount("max_capture_mtpa", nullable=True),
    Column("first_year", Integer),
    Column("last_year", Integer),
    *amount("capital_cost", nullable=True),
    *amount("fixed_cost", nullable=True),
    *finite("cost_per_t"),
    Column("group", Text),
    CheckConstraint("first_year <= last_year", name="first_year_is_not_after_last_year"),
    comment="Emitters. A missing country is taken from the map, and a missing cost from the study.",
)

_rows(
    "sinks",
    ["site_id"],
    required("site_id", Text),
    Column("name", Text),
    required("kind", Text),
    *_country(),
    Column("offshore", Boolean),
    *amount("capacity_mt"),
    *amount("injectivity_mtpa", nullable=True),
    *_place(),
    Column("first_year", Integer),
    *amount("capital_cost", nullable=True),
    *amount("fixed_cost", nullable=True),
    *amount("well_rate_mtpa", nullable=True),
    *amount("well_cost", nullable=True),
    *amount("well_fixed_cost", nullable=True),
    *finite("cost_per_t"),
    *amount("credit_per_t", nullable=True),
    Column("group", Text),
    CheckConstraint("kind in ('aquifer', 'hydrocarbon', 'coal')", name="kind_is_aquifer_hydrocarbon_or_coal"),
    comment="Storage sites. A missing country or offshore flag comes from the map, a cost from the study.",
)

_rows(
    "rows_left_out",
    ["row_number"],
    required("row_number", Integer),
    Column("site_id", Text),
    Column("name", Text),
    required("reason", Text),
    comment="Rows of a file of sources or sinks that gave no site, numbered as in a spreadsheet, and why.",
)

_rows(
    "projects",
    ["name"],
    required("name", Text),
    *_country(),
    required("year", Integer),
    *amount("capture_mtpa"),
    *_place(),
    comment="Named capture projects, each capturing from its year on.",
)

_rows(
    "country_capture",
    ["country", "year"],
    *_country(nullable=False),
    required("year", Integer),
    *amount("capture_mtpa"),
    comment="National capture by year: totals, targets, or the baseline under a region-wide total.",
)

_rows(
    "site_capture",
    ["site_id", "year"],
    required("site_id", Text),
    required("year", Integer),
    *amount("capture_mtpa"),
    comment="Capture by source and year.",
)

_rows(
    "site_injectivity",
    ["site_id", "year"],
    required("site_id", Text),
    required("year", Integer),
    *amount("injectivity_mtpa"),
    comment="Injectivity by storage site and year.",
)
