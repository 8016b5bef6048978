"""The study's keys for real pipes: pressures, steel, pumps and what they cost."""

from typing import Annotated, Any, Literal, Self

from pydantic import (
    Field,
    SerializerFunctionWrapHandler,
    ValidationInfo,
    field_validator,
    model_serializer,
    model_validator,
)

from .cost_regions import AVERAGE, region_of
from .section import Section
from .values import Flag, Fraction, Money, NonNegative, Number, Positive, Text

MIN_BAND_BAR = 10  # between the least and the greatest pressure; with less, no pipe could be worked

Bar = Annotated[Number, Field(ge=20, le=1000)]
Celsius = Annotated[Number, Field(ge=-20, le=60)]
Share = Annotated[Number, Field(ge=0.05, le=1)]
Steel = Literal["X42", "X52", "X65", "X70", "X80", "X90", "X100", "X120"]


class Hydraulics(Section):
    """[Real pipes](hydraulics.md): sizes that are sold, pressures and pumps. Pressures are absolute."""

    enabled: Flag = Field(
        default=False, description="Whether pipes are priced by engineering, and the planned network is designed."
    )
    min_bar: Bar = Field(default=85, description="The least pressure anywhere, which keeps the CO₂ dense.")
    max_bar: Bar = Field(default=150, description="The greatest pressure on land. Every pipe is rated for it.")
    max_sea_bar: Bar = Field(default=300, description="The greatest pressure under the sea, where there are no pumps.")
    inlet_bar: Bar | None = Field(
        default=None, description="The most at which plants and terminals deliver. If unset, `max_bar`."
    )
    arrival_bar: Bar | None = Field(
        default=None, description="The least at which stores and terminals receive. If unset, `min_bar`."
    )
    temperature_c: Celsius = Field(default=15, description="Temperature of the CO₂ on land, in °C.")
    sea_temperature_c: Celsius = Field(default=4, description="Its temperature under the sea, in °C.")
    roughness_um: NonNegative = Field(default=50, le=5000, description="Roughness of the pipe's wall, in µm.")
    steel: Steel = Field(default="X70", description="Grade of the steel.")
    design_factor: Share = Field(
        default=0.72, description="Share of the steel's yield stress that may be used; 0.5 is usual where people live."
    )
    min_velocity_m_s: NonNegative = Field(
        default=0.5, description="No size is chosen in which the greatest flow is slower, unless no other would do."
    )
    max_velocity_m_s: Positive = Field(default=6, ge=0.5, le=50, description="The greatest speed of the CO₂, in m/s.")
    capacity_factor: Share = Field(default=0.85, description="A year's mean flow over its peak, which sizes the pipes.")
    haul_km: Positive | None = Field(
        default=None,
        ge=1,
        le=5000,
        description="Mean distance from plant to store, for the cost curve on land. If unset, it is estimated.",
    )
    sea_haul_km: Positive | None = Field(
        default=None, ge=1, le=5000, description="Mean length of a way under the sea, for the curve there. Likewise."
    )
    pump_efficiency: Share = Field(default=0.75, description="Work done on the CO₂ over the electricity used.")
    pump_operating_share: Fraction = Field(
        default=0.04, description="Yearly upkeep of a pump station, as a fraction of its investment."
    )
    electricity_per_mwh: Money = Field(default=100, le=1e6, description="Price of the pumps' electricity.")
    cost_equation: Literal["knoope", "parker", "mccoy", "rui", "brown"] = Field(
        default="knoope",
        description="[Whose costs](method/pipe.md#costs) of pipes and pumps are used. Knoope's are in euros of 2010, "
        "and the others in dollars of 2011.",
    )
    cost_region: Text = Field(default=AVERAGE, description="[The region](method/pipe.md#regions) of that equation.")
    cost_length_km: Number = Field(
        default=100,
        ge=1,
        le=5000,
        description="Every km is priced as in a line of this length. It has no effect on `knoope`.",
    )
    wall_factor_on: Literal["materials_and_labour", "all"] = Field(
        default="materials_and_labour",
        description="The costs that [NETL's factor for a thicker wall](method/pipe.md#netls-tabled-costs) multiplies.",
    )

    @property
    def delivery_bar(self) -> float:
        return self.inlet_bar or self.max_bar

    @property
    def receiving_bar(self) -> float:
        return self.arrival_bar or self.min_bar

    @field_validator("cost_region")
    @classmethod
    def _is_of_the_equation(cls, region: str, info: ValidationInfo) -> str:
        equation = info.data.get("cost_equation")
        return region_of(region, equation) if equation else region

    @model_validator(mode="after")
    def _pressures_leave_room(self) -> Self:
        for key in ("max_bar", "max_sea_bar", "inlet_bar"):
            if (getattr(self, key) or self.max_bar) < self.min_bar + MIN_BAND_BAR:
                raise ValueError(f"{key} must be at least {MIN_BAND_BAR} bar above min_bar, which is {self.min_bar:g}")
        highest = min(self.max_bar, self.max_sea_bar) - MIN_BAND_BAR
        if not self.min_bar <= self.receiving_bar <= highest:
            raise ValueError(
                f"arrival_bar must lie between min_bar and {highest:g}, which is {MIN_BAND_BAR} bar below the lower "
                "of max_bar and max_sea_bar"
            )
        if self.min_velocity_m_s >= self.max_velocity_m_s:
            raise ValueError("min_velocity_m_s must be below max_velocity_m_s")
        return self

    @model_serializer(mode="wrap")
    def _without_idle_defaults(self, serialise: SerializerFunctionWrapHandler) -> dict[str, Any]:
        """Defaults that have no effect are not recorded, so that they make no stored run stale."""
        values = serialise(self)
        fields = type(self).model_fields
        return {key: value if self.enabled or value != fields[key].default else None for key, value in values.items()}

    @model_validator(mode="before")
    @classmethod
    def _unset_is_default(cls, values: Any) -> Any:
        return (
            {key: value for key, value in values.items() if value is not None} if isinstance(values, dict) else values
        )
