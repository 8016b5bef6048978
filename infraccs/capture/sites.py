"""Keeps sites apart within their nodes where each is decided on: the sources to equip, and the sinks to open."""

import numpy as np

from infraccs.database.bulk import copy_rows
from infraccs.database.connection import Database
from infraccs.database.outputs import Details
from infraccs.database.statements import statements_beside
from infraccs.errors import InputError
from infraccs.messages.wording import some_of
from infraccs.settings.schema import WHOLE_REGION, Settings
from infraccs.settings.steps import Steps

from .pooling import pools_exactly

SQL = statements_beside(__file__)

# Emissions are today's, so later capture may well exceed them, though hardly by more than this factor.
PLAUSIBLE_GROWTH = 2


def write_sites(db: Database, output_id: int, rates_id: int, given_mtpa: np.ndarray, settings: Settings) -> Details:
    """`given_mtpa` is the region's given capture, by step.

    Of the details, `stores` counts the sinks if storage has costs, and with `pools_sinks` the model sees only nodes.
    """
    ids = {"output_id": output_id, "rates_id": rates_id}
    plants, of_plants = _write_plants(db, ids, settings)
    stores = _write_stores(db, ids, settings)
    of_targets = _write_targets(db, ids, settings)
    max_chosen_mtpa = [row.max_mtpa for row in db.execute(SQL["max_chosen"], ids)]
    max_mtpa = given_mtpa + (max_chosen_mtpa or 0)
    pools_sinks = not stores and not settings.keeps_sinks_apart() and _may_pool(db, max_mtpa, settings)
    return {"warnings": of_plants + of_targets, "plants": plants, "stores": stores, "pools_sinks": pools_sinks}


def _write_plants(db: Database, ids: dict[str, int], settings: Settings) -> tuple[int, list[str]]:
    """Gives their number, and any warnings."""
    capture = settings.capture
    warnings = []
    if not capture.is_chosen:
        costs = capture.capital_cost + capture.capital_cost_per_mtpa + capture.fixed_cost + capture.cost_per_t
        is_whole = capture.goes_to_whole_plants
        if costs or db.execute(SQL["sources_with_terms"], {"only_costs": is_whole}).fetchone() is not None:
            warnings.append(
                f"Capture is given, so the sources' {'costs' if is_whole else 'costs, rates and years'} do not count. "
                "They do with capture.target_mtpa or capture.price_per_t."
            )
        return 0, warnings
    plants = db.execute(SQL["plants"], ids | dict(capture)).rowcount
    if plants and (large := [row.site_id for row in db.execute(SQL["beyond_emissions"], {"growth": PLAUSIBLE_GROWTH})]):
        warnings.append(
            f"{settings.sources.file}: max_capture_mtpa is over {PLAUSIBLE_GROWTH} times the emissions for "
            f"{some_of(large)}. Check the unit of each column."
        )
    return plants, warnings


def _write_stores(db: Database, ids: dict[str, int], settings: Settings) -> int:
    """Gives their number, or 0 if none has a cost."""
    listed = db.execute(SQL["stores"], ids | dict(settings.storage)).rowcount
    has_costs = db.execute(SQL["stores_with_costs"], ids).rowcount
    if lacking := [row.site_id for row in db.execute(SQL["wells_without_rate"], ids)]:
        raise InputError(
            f"{settings.sinks.file}: wells need a rate of at least 0.0001 Mt/y, which is missing for "
            f"{some_of(lacking)}. Fill in the column well_rate_mtpa, or set storage.well_rate_mtpa."
        )
    return listed if has_costs else 0


def _write_targets(db: Database, ids: dict[str, int], settings: Settings) -> list[str]:
    """Gives any warnings."""
    targets = settings.targets_mtpa() | dict(db.execute(SQL["targets"], ids))
    countries = settings.region.countries
    outside = [code for code in targets if countries and code not in (WHOLE_REGION, *countries)]
    scale = settings.capture.scale
    rows = ((code, [rate * scale for rate in targets[code]]) for code in targets if code not in outside)
    copy_rows(db, "stage.targets", "country target_mtpa", rows, output_id=ids["output_id"])
    return [f"capture.target_mtpa: left out {some_of(outside)}, not in region.countries."] if outside else []


def _may_pool(db: Database, total_mtpa: np.ndarray, settings: Settings) -> bool:
    if not (sinks := db.execute(SQL["pooled_sinks"]).fetchall()):
        return True
    node, capacity_mt, max_mtpa = (np.array(column) for column in zip(*sinks, strict=True))
    span_years = np.array(Steps(settings.years, settings.storage.tail_years).span_years)
    return pools_exactly(node, capacity_mt, max_mtpa, span_years, total_mtpa)
