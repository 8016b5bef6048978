"""Sizes and prices one pipeline on an even slope, with evenly spaced pumps. docs/method/pipe.md has the method."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from infraccs.settings.hydraulics import Hydraulics
from infraccs.settings.routing import Terrain
from infraccs.settings.single_pipe import MAX_PUMPS, METHODS, Duty

from .cost_equations import PRICES, equipment_cost, pipe_cost, station_cost
from .fluid import GRAVITY_M_S2, PA_PER_BAR, fluid_at
from .friction import gradient_pa_m, peak_kg_s, velocity_m_s
from .pipes import M_PER_INCH, pipe_of
from .pumps import energy_cost, pump_kw

MAX_LINES = 20
RATING_STEP_BAR = 10
BORE_RANGE_M = (1e-4, 100)


@dataclass(frozen=True)
class SizedPipe:
    """Sizes, pumps and speeds are those of each line. Costs are of all lines, in millions of `currency`."""

    method: str
    lines: int
    diameter_in: float
    least_bore_in: float
    bore_in: float
    wall_mm: float
    rating_bar: float
    inlet_bar: float
    outlet_bar: float
    velocity_m_s: float
    gradient_pa_m: float
    pumps: int
    pump_kw: float
    reducing_stations: int
    investment: float
    pipe_investment: float
    pump_investment: float
    equipment_investment: float
    yearly_cost: float
    cost_per_t: float
    cost_equation: str
    cost_region: str
    currency: str
    price_year: int


def size_pipe(duty: Duty, hydraulics: Hydraulics) -> SizedPipe | None:
    """The cheapest design, if there is any. A further line is tried only once the largest size is reached."""
    best = None
    for lines in range(1, MAX_LINES + 1):
        sizing = _Sizing(duty, hydraulics, lines)
        found = sizing.cheapest()
        if best and (not found or found.yearly_cost >= best.yearly_cost):
            break
        best = found
        if best and (best.diameter_in < max(sizing.sizes_in) or best.pumps == 0 or duty.pumps is not None):
            break
    return best


class _Sizing:
    """The designs with a given number of equal lines."""

    def __init__(self, duty: Duty, hydraulics: Hydraulics, lines: int) -> None:
        self.duty = duty
        self.hydraulics = hydraulics
        self.lines = lines
        self.method = METHODS[duty.method]
        self.sizes_in = duty.diameters_in or (self.method.sea_sizes_in if duty.sea else self.method.land_sizes_in)
        self.max_bar = hydraulics.max_sea_bar if duty.sea else hydraulics.max_bar
        self.kg_s = float(peak_kg_s(duty.mtpa / lines, hydraulics.capacity_factor))
        fluid = fluid_at(hydraulics.sea_temperature_c if duty.sea else hydraulics.temperature_c)
        # Knoope takes the properties at the outlet, and NETL at the mean pressure.
        bar = hydraulics.min_bar if self.method.chooses_pressure else (hydraulics.min_bar + self.max_bar) / 2
        self.density = float(fluid.density(bar))
        self.viscosity = float(fluid.viscosity(bar))

    def cheapest(self) -> SizedPipe | None:
        designs = [design for size in self.sizes_in for bar in self.ratings_bar if (design := self.design(size, bar))]
        fast_enough = [design for design in designs if design.velocity_m_s >= self.hydraulics.min_velocity_m_s]
        # Reducing stations have no price, so they must not win on cost.
        return min(fast_enough or designs, key=lambda d: (d.reducing_stations, d.yearly_cost), default=None)

    @cached_property
    def ratings_bar(self) -> list[float]:
        if not self.method.chooses_pressure:
            return [self.max_bar]
        lowest = self.hydraulics.min_bar + RATING_STEP_BAR
        return [*np.arange(lowest, self.max_bar, RATING_STEP_BAR).tolist(), self.max_bar]

    def design(self, nominal_in: float, rating_bar: float) -> SizedPipe | None:
        """None if this size and wall cannot do the duty."""
        duty = self.duty
        hydraulics = self.hydraulics
        pipe = pipe_of(nominal_in, rating_bar, duty.sea, hydraulics)
        bore_m = float(pipe.bore_m)
        if bore_m <= 0 or (speed := float(velocity_m_s(self.kg_s, bore_m, self.density))) > hydraulics.max_velocity_m_s:
            return None

        band_bar = rating_bar - hydraulics.min_bar
        drop_bar = self.drop_bar(bore_m)
        stations = max(math.ceil(abs(drop_bar) / band_bar) - 1, 0)
        min_pumps = stations if drop_bar > 0 else 0
        reducing_stations = stations - min_pumps
        pumps = min_pumps if duty.pumps is None else duty.pumps
        if min_pumps > min(pumps, MAX_PUMPS) or (duty.sea and stations):
            return None

        # The pressures at the ends of a stretch between two stations
        if drop_bar < 0:
            inlet_bar = hydraulics.min_bar
            outlet_bar = inlet_bar - drop_bar / (reducing_stations + 1)
        elif self.method.chooses_pressure:
            outlet_bar = hydraulics.min_bar
            inlet_bar = outlet_bar + drop_bar / (pumps + 1)
        else:
            inlet_bar = rating_bar
            outlet_bar = inlet_bar - drop_bar / (pumps + 1)
        lift_bar = inlet_bar - hydraulics.min_bar if self.method.chooses_pressure else band_bar
        kw = float(pump_kw(self.kg_s, lift_bar, self.density, hydraulics.pump_efficiency))

        pipes = self.lines * float(pipe_cost(pipe, duty.km, hydraulics, duty.sea)) * self.terrain_factor
        pumping = self.lines * pumps * float(station_cost(kw, hydraulics))
        equipment = equipment_cost(hydraulics)
        # A higher inlet pressure is not free where it is a choice: the plant's compressor lifts it as a pump would.
        lifts = self.lines * (pumps + 1 if self.method.chooses_pressure else pumps)
        yearly_cost = self.capital_and_upkeep(pipes, pumping + equipment) + lifts * float(energy_cost(kw, hydraulics))
        return SizedPipe(
            method=duty.method,
            lines=self.lines,
            diameter_in=float(nominal_in),
            least_bore_in=self.least_bore_m(band_bar * (pumps + 1)) / M_PER_INCH,
            bore_in=bore_m / M_PER_INCH,
            wall_mm=round(1000 * float(pipe.wall_m), 1),
            rating_bar=rating_bar,
            inlet_bar=inlet_bar,
            outlet_bar=outlet_bar,
            velocity_m_s=speed,
            gradient_pa_m=self.gradient_pa_m(bore_m),
            pumps=pumps,
            pump_kw=kw if pumps else 0.0,
            reducing_stations=reducing_stations,
            investment=pipes + pumping + equipment,
            pipe_investment=pipes,
            pump_investment=pumping,
            equipment_investment=equipment,
            yearly_cost=yearly_cost,
            cost_per_t=yearly_cost / duty.mtpa,
            cost_equation=hydraulics.cost_equation,
            cost_region=hydraulics.cost_region,
            currency=PRICES[hydraulics.cost_equation].currency,
            price_year=PRICES[hydraulics.cost_equation].year,
        )

    def gradient_pa_m(self, bore_m: float) -> float:
        roughness_m = min(self.hydraulics.roughness_um / 1e6, bore_m / 2)  # Colebrook's has no root far beyond
        return float(gradient_pa_m(self.kg_s, bore_m, self.density, self.viscosity, roughness_m))

    def drop_bar(self, bore_m: float) -> float:
        """Over the whole length. It is negative where a descent gives more than friction takes."""
        friction_pa = self.gradient_pa_m(bore_m) * 1000 * self.duty.km
        return (friction_pa + self.density * GRAVITY_M_S2 * self.duty.rise_m) / PA_PER_BAR

    def least_bore_m(self, available_bar: float) -> float:
        """The bore that uses up this pressure."""
        from scipy.optimize import brentq

        return brentq(lambda bore_m: self.drop_bar(bore_m) - available_bar, *BORE_RANGE_M, xtol=1e-9)

    @cached_property
    def terrain_factor(self) -> float:
        if not self.duty.sea:
            return 1
        has_terms_for_sea = self.hydraulics.cost_equation == "knoope"
        return self.duty.offshore_factor or (1 if has_terms_for_sea else Terrain().offshore_factor)

    def capital_and_upkeep(self, pipes: float, machines: float) -> float:
        """A year's annuities and upkeep."""
        method = self.method
        of_pipes = _annuity(method.discount_rate, method.pipe_life_years) + method.pipe_operating_share
        of_machines = _annuity(method.discount_rate, method.pump_life_years) + self.hydraulics.pump_operating_share
        return pipes * of_pipes + machines * of_machines


def _annuity(rate: float, years: int) -> float:
    return rate / (1 - (1 + rate) ** -years)
