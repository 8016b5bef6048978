"""The sizes that a route's pipes might have, with what each choice costs and how much pressure it takes."""

from typing import NamedTuple

import numpy as np

from infraccs.engineering.cost_equations import pipe_cost_per_km
from infraccs.engineering.fluid import fluid_at
from infraccs.engineering.friction import gradient_pa_m, peak_kg_s, velocity_m_s
from infraccs.engineering.pipes import Pipe, pipe_of
from infraccs.settings.hydraulics import Hydraulics

from .layout import Layout, Route

BAR_KM_PER_PA_M = 0.01
USUAL_M_S = 2  # parallel pipes are tried in about the proportions that give each this speed at its capacity
SIZES_APART = (-2, -1, 1, 2)
SLOW_FACTOR = 3  # on the cost of a choice that is too slow, so that it is a last resort
MIN_KM = 1e-3  # a route of no length still gets the smallest pipe that will do


class Options(NamedTuple):
    """A row for each choice. `bar_km` is by step, at the usual density. `cost` is weighted, and steers the choice."""

    pipes: Pipe
    cost: np.ndarray
    bar_km: np.ndarray
    speed_m_s: np.ndarray

    def only(self, rows: np.ndarray | list[int]) -> "Options":
        pipes = Pipe(*(part[rows] for part in self.pipes))
        return Options(pipes, self.cost[rows], self.bar_km[rows], self.speed_m_s[rows])


def usual_properties(hydraulics: Hydraulics) -> tuple[float, float]:
    fluid = fluid_at(hydraulics.temperature_c)
    bar = (hydraulics.min_bar + hydraulics.max_bar) / 2
    return float(fluid.density(bar)), float(fluid.viscosity(bar))


def shared_kg_s(
    kg_s: np.ndarray, bore_m: np.ndarray, is_laid: np.ndarray, viscosity: np.ndarray | float, roughness_m: float
) -> np.ndarray:
    """Splits flows among parallel pipes, on the last axis, so that all have one gradient. The density plays no part."""
    weights = is_laid * bore_m**2.6
    for _ in range(3 if bore_m.shape[-1] > 1 else 0):
        flows = kg_s[..., None] * weights / weights.sum(axis=-1, keepdims=True)
        gradient = gradient_pa_m(flows, bore_m, 1, viscosity, roughness_m)
        weights = np.divide(flows, np.sqrt(gradient), out=np.zeros(flows.shape), where=flows > 0)
    return kg_s[..., None] * weights / weights.sum(axis=-1, keepdims=True)


def pipes_on(route: Route, nominal_in: np.ndarray, rating_bar: float, hydraulics: Hydraulics) -> Pipe:
    if route.existing_bore_m:
        shape = nominal_in.shape
        return Pipe(np.full(shape, np.nan), np.full(shape, route.existing_bore_m), np.zeros(shape))
    return pipe_of(nominal_in, rating_bar, route.profile.has_sea, hydraulics)


def investment_in(pipes: Pipe, route: Route, layout: Layout) -> np.ndarray:
    if route.existing_bore_m:
        return np.zeros(pipes.outer_m.shape)
    return pipe_cost_per_km(pipes, layout.hydraulics) * route.effective_km * layout.cost_scale


def options_of(route: Route, rating_bar: float, layout: Layout) -> Options:
    """Those in which the CO₂ is never too fast, or else the widest."""
    hydraulics = layout.hydraulics
    density, _ = usual_properties(hydraulics)
    options = rated(route, _sizes_to_try(route, layout, density), rating_bar, layout)
    fits = options.speed_m_s <= hydraulics.max_velocity_m_s
    fits &= _holds_forced_flow(options.pipes, route, hydraulics, density)
    return options.only(np.flatnonzero(fits) if fits.any() else [-1])


def rated(route: Route, nominal_in: np.ndarray, rating_bar: float, layout: Layout) -> Options:
    """These sizes, by choice and pipe, with the walls for this pressure."""
    hydraulics = layout.hydraulics
    roughness_m = hydraulics.roughness_um / 1e6
    density, viscosity = usual_properties(hydraulics)
    pipes = pipes_on(route, nominal_in, rating_bar, hydraulics)

    # By choice, step and pipe
    steps = np.flatnonzero(route.flow_mtpa)
    total = peak_kg_s(np.abs(route.flow_mtpa[steps]), hydraulics.capacity_factor)
    bore_m = pipes.bore_m[:, None, :]
    kg_s = shared_kg_s(total[None, :], bore_m, route.laid_in <= steps[:, None], viscosity, roughness_m)
    bar_km = np.zeros((len(bore_m), len(route.flow_mtpa)))
    # The first pipe is there whenever any is.
    bar_km[:, steps] = BAR_KM_PER_PA_M * gradient_pa_m(kg_s[..., 0], bore_m[..., 0], density, viscosity, roughness_m)

    lightest = fluid_at(max(hydraulics.temperature_c, hydraulics.sea_temperature_c)).density(hydraulics.min_bar)
    speed = velocity_m_s(kg_s, bore_m, lightest).max(axis=(1, 2), initial=0)
    is_slow = (speed < hydraulics.min_velocity_m_s) & (speed < speed.max())
    priced = route._replace(effective_km=max(route.effective_km, MIN_KM))
    weights = layout.weight_of_assets(layout.operating_share)[route.laid_in]
    cost = investment_in(pipes, priced, layout._replace(cost_scale=layout.cost_scale or 1e-6)) @ weights
    return Options(pipes, cost * np.where(is_slow, SLOW_FACTOR, 1), bar_km, speed)


def _sizes_to_try(route: Route, layout: Layout, density: float) -> np.ndarray:
    """By choice and pipe, widest last. All pipes go through the sizes together, and each departs from that a little."""
    count = len(route.laid_in)
    if route.existing_bore_m:
        return np.zeros((1, count))
    sizes = layout.sizes_in
    departures = [0 * route.laid_in]
    for pipe in range(count if count > 1 else 0):
        departures += [apart * (np.arange(count) == pipe) for apart in SIZES_APART]
    usual = _usual_places(route.capacity_mtpa, layout, density)
    shifts = np.arange(-usual.max(), len(sizes) - usual.min())
    places = np.clip(usual + shifts[:, None, None] + np.array(departures), 0, len(sizes) - 1)
    return sizes[np.unique(places.reshape(-1, count), axis=0)]


def _holds_forced_flow(pipes: Pipe, route: Route, hydraulics: Hydraulics, density: float) -> np.ndarray:
    """By choice: whether the capacity that the study forces would pass at the usual speed. The widest always does."""
    kg_s = peak_kg_s(route.forced_mtpa, hydraulics.capacity_factor)
    speed = velocity_m_s(kg_s, np.sqrt((pipes.bore_m**2).sum(axis=1)), density)
    return speed <= max(USUAL_M_S, speed.min())


def _usual_places(mtpa: np.ndarray, layout: Layout, density: float) -> np.ndarray:
    """In the list of sizes: the first that carries each flow at no more than the usual speed, or else the last."""
    hydraulics = layout.hydraulics
    bore_m = pipe_of(layout.sizes_in, hydraulics.max_bar, False, hydraulics).bore_m
    speeds = velocity_m_s(peak_kg_s(mtpa, hydraulics.capacity_factor)[:, None], bore_m, density)
    return np.minimum((speeds > USUAL_M_S).sum(axis=1), len(bore_m) - 1)
