"""What is asked of one pipe, and the assumptions of the two published methods that size it."""

from typing import Annotated, Any, Literal, NamedTuple

from pydantic import Field

from .section import Section
from .values import Flag, Number, Whole

MAX_PUMPS = 1000
BAR_PER_PSI = 0.0689475729
ATMOSPHERE_BAR = 1.01325


class Duty(Section):
    mtpa: Annotated[Number, Field(ge=1e-4, le=10_000)]
    km: Annotated[Number, Field(ge=0.01, le=20_000)]
    method: Literal["netl", "knoope"] = "netl"
    pumps: Annotated[Whole, Field(ge=0, le=MAX_PUMPS)] | None = None
    rise_m: Annotated[Number, Field(ge=-10_000, le=10_000)] = 0
    sea: Flag = False
    offshore_factor: Annotated[Number, Field(gt=0, le=1000)] | None = None
    diameters_in: list[Annotated[Number, Field(ge=2, le=100)]] | None = Field(None, min_length=1, max_length=100)


class Method(NamedTuple):
    keys: dict[str, Any]  # of `hydraulics`, where they differ from a study's defaults
    land_sizes_in: tuple[float, ...]
    sea_sizes_in: tuple[float, ...]
    chooses_pressure: bool  # or else the inlet and every pump deliver the greatest
    discount_rate: float
    pipe_life_years: int
    pump_life_years: int
    pipe_operating_share: float


_SIZES_IN = (4, 6, 8, 10, 12, 16, 20, 24, 30, 36, 42, 48)
_NETL_INLET_BAR = 2200 * BAR_PER_PSI + ATMOSPHERE_BAR

METHODS = {
    "netl": Method(
        keys={
            "min_bar": 1200 * BAR_PER_PSI + ATMOSPHERE_BAR,
            "max_bar": _NETL_INLET_BAR,
            "max_sea_bar": _NETL_INLET_BAR,
            "temperature_c": (53 - 32) / 1.8,
            "roughness_um": 45.72,  # the manual prints a tenth of this, but its results need 0.00015 ft
            "min_velocity_m_s": 0,
            "max_velocity_m_s": 50,  # NETL sets no limit
            "electricity_per_mwh": 68.2,
            "cost_equation": "brown",
        },
        land_sizes_in=_SIZES_IN,
        sea_sizes_in=_SIZES_IN,
        chooses_pressure=False,
        discount_rate=0.45 * 0.1077 + 0.55 * 0.0391 * (1 - 0.2574),  # the real cost of equity, and of debt after tax
        pipe_life_years=30,
        pump_life_years=30,
        pipe_operating_share=0.025,
    ),
    "knoope": Method(
        keys={"min_bar": 80, "max_bar": 240, "max_sea_bar": 350, "steel": "X80", "capacity_factor": 1},
        land_sizes_in=(*_SIZES_IN, 52, 56),
        sea_sizes_in=_SIZES_IN,
        chooses_pressure=True,
        discount_rate=0.1,
        pipe_life_years=50,
        pump_life_years=25,
        pipe_operating_share=0.015,
    ),
}
