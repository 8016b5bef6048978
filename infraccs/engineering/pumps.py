"""The power of a pump, and the cost of its electricity."""

import numpy as np
from numpy.typing import ArrayLike

from infraccs.settings.hydraulics import Hydraulics

from .fluid import PA_PER_BAR

HOURS_PER_YEAR = 365 * 24


def pump_kw(kg_s: ArrayLike, lift_bar: ArrayLike, density: ArrayLike, efficiency: float) -> np.ndarray:
    return np.asarray(kg_s) * lift_bar * PA_PER_BAR / (np.asarray(density) * efficiency) / 1000


def energy_cost(kw: ArrayLike, hydraulics: Hydraulics) -> np.ndarray:
    """In millions a year, for a pump of this power at the peak flow."""
    mwh = np.asarray(kw) / 1000 * HOURS_PER_YEAR * hydraulics.capacity_factor
    return mwh * hydraulics.electricity_per_mwh / 1e6
