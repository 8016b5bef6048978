"""Sets a study's capture against its storage, without solving."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from infraccs import pipeline
from infraccs.api.arguments import as_names
from infraccs.database.connection import Database, connect
from infraccs.results.origin import Origin
from infraccs.settings.study import Source, Study, read_study

if TYPE_CHECKING:
    from pandas import DataFrame


class Finding(NamedTuple):
    """What a check finds for one scenario. Each of `amounts` has a value for each of `years`."""

    study: str
    scenario: str
    verdict: str
    failure: str | None
    capture_is_chosen: bool
    years: list[int]
    amounts: dict[str, Any]


def check(
    study: Source, *, scenarios: str | Sequence[str] = (), overrides: Mapping[str, Any] | None = None
) -> "DataFrame":
    """Validates a study, and gives a row for each scenario and year. `failure` says why there is no plan, if so."""
    import pandas as pd

    settings = read_study(study, as_names(scenarios), overrides)
    with connect() as db:
        parts = [
            pd.DataFrame({"scenario": found.scenario, "year": found.years, **found.amounts})
            .astype({"year": "Int64", **dict.fromkeys(found.amounts, "float64")})
            .assign(verdict=found.verdict, failure=found.failure)
            .astype(dict.fromkeys(["scenario", "verdict", "failure"], "string"))
            for found in findings(db, settings)
        ]
    return pd.concat(parts, ignore_index=True)


def findings(db: Database, study: Study) -> Iterator[Finding]:
    for origin in pipeline.prepare_study(db, study, trial=True):
        yield _finding(origin, pipeline.outlook_of(db, origin))


def _finding(origin: Origin, outlook: pipeline.Outlook) -> Finding:
    network = outlook.network
    shortages = outlook.balance.shortages
    short = "some CO₂ will stay unstored" if any(s.target is None for s in shortages) else "a target will be missed"
    verdict = "no plan exists" if outlook.failure else short if shortages else "a plan exists"
    captured = network.capture_mtpa.sum(axis=0)
    if targets := network.targets:
        captured = captured + targets.lacking_mtpa(network.capture_mtpa).sum(axis=0)
    amounts = {
        "potential_mtpa": network.potential_mtpa.sum(axis=0) if network.plants else captured,
        "captured_mtpa": captured,
        "injectivity_mtpa": network.injectivity_mtpa.sum(axis=0),
        "cumulative_mt": (captured * network.span_years).cumsum(),
        "capacity_mt": [network.capacity_mt.sum()] * len(captured),
        "short_mtpa": [sum(s.mtpa for s in shortages if s.step == step) for step in range(len(captured))],
    }
    years = list(network.years)
    return Finding(origin.study, origin.scenario, verdict, outlook.failure, bool(network.plants), years, amounts)
