"""Joins nodes, candidates and prices into a row of `stage.problems`, which the `model` views spell out."""

from typing import Any, NamedTuple

from psycopg.types.json import Jsonb

from infraccs.costs.annuity import recovery_factor
from infraccs.costs.prices import Price
from infraccs.database.bulk import copy_rows
from infraccs.database.outputs import Details, Output, Stages
from infraccs.database.statements import statements_beside
from infraccs.errors import InputError
from infraccs.messages.wording import some_of
from infraccs.settings.limits import label
from infraccs.settings.options import model_options
from infraccs.settings.schema import Settings

SQL = statements_beside(__file__)


class Terms(NamedTuple):
    years: list[int]
    reference_year: int
    tail_years: float
    discount_rate: float
    fixed_cost_per_km: float
    capacity_cost_per_km: float
    cross_border_from: int | None
    recovery_factor: float
    shortfall_cost_per_t: float | None = None
    ships_from: int | None = None
    price_per_t: list[float] | None = None
    accounting: str = "investment"
    per_year: bool = False
    options: dict[str, Any] | None = None
    """The keys that are marked FOR_MODEL and set, by dotted name."""

    @classmethod
    def of(cls, settings: Settings, prices_more: bool) -> "Terms":
        """`prices_more` is whether the sinks or the existing pipelines bring costs of their own."""
        pipelines = settings.pipelines
        finance = settings.finance
        ships = settings.ships
        return cls(
            settings.years,
            finance.reference_year or settings.years[0],
            settings.storage.tail_years,
            finance.discount_rate,
            pipelines.fixed_cost_per_km * pipelines.cost_scale,
            pipelines.capacity_cost_per_km * pipelines.cost_scale,
            pipelines.cross_border_from,
            finance.recovery_factor or recovery_factor(finance.discount_rate, finance.annuity_years),
            settings.capture.shortfall_cost_per_t,
            ships.first_year,
            settings.prices_per_t(),
            finance.accounting or ("annuity" if prices_more or settings.prices_more_than_pipes() else "investment"),
            finance.per_year,
            model_options(settings),
        )


def make_problem(
    stages: Stages, nodes: Output, candidates: Output, terms: Terms, prices: list[Price], lines: Output | None = None
) -> Output:
    """`lines` are the existing pipelines."""
    columns = terms._asdict()
    options = columns.pop("options")

    def build(output_id: int) -> Details:
        ids = {"output_id": output_id, "nodes_id": nodes.id, "candidates_id": candidates.id}
        problem = columns | ids | {"lines_id": lines and lines.id, "options": Jsonb(options or {})}
        copy_rows(stages.db, "stage.problems", " ".join(problem), [list(problem.values())])
        copy_rows(stages.db, "stage.prices", " ".join(Price._fields), prices, output_id=output_id)
        for row in stages.db.execute(SQL["forced_too_early"], ids):
            raise InputError(
                f"candidates.routes: the route from {row.start} to {row.finish} is forced by {row.forced_by}, but none "
                f"of the study's years until then allows it: it may be built from {row.first_year}. Change its year or "
                "first_year, or pipelines.cross_border_from."
            )
        warnings = [
            f"{label(row.position, row.name)}: the network has no node in {some_of(row.countries)}, so nothing counts "
            "there. Check where.country."
            for row in stages.db.execute(SQL["limits_on_absent_countries"], ids)
        ]
        return {"warnings": warnings}

    parts = [nodes.fingerprint, candidates.fingerprint, lines and lines.fingerprint]
    inputs = {"method": 2, "from": parts, "prices": [price.as_input() for price in prices], **columns}
    if options:
        inputs["options"] = options
    return stages.reuse_or_build("problem", inputs, build)
