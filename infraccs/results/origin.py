"""What a run was made from."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from infraccs.candidates.stage import Basis
from infraccs.database.outputs import Visit
from infraccs.settings.hydraulics import Hydraulics
from infraccs.settings.schema import Finance
from infraccs.settings.transport import Pipelines


@dataclass(frozen=True)
class Origin:
    """A ready network has no sites, rates, clusters or surface. Only a study that refines has a `basis`."""

    study: str
    scenario: str
    started_at: datetime
    settings: dict[str, Any]
    pipelines: Pipelines
    finance: Finance
    visits: list[Visit]
    problem_id: int
    sites_id: int | None = None
    rates_id: int | None = None
    clusters_id: int | None = None
    surface_id: int | None = None
    in_sweep: bool = False
    job_id: int | None = None
    maps: dict[str, int] = field(default_factory=dict)
    hydraulics: Hydraulics = field(default_factory=Hydraulics)
    basis: Basis | None = None
