"""The optimiser's cost curves: for each capacity, the cheapest commercial size with its pumps and their energy."""

import math
from functools import cache
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.optimize import nnls

from infraccs.errors import InputError
from infraccs.settings.hydraulics import Hydraulics

from .cost_equations import pipe_cost_per_km, station_cost
from .fluid import PA_PER_BAR, fluid_at
from .friction import gradient_pa_m, peak_kg_s, velocity_m_s
from .pipes import pipe_of
from .pumps import energy_cost, pump_kw

TRIED_MTPA = np.geomspace(1e-3, 1e3, 241)
MIN_FITTED_MTPA = 0.05
PIECES = 4
BENDS_TRIED = 14
RATINGS_TRIED = 7


class Hauls(NamedTuple):
    """The mean way of a tonne, and the mean way under the sea of a tonne that goes there."""

    km: float
    sea_km: float


class Basis(NamedTuple):
    """What the curves rest on, beside the hydraulics. `sea_factor` is on the cost of a pipe at sea."""

    hauls: Hauls
    sizes_in: tuple[float, ...]
    recovery_factor: float
    operating_share: float
    cost_scale: float
    sea_factor: float
    max_mtpa: float | None


class Curve(NamedTuple):
    """In millions for an effective km, by piece. `operating_share` holds the upkeep and the pumps' energy."""

    fixed_cost: np.ndarray
    cost_per_mtpa: np.ndarray
    operating_share: float


class Curves(NamedTuple):
    """Piece k holds from `ends[k]` to `ends[k + 1]`, and the last end is the capacity of the largest pipe."""

    ends: np.ndarray
    land: Curve
    sea: Curve


class Cheapest(NamedTuple):
    """By capacity: the size, and for an effective km the investment and the yearly cost, which has its annuity too."""

    nominal_in: np.ndarray
    investment: np.ndarray
    yearly_cost: np.ndarray


def cheapest_lines(mtpa: np.ndarray, at_sea: bool, hydraulics: Hydraulics, basis: Basis) -> Cheapest:
    """For a level line as long as the mean haul. The cost is infinite where no size works.

    On land, the CO₂ comes at the pressure that plants deliver, and stations stand along the way. At sea, it comes to
    the shore with its pressure spent, and one station there has to drive it all the way.
    """
    km = basis.hauls.sea_km if at_sea else basis.hauls.km
    factor = basis.sea_factor if at_sea else 1
    fluid = fluid_at(hydraulics.sea_temperature_c if at_sea else hydraulics.temperature_c)
    top = hydraulics.max_sea_bar if at_sea else hydraulics.max_bar
    # By capacity, size and rating
    rating = np.unique(np.linspace(min(hydraulics.max_bar, top), top, RATINGS_TRIED))
    pipe = pipe_of(np.array(basis.sizes_in)[:, None], np.maximum(rating, hydraulics.max_bar), at_sea, hydraulics)
    kg_s = peak_kg_s(mtpa, hydraulics.capacity_factor)[:, None, None]
    mean_bar = (hydraulics.min_bar + rating) / 2
    density = fluid.density(mean_bar)
    gradient = gradient_pa_m(kg_s, pipe.bore_m, density, fluid.viscosity(mean_bar), hydraulics.roughness_um / 1e6)
    drop_bar = gradient * 1000 * km / PA_PER_BAR

    works = velocity_m_s(kg_s, pipe.bore_m, fluid.density(hydraulics.min_bar)) <= hydraulics.max_velocity_m_s
    if at_sea:
        works &= hydraulics.receiving_bar + drop_bar <= rating
        lift_bar = drop_bar + hydraulics.receiving_bar - hydraulics.min_bar
        stations = np.ones(lift_bar.shape)
    else:
        lift_bar = np.maximum(drop_bar + hydraulics.receiving_bar - min(hydraulics.delivery_bar, top), 0)
        stations = np.maximum(np.ceil(lift_bar / (top - hydraulics.min_bar)), 1)
    kw = pump_kw(kg_s, lift_bar, density, hydraulics.pump_efficiency)
    pumps = stations * station_cost(kw / stations, hydraulics) / (km * factor)
    pipes = basis.cost_scale * pipe_cost_per_km(pipe, hydraulics)
    yearly = pipes * (basis.recovery_factor + basis.operating_share) + energy_cost(kw, hydraulics) / (km * factor)
    yearly = np.where(works, yearly + pumps * (basis.recovery_factor + hydraulics.pump_operating_share), np.inf)
    best = np.arange(len(mtpa)), *np.unravel_index(yearly.reshape(len(mtpa), -1).argmin(axis=1), yearly.shape[1:])
    return Cheapest(pipe.nominal_in[best[1:]], (pipes + pumps)[best], yearly[best])


@cache
def cost_curves(hydraulics: Hydraulics, basis: Basis) -> Curves:
    """Concave lines with common bends, fitted to the steps of the commercial sizes by their relative errors."""
    tried = [cheapest_lines(TRIED_MTPA, at_sea, hydraulics, basis).yearly_cost for at_sea in (False, True)]
    largest = min(_largest_mtpa(tried[0], tried[1]), basis.max_mtpa or math.inf)
    mtpa = np.geomspace(min(MIN_FITTED_MTPA, largest / 10), largest, 120)
    lines = [cheapest_lines(mtpa, at_sea, hydraulics, basis) for at_sea in (False, True)]
    places = np.geomspace(mtpa[0], largest, BENDS_TRIED + 2)[1:-1]
    bends = min(
        combinations(places, PIECES - 1), key=lambda bends: sum(_fit(mtpa, line, bends)[1] ** 2 for line in lines)
    )
    land, sea = (_curve(mtpa, line, bends, basis) for line in lines)
    return Curves(np.r_[0, bends, largest], land, sea)


def _largest_mtpa(land: np.ndarray, sea: np.ndarray) -> float:
    """The last capacity at which one line works on land and at sea, and is no dearer than two of half that."""
    half = int(np.searchsorted(TRIED_MTPA, 2 * TRIED_MTPA[0]))
    is_single = np.isfinite(land + sea)
    for cost in (land, sea):
        is_single[half:] &= cost[half:] <= 2 * cost[:-half]
    if not is_single[0]:
        raise InputError(
            "None of pipelines.diameters_in can carry 1,000 t a year over the mean haul. "
            "Give the sizes in inches, and check the pressures."
        )
    return float(TRIED_MTPA[np.logical_and.accumulate(is_single)][-1])


def _fit(mtpa: np.ndarray, line: Cheapest, bends: tuple[float, ...]) -> tuple[np.ndarray, float]:
    """The factors, none below 0, of 1, of the capacity up to each bend, and of all the capacity; and the error."""
    terms = np.c_[np.ones(len(mtpa)), np.minimum(mtpa[:, None], bends), mtpa]
    return nnls(terms / np.maximum(line.yearly_cost, 1e-12)[:, None], 1.0 * (line.yearly_cost > 0))


def _curve(mtpa: np.ndarray, line: Cheapest, bends: tuple[float, ...], basis: Basis) -> Curve:
    factors, _ = _fit(mtpa, line, bends)
    yearly_share = line.yearly_cost.sum() / line.investment.sum() if line.investment.any() else basis.recovery_factor
    factors = factors / yearly_share
    fixed = np.cumsum(factors[:-1] * np.r_[1, bends])
    return Curve(fixed, factors[:0:-1].cumsum()[::-1], max(yearly_share - basis.recovery_factor, 0))
