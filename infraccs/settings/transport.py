"""The study's keys for pipes and ships."""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, field_validator, model_validator

from .existing import ExistingPipelines
from .routing import Hub
from .section import Section
from .values import Flag, Fraction, Money, NonNegative, Positive, Year

USUAL_DIAMETERS_IN: list[float] = [4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30, 32, 34, 36, 40, 42, 48, 56]
USUAL_COAST_KM = 100


class Pipelines(Section):
    """What a pipe costs, when it may cross a border, and how its diameter follows from its capacity."""

    fixed_cost_per_km: NonNegative = Field(default=0.533, description="a₀, in millions per km of flat land.")
    capacity_cost_per_km: NonNegative = Field(
        default=0.019, description="β, in millions per km of flat land for each Mt/y of capacity."
    )
    cost_curve: Annotated[list[tuple[NonNegative, Money]], Field(min_length=2, max_length=12)] | None = Field(
        default=None,
        description="In place of a₀ and β: points `[Mt/y, millions per km]`, joined by straight lines. The first is "
        "the smallest pipe, and the last line goes on.",
    )
    max_capacity_mtpa: Positive | None = Field(
        default=None, ge=1e-3, description="The largest pipe, in Mt/y. A larger flow takes several."
    )
    operating_share: Fraction | None = Field(
        default=None, description="Yearly operating cost of a pipe, as a fraction of its investment."
    )
    cost_scale: NonNegative = Field(default=1, le=1e6, description="Factor on the cost of every new pipe.")
    cross_border_from: Year | None = Field(
        default=None, description="First year in which a pipe or a ship may cross a border. If unset, any year."
    )
    friction_factor: Positive = Field(default=0.015, le=1, description="Darcy friction factor, without unit.")
    density_kg_m3: Positive = Field(default=850, le=2000, description="Density of CO₂ in the pipe, in kg/m³.")
    pressure_drop_bar_km: Positive = Field(default=0.3, le=100, description="Allowed pressure drop, in bar/km.")
    diameters_in: list[Positive] = Field(
        default=USUAL_DIAMETERS_IN,
        min_length=1,
        description="The diameters on sale, in inches: inner ones, or nominal ones with hydraulics.",
    )
    existing: list[ExistingPipelines] = Field(default=[], description="Each a `[[pipelines.existing]]`.")

    @field_validator("cost_curve")
    @classmethod
    def _rises(cls, points: list[tuple[float, float]] | None) -> list[tuple[float, float]] | None:
        for (size, cost), (next_size, next_cost) in pairwise(points or ()):
            if next_size <= size or next_cost < cost:
                raise ValueError(
                    f"[{next_size:g}, {next_cost:g}] follows [{size:g}, {cost:g}]: list the points by rising capacity, "
                    "with a cost that never falls"
                )
        return points

    @model_validator(mode="after")
    def _has_a_size(self) -> Self:
        if self.cost_curve and self.max_capacity_mtpa and self.max_capacity_mtpa < self.cost_curve[0][0]:
            raise ValueError("max_capacity_mtpa is below the first point of cost_curve: raise it, or add a point")
        return self


class Port(Hub):
    """A place within 50 km of the sea where ships may load and unload. Pipes join it to its neighbours."""


class Ships(Section):
    """[Ships](chain.md#ships) between ports, and to storage at sea."""

    enabled: Flag | None = Field(default=None, description="Whether ships may be used. If unset, if there are ports.")
    ports: list[Port] = Field(default=[], description="Each a `[[ships.ports]]`.")
    coast_km: NonNegative | None = Field(
        default=None,
        le=1000,
        description=f"Each node this near the sea, in km, is given a port. If unset, {USUAL_COAST_KM} where no ports "
        "are listed, and else none is.",
    )
    to_offshore_storage: Flag = Field(default=True, description="Whether ships may unload at a sink at sea.")
    first_year: Year | None = Field(default=None, description="No ship sails earlier.")
    terminal_cost: Money = Field(default=40, description="To build a terminal that loads or unloads, in millions.")
    terminal_cost_per_mtpa: Money = Field(default=0, description="On top, in millions for each Mt/y of its capacity.")
    offshore_terminal_cost: Money | None = Field(
        default=None, description="In place of `terminal_cost` at a sink at sea, in millions."
    )
    operating_share: Fraction = Field(
        default=0, description="Yearly operating cost of a terminal, as a fraction of its investment."
    )
    liquefaction_per_t: Money = Field(default=5.3, description="To liquefy a tonne.")
    cost_per_t: Money = Field(default=4.8, description="To ship a tonne, whatever the distance.")
    cost_per_t_km: Money = Field(default=0.0038, description="On top, for each km.")
    cost_scale: NonNegative = Field(default=1, le=1e6, description="Factor on every cost of ships and terminals.")

    @property
    def in_use(self) -> bool:
        return bool(self.ports) if self.enabled is None else self.enabled

    @property
    def reach_km(self) -> float:
        return (0 if self.ports else USUAL_COAST_KM) if self.coast_km is None else self.coast_km
