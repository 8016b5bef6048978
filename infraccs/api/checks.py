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

    from infraccs.optimise.outlook import Outlook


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
        yield _finding(origin, pipeline.outlook_of(db, origin).with_limits_checked())


def _finding(origin: Origin, outlook: "Outlook") -> Finding:
    problem = outlook.problem
    nodes = problem.nodes
    shortages = outlook.balance.shortages
    captured = nodes.capture_mtpa.sum(axis=0) + problem.targets.lacking_mtpa(problem).sum(axis=0)
    amounts = {
        "potential_mtpa": problem.potential_mtpa.sum(axis=0) if problem.plants else captured,
        "captured_mtpa": captured,
        "injectivity_mtpa": nodes.injectivity_mtpa.sum(axis=0),
        "cumulative_mt": (captured * problem.horizon.span_years).cumsum(),
        "capacity_mt": [nodes.capacity_mt.sum()] * problem.steps,
        "short_mtpa": [sum(s.mtpa for s in shortages if s.step == step) for step in range(problem.steps)],
    }
    years = list(problem.years)
    return Finding(
        origin.study, origin.scenario, _verdict(outlook), outlook.failure, bool(problem.plants), years, amounts
    )


def _verdict(outlook: "Outlook") -> str:
    if outlook.failure:
        return "no plan exists"
    if any(shortage.target is None for shortage in outlook.balance.shortages):
        return "some CO₂ will stay unstored"
    if outlook.balance.shortages:
        return "a target will be missed"
    return "only a solve can tell whether a plan keeps to the limits" if outlook.problem.side_rows else "a plan exists"
